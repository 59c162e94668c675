package xe_test

import (
	"flag"
	"os"
	"strings"
	"testing"

	"sx/conformance/casetest"
	"sx/frontend/diag"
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

func TestOneMistakeGivesOneMessage(t *testing.T) {
	const golden = "testdata/mistakes.want"
	var got strings.Builder
	for _, text := range append(strings.Split(readFile(t, "testdata/mistakes.txt"), "---\n"), "print(\"caf\xe9\")") {
		_, result := casetest.LowerText(t, "main.xe", text)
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
