package opt

import (
	"fmt"
	"runtime"
	"runtime/debug"
	"sync"
	"sync/atomic"

	"sx/ir"
	"sx/ir/opt/edit"
)

// Fault is a panic in a pass, or the verifier's complaint about its result.
type Fault struct {
	Function string
	Pos      ir.Pos // of the function
	Pass     string
	Cause    any
	Stack    []byte
}

func (f *Fault) Error() string {
	return fmt.Sprintf("optimising %s, in pass %s: %v\n%s", f.Function, f.Pass, f.Cause, f.Stack)
}

// crew is a worker for each processor.
type crew []*worker

func newCrew(m *ir.Module, options Options) crew {
	c := make(crew, runtime.GOMAXPROCS(0))
	if options.Dump != nil {
		c = c[:1]
	}
	for i := range c {
		c[i] = &worker{options: options, f: edit.Func{Module: m}, passes: newPipeline()}
	}
	return c
}

// each does the jobs numbered from 0 up to n, in parallel, and returns when all are done.
func (c crew) each(n int, job func(w *worker, i int)) {
	var next atomic.Int64
	var fault atomic.Pointer[Fault]
	work := func(w *worker) {
		defer func() {
			if cause := recover(); cause != nil {
				fault.CompareAndSwap(nil, w.fault(cause))
			}
		}()
		for i := next.Add(1); i <= int64(n) && fault.Load() == nil; i = next.Add(1) {
			job(w, int(i-1))
		}
	}
	var helpers sync.WaitGroup
	for i := 1; i < min(len(c), n); i++ {
		helpers.Go(func() { work(c[i]) })
	}
	work(c[0])
	helpers.Wait()
	if f := fault.Load(); f != nil {
		panic(f)
	}
}

// worker transforms one function after another.
type worker struct {
	options Options
	f       edit.Func
	passes  pipeline
	current *pass
}

// run applies passes to body. It is the one place that verifies and dumps.
func (w *worker) run(passes []*pass, body *ir.Func) {
	w.f.Open(body)
	for _, p := range passes {
		w.current = p
		p.run(&w.f)
		if w.options.Dump != nil && w.options.DumpAfter == p.name {
			w.options.Dump(body)
		}
	}
}

func (w *worker) fault(cause any) *Fault {
	fault := &Fault{Cause: cause, Stack: debug.Stack()}
	if w.current != nil {
		symbol := w.f.Module.Symbol(w.f.Sym)
		fault.Function, fault.Pos, fault.Pass = symbol.Name, symbol.Pos, w.current.name
	}
	return fault
}
