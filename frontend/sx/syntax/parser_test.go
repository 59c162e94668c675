package syntax

import (
	"fmt"
	"strings"
	"testing"

	"sx/frontend/diag"
	"sx/frontend/source"
)

// A fixture is one text in a Set of its own, and the errors found in it.
type fixture struct {
	files  source.Set
	file   *source.File
	errors diag.List
}

func newFixture(t testing.TB, text string) *fixture {
	t.Helper()
	f := new(fixture)
	var err error
	if f.file, err = f.files.Add("test.sx", text); err != nil {
		t.Fatal(err)
	}
	return f
}

func (f *fixture) report() string { return diag.Text(&f.files, f.errors.Diagnostics()) }

func children(parent Node) (all []Node) {
	Inspect(parent, func(n Node) bool {
		if n != parent {
			all = append(all, n)
		}
		return n == parent
	})
	return all
}

// shape returns the text of n with Kind‹ › around each node that has children, which shows spans too.
func (f *fixture) shape(n Node) string {
	text, at := "", n.Span().Start
	for _, child := range children(n) {
		text += f.file.Slice(source.Span{Start: at, End: child.Span().Start}) + f.shape(child)
		at = child.Span().End
	}
	rest := f.file.Slice(source.Span{Start: at, End: n.Span().End})
	if _, bad := n.(*Bad); text == "" && !bad {
		return rest
	}
	return strings.TrimPrefix(fmt.Sprintf("%T", n), "*syntax.") + "‹" + text + rest + "›"
}

func (f *fixture) shapes(stmts []Stmt) string {
	var shapes []string
	for _, s := range stmts {
		shapes = append(shapes, f.shape(s))
	}
	return strings.Join(shapes, " ¦ ")
}

// statements are valid, and crowd together the spots where the grammar is ambiguous.
var statements = []string{
	"a + b * c - d;",
	"a or b and c | d ^ e & f == g << h;",
	"a ?? b ?? c or d |> f(1) |> g;",
	"0 <= x < 9 and x in t;",
	"xx -a.b * cast(s64) (c) + 1;",
	"x! == y!!; x != y; x!==y; a?.b?.0; p.*.x; p.*=1;",
	"t.0.1; 40.add(2); 1.5.floor(); a[1..4]; a[..=n]; a[1..];",
	"(a); (a,); (); (x: 1, y: 2,);",
	"f :: (a: (s64), $T: Type, r: ..Any, n: s64 = 8) -> (s64) { (a,) }",
	"f := (x: $T) -> T => x + x; F :: (s64, s64) -> (s64) -> s64;",
	"f :: (a: s64) -> (b: s64, c: s64) #cold { }",
	"main :: { g :: () #builtin; }",
	"w :: (p: [*]u8) -> s64 #foreign c.libc \"write\";",
	"f: ?Closure(s32) -> s32; C :: Closure(); o: ??*[:0]u8; a: [$N][]T;",
	"a := [2]s32.[1, 2]; p := m.P(T).{ x, if = 1, }; s = .circle(3);",
	"if a + b == { case 1, 2: x; y case .v: (c) => z; else: break; }",
	"if t == { case struct: if c { } else: (x); }",
	"if v == { case .a: (x) { x } case .b: (x).f(); case .c: (x) g(x); }",
	"if v == { case 1: #if os(Wasi) a; #endif #if os(Linux) case 2: b; #endif }",
	"if x := f() { } else if (y) { } else { }",
	"if c then return; if c then a, b = b, a; x := f(if c then 1 else 2, 3);",
	"y := x + if c { 1 } else { 2 } * 3;",
	"if c { 1 } else { 2 } + 3; if c { return 1; } -x;",
	"if c { }\n(a, b).f();\n{ }\n-x;\nwhile c { }\n.red;",
	"x := if c { 1 } else { 2 }\n(x, x);\np := P.{}\n    .f();",
	"for a (x) { } for f(a) (x, i) { } for 0..n + 1: (_) { } for 1..=f(n): (i) { }",
	"while v := next() { continue } push C.{ a = 1 } { defer x += 1; }",
	"q, r := f(); a, b.c = 1, 2; N : s64 : 1; u: T = ---;",
	"S :: struct ($T: Type) { a, case: T = 0; #using B; struct { x: T; }; push :: () { } K : T : 1; }",
	"E :: enum flags u8 { a, else :: 2; } G :: enum struct { tag: u8; } { k :: 3: P; f :: () { } }",
	"private m :: #import \"m\"; private #import \"n\"; private := 1; a :: ufcs b; #insert #run f() + 1;",
	"#if not (os(Linux) or arch(x64)) and testing(true)\n(a);\n#else #error \"no\"; #endif",
}

