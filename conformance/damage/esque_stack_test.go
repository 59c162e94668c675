package damage_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"unicode/utf16"

	"sx"
	"sx/frontend/diag"
	"sx/ir/target"
)

func FuzzEsque(f *testing.F) { fuzzTokens(f, "../cases/esque/*.esq") }
func FuzzStack(f *testing.F) { fuzzTokens(f, "../cases/stack/*.sls") }

// Like classes, for the languages whose tokens are enough to go by.
var tokenClasses = []*regexp.Regexp{
	regexp.MustCompile(`\b[A-Za-z_]\w*|\b\d[\w.]*|"[^"\n]*"`),
	regexp.MustCompile(`\b[iuf]\d+\b|\b(bool|char|[sS]tring|unit)\b`),
	regexp.MustCompile(`\{[^{}]*\}|\[[^\[\]]*\]|\([^()]*\)`),
	regexp.MustCompile(`[-+*/%.@<>=!&|^]+`),
}

// fuzzTokens lets Go's fuzzer change the bytes of some cases. A seed other than 0 also puts one
// token or bracketed phrase in the place of another, which mostly still parses.
func fuzzTokens(f *testing.F, pattern string) {
	paths, err := filepath.Glob(pattern)
	if err != nil || len(paths) == 0 {
		f.Fatalf("no cases match %s: %v", pattern, err)
	}
	for i, path := range paths {
		text, err := os.ReadFile(path)
		if err != nil {
			f.Fatal(err)
		}
		f.Add(string(text), uint64(i+1))
	}
	entry := filepath.Join(f.TempDir(), "damaged"+filepath.Ext(pattern))
	f.Fuzz(func(t *testing.T, text string, seed uint64) {
		random := rand.New(rand.NewPCG(seed, 0))
		if places := tokenClasses[random.IntN(len(tokenClasses))].FindAllStringIndex(text, -1); seed != 0 && len(places) > 0 {
			to, from := places[random.IntN(len(places))], places[random.IntN(len(places))]
			text = text[:to[0]] + text[from[0]:from[1]] + text[to[1]:]
		}
		compile(t, entry, text)
	})
}

// reportOn lowers a program with the verifier on, and returns its diagnostics.
func reportOn(t *testing.T, name, text string) string {
	entry := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(entry, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
	_, result := sx.Lower(entry, sx.Options{Target: target.All[0], Checked: true, Verify: true})
	if result.Err != nil {
		t.Fatal(result.Err)
	}
	return diag.Text(result.Files, result.Diagnostics)
}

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

// Programs past a limit are refused. Those that want no error would not finish if the work grew
// exponentially with their size.
func TestEsqueAndStackLimits(t *testing.T) {
	const main = "\nfn main() -> i32 = "
	tests := []struct{ name, text, want string }{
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
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			if report := reportOn(t, test.name, test.text); !strings.Contains(report, test.want) || test.want == "" && report != "" {
				t.Errorf("want %q, got:\n%.600s", test.want, report)
			}
		})
	}
}

// Each program has one error, whose place and wording show that the text before it was read aright.
func TestEsqueAndStackEncodings(t *testing.T) {
	inUTF16 := func(low, high int) func(string) string {
		return func(text string) string {
			var bytes []byte
			for _, unit := range utf16.Encode([]rune("\uFEFF" + text)) {
				bytes = append(bytes, byte(unit>>low), byte(unit>>high))
			}
			return string(bytes)
		}
	}
	encodings := map[string]func(string) string{
		"BOM":      func(text string) string { return "\uFEFF" + text },
		"CRLF":     strings.NewReplacer("\n", "\r\n").Replace,
		"UTF-16LE": inUTF16(0, 8),
		"UTF-16BE": inUTF16(8, 0),
	}
	for name, text := range map[string]string{
		"a.esq": "# é\nfn main() -> i32 = '😀' +\n  missing\n",
		"a.sls": "#!é\n # two\n  missing '😀' // é\n",
	} {
		for encoding, encode := range encodings {
			if report := reportOn(t, name, encode(text)); !strings.Contains(report, ":3:3: error: undefined") || strings.Count(report, "error:") != 1 {
				t.Errorf("%s in %s:\n%s", name, encoding, report)
			}
		}
	}
}
