// Builds and drops many strings and arrays, of which the runner lets none leak, then appends and puts in place.
0 1 100_000 { [:i64] swap append length + "a" "b" concat length + } for print
[:i64] 1 200_000 { append } for
0 199_999 { 1 put } for sum print
