package opt

import (
	"slices"

	"sx/ir/opt/alias"
	"sx/ir/opt/edit"
	"sx/ir/opt/expand"
	"sx/ir/opt/inline"
	"sx/ir/opt/loop"
	"sx/ir/opt/scalar"
	"sx/ir/opt/simplify"
	"sx/ir/opt/vectorise"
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

func newPipeline(aliases *alias.Analysis, shared *program) pipeline {
	nest := new(loop.Nest)
	vectoriser := &vectorise.Pass{Nest: nest, Aliases: aliases}
	hoister := &loop.Hoist{Nest: nest, Aliases: aliases}
	var (
		promote     = &pass{name: "promote", run: new(scalar.Promote).Run}
		cold        = &pass{name: "cold", run: new(scalar.Cold).Run}
		prune       = &pass{name: "prune", run: new(scalar.Prune).Run}
		merge       = &pass{name: "merge", run: new(scalar.Merge).Run}
		thread      = &pass{name: "thread", run: new(scalar.Thread).Run}
		calls       = &pass{name: "inline", run: (&inline.Calls{Catalogue: shared.catalogue}).Run}
		tidy        = &pass{name: "simplify", run: (&simplify.Pass{Aliases: aliases}).Run}
		finish      = &pass{name: "finish", run: (&simplify.Pass{Aliases: aliases, Final: true}).Run}
		conditions  = &pass{name: "conditions", run: new(scalar.Conditions).Run}
		selects     = &pass{name: "selects", run: scalar.Selects{}.Run}
		stores      = &pass{name: "stores", run: (&scalar.Stores{Aliases: aliases}).Run}
		tail        = &pass{name: "tail", run: new(inline.Tail).Run}
		recurse     = &pass{name: "recurse", run: (&inline.Calls{Catalogue: shared.catalogue, Recursive: true}).Run}
		hoist       = &pass{name: "hoist", run: hoister.Run}
		rotate      = &pass{name: "rotate", run: loop.Rotate{Nest: nest}.Run}
		tables      = &pass{name: "tables", run: (&loop.Flatten{Nest: nest, Tables: true}).Run}
		flatten     = &pass{name: "flatten", run: (&loop.Flatten{Nest: nest}).Run}
		version     = &pass{name: "version", run: (&loop.Version{Hoist: hoister}).Run}
		carry       = &pass{name: "carry", run: (&loop.Carry{Nest: nest, Aliases: aliases}).Run}
		idioms      = &pass{name: "idioms", run: (&loop.Idioms{Nest: nest, Aliases: aliases, Exempt: shared.behindBulk}).Run}
		vectors     = &pass{name: "vectorise", run: vectoriser.Run}
		reduce      = &pass{name: "reduce", run: loop.Reduce{Nest: nest}.Run}
		unroll      = &pass{name: "unroll", run: loop.Unroll{Nest: nest, IsRemainder: vectoriser.IsRemainder}.Run}
		sink        = &pass{name: "sink", run: new(scalar.Sink).Run}
		reassociate = &pass{name: "reassociate", run: (&loop.Reassociate{Nest: nest}).Run}
		small       = &pass{name: "small", run: expand.Copies{SmallOnly: true}.Run}
		copies      = &pass{name: "copies", run: expand.Copies{}.Run}
		switches    = &pass{name: "switches", run: new(expand.Switches).Run}
		checks      = &pass{name: "checks", run: expand.Checks{}.Run}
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
	early := slices.Concat(first, again, again, again, []step{{tail, always}})

	late := slices.Concat([]step{
		{recurse, always},
		{merge, after(recurse)},
		{selects, always},
		{merge, after(selects)},
		{selects, after(merge)}, // a choice within a choice
		{merge, after(selects)},

		{hoist, always},
		{rotate, always},
		{merge, after(rotate)},
		{tables, always},
		{merge, after(tables)},
		{tables, after(tables)}, // the loop around it
		{tidy, after(tables)},
		{promote, after(tables)}, // arrays whose indexes are now constant
		{prune, after(tables)},
		{flatten, always},
		{merge, after(tables, flatten)},
		{hoist, after(rotate)},
		{version, always},
		{carry, always},
		{prune, after(version, carry)},
		{merge, after(version, carry)},
		{idioms, always},
		{vectors, always},
		{merge, after(vectors)},
		{reduce, always},
		{unroll, always},
		{merge, after(unroll)},

		{small, always},
		{finish, always},
		{stores, always},
		{prune, always},
		{merge, always},
		{conditions, always}, // late, since simplify learns more from the separate tests
		{selects, after(conditions)},
		{reassociate, always},
		{hoist, after(version, vectors, reduce, unroll, reassociate)},
		{cold, always},
		{sink, always}, // which also drops what the last few left dead
		{merge, always},
	}, required)

	return pipeline{required, early, late}
}
