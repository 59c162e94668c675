// Numbers of any size as arrays of digits, the lowest first.
10 ::base const

([i64] i64 -- [i64]) {
    { dup 0 > } { swap over base % append swap base / } while drop
} ::flush fn

([i64] i64 -- [i64]) {
    swap 0
    0 2 pick length 1 - {
        // factor digits carry i
        swap 2 pick 2 pick at 4 pick * +
        rot rot 2 pick base % put
        swap base /
    } for
    flush swap drop
} ::times fn

([i64] -- String) { reverse "" { to_str concat } reduce } ::show fn
(i64 -- [i64]) { [1] 2 rot { times } for } ::factorial fn

(u32 u32 -- String) {
    over over >= { swap over over % rot rot over / swap in_base swap to_str concat } { drop to_str } if
} ::in_base fn

25 factorial show print
100 factorial dup length print sum print
[1] 1 100 { drop 2 times } for show print
0 factorial show print
5 10 in_base print
