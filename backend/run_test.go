package backend_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"sx/backend"
	"sx/backend/backendtest"
	"sx/ir"
	"sx/ir/target"
	"sx/link"
)

func TestRandomProgramsOnTheHost(t *testing.T) {
	host, ok := target.Host()
	if !ok || host.OS != target.Linux {
		t.Skip("the programs make Linux system calls")
	}
	for name, optimise := range map[string]bool{"O0": false, "optimised": true} {
		run := func(t *testing.T, m *ir.Module) []byte {
			object, err := backend.Compile(m, backend.Options{Optimise: optimise, Verify: true})
			if err != nil {
				t.Fatal(err)
			}
			image, err := link.Link(object, link.Options{})
			if err != nil {
				t.Fatal(err)
			}
			path := filepath.Join(t.TempDir(), "program")
			if err := os.WriteFile(path, image, 0o755); err != nil {
				t.Fatal(err)
			}
			output, err := exec.Command(path).Output()
			if err != nil {
				t.Fatal(err)
			}
			return output
		}
		t.Run(name, func(t *testing.T) {
			backendtest.Backend{Target: host, Optimise: optimise, Run: run}.Random(t, 30)
		})
	}
}
