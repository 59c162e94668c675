// Builds and drops ten million strings and arrays, then appends and puts in place.
0 1 5_000_000 { [:i64] swap append length + "a" "b" concat length + } for print
[:i64] 1 200_000 { append } for
0 199_999 { 1 put } for sum print
