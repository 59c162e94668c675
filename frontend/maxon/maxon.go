// Package maxon is the front end of Maxon, a language of ranged numbers, labelled blocks, typed
// errors and counted objects. It finds a program's files and passes them, with the library that is
// written in Maxon under rt/maxon, through packages syntax, check and lower.
package maxon

import (
	"sx/frontend"
	"sx/frontend/maxon/check"
	"sx/frontend/maxon/lower"
	"sx/frontend/maxon/syntax"
	"sx/frontend/source"
)

const extension = ".maxon"

// Language is the front end.
var Language = frontend.Language{
	Extension: extension,
	Runtime:   "maxon/runtime.sx",
	Check: func(job *frontend.Job, entry *source.File) frontend.Program {
		files := append(programFiles(job, entry), libraryFiles(job)...)
		for i, f := range files {
			files[i].Decls = syntax.Parse(job, f.Source, f.Library)
		}
		if job.Diagnostics.HasErrors() {
			return nil
		}
		return lower.Program{Program: check.Check(job.Diagnostics, files), CountObjects: job.CountObjects}
	},
}