func TestShapes(t *testing.T) {
	var got strings.Builder
	for _, text := range statements {
		f := newFixture(t, text)
		shapes := f.shapes(ParseStatements(f.file, &f.errors))
		if f.errors.HasErrors() {
			t.Error(f.report())
		}
		fmt.Fprintf(&got, "%s\n%s\n\n", text, shapes)
	}
	compareGolden(t, "testdata/shapes.want", got.String())
}

func TestUnfinishedCodeKeepsItsTree(t *testing.T) {
	for text, want := range map[string]string{
		"p.":                   "Selector‹p.›",
		"p.\nx := 1;":          "Selector‹p.› ¦ Decl‹x := 1›",
		"f(p., 2);":            "Call‹f(Selector‹p.›, 2)›",
		"if p. { g(); }":       "If‹if Selector‹p.› Block‹{ Call‹g()›; }››",
		"x :=\ny := 2;":        "Decl‹x :=Bad‹›› ¦ Decl‹y := 2›",
		"f(1,\nreturn;":        "Call‹f(1,Bad‹›› ¦ return",
		"{\n    a;\nb := 1;\n": "Block‹{\n    a;› ¦ Decl‹b := 1›",
	} {
		f := newFixture(t, text)
		if got := f.shapes(ParseStatements(f.file, &f.errors)); got != want || f.errors.ErrorCount() != 1 {
			t.Errorf("%q is %s, want %s and one error\n%s", text, got, want, f.report())
		}
	}
}

func parseValue(t *testing.T, text string) Expr {
	t.Helper()
	f := newFixture(t, "x := "+text+";")
	file := Parse(f.file, &f.errors)
	if f.errors.HasErrors() {
		t.Fatal(f.report())
	}
	return file.Decls[0].(*Decl).Value
}

func TestLiterals(t *testing.T) {
	for text, want := range map[string]uint64{
		"1_000": 1000, "0xFF": 255, "0x1e": 30, "0o755": 493, "0b1010": 10, "18446744073709551615": 1<<64 - 1,
		"'A'": 65, "'é'": 0xE9, `'\n'`: 10, `'\''`: 39, `'\xFF'`: 255, `'\u{1F600}'`: 0x1F600, `'"'`: 34,
	} {
		if lit := parseValue(t, text).(*IntLit); lit.Value != want || lit.Big != nil {
			t.Errorf("%s is %d (%v), want %d", text, lit.Value, lit.Big, want)
		}
	}
	if lit := parseValue(t, "0x1_0000_0000_0000_0000").(*IntLit); lit.Big.String() != "18446744073709551616" {
		t.Errorf("2 to the 64 is %v", lit.Big)
	}
	for text, want := range map[string]string{"1e-9": "1e-9", "1_0.2_5E+3": "10.25E+3", "2e3": "2e3"} {
		if got := parseValue(t, text).(*FloatLit).Digits(); got != want {
			t.Errorf("%s has the digits %s, want %s", text, got, want)
		}
	}
	for text, want := range map[string]string{
		`"a\t\"\\\0\{\x80\u00e9"`: "a\t\"\\\x00{\x80é", "\"a\nb\"": "a\nb", `b"\xFF"`: "\xff", `"// /*"`: "// /*",
		"#string END\n\\n\n END\nENDING\nEND": "\\n\n END\nENDING\n", "#string E\nE": "",
	} {
		if got := parseValue(t, text).(*StringLit).Value; got != want {
			t.Errorf("%s is %q, want %q", text, got, want)
		}
	}
}

