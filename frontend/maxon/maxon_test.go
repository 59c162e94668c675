package maxon_test

import (
	"fmt"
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
	"sx/ir"
	"sx/ir/target"
)

// lower fails the test unless the program gives either IR that verifies, or errors.
func lower(t *testing.T, entry string, unsaved map[string]string) (*ir.Module, *sx.Result) {
	t.Helper()
	module, result := sx.Lower(entry, sx.Options{Target: target.All[0], Checked: true, Verify: true, Unsaved: unsaved})
	if result.Err != nil || (module == nil) != result.Failed() {
		t.Fatalf("%v\n%.6000s", result.Err, unsaved[entry])
	}
	return module, result
}

func compile(t *testing.T, text string) (*ir.Module, *sx.Result) {
	t.Helper()
	return lower(t, "program.maxon", map[string]string{"program.maxon": text})
}

func loadCases(t testing.TB) []conformance.Case {
	cases, err := conformance.Load("../../conformance/cases/maxon")
	if err != nil || len(cases) == 0 {
		t.Fatalf("loaded %d cases, error %v", len(cases), err)
	}
	return cases
}

func programs(t testing.TB) (texts []string) {
	for _, c := range loadCases(t) {
		text, err := os.ReadFile(c.Entry)
		if err != nil {
			t.Fatal(err)
		}
		texts = append(texts, string(text))
	}
	return texts
}

// The suite asks for an error at each marked line; this asks for no more than that.
func TestOneMistakeGivesOneMessage(t *testing.T) {
	for _, c := range loadCases(t) {
		if c.ErrorLines == nil {
			continue
		}
		_, result := lower(t, c.Entry, nil)
		var lines []int
		for _, d := range result.Diagnostics {
			lines = append(lines, result.Files.Position(d.Span.Start).Line)
		}
		if !slices.Equal(lines, c.ErrorLines) {
			t.Errorf("%s: errors at %v, want %v\n%s", c.Name, lines, c.ErrorLines, diag.Text(result.Files, result.Diagnostics))
		}
	}
}

func inMain(statements string) string {
	return "function main() returns ExitCode\n" + statements + "\nreturn 0\nend 'main'\n"
}

func TestWhatIsLeftOutSaysSo(t *testing.T) {
	texts := []string{"extern function f()\n" + inMain(""), "async function f()\nend\n" + inMain("")}
	for _, statement := range []string{
		"let p = async f()", "await p", "sleep(1)", "let __x = 1", `let m = "a".managed`, `let u = "a".utf16()`,
		`let t = "a".trim(CharacterSet.letters())`, `let t = "a".trim(1)`, "let c = Ordering.unionCases",
		`let c = try Ordering.fromName("a", value: 1) otherwise return 1`,
	} {
		texts = append(texts, inMain(statement))
	}
	for _, method := range strings.Fields("retreat peek seek advanceBy retreatBy") {
		texts = append(texts, inMain("var c = try [1].cursor() otherwise return 1\nc."+method+"()"))
	}
	for _, name := range strings.Fields(`Promise TcpClient HttpClient HttpRequest URL File FilePath Directory Console Process
		Subprocess Clock Log Json sha256 CharacterSet Unicode Ascii BidirectionalIterator ArrayIterator`) {
		texts = append(texts, inMain(name+".use()"), "typealias A = "+name+" with String\n"+inMain(""))
	}
	texts = append(texts, "enum E\na = main\nend 'E'\n"+inMain(""), "enum E\na = T{x: 1}\nend 'E'\n"+inMain(""))
	for _, text := range texts {
		_, result := compile(t, text)
		if report := diag.Text(result.Files, result.Diagnostics); len(result.Diagnostics) != 1 || !strings.Contains(report, "not supported") {
			t.Errorf("%s\ngave:\n%s", text, report)
		}
	}
}

