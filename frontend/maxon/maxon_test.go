package maxon_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"sx"
	"sx/conformance"
	"sx/conformance/casetest"
	"sx/frontend/diag"
)

// The suite asks for an error at each marked line; this asks for no more than that.
func TestOneMistakeGivesOneMessage(t *testing.T) {
	cases, err := conformance.Load("../../conformance/cases/maxon")
	if err != nil || len(cases) == 0 {
		t.Fatalf("loaded %d cases, error %v", len(cases), err)
	}
	for _, c := range cases {
		if c.ErrorLines == nil {
			continue
		}
		_, result := casetest.Lower(t, c.Entry)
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
		_, result := casetest.LowerText(t, "program.maxon", text)
		if report := diag.Text(result.Files, result.Diagnostics); len(result.Diagnostics) != 1 || !strings.Contains(report, "not supported") {
			t.Errorf("%s\ngave:\n%s", text, report)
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
	if _, result := casetest.Lower(t, entry); result.Failed() {
		t.Error(diag.Text(result.Files, result.Diagnostics))
	}
	if _, result := casetest.Lower(t, filepath.Join(folder, "app.maxon")); !result.Failed() {
		t.Error("a file that is not main.maxon was not built alone")
	}
}
