package xe_test

import (
	"flag"
	"math/rand/v2"
	"os"
	"regexp"
	"strings"
	"testing"

	"sx"
	"sx/conformance"
	"sx/frontend/diag"
	"sx/ir"
	"sx/ir/target"
)

var update = flag.Bool("update", false, "rewrite the .want file")

func readFile(t testing.TB, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// compile fails the test unless text gives either IR that verifies, or errors.
func compile(t *testing.T, text string) (*ir.Module, *sx.Result) {
	t.Helper()
	const entry = "main.xe"
	module, result := sx.Lower(entry, sx.Options{
		Target: target.All[0], Checked: true, Verify: true, Unsaved: map[string]string{entry: text},
	})
	if _, internal := result.Err.(*sx.InternalError); internal || (module == nil) != result.Failed() {
		t.Fatalf("%v\n%.2000s", result.Err, text)
	}
	return module, result
}

func TestOneMistakeGivesOneMessage(t *testing.T) {
	const golden = "testdata/mistakes.want"
	var got strings.Builder
	for _, text := range append(strings.Split(readFile(t, "testdata/mistakes.txt"), "---\n"), "print(\"caf\xe9\")") {
		_, result := compile(t, text)
		report := diag.Text(result.Files, result.Diagnostics)
		if len(result.Diagnostics) != 1 {
			t.Errorf("%s\nhas %d errors:\n%s", text, len(result.Diagnostics), report)
		}
		got.WriteString(report + "\n")
	}
	if *update {
		if err := os.WriteFile(golden, []byte(got.String()), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	if got.String() != readFile(t, golden) {
		t.Errorf("the messages differ from %s; run with -update and read the diff", golden)
	}
}

func nestedLoops(depth int) string {
	text := "x = 1\n"
	for i := range depth {
		text += strings.Repeat(" ", i) + "while x:\n"
	}
	return text + strings.Repeat(" ", depth) + "x = [x]\n"
}

func TestLimits(t *testing.T) {
	const many = 100_000
	tests := []struct{ name, text, want string }{
		{"brackets", strings.Repeat("[", many) + strings.Repeat("]", many), "nested too deeply"},
		{"prefixes", strings.Repeat("-", many) + "1", "nested too deeply"},
		{"blocks", nestedLoops(300), "nested too deeply"},
		{"operators", strings.Repeat("1 + ", many) + "1", "too long"},
		{"indexes", "[]" + strings.Repeat("[0]", many), "too long"},
		{"loops within the limit", nestedLoops(150), ""},
		{"operators within the limit", strings.Repeat("1 + ", 1900) + "1", ""},
	}
	for _, test := range tests {
		_, result := compile(t, test.text)
		report := diag.Text(result.Files, result.Diagnostics)
		if result.Failed() != (test.want != "") || !strings.Contains(report, test.want) {
			t.Errorf("%s: want %q, got:\n%.300s", test.name, test.want, report)
		}
	}
}

func programs(t testing.TB) (texts []string) {
	cases, err := conformance.Load("../../conformance/cases/xe")
	if err != nil || len(cases) == 0 {
		t.Fatalf("loaded %d cases, error %v", len(cases), err)
	}
	for _, c := range cases {
		texts = append(texts, readFile(t, c.Entry))
	}
	return texts
}

func TestEveryInstructionHasAPosition(t *testing.T) {
	module, _ := compile(t, readFile(t, "../../conformance/cases/xe/programs/lisp.xe"))
	for _, sym := range module.Reachable(module.Entry) {
		symbol := module.Symbol(sym)
		if symbol.Func == nil || !strings.HasSuffix(symbol.Name, ")") {
			continue
		}
		for _, block := range symbol.Func.Blocks {
			for _, v := range block.Insts {
				if in := symbol.Func.Insts[v]; in.Pos == 0 {
					t.Errorf("%s: %v has no position", symbol.Name, in.Op)
				}
			}
		}
	}
}

// FuzzText lets Go's fuzzer change bytes.
func FuzzText(f *testing.F) {
	for _, text := range programs(f) {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) { compile(t, text) })
}

// FuzzTypes swaps operands for others. Most results are still valid, and so reach inference and
// lowering with types that no one would write.
func FuzzTypes(f *testing.F) {
	texts := programs(f)
	for i := range texts {
		f.Add(uint(i), uint64(i))
	}
	operand := regexp.MustCompile(`\b\d+\b|"[^"\n]*"|\[\]`)
	others := []string{"1", `"a"`, "true", "[]", "[][0]", `[1, "a", [true]][0]`, `["a", []][0]`, "[[2]]", "(true + 1)"}
	f.Fuzz(func(t *testing.T, program uint, seed uint64) {
		random := rand.New(rand.NewPCG(seed, 0))
		compile(t, operand.ReplaceAllStringFunc(texts[program%uint(len(texts))], func(old string) string {
			if random.IntN(8) > 0 {
				return old
			}
			return others[random.IntN(len(others))]
		}))
	})
}