func TestLimits(t *testing.T) {
	const many = 50_000
	growing := func(aliases, calls string) string {
		return "type T uses A\n" + aliases + "\nstatic function f()\n" + calls + "\nend\nend\ntypealias S = T with bool\n" + inMain("S.f()")
	}
	var doubling strings.Builder
	for i := range 200 {
		fmt.Fprintf(&doubling, "let t%d = (t%d, t%d)\n", i+1, i, i)
	}
	tests := []struct{ name, text, want string }{
		{"brackets", inMain(strings.Repeat("(", many)), "nested too deeply"},
		{"prefixes", inMain(strings.Repeat("not ", many) + "true"), "nested too deeply"},
		{"operators", inMain(strings.Repeat("1 + ", many) + "1"), "nested too deeply"},
		{"members", inMain("1" + strings.Repeat(".clone()", many)), "nested too deeply"},
		{"blocks", inMain(strings.Repeat("if true 'a'\n", many)), "nested too deeply"},
		{"strings", inMain(strings.Repeat(`"{`, many)), "nested too deeply"},
		{"conditions", "#if " + strings.Repeat("(", many), "nested too deeply"},
		{"tuples", inMain("let t0 = 1\n" + doubling.String()), "nested too deeply"},
		{"a generic that grows", growing("typealias B = T with (A, A)", "B.f()"), "nested too deeply"},
		{"a generic that branches", growing("typealias B = T with (A, bool)\ntypealias C = T with (bool, A)", "B.f()\nC.f()"), "nested too deeply"},
		{"operators within the limit", inMain("var x = 1\nx = " + strings.Repeat("x + ", 900) + "1"), ""},
		{"blocks within the limit", inMain(strings.Repeat("if true 'a'\n", 300) + strings.Repeat("end\n", 300)), ""},
	}
	for _, test := range tests {
		_, result := compile(t, test.text)
		if report := diag.Text(result.Files, result.Diagnostics); result.Failed() != (test.want != "") || !strings.Contains(report, test.want) {
			t.Errorf("%s: want %q, got:\n%.300s", test.name, test.want, report)
		}
	}
}

func TestFolderNeedsNoMainFile(t *testing.T) {
	folder := t.TempDir()
	err := os.Mkdir(filepath.Join(folder, "parts"), 0o777)
	for name, text := range map[string]string{
		"app.maxon":        inMain("parts.greet()"),
		"parts/text.maxon": "export function greet()\nend\n",
		"build.maxon":      "not a program",
	} {
		if err == nil {
			err = os.WriteFile(filepath.Join(folder, name), []byte(text), 0o666)
		}
	}
	if err != nil {
		t.Fatal(err)
	}
	entry, err := sx.FindEntry(folder)
	if err != nil {
		t.Fatal(err)
	}
	if _, result := lower(t, entry, nil); result.Failed() {
		t.Error(diag.Text(result.Files, result.Diagnostics))
	}
	if _, result := lower(t, filepath.Join(folder, "app.maxon"), nil); !result.Failed() {
		t.Error("a file that is not main.maxon was not built alone")
	}
}

func TestEveryInstructionHasAPosition(t *testing.T) {
	for _, name := range []string{"generics", "functions", "throwing", "types"} {
		module, _ := lower(t, "../../conformance/cases/maxon/rules/"+name+".maxon", nil)
		for _, sym := range module.Reachable(module.Entry) {
			symbol := module.Symbol(sym)
			if symbol.Func == nil || symbol.Name != "main" && !strings.Contains(symbol.Name, ".") {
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
}

// FuzzText lets Go's fuzzer change bytes.
func FuzzText(f *testing.F) {
	for _, text := range programs(f) {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) { compile(t, text) })
}

var operand = regexp.MustCompile(`\b[A-Za-z0-9]+\b|"[^"\n]*"`)

// swapWords replaces a few words of a program with others from it, or drops a line. Much of the
// result still parses, and so reaches the checker with mistakes that no one would think to write.
func swapWords(text string, seed uint64) string {
	random := rand.New(rand.NewPCG(seed, 0))
	for range 1 + random.IntN(2) {
		words := operand.FindAllStringIndex(text, -1)
		if len(words) == 0 {
			break
		}
		to, from := words[random.IntN(len(words))], words[random.IntN(len(words))]
		if lines := strings.SplitAfter(text, "\n"); random.IntN(8) == 0 {
			i := random.IntN(len(lines))
			text = strings.Join(slices.Delete(lines, i, i+1), "")
		} else {
			text = text[:to[0]] + text[from[0]:from[1]] + text[to[1]:]
		}
	}
	return text
}

func FuzzWords(f *testing.F) {
	texts := programs(f)
	for i := range 3 * len(texts) {
		f.Add(uint(i), uint64(i))
	}
	f.Fuzz(func(t *testing.T, program uint, seed uint64) {
		compile(t, swapWords(texts[program%uint(len(texts))], seed))
	})
}
