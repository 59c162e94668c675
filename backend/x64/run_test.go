package x64_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"testing"

	"golang.org/x/sys/cpu"

	"sx/backend"
	"sx/backend/backendtest"
	"sx/conformance/tools"
	"sx/ir"
	"sx/ir/target"
	"sx/link"
	"sx/link/object"
)

// atEachLevel runs a subtest for each level of processor.
func atEachLevel(t *testing.T, test func(t *testing.T, target target.Target)) {
	t.Run("v2", func(t *testing.T) { test(t, target.Target{OS: target.Linux, Arch: target.X64}) })
	t.Run("v3", func(t *testing.T) { test(t, target.Target{OS: target.Linux, Arch: target.X64, CPU: target.V3}) })
}

func compile(t *testing.T, m *ir.Module) *object.Object {
	t.Helper()
	o, err := backend.Compile(m, backend.Options{Optimise: true, Verify: true})
	if err != nil {
		t.Fatal(err)
	}
	return o
}

// run compiles m and returns what it writes.
func run(t *testing.T, m *ir.Module) []byte {
	t.Helper()
	executable, err := link.Link(compile(t, m), link.Options{})
	if err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(t.TempDir(), "program")
	if err := os.WriteFile(path, executable, 0o777); err != nil {
		t.Fatal(err)
	}
	cmd := exec.Command(path)
	capable := runtime.GOARCH == "amd64" && (m.Target.CPU == target.Baseline || cpu.X86.HasAVX2 && cpu.X86.HasBMI2)
	if runtime.GOOS != "linux" || !capable {
		cmd = exec.Command(tools.Need(t, "qemu-x86_64"), "-cpu", "max", path)
	}
	output, err := cmd.Output()
	if err != nil {
		t.Fatal(err)
	}
	return output
}

func TestOperations(t *testing.T) {
	atEachLevel(t, func(t *testing.T, target target.Target) {
		backendtest.Backend{Target: target, Run: run}.Operations(t)
	})
}

func TestRandomPrograms(t *testing.T) {
	atEachLevel(t, func(t *testing.T, target target.Target) {
		backendtest.Backend{Target: target, Run: run}.Random(t, 30)
	})
}

func TestLargeFunction(t *testing.T) {
	runLarge := func(t *testing.T, m *ir.Module) []byte {
		isLarge := func(s object.Symbol) bool { return s.Kind == object.Code && len(s.Bytes) > 1<<20 }
		if !slices.ContainsFunc(compile(t, m).Symbols, isLarge) {
			t.Error("no function is over 1 MiB")
		}
		return run(t, m)
	}
	backendtest.Backend{Target: target.Target{OS: target.Linux, Arch: target.X64}, Run: runLarge}.Large(t)
}
