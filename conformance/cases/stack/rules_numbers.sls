  # a directive
127:i8 1 + print 10 2.5 * print 1.5e-3 print 0xFF:f32 print 0.1:f32 print -0.0 print 1.0e21 print
1 0.0 / print -1 0.0 / print 0.0 0.0 / print
200 ::open const 100:u8 open + print open 0.5 * print
1 2:u8 swap dup rot + + print
-7 2 / print -7 2 % print -7.5 2 % print -128:i8 -1 / print 2 10 ^ print 2:u8 9 ^ print 0 0 ^ print 4.0 0.5 ^ print
-8 1 shr print 128:u8 1 shr print 1:i32 33 shl print 1 65:u8 shl print 1:u8 8 shl print 0:u8 bitnot print 12 3 bitor print
2 0.0 or print 2 false and print 0.5 not print
-3 abs print -0.0 abs print 2 3.5 min print 255:u8 1 max print
2.5 round print -2.5 round print 0.49999999999999994 round print -1.5 floor print -0.5 ceil print 9 sqrt print
0.0 sin print 0.0 cos print 1.0 ln print 1000.0 log print 2.25:f32 sqrt print
300 to_u8 print 300.0 to_u8 print -1:i8 to_u64 print 'é' to_i32 print true to_f32 print "-128" to_i8 print "+7" parse print
"18446744073709551615" to_u64 print "2.5" to_f32 print 955 to_char print 18446744073709551615:u64 print
true { 1 } { 2:u8 } if 255 + print
false { 1 } { 2.5 } if print
(-- f32) { 3 } ::three fn three print
[1 2.5] print [1 255:u8] print
254:u8 255 { print } for 3 2 { print } for
[100 100 :i8] 0 { + } reduce print [1.5 2] 0 { + } reduce print
[1:u8 2] 300 { to_i64 + } reduce print
(i32 -- i32) { dup 0 < { drop -1 } { 0 > { 1 } { 0 } if } if } ::sign fn -5 sign print 5 sign print
false { 1 } { 200 } if dup + print false { 1 } { 200 } if 100:u8 + print true { 1 } { 2.5 } if 0.1:f32 + print
true { 1 } { 2 } if drop true { 3 } { 4 } if
(String [i64] --) { name: marks: } ::Row struct ["a" [1 2] Row "b" [3] Row :Row] print
[[1 2] reverse [3] :f32] print [["a" "b"] length 7 :i64] print
"1.00000005960464477539062500000001" to_f32 print "1.000000059604644775390625" to_f32 print
