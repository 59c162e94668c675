package check

import (
	"io"
	"io/fs"
	"testing"

	"sx/frontend/diag"
	"sx/frontend/source"
	"sx/frontend/sx/lower"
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
		files, diagnostics := source.NewSet(), new(diag.List)
		entry, _ := files.Add("main.sx", "main :: () {}")
		evaluator := lower.NewEvaluator(lower.Options{Target: machine, Files: files}, io.Discard)
		c := Check(Config{Files: files, Library: rt.FS, Target: machine, Evaluator: evaluator, Diagnostics: diagnostics}, entry).Source.(*checker)
		for _, name := range modules {
			c.libraryModule(name)
		}
		for i := 0; i < len(c.modules); i++ {
			c.checkModule(c.modules[i])
			c.drain()
		}
		if diagnostics.HasErrors() {
			t.Fatalf("for %s:\n%s", machine, diag.Text(files, diagnostics.Diagnostics()))
		}
	}
}
