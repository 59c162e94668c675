// Package stack is the front end of the stack language. Its stages are the packages below it: syntax
// parses the file, check runs each body on a stack of types and leaves typed steps on values that are
// assigned once, and lower turns the steps into IR. No stack exists when the program runs.
package stack

import (
	"sx/frontend"
	"sx/frontend/source"
	"sx/frontend/stack/check"
	"sx/frontend/stack/lower"
	"sx/frontend/stack/syntax"
	"sx/frontend/stack/typed"
	"sx/ir"
)

// Language compiles .sls files.
var Language = frontend.Language{
	Extension: ".sls",
	Runtime:   "stack/runtime.sx",
	Check: func(job *frontend.Job, entry *source.File) frontend.Program {
		items := syntax.Parse(entry, job.Diagnostics)
		if job.Diagnostics.HasErrors() {
			return nil
		}
		return checked{job, check.Program(entry, items, job.Diagnostics, lower.NewEvaluator(job))}
	},
}

type checked struct {
	job     *frontend.Job
	program *typed.Program
}

func (c checked) Build(runtime frontend.Runtime) ir.Sym {
	return lower.Program(c.program, runtime, c.job.Checked)
}
