(Missing --) { x: } ::Inner struct // error
(Inner --) { inner: } ::Outer struct
(Outer --) { ::inner get ::x get drop } ::f fn
