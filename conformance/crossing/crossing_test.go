package crossing_test

import (
	"flag"
	"slices"
	"testing"

	"sx/conformance"
	"sx/conformance/casetest"
	"sx/conformance/crossing"
)

var allPairs = flag.Bool("all-pairs", false, "put every kind in every pair of positions, not one kind in each")

const trialsInProgram = 600

func TestCrossing(t *testing.T) {
	kindsInPair := 1
	if *allPairs {
		kindsInPair = crossing.AllKinds
	}
	trials := slices.Concat(crossing.Singles(), crossing.Pairs(kindsInPair))
	casetest.OnEveryTarget(t, func(t *testing.T, machine *conformance.Machine) {
		for some := range slices.Chunk(trials, trialsInProgram) {
			source, output := crossing.Program(some)
			c := conformance.Case{Entry: casetest.TempFile(t, "crossing.sx", source), Stdout: []byte(output)}
			if err := machine.Verify(t.Context(), c); err != nil {
				t.Errorf("from %q on: %v", some[0], err)
			}
		}
	})
}
