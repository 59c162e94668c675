package compare_test

import (
	"os"
	"strings"
	"testing"

	"sx/conformance"
	"sx/conformance/casetest"
	"sx/conformance/compare"
	"sx/ir/target"
)

const steps = 1_000_000

func write(t *testing.T, source string) (entry string) {
	entry = casetest.TempFile(t, "program.sx", source)
	return entry
}

func wasmBuilds(t *testing.T) []compare.Build {
	return compare.Builds(casetest.Machine(t, target.Target{OS: target.WASI, Arch: target.Wasm32}))
}

func TestInterpret(t *testing.T) {
	got, err := compare.Interpret(write(t, "main :: () {\n out(concat(\"a\", \"b\"));\n o: ?s64; o!; }"), steps)
	if err != nil || string(got.Stdout) != "ab" || got.Status != 101 || !strings.Contains(string(got.Stderr), "program.sx:3:") {
		t.Errorf("got %q, %q, status %d and error %v", got.Stdout, got.Stderr, got.Status, err)
	}
}

func TestInterpretRefusesWhatIsUndefined(t *testing.T) {
	for source, want := range map[string]string{
		"main :: () { while true {} }":                             "steps",
		"main :: () { a: [2]u8; p: [*]u8 = @a; p[2] = 1; }":        "offset 2",
		"f :: () -> *s64 { x := 1; @x } main :: () { f().* = 1; }": "no longer",
		"main :: () { missing(); }":                                "does not compile",
	} {
		if _, err := compare.Interpret(write(t, source), steps); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want an error with %q", source, err, want)
		}
	}
}

func TestEveryPartOfAnOutcomeCounts(t *testing.T) {
	entry, build := write(t, `main :: () -> s32 { out("a"); eprint("b"); 3 }`), wasmBuilds(t)[0]
	outcome := func(stdout, stderr string, status int) conformance.Outcome {
		return conformance.Outcome{Stdout: []byte(stdout), Stderr: []byte(stderr), Status: status}
	}
	if err := build.Check(t.Context(), entry, outcome("a", "b", 3)); err != nil {
		t.Error(err)
	}
	for _, wrong := range []conformance.Outcome{outcome("", "b", 3), outcome("a", "c", 3), outcome("a", "b", 0)} {
		if build.Check(t.Context(), entry, wrong) == nil {
			t.Errorf("%q, %q and status %d passed", wrong.Stdout, wrong.Stderr, wrong.Status)
		}
	}
}

// The size of a pointer is the one thing in which wasm may differ, so it can stand in for a fault.
func TestFailureIsFoundAndReduced(t *testing.T) {
	entry := write(t, `square :: (x: s64) -> s64 { x * x }
main :: () -> s64 {
    total := 0;
    for 0..4: (i) { if i > 1 { total += square(i); } }
    return total + size_of(*s64) * 3;
}
`)
	failure := compare.Program(t.Context(), entry, wasmBuilds(t))
	if failure == nil {
		t.Fatal("no failure was found")
	}
	if err := failure.Reduce(t.Context(), entry); err != nil {
		t.Fatal(err)
	}
	reduced, err := os.ReadFile(entry)
	if got, want := strings.Join(strings.Fields(string(reduced)), " "), "main :: () -> s64 { size_of(*s64); }"; err != nil || got != want {
		t.Errorf("got %q and error %v, want %q", got, err, want)
	}
}
