package sx

import (
	"sx/frontend/source"
	"sx/frontend/sx/check"
)

// An Analysis is what an editor can learn about a program, however broken the program is.
type Analysis struct {
	*Result
	Entry *source.File    // nil if it cannot be read
	Names *check.Recorder // empty for a language other than sx, and after an internal error
}

// Analyse is Check that also keeps what the names of the program mean.
func Analyse(entry string, options Options) *Analysis {
	a := &Analysis{Names: new(check.Recorder)}
	a.Result = run(entry, options, func(c *compilation) ([]byte, error) {
		a.Entry, c.recorder = c.entry, new(check.Recorder)
		c.check()
		a.Names = c.recorder
		return nil, nil
	})
	return a
}
