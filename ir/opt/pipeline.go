package opt

import (
	"sx/ir/opt/edit"
	"sx/ir/opt/expand"
)

// pass is a transformation, with the storage that it reuses from one function to the next.
type pass struct {
	name string
	run  func(*edit.Func) (changed bool)
}

// pipeline is one worker's instance of every pass, in the order they run.
type pipeline struct {
	required []*pass
}

func newPipeline() pipeline {
	return pipeline{
		required: []*pass{
			{"copies", expand.Copies{}.Run},
			{"switches", new(expand.Switches).Run},
			{"checks", expand.Checks{}.Run},
		},
	}
}
