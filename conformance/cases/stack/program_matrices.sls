// Matrix products on arrays of arrays.
([T] -- [i64]) { length 1 - 0 swap range } ::indices fn

([Number] [Number] -- Number) {
    dup indices { 2 pick over at 2 pick rot at * } map sum
    rot drop swap drop
} ::dot fn

([[T]] -- [[T]]) {
    dup 0 at indices { over { over at } map swap drop } map
    swap drop
} ::transpose fn

([[T]] [[T]] -- [[T]]) {
    transpose swap
    { over { over dot } map swap drop } map
    swap drop
} ::multiply fn

[[1 1] [1 0]] ::step const
(i64 -- i64) {
    [[1 0] [0 1]] swap
    1 swap { drop step multiply } for
    0 at 1 at
} ::fibonacci fn

[[1 2 3] [4 5 6]] dup transpose dup print multiply print
[[0.5 0] [0 2] :f32] dup multiply print
[100 100 :u8] [2 1 :u8] dot print
50 fibonacci print
