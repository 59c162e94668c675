package arm64_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"sx/backend"
	"sx/backend/backendtest"
	"sx/conformance/tools"
	"sx/ir"
	"sx/ir/target"
	"sx/link"
	"sx/link/object"
)

var linux = target.Target{OS: target.Linux, Arch: target.ARM64}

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
	if host, _ := target.Host(); host != linux {
		cmd = exec.Command(tools.Need(t, "qemu-aarch64"), path)
	}
	output, err := cmd.Output()
	if err != nil {
		t.Fatal(err)
	}
	return output
}

func TestOperations(t *testing.T) { backendtest.Backend{Target: linux, Run: run}.Operations(t) }

func TestRandomPrograms(t *testing.T) {
	t.Run("plain", func(t *testing.T) { backendtest.Backend{Target: linux, Run: run}.Random(t, 30) })
	t.Run("optimised", func(t *testing.T) { backendtest.Backend{Target: linux, Optimise: true, Run: run}.Random(t, 15) })
}

func TestLargeFunction(t *testing.T) { backendtest.Backend{Target: linux, Run: run}.Large(t) }
