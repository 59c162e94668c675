// Package esque is the front end of esque, a pure language of expressions over tensors whose shapes
// are known when compiling. A file is scanned and parsed into a syntax tree; each function is
// checked, once for each binding of its shape parameters, into a tree of typed terms; and the terms
// become IR, in which chains of operations on elements are fused into single vector loops.
package esque

import (
	"sx/frontend"
	"sx/frontend/source"
)

// Language is the front end.
var Language = frontend.Language{
	Extension: ".esq",
	Runtime:   "esque/runtime.sx",
	Check: func(job *frontend.Job, entry *source.File) frontend.Program {
		functions := parse(entry, job.Diagnostics)
		if job.Diagnostics.HasErrors() {
			return nil
		}
		return check(job, entry, functions)
	},
}
