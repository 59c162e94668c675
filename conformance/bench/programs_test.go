package main

import (
	"testing"

	"sx/conformance"
	"sx/conformance/casetest"
	"sx/ir/target"
)

// The benchmarks run for too long to be cases on every target, so this checks their results
// on the host alone, optimised.
func TestPrograms(t *testing.T) {
	host, ok := target.Host()
	if !ok || testing.Short() {
		t.Skip("the benchmarks need a native target and several seconds")
	}
	cases, err := conformance.Load(".")
	if err != nil || len(cases) == 0 {
		t.Fatalf("loaded %d programs, error %v", len(cases), err)
	}
	machine := casetest.Machine(t, host)
	for _, c := range cases {
		t.Run(c.Name, func(t *testing.T) {
			t.Parallel()
			if err := machine.VerifyBuild(t.Context(), c, true); err != nil {
				t.Error(err)
			}
		})
	}
}
