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

func define(name string, transformation interface{ Run(*edit.Func) bool }) *pass {
	return &pass{name: name, run: transformation.Run}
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
	hoister := &loop.Hoist{Nest: nest, Aliases: aliases}
	vectoriser := &vectorise.Pass{Nest: nest, Aliases: aliases}
	var (
		promote    = define("promote", &scalar.Promote{})
		prune      = define("prune", &scalar.Prune{})
		merge      = define("merge", &scalar.Merge{})
		straighten = define("straighten", &scalar.Merge{Final: true})
		thread     = define("thread", &scalar.Thread{})
		conditions = define("conditions", &scalar.Conditions{})
		unite      = define("unite", &scalar.Unite{})
		selects    = define("selects", scalar.Selects{})
		stores     = define("stores", &scalar.Stores{Aliases: aliases})
		cold       = define("cold", &scalar.Cold{})
		sink       = define("sink", &scalar.Sink{})

		tidy   = define("simplify", &simplify.Pass{Aliases: aliases})
		finish = define("finish", &simplify.Pass{Aliases: aliases, Final: true})

		calls   = define("inline", &inline.Calls{Catalogue: shared.catalogue})
		recurse = define("recurse", &inline.Calls{Catalogue: shared.catalogue, Recursive: true})
		tail    = define("tail", &inline.Tail{})

		hoist       = define("hoist", hoister)
		rotate      = define("rotate", loop.Rotate{Nest: nest})
		tables      = define("tables", &loop.Flatten{Nest: nest, Tables: true})
		flatten     = define("flatten", &loop.Flatten{Nest: nest})
		unswitch    = define("unswitch", loop.Unswitch{Nest: nest})
		version     = define("version", &loop.Version{Hoist: hoister})
		carry       = define("carry", &loop.Carry{Nest: nest, Aliases: aliases})
		recur       = define("recur", &loop.Recur{Nest: nest, Aliases: aliases})
		jam         = define("jam", &loop.Jam{Nest: nest, Aliases: aliases})
		idioms      = define("idioms", &loop.Idioms{Nest: nest, Aliases: aliases, Exempt: shared.behindBulk})
		predicate   = define("predicate", vectorise.Predicate{Nest: nest})
		vectors     = define("vectorise", vectoriser)
		reduce      = define("reduce", loop.Reduce{Nest: nest})
		unroll      = define("unroll", loop.Unroll{Nest: nest, IsRemainder: vectoriser.IsRemainder})
		reassociate = define("reassociate", &loop.Reassociate{Nest: nest})

		small    = define("small", expand.Copies{SmallOnly: true})
		copies   = define("copies", expand.Copies{})
		switches = define("switches", &expand.Switches{})
		checks   = define("checks", expand.Checks{})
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
		// Loops are easier with fewer blocks.
		{recurse, always},
		{recurse, after(recurse)},
		{merge, after(recurse)},
		{unite, always},
		{prune, after(unite)},
		{selects, always},
		{merge, after(selects)},
		{selects, after(merge)}, // a choice within a choice
		{merge, after(selects)},

		// Loops take their shape, and the shortest go.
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

		// Each of these clears the way for the next.
		{hoist, after(rotate)},
		{unswitch, always},
		{merge, after(unswitch)},
		{unswitch, after(unswitch)}, // the next of a chain
		{merge, after(unswitch)},
		{hoist, after(unswitch)},
		{version, always},
		{carry, always},
		{prune, after(version, carry)},
		{merge, after(version, carry)},
		{unite, after(version)}, // arms that have lost their checks
		{prune, after(unite)},
		{selects, after(version)},
		{merge, after(selects)},
		{predicate, always},
		{merge, after(predicate)},
		{predicate, after(predicate)},
		{merge, after(predicate)},
		{recur, always},
		{jam, always},
		{tidy, after(jam)},
		{prune, after(recur, jam)},
		{merge, after(jam)},
		{idioms, always},
		{vectors, always},
		{merge, after(vectors)},
		{reduce, always},
		{unroll, always},
		{merge, after(unroll)},

		// Tidying up, and suiting the machine.
		{small, always},
		{finish, always},
		{stores, always},
		{prune, always},
		{merge, always},
		{conditions, always}, // late, since simplify learns more from the separate tests
		{selects, after(conditions)},
		{reassociate, always},
		{hoist, after(version, jam, vectors, reduce, unroll, reassociate)},
		{cold, always},
		{sink, always}, // which also drops what the last few left dead
		{straighten, always},
	}, required)

	return pipeline{required, early, late}
}
