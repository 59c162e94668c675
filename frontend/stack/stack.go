// Package stack is the front end of the stack language. The checker runs each body on a stack of
// types, so that every place on the stack becomes a value that is assigned once, and leaves a list
// of steps on such values. Lowering turns the steps into IR: no stack exists when the program runs.
//
// Each item on the stack owns a reference to what it holds. `dup` adds one, and a word gives up
// those of its operands, so `put` and `append` work in place on an array that is there only once.
package stack

import (
	"sx/frontend"
	"sx/frontend/source"
)

// Language is the front end.
var Language = frontend.Language{
	Extension: ".sls",
	Runtime:   "stack/runtime.sx",
	Check: func(job *frontend.Job, entry *source.File) frontend.Program {
		items := parse(entry, job.Diagnostics)
		if job.Diagnostics.HasErrors() {
			return nil
		}
		return check(job, entry, items)
	},
}
