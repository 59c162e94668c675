package lower

import (
	"sx/frontend/source"
	"sx/frontend/sx/typed"
	"sx/frontend/sx/types"
	"sx/ir"
)

// function lowers one function at a time, and keeps its storage for the next.
type function struct {
	*Lowerer
	*ir.Builder
	shapes []*shape // by type ID

	library    bool // the function is the library's
	result     *types.Type
	resultRoom value   // where a result in memory goes
	locals     []value // by Local.Index
	defers     []typed.Expr
	exits      []exit
	old        value      // the target of the innermost assignment
	arguments  []ir.Value // room for those of one call
}

func newFunction(l *Lowerer) *function {
	return &function{Lowerer: l, Builder: ir.NewBuilder(l.Module)}
}

func (f *function) start(s ir.Sym) []ir.Value {
	f.defers, f.exits = f.defers[:0], f.exits[:0]
	return f.Start(s)
}

// Finish resolves the name that both embedded types have.
func (f *function) Finish() { f.Builder.Finish() }

// here makes the next instructions belong to a node.
func (f *function) here(pos source.Pos) {
	if pos != source.NoPos {
		f.Pos = ir.Pos(pos)
	}
}

// receive takes apart the parameters of a function built with signature(t, closure).
func (f *function) receive(t *types.Type, closure bool, params []ir.Value) (env ir.Value, args []value) {
	take := func(n int) (taken []ir.Value) {
		taken, params = params[:n], params[n:]
		return taken
	}
	f.result, f.resultRoom = t.Result, value{}
	if f.shape(t.Result).inMemory {
		f.resultRoom = at(take(1)[0])
	}
	if closure {
		env = take(1)[0]
	}
	args = make([]value, len(t.Params))
	for i, param := range t.Params {
		if s := f.shape(param); s.inMemory {
			args[i] = at(take(1)[0])
		} else {
			copy(args[i].parts[:], take(s.count))
		}
	}
	return env, args
}

// leave returns a result, which is already in place if its shape is in memory.
func (f *function) leave(result value) {
	if f.Reachable() {
		f.Return(result.parts[:f.shape(f.result).count]...)
	}
}

func (f *function) body(fn *typed.Func, params []ir.Value) {
	f.locals = append(f.locals[:0], make([]value, len(fn.Locals))...)
	f.library = fn.Library
	env, args := f.receive(fn.Type, fn.IsClosure, params)
	if fn.Intrinsic != "" { // its address is taken
		f.leave(f.intrinsic(fn, args, f.resultRoom))
		return
	}
	if _, isScalar := scalarPart(f.result); isScalar {
		f.Lowerer.Module.Symbol(f.Sym).Type = f.datatype(f.result)
	}
	for i, param := range fn.Params {
		f.bind(param, args[i])
		f.show(param, ir.Parameter)
	}
	offsets, _ := environment(fn)
	for i, capture := range fn.Captures {
		f.locals[capture.Index] = at(env).plus(offsets[i])
		f.show(capture, ir.Captured)
	}
	if f.discard(fn.Body); fn.Type.Result == types.Void {
		f.leave(value{})
	}
}

// bind gives a local its first value, and its storage if it is in memory.
// A local that never changes needs no memory of its own.
func (f *function) bind(local *typed.Local, v value) {
	if local.Reassigned || local.PartWritten || local.Addressed || f.isShown(local) {
		v = f.spill(local.Type, v)
	}
	f.locals[local.Index] = v
}

// environment lays out what a closure captures.
func environment(fn *typed.Func) (offsets []int64, size int64) {
	for _, capture := range fn.Captures {
		size = types.AlignUp(size, capture.Type.Align())
		offsets = append(offsets, size)
		size += capture.Type.Size()
	}
	return offsets, size
}
