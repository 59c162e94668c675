package wasm_test

import (
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"sx/conformance/tools"
)

var update = flag.Bool("update", false, "rewrite the expected text in testdata")

var functionText = regexp.MustCompile(`(?m)^  \(func .*\n(^    .*\n)*`)

// TestCode shows that the code is good; the tests that run it show that it is right.
func TestCode(t *testing.T) {
	disassembler := tools.Need(t, "wasm2wat")
	files, _ := filepath.Glob("testdata/*.ir")
	if len(files) == 0 {
		t.Fatal("testdata is empty")
	}
	for _, file := range files {
		t.Run(filepath.Base(file), func(t *testing.T) {
			source, err := os.ReadFile(file)
			if err != nil {
				t.Fatal(err)
			}
			module, err := exec.Command(disassembler, save(t, build(t, parse(t, string(source))))).CombinedOutput()
			if err != nil {
				t.Fatalf("%v\n%s", err, module)
			}
			got, wantFile := functionText.Find(module), strings.TrimSuffix(file, ".ir")+".want"
			if *update {
				if err := os.WriteFile(wantFile, got, 0o666); err != nil {
					t.Fatal(err)
				}
			}
			if want, _ := os.ReadFile(wantFile); len(got) == 0 || string(got) != string(want) {
				t.Errorf("got\n%s\nwant\n%s", got, want)
			}
		})
	}
}
