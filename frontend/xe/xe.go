// Package xe is the front end of XE, a dynamically typed language with indented blocks. Its stages
// are the packages below it: syntax parses a file, check follows imports and resolves names, infer
// finds types and last uses, and lower builds IR that calls the runtime in rt/xe.
package xe

import (
	"sx/frontend"
	"sx/frontend/source"
	"sx/frontend/xe/check"
	"sx/frontend/xe/infer"
	"sx/frontend/xe/lower"
	"sx/frontend/xe/syntax"
	"sx/ir"
)

// Language compiles .xe files.
var Language = frontend.Language{
	Extension: ".xe",
	Runtime:   "xe/runtime.sx",
	Check: func(job *frontend.Job, entry *source.File) frontend.Program {
		return program{job, check.Program(job.Files, job.Diagnostics, entry)}
	},
}

type program struct {
	job     *frontend.Job
	scripts []*syntax.Function
}

func (p program) Build(runtime frontend.Runtime) ir.Sym {
	return lower.Program(infer.Program(p.scripts), runtime, p.job.Checked)
}
