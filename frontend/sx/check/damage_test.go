package check

import (
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"runtime/debug"
	"slices"
	"strings"
	"testing"

	"sx/frontend/sx/types"
	"sx/ir/target"
)

var word = regexp.MustCompile(`\w+|\s+|.`)

// An editor checks a program at every keystroke. Damage must never make the checker panic,
// or show the invalid type to the user.
func TestDamagedPrograms(t *testing.T) {
	names, _ := filepath.Glob("../../../conformance/cases/sx/rules/*.sx")
	if len(names) == 0 {
		t.Fatal("there are no programs to damage")
	}
	random := rand.New(rand.NewPCG(1, 2))
	for _, name := range names {
		text, err := os.ReadFile(name)
		if err != nil {
			t.Fatal(err)
		}
		words := word.FindAllString(string(text), -1)
		for range 12 {
			damaged, at := slices.Clone(words), random.IntN(len(words))
			switch random.IntN(4) {
			case 0:
				damaged = damaged[:at]
			case 1:
				damaged[at] = ""
			default:
				damaged[at] = words[random.IntN(len(words))]
			}
			survive(t, strings.Join(damaged, ""))
		}
	}
}

func survive(t *testing.T, program string) {
	defer func() {
		if cause := recover(); cause != nil {
			t.Fatalf("panic: %v\n%s\nwhile checking:\n%s", cause, debug.Stack(), program)
		}
	}()
	trial := newTrial("main.sx", program, target.All[0])
	trial.config.Recorder = new(Recorder)
	if report := trial.run().report(); strings.Contains(report, types.Invalid.String()) {
		t.Errorf("%s\nwhile checking:\n%s", report, program)
	}
}
