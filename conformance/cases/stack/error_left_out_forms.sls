// stderr: traits are left out
{ (Self -- String) show: } ::Show trait // error
(T --) { Some: None: } ::Option<T> union // error
{ Red: Green: } ::Colour enum // error
{ 1 + } lambda // error
Math::pi // error
(*i64 --) { drop } ::f fn // error
