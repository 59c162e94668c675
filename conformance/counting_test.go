package conformance_test

import (
	"os"
	"path/filepath"
	"testing"

	"sx/conformance"
	"sx/conformance/casetest"
)

// The suite relies on the runtime to notice a miscounted object, so each way to miscount must show.
// Only a build that verifies, as the suite's do, can import the runtime.
func TestMiscountsAreNoticed(t *testing.T) {
	dir := t.TempDir()
	for name, test := range map[string]struct{ mistake, message string }{
		"leak":        {"", "counted objects leaked: 1"},
		"double_free": {"drop(p); free_object(p); free_object(p);", "freed twice"},
		"late_use":    {"drop(p); free_object(p); retain(p);", "used after it was freed"},
	} {
		program := "// exit: 101\n// stderr: " + test.message + "\n#import \"shared/counted.sx\";\n" +
			"main :: () { p := new_object(16); " + test.mistake + " check_objects(); }\n"
		if err := os.WriteFile(filepath.Join(dir, name+".sx"), []byte(program), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	cases, err := conformance.Load(dir)
	if err != nil {
		t.Fatal(err)
	}
	machine := casetest.Machine(t, wasi)
	for _, c := range cases {
		if err := machine.Verify(t.Context(), c); err != nil {
			t.Errorf("%s: %v", c.Name, err)
		}
	}
}
