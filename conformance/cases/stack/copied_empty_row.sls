// An empty row takes the depth of the others; a copy of it does not.
[[] dup 1 append print [[2]] :i64] print
[[] dup "a" append dup concat print [["b"]] :String] print
