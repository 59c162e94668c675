// Checksums and bit tricks.
0xEDB88320:u32 ::polynomial const

(u32 -- u32) {
    1 8 { drop dup 1 shr swap 1 bitand { polynomial bitxor } { } if } for
} ::crc_byte fn

(String -- [u32]) { "" split { 0 at to_u32 } map } ::bytes fn
(String -- u32) { bytes 0xFFFFFFFF { bitxor crc_byte } reduce bitnot } ::crc fn
(String -- u32) { bytes 2166136261 { bitxor 16777619 * } reduce } ::fnv fn

(Number -- i64) {
    0 swap { dup } { dup 1 - bitand swap 1 + swap } while drop
} ::ones fn

(u32 -- String) {
    "" 0 7 {
        4 * 2 pick swap shr 0xF bitand
        "0123456789abcdef" swap at to_str swap concat
    } for swap drop
} ::hex fn

"123456789" crc hex print
"a" fnv hex print
-1:i8 ones print
0b1011_0001 ones print
0 7 range { dup 1 shr bitxor } map print
0 1 20 {
    dup ones 2 != { drop continue } { } if
    dup 10 > { drop break } { + } if
} for print
