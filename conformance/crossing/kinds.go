package crossing

import "strings"

// kind is a type with one value of it. The value takes its type from where it is written.
type kind struct {
	name, spelling, value string
	test                  string // an expression that is true if # is that value
}

// intact is the test, applied to the expression x.
func (k kind) intact(x string) string { return strings.ReplaceAll(k.test, "#", x) }

// scalar is a kind whose value can be compared with its own spelling.
func scalar(spelling, value string) kind { return kind{spelling, spelling, value, "# == " + value} }

// No value is zero, and each uses its type's highest bits, so a lost or extended part shows.
var kinds = []kind{
	scalar("bool", "true"),
	scalar("u1", "1"),
	{"s3", "s3", "-3", "cast(s64) # == -3"},
	{"u8", "u8", "200", "cast(s64) # == 200"},
	{"s8", "s8", "-100", "cast(s64) # == -100"},
	{"u16", "u16", "60000", "cast(s64) # == 60000"},
	{"s16", "s16", "-30000", "cast(s64) # == -30000"},
	{"s24", "s24", "-8000000", "cast(s64) # == -8000000"},
	{"u32", "u32", "4000000000", "cast(s64) # == 4000000000"},
	{"s32", "s32", "-2000000000", "cast(s64) # == -2000000000"},
	{"u47", "u47", "0x7654_3210_fedc", "cast(s64) # == 0x7654_3210_fedc"},
	scalar("u64", "0xfedc_ba98_7654_3210"),
	scalar("s64", "-0x7654_3210_fedc_ba98"),
	scalar("f32", "-1.1"),
	scalar("f64", "1.1e100"),

	{"string", "string", `"text"`, `#.len == 4 and #[3] == 't' and # == "text"`},
	{"C string", "[:0]u8", `"text"`, `#.len == 4 and #[0] == 't' and #.ptr[4] == 0`},
	{"slice", "[]s32", "primes[1..4]", "#.len == 3 and #[0] == 3 and #[2] == 7"},
	{"pointer", "*s32", "@primes[2]", "#.* == 5"},
	{"many-pointer", "[*]s32", "@primes[1]", "#[0] == 3 and #[3] == 11"},
	{"pointer to an array", "*[5]s32", "@primes", "#.len == 5 and #[4] == 11"},

	{"empty struct", "struct {}", ".{}", "size_of(type_of(#)) == 0"},
	{"struct of bytes", "struct { a, b, c: u8; }", ".{ 201, 202, 203 }", "#.a == 201 and #.b == 202 and #.c == 203"},
	{"struct of floats", "struct { x, y, z: f32; }", ".{ 1.5, -2.5, 3.5 }", "#.x == 1.5 and #.y == -2.5 and #.z == 3.5"},
	{"mixed struct", "struct { n: s16; f: f64; }", ".{ f = 0.1, n = -7 }", "#.n == -7 and #.f == 0.1"},
	{"large struct", "Large", `.{ name = "big", last = -9 }`, `#.name == "big" and #.id == 77 and #.middle[8] == 0 and #.last == -9`},
	{"generic struct", "Box(s16)", ".{ item = -5 }", "#.item == -5 and #.guard == 0xA5"},
	{"short array", "[3]u16", ".[1, 60000, 3]", "#[0] == 1 and #[1] == 60000 and #[2] == 3"},
	{"long array", "[9]f64", ".[1, 2, 3, 4, 5, 6, 7, 8, 9.5]", "#[0] == 1 and #[4] == 5 and #[8] == 9.5"},
	{"tuple", "(s8, f32, string)", `(-1, 2.5, "three")`, `#.0 == -1 and #.1 == 2.5 and #.2 == "three"`},
	{"named tuple", "(x: u8, y: s64)", "(x: 255, y: -2)", "#.x == 255 and #.y == -2"},
	{"union", "Overlay", "overlay(1.5)", "#.bits == 0x3fc0_0000 and #.number == 1.5"},

	{"enum", "Colour", ".blue", "# == .blue"},
	{"narrow enum", "Level", ".low", "# == .low and cast(s64) # == -2"},
	{"flags", "Access", ".read | .execute", "cast(s64) # == 5"},
	{"enum with a payload", "Shape", ".box(.{ 1.5, -3 })", "# == .box and #.box.width == 1.5 and #.box.depth == -3"},
	{"enum without its payload", "Shape", ".nothing", "# == .nothing"},

	{"optional number", "?s32", "-4", "(# ?? 0) == -4"},
	{"optional zero", "?u8", "0", "(# ?? 1) == 0"},
	{"absent number", "?f64", "no_number()", "(# ?? 2.5) == 2.5"},
	{"optional string", "?string", `"some"`, `(# ?? "") == "some"`},
	{"optional pointer", "?*s32", "@primes[0]", "#!.* == 2"},
	{"absent pointer", "?*s32", "no_pointer()", "(# ?? @primes[4]).* == 11"},
	{"optional closure", "?Closure(s32) -> s32", "adder(3)", "#!(4) == 7"},

	{"vector of two", "Vector(2, f32)", ".[1.5, -2]", "#.x == 1.5 and #.y == -2"},
	{"vector of three", "Vector(3, f32)", ".[1, 2, 3.5]", "#.x == 1 and #.y == 2 and #.z == 3.5"},
	{"vector of bytes", "Vector(5, s8)", ".[1, -2, 3, -4, -128]", "#[0] == 1 and #[1] == -2 and #[4] == -128"},
	{"wide vector", "Vector(4, f64)", ".[0.1, 2, 3, -4]", "#.x == 0.1 and #.z == 3 and #.w == -4"},
	{"huge vector", "Vector(9, s64)", ".[1, 2, 3, 4, 5, 6, 7, 8, -9]", "#[0] == 1 and #[5] == 6 and #[8] == -9"},

	{"function", "(s32) -> s32", "twice", "#(21) == 42"},
	{"closure", "Closure(s32) -> s32", "adder(5)", "#(1) == 6"},
	{"promoted function", "Closure(s32) -> s32", "twice", "#(4) == 8"},
	{"Type", "Type", "Large", "# == Large and # != Colour"},
	{"small Any", "Any", "cast(s16) -6", "type_of(#) == s16 and cast(s64) # == -6"},
	{"large Any", "Any", `"boxed"`, `type_of(#) == string and cast(string) # == "boxed"`},
}

// support declares what the kinds and positions name.
const support = `
Base :: struct { id: u32 = 77; }
Large :: struct { name: string; #using Base; middle: [9]s64; last: s8; }
Box :: struct ($T: Type) { item: T; guard: u8 = 0xA5; }
Overlay :: union { number: f32; bits: u32; }
Colour :: enum { red; green; blue; }
Level :: enum s8 { low :: -2; high :: 100; }
Access :: enum flags u16 { read; write; execute; }
Shape :: enum { circle: f32; box: struct { width: f64; depth: s16; }; nothing; }

primes: [5]s32 = .[2, 3, 5, 7, 11];

overlay :: (number: f32) -> Overlay { o: Overlay = ---; o.number = number; o }
no_number :: () -> ?f64 { null }
no_pointer :: () -> ?*s32 { null }
twice :: (n: s32) -> s32 { 2 * n }
adder :: (n: s32) -> Closure(s32) -> s32 { closure((x: s32) -> s32 => x + n) }
identity :: (x: $T) -> T { x }
last_of :: (items: []$T) -> T { items[items.len - 1] }

found := 0;
expect :: (intact: bool, label: string) #cold {
    if intact { found += 1; } else { print("damaged: {}\n", label); }
}
`
