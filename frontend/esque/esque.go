// Package esque is the front end of esque, a pure language of expressions over tensors whose shapes
// are known when compiling. Its stages are the packages below it: syntax parses the file, check makes
// a typed tree for each binding of a function's shape parameters, and lower builds IR, in which chains
// of operations on elements are fused into single vector loops.
package esque

import (
	"sx/frontend"
	"sx/frontend/esque/check"
	"sx/frontend/esque/lower"
	"sx/frontend/esque/syntax"
	"sx/frontend/esque/typed"
	"sx/frontend/source"
	"sx/ir"
)

// Language compiles .esq files.
var Language = frontend.Language{
	Extension: ".esq",
	Runtime:   "esque/runtime.sx",
	Check: func(job *frontend.Job, entry *source.File) frontend.Program {
		functions := syntax.Parse(entry, job.Diagnostics)
		if job.Diagnostics.HasErrors() {
			return nil
		}
		return checked{job, check.Program(entry, functions, job.Diagnostics)}
	},
}

type checked struct {
	job     *frontend.Job
	program *typed.Program
}

func (c checked) Build(runtime frontend.Runtime) ir.Sym {
	return lower.Program(c.program, runtime, c.job.Checked)
}
