package random_test

import (
	"fmt"
	"testing"

	"sx/conformance"
	"sx/conformance/casetest"
	"sx/conformance/compare"
	"sx/conformance/random"
)

const (
	batch   = 8
	batches = 3 // for each target
)

func TestSourceRepeats(t *testing.T) {
	first, again, other := random.Source(7, 3), random.Source(7, 3), random.Source(8, 3)
	if first != again || first == other {
		t.Error("the seeds do not decide the source")
	}
}

// Each target has seeds of its own, since most of the compiler is the same for all.
func TestBuildsAgree(t *testing.T) {
	casetest.OnEveryTarget(t, func(t *testing.T, machine *conformance.Machine) {
		first := 1000*uint64(machine.Target.OS) + 100*uint64(machine.Target.Arch)
		for seed := first; seed < first+batches*batch; seed += batch {
			entry := casetest.TempFile(t, fmt.Sprintf("seed%d.sx", seed), random.Source(seed, batch))
			if failure := compare.Program(t.Context(), entry, compare.Builds(machine)); failure != nil {
				t.Errorf("%v\nto reduce it: go run ./conformance/fuzz -targets %s -seed %d -n %d", failure, machine.Target, seed, batch)
			}
		}
	})
}
