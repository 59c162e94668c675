package crossing

// In the texts of this file, TYPE and VALUE stand for those of the kind that is put there, OWN is a
// prefix for top-level names, and CALLED marks a function that some programs keep from being inlined.

// container is a position inside another value, and so makes a new kind of each kind.
type container struct {
	name, declarations, spelling, value string
	part                                string // where in # the inner value is
	rest                                string // what else must be true of #
}

var containers = []container{
	{"field", "", "struct { before: u8; it: TYPE; after: u8; }", ".{ 1, VALUE, 2 }", "#.it", "#.before == 1 and #.after == 2"},
	{"field default", "", "struct { first: s16; it: TYPE = VALUE; }", ".{ first = -1 }", "#.it", "#.first == -1"},
	{"#using field", "OWNBase :: struct { it: TYPE; }", "struct { first: u8; #using OWNBase; }", ".{ first = 1, it = VALUE }", "#.it", "#.first == 1"},
	{"generic field", "", "Box(TYPE)", ".{ item = VALUE }", "#.item", "#.guard == 0xA5"},
	{"element", "", "[2]TYPE", ".[VALUE, VALUE]", "#[1]", "#.len == 2"},
	{"tuple part", "", "(u8, TYPE, f32)", "(1, VALUE, 2.5)", "#.1", "#.0 == 1 and #.2 == 2.5"},
	{"optional", "", "?TYPE", "VALUE", "#!", "true"},
	{"payload", "", "enum u8 { other: u16; it: TYPE; none; }", ".it(VALUE)", "#.it", "# == .it"},
	{
		"union member", "OWNmake :: () -> OWNType { u: OWNType = ---; u.it = VALUE; u }",
		"union { other: f64; it: TYPE; }", "OWNmake()", "#.it", "true",
	},
	{
		"pointee", "OWNmake :: () -> *TYPE { p: *TYPE = xx malloc(size_of(TYPE)); p.* = VALUE; p }",
		"*TYPE", "OWNmake()", "#.*", "true",
	},
	{
		"slice element", "OWNmake :: () -> []TYPE { s := alloc_slice(TYPE, 3); s[2] = VALUE; s[1..] }",
		"[]TYPE", "OWNmake()", "#[1]", "#.len == 2",
	},
	{
		"environment", "OWNmake :: () -> OWNType { it: TYPE = VALUE; closure(() -> TYPE => it) }",
		"Closure() -> TYPE", "OWNmake()", "#()", "true",
	},
}

// passage is a position that a value goes through. After the statements, it is found at result.
type passage struct{ name, declarations, statements, result string }

const (
	crowdParameters = "a: s64, b: f64, c: u8, d: f32, e: s32, f: f64, g: string, h: f64, i: f32, j: s16, k: f64, l: f64, m: s64"
	crowdArguments  = `1, 2, 3, 4, 5, 6, "7", 8, 9, 10, 11, 12, 13`
)

var passages = []passage{
	{"local", "", "x: TYPE = VALUE;", "x"},
	{"assigned local", "", "x: TYPE = ---; x = VALUE; y := x;", "y"},
	{"local behind a pointer", "", "x: TYPE = ---; p := @x; p.* = VALUE;", "x"},
	{"swapped local", "", "x: TYPE = VALUE; y: TYPE; x, y = y, x;", "y"},
	{"global", "OWNglobal: TYPE = VALUE;", "", "OWNglobal"},
	{"assigned global", "OWNglobal: TYPE; OWNset :: () CALLED { OWNglobal = VALUE; }", "OWNset();", "OWNglobal"},
	{"constant", "OWNconstant : TYPE : VALUE;", "x := OWNconstant;", "x"},
	{"parameter", "OWNkeep :: (x: TYPE, kept: *TYPE) CALLED { kept.* = x; }", "x: TYPE; OWNkeep(VALUE, @x);", "x"},
	{
		"parameter on the stack", "OWNpick :: (" + crowdParameters + ", x: TYPE, z: u8) -> TYPE CALLED { assert(m + z == 27); x }",
		"x := OWNpick(" + crowdArguments + ", VALUE, 14);", "x",
	},
	{"default argument", "OWNpass :: (x: TYPE = VALUE) -> TYPE CALLED { x }", "x := OWNpass();", "x"},
	{"variadic argument", "OWNlast :: (all: ..TYPE) -> TYPE CALLED { all[1] }", "x := OWNlast(VALUE, VALUE);", "x"},
	{"result", "OWNget :: () -> TYPE CALLED { return VALUE; }", "", "OWNget()"},
	{"result past a defer", "OWNget :: () -> TYPE CALLED { x: TYPE = VALUE; blank: TYPE; defer x = blank; x }", "x := OWNget();", "x"},
	{"one of several results", "OWNget :: () -> (s8, TYPE) CALLED { return (-1, VALUE); }", "n, x := OWNget(); assert(n == -1);", "x"},
	{
		"function pointer", "OWNpass :: (n: u8, x: TYPE) -> TYPE { x } OWNpointer := OWNpass;",
		"x := OWNpointer(1, VALUE);", "x",
	},
	{
		"function pointer, on the stack", "OWNpick :: (" + crowdParameters + ", x: TYPE) -> TYPE { x } OWNpointer := OWNpick;",
		"x := OWNpointer(" + crowdArguments + ", VALUE);", "x",
	},
	{"closure argument", "", "n := 1; f := closure((x: TYPE) -> TYPE { assert(n == 1); return x; }); x := f(VALUE);", "x"},
	{
		"promoted function", "OWNpass :: (x: TYPE) -> TYPE { x } OWNpointer := OWNpass;",
		"f: Closure(TYPE) -> TYPE = OWNpass; g: Closure(TYPE) -> TYPE = OWNpointer; x := g(f(VALUE));", "x",
	},
	{"capture", "", "x: TYPE = VALUE; blank: TYPE; f := closure(() -> TYPE => x); x = blank; y := f();", "y"},
	{"generic argument", "", "x: TYPE = VALUE; y := identity(x);", "y"},
	{"generic element", "", "all: [2]TYPE; all[1] = VALUE; x := last_of(all);", "x"},
	{"list item", "", "list: List(TYPE); for 0..9: (_) { list.append(VALUE); } x := list.items[0];", "x"},
	{"Any", "", "x: TYPE = VALUE; blank: TYPE; box: Any = x; x = blank; y: TYPE = xx box;", "y"},
	{"Any argument", "OWNopen :: (all: ..Any) -> TYPE CALLED { xx all[1] }", "x: TYPE = VALUE; y := OWNopen(1, x);", "y"},
	{"branch of an if", "", "blank: TYPE; x: TYPE = if found < 0 then blank else VALUE;", "x"},
	{"arm of a match", "", "blank: TYPE; x: TYPE = if found == { case -1: blank; else: VALUE; };", "x"},
	{"loop variable", "", "all: [2]TYPE = .[VALUE, VALUE]; x: TYPE; for all: (each) { x = each; }", "x"},
	{"#run result", "OWNget :: () -> TYPE { VALUE } OWNresult :: #run OWNget();", "x := OWNresult;", "x"},
	{"#run of a global", "OWNglobal: TYPE = VALUE; OWNget :: () -> TYPE { OWNglobal }", "x := #run OWNget();", "x"},
}
