package check

import (
	"io/fs"
	"testing"

	"sx/ir/target"
	"sx/rt"
)

// A build checks only the library code that it uses, so here all of it is checked for every target.
func TestLibraryIsCorrect(t *testing.T) {
	modules, err := fs.Glob(rt.FS, "modules/*.sx")
	if err != nil || len(modules) == 0 {
		t.Fatalf("the library has no modules: %v", err)
	}
	for _, machine := range target.All {
		trial := newTrial("main.sx", "", machine)
		c := newChecker(trial.config)
		for _, name := range modules {
			c.libraryModule(name)
		}
		for i := 0; i < len(c.modules); i++ {
			c.checkModule(c.modules[i])
			c.drain()
		}
		if c.Diagnostics.HasErrors() {
			t.Fatalf("for %s:\n%s", machine, trial.report())
		}
	}
}

func TestLibraryAsAProgram(t *testing.T) {
	program, find := Library(newTrial("unused.sx", "", target.All[0]).config, "modules/std.sx")
	if fn := find("concat"); fn == nil || !program.Source.CheckBody(fn) || fn.Type.String() != "(string, string) -> string" {
		t.Errorf("concat is %+v", fn)
	}
	for _, name := range []string{"absent", "max", "Context"} {
		if find(name) != nil {
			t.Errorf("%s is not a plain function, but was found", name)
		}
	}
}
