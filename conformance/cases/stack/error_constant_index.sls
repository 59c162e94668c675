// stderr: index out of range
[1 2] reverse ::pair const
pair 0 1 slice ::single const
single 1 at ::k const // error
