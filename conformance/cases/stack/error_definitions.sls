(i64 i64 --) { x: y: } ::P struct
(i64 --) { x: y: } ::Q struct // error
(--) { } ::dup fn // error
(--) { } ::twice fn
(--) { } ::twice fn // error
(Missing --) { drop } ::a fn // error
(--) { "" input ::k const } ::c fn // error
(i64 --) { ::k const } ::d fn // error
(--) { [1] { } map ::k const } ::e fn // error
(--) { (--) { } ::inner fn } ::f fn // error
(P --) { ::z get drop } ::g fn // error
(P --) { "s" ::x set drop } ::h fn // error
(--) { [{1} :P] drop } ::i fn // error
(--) { { 1 ::k const } eval k drop } ::j fn // error
(--) { { 1 2 + } eval ::k const } ::l fn // error
(--) { { 1 } eval 2 + ::k const } ::m fn // error
(-- u8) { true { 1 } { 256 } if } ::n fn // error
(-- i64) { true { 1 } { 2.5 } if } ::o fn // error
(--) { [["a"] :i64] drop } ::p fn // error
(--) { 9223372036854775808 drop } ::q fn // error
(T T --) { drop drop } ::same fn
'a' "a" same // error
