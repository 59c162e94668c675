package sx

import (
	"sx/frontend/sx/check"
	"sx/frontend/sx/lower"
)

// BuildTests gives the names of the test_* functions of an sx file, and an executable that runs
// the one whose index is its only argument. The file needs no main.
func BuildTests(entry string, options Options) (names []string, result *Result) {
	options.Testing = true
	result = run(entry, options, func(c *compilation) ([]byte, error) {
		program := check.Check(c.checking(), c.entry)
		if c.diagnostics.HasErrors() {
			return nil, nil
		}
		for _, test := range program.Tests {
			names = append(names, test.Name)
		}
		l := lower.New(program, c.lowering())
		if !l.Finish(l.TestMain()) {
			return nil, nil
		}
		c.optimise(l.Module)
		return c.executable(l.Module)
	})
	return names, result
}
