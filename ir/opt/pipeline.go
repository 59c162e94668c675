package opt

import (
	"slices"

	"sx/ir/opt/alias"
	"sx/ir/opt/edit"
	"sx/ir/opt/expand"
	"sx/ir/opt/inline"
	"sx/ir/opt/scalar"
	"sx/ir/opt/simplify"
)

// pass is a transformation, with the storage that it reuses from one function to the next.
type pass struct {
	name         string
	run          func(*edit.Func) (changed bool)
	ran, changed int // when it last did, by its worker's clock
}

// step runs a pass: always, or only if one of some others has changed the function since it last ran.
type step struct {
	pass  *pass
	after []*pass
}

var always []*pass

func after(passes ...*pass) []*pass { return passes }

// pipeline is one worker's instance of every pass, in the order they run.
type pipeline struct {
	required []step // all that an unoptimised build runs
	early    []step // on callees before callers; leaves a function fit to be inlined
	late     []step // on the functions that are left, in any order
}

func newPipeline(aliases *alias.Analysis, catalogue *inline.Catalogue) pipeline {
	var (
		promote  = &pass{name: "promote", run: new(scalar.Promote).Run}
		cold     = &pass{name: "cold", run: scalar.Cold{}.Run}
		prune    = &pass{name: "prune", run: new(scalar.Prune).Run}
		merge    = &pass{name: "merge", run: new(scalar.Merge).Run}
		thread   = &pass{name: "thread", run: new(scalar.Thread).Run}
		calls    = &pass{name: "inline", run: (&inline.Calls{Catalogue: catalogue}).Run}
		tidy     = &pass{name: "simplify", run: (&simplify.Pass{Aliases: aliases}).Run}
		finish   = &pass{name: "finish", run: (&simplify.Pass{Aliases: aliases, Final: true}).Run}
		copies   = &pass{name: "copies", run: expand.Copies{}.Run}
		switches = &pass{name: "switches", run: new(expand.Switches).Run}
		checks   = &pass{name: "checks", run: expand.Checks{}.Run}
	)

	required := []step{
		{copies, always},
		{switches, always},
		{checks, always},
	}

	first := []step{
		{promote, always},
		{cold, always}, // so that nothing large is inlined where it rarely runs
		{calls, always},
		{promote, after(calls)}, // slots whose address only the callee saw
		{tidy, always},
		{prune, always},
		{merge, always},
	}
	// Simplifying may settle a callee or an address, which lets inlining and promotion go further.
	again := []step{
		{thread, after(tidy)},
		{calls, after(tidy)},
		{promote, after(tidy, calls)},
		{tidy, after(thread, calls, promote)},
		{prune, after(tidy)},
		{merge, after(tidy)},
	}
	early := slices.Concat(first, again, again, again)

	late := slices.Concat([]step{
		{finish, always},
		{prune, always},
		{merge, always},
		{cold, always},
	}, required)

	return pipeline{required, early, late}
}
