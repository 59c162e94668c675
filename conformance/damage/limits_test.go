package damage_test

import (
	"fmt"
	"strings"
	"testing"

	"sx/conformance/casetest"
)

// nested puts inner where form has an X, depth times over.
func nested(form, inner string, depth int) string {
	before, after, _ := strings.Cut(form, "X")
	return strings.Repeat(before, depth) + inner + strings.Repeat(after, depth)
}

// chained repeats a format, whose two operands count from 0 and from 1.
func chained(format string, count int) string {
	var text strings.Builder
	for i := range count {
		fmt.Fprintf(&text, format+"\n", i, i+1)
	}
	return text.String()
}

func nestedLoops(depth int) string {
	text := "x = 1\n"
	for i := range depth {
		text += strings.Repeat(" ", i) + "while x:\n"
	}
	return text + strings.Repeat(" ", depth) + "x = [x]\n"
}

func inMaxonMain(statements string) string {
	return "function main() returns ExitCode\n" + statements + "\nreturn 0\nend 'main'\n"
}

// growing makes a Maxon generic that names, and calls into, larger instances of itself.
func growing(aliases, calls string) string {
	return "type T uses A\n" + aliases + "\nstatic function f()\n" + calls + "\nend\nend\ntypealias S = T with bool\n" + inMaxonMain("S.f()")
}

// permuting makes a Maxon generic that calls into every ordering of its twelve arguments.
func permuting() string {
	return "type T uses A, B, C, D, E, F, G, H, I, J, K, L\n" +
		"typealias Turned = T with B, C, D, E, F, G, H, I, J, K, L, A\n" +
		"typealias Swapped = T with B, A, C, D, E, F, G, H, I, J, K, L\n" +
		"static function f()\nTurned.f()\nSwapped.f()\nend\nend\n" + chained("type T%[1]d\nend", 12) +
		"typealias S = T with T0, T1, T2, T3, T4, T5, T6, T7, T8, T9, T10, T11\n" + inMaxonMain("S.f()")
}

// wideTuples makes Maxon's A5, whose full name would have 200^5 parts.
func wideTuples() string {
	return "typealias A0 = (bool, bool)\n" + chained("typealias A%[2]d = (A%[1]d"+strings.Repeat(", A%[1]d", 199)+")", 5)
}

