// A generic function's body may name its type variables; constants build on one another.
(T T --) { lo: hi: } ::Span<T> struct
(T -- [T]) { [:T] swap append } ::single fn
(Number -- [Span<Number>]) { [{0 1:Number} :Span<Number>] swap dup Span append } ::spans fn
"a" single single print
2.5 spans print
[1 2] reverse ::a const a a concat ::b const b 0 9 put ::c const b sum c sum + a sum + ::d const
a print b print c print d print
