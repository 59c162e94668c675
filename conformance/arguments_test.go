package conformance_test

import (
	"strings"
	"testing"

	"sx/conformance"
	"sx/conformance/casetest"
)

// Windows hands a program one line of UTF-16, which the runtime has to take apart again.
func TestArgumentsArriveIntact(t *testing.T) {
	args := []string{"plain", "two words", "", `say "hi"`, `back\slash`, `ends with \`, `\\"`, "tab\there", "é€😀"}
	casetest.OnEveryTarget(t, func(t *testing.T, machine *conformance.Machine) {
		outcome, err := machine.Run(t.Context(), build(t, machine, "testdata/arguments.sx"), nil, args...)
		if want := strings.Join(args, "\n") + "\n"; err != nil || string(outcome.Stdout) != want {
			t.Errorf("got %q, want %q; error %v", outcome.Stdout, want, err)
		}
	})
}
