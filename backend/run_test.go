package backend_test

// These tests run the code of each machine on Linux, and compare its results with the interpreter's.

import (
	"os/exec"
	"path/filepath"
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

var machines = []struct {
	name   string
	target target.Target
}{
	{"x64", target.Target{OS: target.Linux, Arch: target.X64}},
	{"x64v3", target.Target{OS: target.Linux, Arch: target.X64, CPU: target.V3}},
	{"arm64", target.Target{OS: target.Linux, Arch: target.ARM64}},
}

func onEachMachine(t *testing.T, test func(*testing.T, backendtest.Backend)) {
	run := func(t *testing.T, m *ir.Module) []byte { return execute(t, backendtest.Compile(t, m)) }
	for _, machine := range machines {
		t.Run(machine.name, func(t *testing.T) { test(t, backendtest.Backend{Target: machine.target, Run: run}) })
	}
}

// execute links o and returns what it writes.
func execute(t *testing.T, o *object.Object) []byte {
	t.Helper()
	executable, err := link.Link(o, link.Options{})
	if err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(t.TempDir(), "program")
	if err := tools.WriteExecutable(path, executable); err != nil {
		t.Fatal(err)
	}
	cmd := exec.Command(path)
	if !hostRuns(o.Target) {
		emulator := map[target.Arch]string{target.X64: "qemu-x86_64", target.ARM64: "qemu-aarch64"}[o.Target.Arch]
		cmd = exec.Command(tools.Need(t, emulator), "-cpu", "max", path)
	}
	output, err := cmd.Output()
	if err != nil {
		t.Fatal(err)
	}
	return output
}

func hostRuns(on target.Target) bool {
	host, known := target.Host()
	return known && host.OS == on.OS && host.Arch == on.Arch && (on.CPU == target.Baseline || cpu.X86.HasAVX2 && cpu.X86.HasBMI2)
}

func TestOperations(t *testing.T) {
	onEachMachine(t, func(t *testing.T, b backendtest.Backend) { b.Operations(t) })
}

func TestPatternsKeepMeaning(t *testing.T) {
	onEachMachine(t, func(t *testing.T, b backendtest.Backend) {
		t.Run("x64", func(t *testing.T) { b.Patterns(t, "x64/testdata") })
		t.Run("arm64", func(t *testing.T) { b.Patterns(t, "arm64/testdata") })
	})
}

func TestRandomPrograms(t *testing.T) {
	onEachMachine(t, func(t *testing.T, b backendtest.Backend) { b.Random(t, 30) })
}

func TestOptimisedRandomPrograms(t *testing.T) {
	onEachMachine(t, func(t *testing.T, b backendtest.Backend) {
		b.Optimise = true
		b.Random(t, 20)
	})
}

func TestRandomProgramsAtO0(t *testing.T) {
	onEachMachine(t, func(t *testing.T, b backendtest.Backend) {
		b.Run = func(t *testing.T, m *ir.Module) []byte {
			o, err := backend.Compile(m, backend.Options{Verify: true})
			if err != nil {
				t.Fatal(err)
			}
			return execute(t, o)
		}
		b.Random(t, 15)
	})
}

func TestLargeFunction(t *testing.T) {
	onEachMachine(t, func(t *testing.T, b backendtest.Backend) {
		b.Run = func(t *testing.T, m *ir.Module) []byte {
			o := backendtest.Compile(t, m)
			if !slices.ContainsFunc(o.Symbols, func(s object.Symbol) bool { return s.Kind == object.Code && len(s.Bytes) > 1<<20 }) {
				t.Error("no function is over 1 MiB")
			}
			return execute(t, o)
		}
		b.Large(t)
	})
}
