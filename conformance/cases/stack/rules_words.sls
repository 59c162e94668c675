1 2 3 depth print 3 2 roll print print print
1 ::one const 7 8 one pick print drop drop
(i64 -- i64 i64) { depth } ::measured fn 5 6 measured print drop drop
[1 2 + 4] print [[1 2][] :u8] print [[1 2] [:i64]] print [:f32] sum print
{ 2 ::one const one print } eval one print
(-- i64) { late } ::early fn 9 ::late const early print
(String -- String) { "!" concat } ::reverse fn "hidden" reverse print
(i64 --) { v: } ::A struct (A -- i64) { ::v get } ::unwrap fn 4 A unwrap print
(T1 T2 -- T2 T1) { swap } ::flip fn 'x' "y" flip print print
(Addable Equatable -- Equatable) { swap drop } ::second fn 1.5 ::id second print
"añb" dup length print dup 1:u8 at print 1 3 substr print
"a,,b," "," split dup length print "-" join print "a--b" "--" split print "" "," split length print
" \t x y\r\n" trim print "abc" "bc" ends_with print "a" "ab" starts_with print
"Z" "a" < print "ab" "a" > print '\xe9' 'é' == print "\xc3\xa9" "é" == print
[[1] [2]] [[1] [2]] == print [0.0 0.0 /] dup == print ::a ::b != print
[1 2] dup 0 9 put print dup 3 append print dup dup concat print 2 2 slice print
3 1 range print [true] to_str length print
"name? " input print "" input length print "" input length print
0 [1 2 3] { + } each print
1 2 { 1 3 { dup 2 == { drop break } { } if over + print } for drop } for
"left" [1] 3
