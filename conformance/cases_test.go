package conformance_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"sx"
	"sx/conformance"
	"sx/conformance/casetest"
	"sx/frontend/diag"
	"sx/ir/target"
)

var wasi = target.Target{OS: target.WASI, Arch: target.Wasm32}

func build(t *testing.T, machine *conformance.Machine, entry string) []byte {
	t.Helper()
	result := sx.Build(entry, sx.Options{Target: machine.Target, Optimise: true, Checked: true, Verify: true})
	if result.Failed() {
		t.Fatal(result.Err, diag.Text(result.Files, result.Diagnostics))
	}
	return result.Output
}

func TestCases(t *testing.T) {
	cases, err := conformance.Unpack(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	casetest.Verify(t, cases)
}

// The runner must notice each way in which a program can differ from its case.
func TestWrongResultsFail(t *testing.T) {
	const printsOne = `main :: () { print("one\n"); }`
	tests := []struct{ name, program, stdout, want string }{
		{"stdout", printsOne, "two\n", `stdout line 1 is "one\n", want "two\n"`},
		{"short stdout", printsOne, "one\nmore\n", `stdout line 2 is "", want "more\n"`},
		{"status", "// exit: 3\n" + printsOne, "one\n", "exit status 0, want 3"},
		{"stderr", "// stderr: alarm\n" + printsOne, "one\n", `stderr lacks "alarm"`},
		{"no error", printsOne + " // error", "", "must fail"},
		{"error elsewhere", "main :: () { // error\n missing(); }", "", "no error at line 1"},
		{"unexpected error", "main :: () { missing(); }", "", "the build failed"},
	}
	machine := casetest.Machine(t, wasi)
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			dir := t.TempDir()
			for name, text := range map[string]string{"case.sx": test.program, "case.out": test.stdout} {
				if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666); err != nil {
					t.Fatal(err)
				}
			}
			cases, err := conformance.Load(dir)
			if err != nil || len(cases) != 1 {
				t.Fatalf("loaded %d cases, error %v", len(cases), err)
			}
			if err := machine.Verify(t.Context(), cases[0]); err == nil || !strings.Contains(err.Error(), test.want) {
				t.Errorf("got %v, want an error with %q", err, test.want)
			}
		})
	}
}
