package maxon_test

import (
	"bytes"
	"debug/dwarf"
	"debug/elf"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"sx"
	"sx/conformance"
	"sx/conformance/casetest"
	"sx/frontend/diag"
	"sx/ir/target"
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
		"let p = async f()", "await p", "let p = async self.f()", "let v = try await p otherwise 0", `let p = FilePath from "a"`,
		"let m = [1].managed", `let t = "a".trimEnd(1)`, "sleep(1)", "let __x = 1", `let m = "a".managed`, `let u = "a".utf16()`,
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
	for _, declaration := range []string{
		"type T implements BidirectionalIterator with bool\nend\n", "type T\nvar path as FilePath\nend\n", "extension File\nend\n",
		"type T uses A where A is BidirectionalIterator\nend\n", "type __T\nend\n", "export extern function f()\n",
		"type T\nstatic extern function f()\nend\n", "union U\na\nend\nlet c = U.unionCases\n", "enum E\na = T.create(1)\nend 'E'\n",
	} {
		texts = append(texts, declaration+inMain(""))
	}
	texts = append(texts, "enum E\na = main\nend 'E'\n"+inMain(""), "enum E\na = T{x: 1}\nend 'E'\n"+inMain(""))
	for _, text := range texts {
		_, result := casetest.LowerText(t, "program.maxon", text)
		if report := diag.Text(result.Files, result.Diagnostics); len(result.Diagnostics) != 1 || !strings.Contains(report, "not supported") {
			t.Errorf("%s\ngave:\n%s", text, report)
		}
	}
}

func folderOf(t *testing.T, files map[string]string) string {
	folder := t.TempDir()
	for name, text := range files {
		path := filepath.Join(folder, name)
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o777), os.WriteFile(path, []byte(text), 0o666)); err != nil {
			t.Fatal(err)
		}
	}
	return folder
}

func TestFolderNeedsNoMainFile(t *testing.T) {
	folder := folderOf(t, map[string]string{
		"app.maxon":        inMain("parts.greet()"),
		"parts/text.maxon": "export function greet()\nend\n",
		"build.maxon":      "not a program",
	})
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

// Each file has one error, whose place shows that the text before it was read aright.
func TestEveryFileIsDecoded(t *testing.T) {
	const text = "// é\nlet a = (\"😀\",\n  missing)\n"
	var wide []byte
	for _, unit := range utf16.Encode([]rune("\uFEFF" + text)) {
		wide = append(wide, byte(unit), byte(unit>>8))
	}
	encoded := map[string]string{"bom.maxon": "\uFEFF" + text, "crlf.maxon": strings.ReplaceAll(text, "\n", "\r\n"), "utf16.maxon": string(wide)}
	result := sx.Check(filepath.Join(folderOf(t, encoded), "main.maxon"), sx.Options{Target: target.All[0]})
	report := diag.Text(result.Files, result.Diagnostics)
	for name := range encoded {
		if !strings.Contains(report, name+":3:3: error: unknown name `missing`") {
			t.Errorf("%s is misread:\n%s", name, report)
		}
	}
}

func TestLineTables(t *testing.T) {
	folder := folderOf(t, map[string]string{
		"main.maxon":       inMain("parts.greet()"),
		"parts/text.maxon": "export function greet()\n\n\tprint(\"hello\")\nend\n",
	})
	result := sx.Build(filepath.Join(folder, "main.maxon"), sx.Options{Target: target.All[0], Debug: true})
	file, err := elf.NewFile(bytes.NewReader(result.Output))
	if err != nil {
		t.Fatal(err, result.Err)
	}
	data, err := file.DWARF()
	if err != nil {
		t.Fatal(err)
	}
	lines, units := map[string]bool{}, data.Reader()
	for unit, _ := units.Next(); unit != nil; unit, _ = units.Next() {
		rows, _ := data.LineReader(unit)
		for row := new(dwarf.LineEntry); rows != nil && rows.Next(row) == nil; {
			if row.File != nil {
				lines[fmt.Sprint(filepath.Base(row.File.Name), ":", row.Line)] = true
			}
		}
		units.SkipChildren()
	}
	if !lines["main.maxon:2"] || !lines["text.maxon:3"] {
		t.Errorf("code comes from %v", lines)
	}
}

func TestCleanUpGrowsWithTheSource(t *testing.T) {
	size := func(objects int) (instructions int) {
		var statements strings.Builder
		for i := range objects {
			fmt.Fprintf(&statements, "let s%[1]d = \"{%[1]d}\"\n_ = try int.fromString(s%[1]d) otherwise return %[1]d\n", i)
		}
		module, _ := casetest.LowerText(t, "program.maxon", inMain(statements.String()))
		for _, sym := range module.Reachable(module.Entry) {
			if symbol := module.Symbol(sym); symbol.Func != nil && symbol.Name == "main" {
				instructions += len(symbol.Func.Insts)
			}
		}
		return instructions
	}
	if small, large := size(100), size(200); small == 0 || large > small*5/2 {
		t.Errorf("100 objects and exits take %d instructions, and 200 take %d", small, large)
	}
}

func TestOneMainOfTheRightShape(t *testing.T) {
	const shape, body = "`main` must take nothing", "\nreturn 0\nend\n"
	for _, test := range []struct{ main, other, want string }{
		{"function main(verbose bool) returns ExitCode" + body, "", shape},
		{"function main() returns Byte" + body, "", shape},
		{"function main() returns ExitCode throws ParseError" + body, "", shape},
		{"function main()\nend\n", "", shape},
		{inMain(""), inMain(""), "exactly one `main`"},
	} {
		_, result := casetest.Lower(t, filepath.Join(folderOf(t, map[string]string{"main.maxon": test.main, "sub/other.maxon": test.other}), "main.maxon"))
		if report := diag.Text(result.Files, result.Diagnostics); !strings.Contains(report, test.want) {
			t.Errorf("%s\ngave:\n%s", test.main, report)
		}
	}
}
