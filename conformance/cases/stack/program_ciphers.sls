// Caesar's cipher, run-length coding and palindromes.
(String -- [char]) { "" split { 0 at } map } ::chars fn
([char] -- String) { { to_str } map "" join } ::text fn
(char -- bool) { dup 'a' >= swap 'z' <= and } ::is_lower fn

(String i64 -- String) {
    'a' to_i64 ::first const
    swap chars {
        dup is_lower { to_i64 first - over + 26 % first + to_char } { } if
    } map text swap drop
} ::caesar fn

(String -- String) {
    "" swap
    { dup length } {
        1 { over length over > { over over at 2 pick 0 at == } { false } if } { 1 + } while
        rot over to_str concat 2 pick 0 1 substr concat
        rot rot over length substr
    } while
    drop
} ::run_lengths fn

(String -- bool) { chars { is_lower } filter dup reverse == } ::is_palindrome fn

"hello, wörld" 13 caesar dup print 13 caesar print
"aaabééééc" run_lengths print
"" run_lengths length print
"never odd or even" is_palindrome print
"almost" is_palindrome print
{ "abc" 26 caesar } { "abc" == } assert
