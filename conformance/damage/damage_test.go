// Package damage_test feeds the front end programs that are wrong in ways nobody chose. Whatever the
// text, the result is IR that verifies or a diagnostic, never an internal error.
package damage_test

import (
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"sx"
	"sx/conformance"
	"sx/frontend/diag"
	"sx/ir/interp"
	"sx/ir/target"
)

// Damage makes endless compile-time loops. The usual limit ends one within seconds, but with the
// fuzzer's instrumentation that is long enough to be taken for a hang.
func init() { interp.DefaultLimits.Steps = 20_000_000 }

func compile(t *testing.T, entry, text string) {
	if err := os.WriteFile(entry, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
	module, result := sx.Lower(entry, sx.Options{Target: target.All[0], Checked: true, Verify: true})
	if _, internal := result.Err.(*sx.InternalError); internal {
		t.Fatalf("%v\n%s", result.Err, text)
	}
	report := diag.Text(result.Files, result.Diagnostics)
	if module == nil && result.Err == nil && !strings.Contains(report, "error: ") {
		t.Fatalf("neither a program nor an error:\n%s", text)
	}
}

// programs returns the sx cases, but for those that run into a limit, which takes seconds.
func programs(t testing.TB) (texts []string) {
	cases, err := conformance.Load("../cases/sx")
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range cases {
		text, err := os.ReadFile(c.Entry)
		if err != nil {
			t.Fatal(err)
		}
		if len(c.ErrorLines) == 0 || !strings.Contains(string(text), "#run") {
			texts = append(texts, string(text))
		}
	}
	return texts
}

// FuzzText lets Go's fuzzer change bytes.
func FuzzText(f *testing.F) {
	for _, text := range programs(f) {
		f.Add(text)
	}
	entry := filepath.Join(f.TempDir(), "damaged.sx")
	f.Fuzz(func(t *testing.T, text string) { compile(t, entry, text) })
}

// FuzzMeaning changes words and phrases. Most results still parse, and so reach the checker.
// Its inputs only number the cases, so keep the text that a failure prints, not the input.
func FuzzMeaning(f *testing.F) {
	texts := programs(f)
	for i := range texts {
		f.Add(uint(i), uint64(i))
	}
	entry := filepath.Join(f.TempDir(), "damaged.sx")
	f.Fuzz(func(t *testing.T, program uint, seed uint64) {
		compile(t, entry, damage(texts[program%uint(len(texts))], rand.New(rand.NewPCG(seed, 0))))
	})
}

var (
	comment = regexp.MustCompile(`//.*`)
	// A piece is put in the place of another of its class.
	classes = []*regexp.Regexp{
		regexp.MustCompile(`\b[A-Za-z_]\w*|\b\d[\w.]*|"[^"\n]*"`),
		regexp.MustCompile(`\b([suf]\d+|[A-Z]\w*|string|bool)\b`),
		regexp.MustCompile(`\([^()\n]*\)`),
		regexp.MustCompile(`\{[^{}]*\}`),
		regexp.MustCompile(` ([-+*/%&|^<>]|[=!<>]=|<<|>>|and|or|in|\?\?|\|>) `),
		regexp.MustCompile(`(?m)^ +[^{}\n]*;$`),
		regexp.MustCompile(`::|:=`),
	}
	oddities = strings.Split("null|---|.{}|.[]|()|(1,)|.x|void|Any|Type|noreturn|main|print|0|-1|1e999|9223372036854775807|"+
		"[0]u8|[]void|?*void|Vector(1, bool)|struct {}|enum {}|union {}|$T|_|{}|(() => 1)|closure(() => 1)|exit(1)|{ return; }|s1|u64.max", "|")
	wrappers = strings.Split("@X|X.*|X!|-X|!X|~X|xx X|#run X|X()|X[0]|X[..]|X.len|X.0|X?.x|(X, X)|.[X]|.{X}|?X|*X|[]X|[2]X|[X]u8|"+
		"cast(X) 1|cast(Any) X|type_of(X)|size_of(X)|List(X)|Closure(X)|closure(() => X)|(X ?? X)|(if X then X else X)|{ X; }", "|")
)

func damage(text string, random *rand.Rand) string {
	text = comment.ReplaceAllString(text, "")
	pick := func(from []string) string { return from[random.IntN(len(from))] }
	for range 1 + random.IntN(2) {
		class := classes[max(0, random.IntN(len(classes)+3)-3)]
		places := class.FindAllStringIndex(text, -1)
		if len(places) == 0 {
			continue
		}
		at := places[random.IntN(len(places))]
		choices := class.FindAllString(text, -1)
		if slices.Index(classes, class) < 2 {
			choices = []string{pick(choices), pick(oddities), strings.ReplaceAll(pick(wrappers), "X", text[at[0]:at[1]])}
		}
		text = text[:at[0]] + pick(choices) + text[at[1]:]
	}
	return text
}
