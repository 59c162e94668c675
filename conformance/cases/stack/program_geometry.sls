// Polygons from generic points.
(T T --) { x: y: } ::Point<T> struct
(String [Point<f64>] --) { name: corners: } ::Shape struct
(Point<T> Point<T> --) { low: high: } ::Box<T> struct

(Point<T> -- T T) { dup ::x get swap ::y get } ::parts fn
(Point<T> Point<T> -- T) { swap parts rot parts 4 1 roll * rot rot * swap - } ::cross fn
(Point<T> Point<T> -- Point<T>) { swap parts rot parts rot swap - rot rot - swap Point } ::minus fn
(Point<f64> -- f64) { parts 2 ^ swap 2 ^ + sqrt } ::norm fn

([T] i64 -- T T) { over over at rot rot 1 + over length % at } ::edge fn

(Shape -- f64) {
    ::corners get 0.0
    0 2 pick length 1 - { 2 pick swap edge cross + } for
    abs 2 / swap drop
} ::area fn

(Shape -- f64) {
    ::corners get
    0 over length 1 - range { over swap edge minus norm } map sum swap drop
} ::perimeter fn

"triangle" [{0 0} {4 0} {4 3} :Point<f64>] Shape ::triangle const
triangle area print
triangle perimeter print
triangle "other" ::name set dup ::name get print triangle == print
1:i8 2 Point 3:i8 4 Point Box print
5 7 Point 1 2 Point minus print
triangle print
