// Generic quicksort, insertion sort and binary search.
(ArrayOf<Comparable> -- ArrayOf<Comparable>) {
    dup length 2 < { } {
        dup 0 at swap
        dup { 2 pick < } filter quicksort
        over { 3 pick == } filter concat
        swap { 2 pick > } filter quicksort concat
        swap drop
    } if
} ::quicksort fn

([T] T -- [T]) {
    over { over <= } filter over append
    rot { 2 pick > } filter concat swap drop
} ::insert fn

([T] T -- Size) {
    0 2 pick length
    { over over < } {
        over over + 2 /
        4 pick over at 4 pick <
        { 1 + rot drop swap } { swap drop } if
    } while
    drop rot drop swap drop
} ::lower_bound fn

[5 3 9 -1 3 0] quicksort dup print 5 lower_bound print
["pear" "fig" "apple"] quicksort dup print "g" lower_bound print
[2.5 1 -3 :f32] quicksort print
['z' 'é' 'a'] [:char] { insert } reduce print