// Programs past a limit are refused. Those that want no error are just within one, or would not
// finish if the work grew exponentially with their size.
func TestLimits(t *testing.T) {
	const (
		many = 50_000
		main = "\nfn main() -> i32 = "
	)
	tests := []struct{ entry, text, want string }{
		{"brackets.xe", strings.Repeat("[", many) + strings.Repeat("]", many), "nested too deeply"},
		{"prefixes.xe", strings.Repeat("-", many) + "1", "nested too deeply"},
		{"blocks.xe", nestedLoops(300), "nested too deeply"},
		{"operators.xe", strings.Repeat("1 + ", many) + "1", "too long"},
		{"indexes.xe", "[]" + strings.Repeat("[0]", many), "too long"},
		{"loops_within_the_limit.xe", nestedLoops(150), ""},
		{"returns.xe", "function f(n):\n" + chained(" a%d = [n]\n if n == %d:\n  return 0", 1000) + "f(1)", ""},
		{"breaks.xe", "for n in [1]:\n" + chained(" a%d = [n]\n if n == %d:\n  break", 1000), ""},
		{"operators_within_the_limit.xe", strings.Repeat("1 + ", 1900) + "1", ""},

		{"parentheses.esq", main + nested("(X)", "1", 5001), "more than 10000 levels"},
		{"sum.esq", main + nested("X + 1", "1", 10001), "more than 10000 levels"},
		{"elements.esq", main + "+/(0..134217729)", "at most 134217728 elements"},
		{"deep_shapes.esq", "fn f[N]() -> i32 = f[N + 1]()" + main + "f[1]()", "more than 1000 deep"},
		{"many_shapes.esq", "fn f[N, M]() -> i32 = f[N + 1, M]() + f[N, M + 1]()" + main + "f[1, 1]()", "more than 10000 bindings"},
		{"undefined.esq", main + "{" + chained("let v%d = w%d;", 10000) + "0 }", "only the first 50"},
		{"differences.esq", main + nested("-/tabulate(2, |i| X)", "1", 60), ""},
		{"sums.esq", main + nested("+/tabulate(9, |i| i + X)", "1", 60), ""},
		{"folds.esq", main + nested("(|a, b| X)/tabulate(2, |i| i)", "1", 60), ""},
		{"doubling.esq", main + "{ let v0 = 0..9; " + chained("let v%[2]d = v%[1]d .+ v%[1]d;", 60) + "+/v60 }", ""},

		{"blocks.sls", nested("{ X } eval ", "", 1000), "more than 1000 levels"},
		{"arrays.sls", nested("[X]", "1", 101), "more than 100 levels"},
		{"deep_types.sls", "(T --) { [:T] swap append f } ::f fn 1 f", "more than 100 levels"},
		{"many_types.sls", "(T --) {a:} ::P<T> struct (T --) {a:} ::Q<T> struct (T --) {dup P f Q f} ::f fn 1 f", "more than 10000 instances"},
		{"fields.sls", "(i8 --) {a:} ::Pair0 struct " + chained("(Pair%[1]d Pair%[1]d --) {a: b:} ::Pair%[2]d struct", 10), "more than 512 fields"},
		{"empty_fields.sls", "(--) {} ::Pair0 struct " + chained("(Pair%[1]d Pair%[1]d --) {a: b:} ::Pair%[2]d struct", 10), "more than 512 fields"},
		{"large_constant.sls", "0 100000000 range ::c const", "cannot be computed"},
		{"undefined.sls", chained("(--) { w%d } ::f%d fn", 10000), "only the first 50"},
		{"constants.sls", "[1] ::c0 const " + chained("c%d ::c%d const", 500), "more than 500 constants"},
		{"empty_rows.sls", "[" + strings.Repeat("[] ", 10000) + ":i64]", ""},

		{"brackets.maxon", inMaxonMain(strings.Repeat("(", many)), "nested too deeply"},
		{"prefixes.maxon", inMaxonMain(strings.Repeat("not ", many) + "true"), "nested too deeply"},
		{"operators.maxon", inMaxonMain(strings.Repeat("1 + ", many) + "1"), "nested too deeply"},
		{"members.maxon", inMaxonMain("1" + strings.Repeat(".clone()", many)), "nested too deeply"},
		{"blocks.maxon", inMaxonMain(strings.Repeat("if true 'a'\n", many)), "nested too deeply"},
		{"strings.maxon", inMaxonMain(strings.Repeat(`"{`, many)), "nested too deeply"},
		{"conditions.maxon", "#if " + strings.Repeat("(", many), "nested too deeply"},
		{"tuples.maxon", inMaxonMain("let t0 = 1\n" + chained("let t%[2]d = (t%[1]d, t%[1]d)", 200)), "nested too deeply"},
		{"a_generic_that_grows.maxon", growing("typealias B = T with (A, A)", "B.f()"), "nested too deeply"},
		{"a_generic_that_branches.maxon", growing("typealias B = T with (A, bool)\ntypealias C = T with (bool, A)", "B.f()\nC.f()"), "nested too deeply"},
		{"a_generic_that_permutes.maxon", permuting(), "20000 types"},
		{"globals.maxon", chained("var g%d = g%d", 5001) + "var g5001 = 1\n" + inMaxonMain(""), "10000 levels"},
		{"aliases.maxon", chained("typealias A%d = function(A%d)", 5001) + "typealias A5001 = function()\n" + inMaxonMain(""), "10000 levels"},
		{"interfaces.maxon", chained("interface I%d extends I%d\nend", 1000) + "interface I1000\nend\n" + inMaxonMain(""), "one interface too many"},
		{"a_wide_type_in_a_message.maxon", wideTuples() + inMaxonMain("1 as A5"), "cannot turn"},
		{"a_wide_type_in_a_field.maxon", wideTuples() + "type T\nvar x as A5\nend\n" + inMaxonMain(""), ""},
		{"operators_within_the_limit.maxon", inMaxonMain("var x = 1\nx = " + strings.Repeat("x + ", 900) + "1"), ""},
		{"blocks_within_the_limit.maxon", inMaxonMain(strings.Repeat("if true 'a'\n", 300) + strings.Repeat("end\n", 300)), ""},
	}
	for _, test := range tests {
		t.Run(test.entry, func(t *testing.T) {
			if report := casetest.Report(t, test.entry, test.text); !strings.Contains(report, test.want) || test.want == "" && report != "" {
				t.Errorf("want %q, got:\n%.600s", test.want, report)
			}
		})
	}
}
