// Package casetest joins package conformance to `go test`.
package casetest

import (
	"errors"
	"os"
	"path/filepath"
	"runtime/debug"
	"testing"

	"sx/conformance"
	"sx/conformance/tools"
	"sx/ir/target"
)

// OnEveryTarget runs test once for each target, as parallel subtests. A target that cannot run
// here is skipped by name; with -short, so is any that needs an emulator or the test loader.
func OnEveryTarget(t *testing.T, test func(*testing.T, *conformance.Machine)) {
	// Builds leave little alive, so collecting less often saves a third of the time.
	usual := debug.SetGCPercent(800)
	t.Cleanup(func() { debug.SetGCPercent(usual) })

	host, _ := target.Host()
	for _, each := range target.All {
		t.Run(each.String(), func(t *testing.T) {
			if testing.Short() && each != host && each.OS != target.WASI {
				t.Skip("-short runs only the host and wasm")
			}
			t.Parallel()
			test(t, Machine(t, each))
		})
	}
}

// Machine starts a machine that lasts as long as the test, or skips the test if there can be none.
func Machine(t *testing.T, wanted target.Target) *conformance.Machine {
	t.Helper()
	machine, err := conformance.StartMachine(wanted, t.TempDir())
	if missing, ok := errors.AsType[*tools.MissingError](err); ok {
		tools.Missing(t, missing.Tool)
	}
	if errors.Is(err, conformance.ErrOtherHost) {
		t.Skipf("%s: %v", wanted, err)
	}
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(machine.Close)
	return machine
}

// Verify makes a subtest of each case on each target. Windows and macOS share their code generators
// with Linux and are slower to run, so they get the -O0 build only where every tool is required.
func Verify(t *testing.T, cases []conformance.Case) {
	if len(cases) == 0 {
		t.Fatal("there are no cases")
	}
	OnEveryTarget(t, func(t *testing.T, machine *conformance.Machine) {
		for _, c := range cases {
			if !c.IsFor(machine.Target) {
				continue
			}
			t.Run(c.Name, func(t *testing.T) {
				t.Parallel()
				var err error
				if system := machine.Target.OS; system == target.Linux || system == target.WASI || tools.Required() {
					err = machine.Verify(t.Context(), c)
				} else {
					err = machine.VerifyBuild(t.Context(), c, true)
				}
				if err != nil {
					t.Error(err)
				}
			})
		}
	})
}

// TempFile writes a file in a new folder that lasts as long as the test, and returns its path.
func TempFile(t testing.TB, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}