func TestEveryTokenLexesAsItself(t *testing.T) {
	for kind := Add; kind < tokenCount; kind++ {
		l := lexer{input: &input{text: kind.String()}}
		if l.scan(); len(l.tokens) != 2 || l.tokens[0].kind != kind {
			t.Errorf("%s lexes as %v", kind, l.tokens)
		}
	}
}

func TestCompoundAssignmentsNameTheirOperator(t *testing.T) {
	for op := Add; op <= Shr; op++ {
		f := newFixture(t, "a "+op.String()+"= b;")
		if got := ParseStatements(f.file, &f.errors)[0].(*Assign).Op; got != op {
			t.Errorf("%s= has the operator %s", op, got)
		}
	}
}

func TestCommentsAreKept(t *testing.T) {
	f := newFixture(t, "#!/bin/sx\nx :: /* a /* b */ */ 1; // caf\xe9")
	var got []string
	for _, comment := range Parse(f.file, &f.errors).Comments {
		got = append(got, f.file.Slice(comment.Span))
	}
	if want := "#!/bin/sx|/* a /* b */ */|// caf\xe9"; strings.Join(got, "|") != want || f.errors.HasErrors() {
		t.Errorf("got %q, want %q\n%s", got, want, f.report())
	}
}

func TestConfigChoosesBranches(t *testing.T) {
	f := newFixture(t, "a; #if os(Linux) and not testing(true) b; #if arch(x64) or os(Wasi) c; #endif #else d; #endif")
	stmts := ParseStatements(f.file, &f.errors)
	for config, want := range map[Config]string{
		{OS: "linux", Arch: "x64"}:                "a ¦ b ¦ c",
		{OS: "linux", Arch: "arm64"}:              "a ¦ b",
		{OS: "linux", Arch: "x64", Testing: true}: "a ¦ d",
	} {
		if got := f.shapes(config.Active(stmts)); got != want {
			t.Errorf("%v keeps %s, want %s", config, got, want)
		}
	}
}

func TestDepthIsLimited(t *testing.T) {
	const n = MaxDepth + 1
	repeat := strings.Repeat
	for _, text := range []string{
		repeat("(", n), repeat("{", n), repeat("- ", n), "x: " + repeat("*", n), repeat("defer ", n),
		"a" + repeat("+a", n), "a" + repeat(".a", n), "a" + repeat("??a", n), "a" + repeat("<a", n+1),
		repeat("if a {} else ", n), repeat("if a then ", n), repeat("#if os(Wasi) ", n), "#if " + repeat("not ", n),
		repeat("(", 200) + "a" + repeat(repeat("+a", 200)+")", 200), // no one chain is long, but they add up
	} {
		f := newFixture(t, text)
		ParseStatements(f.file, &f.errors)
		if report := f.report(); !strings.Contains(report, "nested too deeply") {
			t.Errorf("%.30s gives %.300s", text, report)
		}
	}
	f := newFixture(t, "a"+repeat(" + f(b, c).d * 2", MaxDepth/2)+";"+repeat("a + b;", n))
	if ParseStatements(f.file, &f.errors); f.errors.HasErrors() {
		t.Error(f.report())
	}
}

func BenchmarkParse(b *testing.B) {
	f := newFixture(b, strings.Repeat("f :: () {\n"+strings.Join(statements, "\n")+"\n}\n", 200))
	b.SetBytes(int64(len(f.file.Text)))
	for b.Loop() {
		Parse(f.file, &f.errors)
	}
}
