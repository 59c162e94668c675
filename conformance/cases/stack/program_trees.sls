// A tree that holds its children in an array, and mutual recursion.
(String [Tree] --) { label: children: } ::Tree struct

(String -- Tree) { [:Tree] Tree } ::leaf fn
(Tree -- i64) { ::children get { size } map sum 1 + } ::size fn
(Tree -- i64) { ::children get 0 { height max } reduce 1 + } ::height fn
(Tree -- Tree) { dup ::children get reverse { mirror } map ::children set } ::mirror fn

(String Tree --) {
    over over ::label get concat print
    swap "." concat swap
    ::children get { over swap outline } each
    drop
} ::outline fn

(i64 -- Tree) {
    dup to_str swap
    dup 0 == { drop [:Tree] } { 1 - full [:Tree] over append swap append } if
    Tree
} ::full fn

(i64 -- bool) { dup { 1 - is_odd } { drop true } if } ::is_even fn
(i64 -- bool) { dup { 1 - is_even } { drop false } if } ::is_odd fn

"root" ["a" ["b" leaf] Tree "c" leaf] Tree
"" over mirror outline
dup height print
dup dup mirror mirror == print
print
10 full size dup print is_odd print
