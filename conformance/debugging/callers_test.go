// Package debugging_test checks what a program and its executable tell a person who looks for a
// fault: the callers of a runtime error, debug information, and the listing of machine code.
package debugging_test

import (
	"path/filepath"
	"strings"
	"testing"

	"sx"
	"sx/conformance"
	"sx/conformance/casetest"
	"sx/frontend/diag"
	"sx/ir/target"
)

// builds are the ways to build a program, by their flags.
var builds = map[string]sx.Options{
	"optimised": {Optimise: true},
	"-O0":       {},
	"-g":        {Optimise: true, Debug: true},
	"-O0 -g":    {Debug: true},
}

func compile(t *testing.T, stage func(string, sx.Options) *sx.Result, name, build string, to target.Target) []byte {
	t.Helper()
	options := builds[build]
	options.Target, options.Checked, options.Verify = to, true, true
	result := stage(filepath.Join("testdata", name), options)
	if result.Failed() {
		t.Fatal(result.Err, diag.Text(result.Files, result.Diagnostics))
	}
	return result.Output
}

func TestRuntimeErrorShowsCallers(t *testing.T) {
	wanted := map[string]string{
		"recursion": "pick:3 sum:8 descend:13 descend:14 ... and more of the same main:40",
		"mutual":    "pong:24 " + strings.Repeat("ping:19 pong:25 ", 15) + "ping:19 ... and further callers",
		"jumps":     "pick:3 sum:8 second_hop:54 first_hop:51 main:43",
		"unsure":    "inverse:62 unsure_hop:58 first_hop:50 main:44",
		"library":   "inverse_is_less:29 through_library:34 main:42",
	}
	brief := strings.NewReplacer("    in ", "", " at "+filepath.Join("testdata", "callers.sx"), "")
	casetest.OnEveryTarget(t, func(t *testing.T, machine *conformance.Machine) {
		for build := range builds {
			executable := compile(t, sx.Build, "callers.sx", build, machine.Target)
			for fault, want := range wanted {
				outcome, err := machine.Run(t.Context(), executable, nil, fault)
				message, callers, _ := strings.Cut(string(outcome.Stderr), "\n")
				if machine.Target.OS == target.WASI {
					want = ""
				} else if fault == "unsure" && build == "optimised" {
					want = "inverse:62 main:44"
				}
				got := strings.Join(strings.Fields(brief.Replace(callers)), " ")
				if err != nil || outcome.Status != 101 || !strings.HasPrefix(message, "Runtime error: ") || got != want {
					t.Errorf("%s, %s: status %d, error %v, %s\n got %s\nwant %s", build, fault, outcome.Status, err, message, got, want)
				}
			}
		}
	})
}
