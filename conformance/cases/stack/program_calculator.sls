// Evaluates lines of reverse Polish arithmetic.
([T] -- T) { dup length 1 - at } ::last fn
([T] -- [T]) { 0 over length 1 - slice } ::shorter fn
([f64] -- [f64] f64 f64) { dup last swap shorter dup last swap shorter rot rot swap } ::operands fn

(f64 f64 char -- f64) {
    dup '+' == { drop + } {
        dup '-' == { drop - } {
            '*' == { * } { / } if
        } if
    } if
} ::apply fn

(String -- bool) { dup length 1 == swap 0 at '0' < and } ::is_operator fn

(String -- f64) {
    " " split { length } filter
    [:f64] {
        dup is_operator
        { swap operands 4 1 roll 0 at apply append }
        { to_f64 append } if
    } reduce
    last
} ::evaluate fn

{ "" input trim dup "" != dup { swap evaluate print } { swap drop } if } { } while
"done" print
