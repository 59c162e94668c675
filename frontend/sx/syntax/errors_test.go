package syntax

import (
	"flag"
	"os"
	"strings"
	"testing"
)

var update = flag.Bool("update", false, "rewrite the .want files")

func readFile(t testing.TB, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func compareGolden(t *testing.T, path, got string) {
	t.Helper()
	if *update {
		if err := os.WriteFile(path, []byte(got), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	if got != readFile(t, path) {
		t.Errorf("the output differs from %s; run with -update and read the diff", path)
	}
}

// mistakes returns files that have one mistake each. An indented one is the body of a function.
func mistakes(t testing.TB) []string {
	files := strings.Split(readFile(t, "testdata/mistakes.txt"), "\n\n")
	for i, text := range files {
		if strings.HasPrefix(text, " ") {
			text = "main :: () {\n" + text + "\n    done(\"ok\");\n}"
		}
		files[i] = text + "\nlast :: () { }\n"
	}
	return files
}

func TestOneMistakeGivesOneMessage(t *testing.T) {
	var got strings.Builder
	for _, text := range append(mistakes(t), "s :: \"caf\xe9\";", "x :: \xff\xfe;", "x ::\u00a01;") {
		f := newFixture(t, text)
		if Parse(f.file, &f.errors); f.errors.ErrorCount() != 1 {
			t.Errorf("%s\nhas %d errors:\n%s", text, f.errors.ErrorCount(), f.report())
		}
		got.WriteString(f.report() + "\n")
	}
	compareGolden(t, "testdata/mistakes.want", got.String())
}

func TestSeparateMistakesAreAllFound(t *testing.T) {
	f := newFixture(t, "f :: (a) {\n    x := ;\n    g(1 2);\n    y := 1\n}\nS :: struct { a s64; }\nz := 1\n")
	if Parse(f.file, &f.errors); f.errors.ErrorCount() != 5 {
		t.Errorf("want five errors:\n%s", f.report())
	}
}
