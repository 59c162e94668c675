package sx

import "sx/frontend/sx/check"

// Analyse is Check that also notes, for an editor, what the names of a program mean, however broken
// it is. The notes are empty for a language other than sx, and after an internal error.
func Analyse(entry string, options Options) (names *check.Recorder, result *Result) {
	names = new(check.Recorder)
	result = run(entry, options, func(c *compilation) ([]byte, error) {
		c.recorder = new(check.Recorder)
		c.check()
		names = c.recorder
		return nil, nil
	})
	return names, result
}
