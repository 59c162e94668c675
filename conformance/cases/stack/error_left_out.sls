// stderr: left out
(--) { trait } ::a fn // error
(--) { impl } ::b fn // error
(--) { inher } ::c fn // error
(--) { union } ::d fn // error
(--) { enum } ::e fn // error
(--) { match } ::f fn // error
(--) { lambda } ::g fn // error
(--) { "1" eval } ::h fn // error
(--) { "name" read } ::i fn // error
(--) { 1 type_of } ::k fn // error
(ptr --) { drop } ::l fn // error
(--) { { true } { 1 } while } ::j fn // error
