(--) { drop } ::a fn // error
(--) { 1 "x" + drop } ::b fn // error
(--) { nothing } ::c fn // error
(--) { 1:i32 2.5 + drop } ::d fn // error
(--) { 1 2 + 2.5 * drop } ::e fn // error
(--) { true { 1 } { "x" } if drop } ::f fn // error
(--) { 1 3 { } for } ::g fn // error
(-- i64) { 1 2 } ::h fn // error
(--) { break } ::i fn // error
(--) { { break } { } while } ::j fn // error
(--) { 1 2 { drop [1] { drop continue } each } for } ::k fn // error
(--) { [] drop } ::l fn // error
(--) { [1 "x"] drop } ::m fn // error
(i64 --) { [dup] drop drop } ::n fn // error
(i64 --) { 1 swap pick drop drop } ::o fn // error
(--) { { 1 } drop } ::p fn // error
(--) { 1:u8 256 + drop } ::q fn // error
(--) { 1 true { 1:u8 + } { } if drop } ::r fn // error
(--) { "x" { } { } if } ::s fn // error
(--) { 1 2 { break } for } ::t fn // error
(--) { { 1 } { 2 } assert } ::u fn // error
(--) { [1] [2] < drop } ::v fn // error
(--) { 1.5 2.5 bitand drop } ::w fn // error
(--) { 128:i8 drop } ::x fn // error
(--) { 1.5:i32 drop } ::y fn // error
(Number --) { drop } ::numeric fn
"x" numeric // error
