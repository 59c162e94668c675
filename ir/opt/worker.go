package opt

import (
	"fmt"
	"slices"

	"sx/ir"
	"sx/ir/opt/alias"
	"sx/ir/opt/edit"
	"sx/ir/parallel"
	"sx/ir/table"
	"sx/ir/verify"
)

// crew is a worker for each processor.
type crew []*worker

func newCrew(m *ir.Module, options Options, shared *program) crew {
	c := make(crew, parallel.Workers())
	for i := range c {
		w := &worker{options: options, f: edit.Func{Module: m}, aliases: alias.Analysis{Program: shared.facts}}
		w.passes = newPipeline(&w.aliases, shared)
		c[i] = w
	}
	return c
}

// each does the jobs numbered from 0 up to n: in parallel, unless they are to be dumped in order.
func (c crew) each(n int, job func(w *worker, i int)) {
	if c[0].options.Dump == nil {
		parallel.For(n, func(worker, i int) { job(c[worker], i) })
		return
	}
	for i := range n {
		job(c[0], i)
	}
}

// worker transforms one function after another.
type worker struct {
	options    Options
	f          edit.Func
	aliases    alias.Analysis
	passes     pipeline
	clock      int // counts the runs of passes
	draft      ir.Func
	transplant edit.Transplant
}

// prepare optimises a function, and then tells its callers about it.
func (w *worker) prepare(steps []step, function *ir.Symbol, shared *program) {
	w.optimise(steps, function.Func)
	w.aliases.Summarise(function.Func)
	shared.catalogue.Add(function)
}

// optimise takes the steps on a draft, which has room to grow, and leaves a compact copy in body.
func (w *worker) optimise(steps []step, body *ir.Func) {
	w.draft.Insts = table.WithRoom(w.draft.Insts[:0], 2*len(body.Insts))
	w.draft.Blocks = table.WithRoom(w.draft.Blocks[:0], 2*len(body.Blocks))
	w.draft.CopyFrom(body)
	w.run(steps, &w.draft)
	w.transplant.Compact(body, &w.f)
}

// run takes the steps on body. It is the one place that verifies and dumps.
func (w *worker) run(steps []step, body *ir.Func) {
	defer parallel.Blame(w.f.Module.Symbol(body.Sym))
	w.f.Open(body)
	start := w.clock
	for _, step := range steps {
		p := step.pass
		hasChanged := func(other *pass) bool { return other.changed >= max(start+1, p.ran) }
		if step.after != nil && !slices.ContainsFunc(step.after, hasChanged) {
			continue
		}
		w.clock++
		if p.ran = w.clock; p.run(&w.f) {
			p.changed = w.clock
			w.verify(body, p.name)
		}
		if w.options.Dump != nil && w.options.DumpAfter == p.name {
			w.options.Dump(body)
		}
	}
	w.verify(body, "a pass that reported no change")
}

func (w *worker) verify(body *ir.Func, after string) {
	if w.options.Verify {
		if err := verify.Func(w.f.Module, body); err != nil {
			panic(fmt.Errorf("after %s: %w", after, err))
		}
	}
}
