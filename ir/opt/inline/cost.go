package inline

import (
	"slices"

	"sx/ir"
	"sx/ir/opt/edit"
	"sx/ir/target"
)

// Catalogue lists the functions that are ready to be inlined, and what each would cost.
type Catalogue struct {
	entries []entry
}

type entry struct {
	references int // in the whole program, before any inlining

	body       *ir.Func // compact; nil until the function is ready, and if it is never inlined
	size       int
	frame      int64
	fieldsOnly uint64 // a bit for each parameter that is used at constant offsets alone, as a slot must be to go
	loops      bool
	recurs     bool // it calls itself
	accesses   bool // it loads or stores
	demands    bool // the source asks for inlining
	invokes    bool // it makes an indirect call, which an argument may settle
}

// The limits are sizes, in instructions.
const (
	tinySize      = 8   // no larger than the call
	plainSize     = 30  // anywhere that is not cold
	loopSize      = 90  // called in a loop
	singleSize    = 150 // and from nowhere else, so nothing is duplicated
	invokingSize  = 300 // handed a function that it calls
	constantBonus = 10  // for each argument that is constant, or a slot that may go
	recursiveSize = 30

	maxCallerSize  = 2500 // past this, only tiny callees and those that demand it
	maxDemandsSize = 50000
	maxFrame       = 1024 // in bytes: a caller holds this for as long as it runs, and may recurse

	// Records of inlining outlast the code that folds away, so a long chain of calls would pile them up.
	maxRecords = 512
)

// NewCatalogue returns an empty catalogue, given how often each symbol is referred to.
func NewCatalogue(references []int) *Catalogue {
	c := &Catalogue{entries: make([]entry, len(references))}
	for sym, n := range references {
		c.entries[sym].references = n
	}
	return c
}

// Add offers a function, which is compact and will not change while callers read it.
func (c *Catalogue) Add(symbol *ir.Symbol) {
	if symbol.Cold || symbol.NoReturn || !symbol.Inline && len(symbol.Func.Inlines) > maxRecords {
		return
	}
	body := symbol.Func
	e := &c.entries[body.Sym]
	e.body, e.size, e.demands = body, sizeOf(body), symbol.Inline
	for _, slot := range body.Slots {
		e.frame += slot.Size
	}
	e.fieldsOnly = ^uint64(0)
	for b := range body.Blocks {
		for _, edge := range body.Blocks[b].Succs {
			e.loops = e.loops || int(edge.To) <= b
		}
		for _, v := range body.Blocks[b].Insts {
			op := body.Op(v)
			e.accesses = e.accesses || op.IsLoad() || op.IsStore()
			if op == ir.Call || op == ir.PtrAdd {
				e.fieldsOnly &^= paramsAmong(body, body.Args(v))
			}
			if op == ir.Call {
				e.invokes, e.recurs = e.invokes || body.Callee(v) == 0, e.recurs || body.Callee(v) == body.Sym
			}
		}
	}
}

func paramsAmong(f *ir.Func, values []ir.Value) (set uint64) {
	params := f.Blocks[ir.Entry].Params
	for _, v := range values {
		if i := slices.Index(params[:min(len(params), 64)], v); i >= 0 {
			set |= 1 << i
		}
	}
	return set
}

func sizeOf(f *ir.Func) (size int) {
	for b := range f.Blocks {
		size += len(f.Blocks[b].Insts)
	}
	return size
}

func (e *entry) isWorthInlining(f *edit.Func, call ir.Value, callerSize int) bool {
	block, args := f.Insts[call].Block, f.Args(call)[1:]
	switch {
	case e.body.Sym == f.Sym:
		// A copy within a copy pays only in plain arithmetic, where the calls are most of the work.
		record := f.Insts[call].Inline
		isNested := record != 0 && f.Inlines[record-1].Callee == f.Sym
		return e.size <= recursiveSize && e.frame == 0 && callerSize <= 4*recursiveSize && (!isNested || !e.accesses)
	case e.recurs:
		return false // each round of inlining would find new calls of it
	case e.demands:
		return callerSize+e.size <= maxDemandsSize
	case e.frame > maxFrame:
		return false
	case e.loops && f.Module.Target.Arch == target.Wasm32:
		return false // an engine moves a function to its optimising tier only between calls
	case e.size <= tinySize+len(args):
		return true
	case f.Blocks[block].Cold || callerSize+e.size > maxCallerSize:
		return false
	}

	informative, settles := 0, false
	for i, arg := range args {
		in := &f.Insts[arg]
		if in.Op.IsLeaf() && (in.Op != ir.Slot || e.fieldsOnly&(1<<i) != 0) {
			informative++
		}
		settles = settles || in.Op == ir.Slot || in.Op == ir.Addr && !f.Module.Symbol(ir.Sym(in.Aux)).IsData()
	}
	// For a callee with a loop the call is a small part of its time, and what counts is whether the
	// arguments tell it anything.
	limit := plainSize
	switch inLoop := f.Loops().Depth(block) > 0; {
	case e.invokes && settles:
		limit = invokingSize
	case inLoop && e.references == 1 && f.Insts[call].Inline == 0 && (!e.loops || informative > 0):
		limit = singleSize
	case inLoop && !e.loops:
		limit = loopSize
	case inLoop || e.references == 1:
		limit = (plainSize + loopSize) / 2
	}
	return e.size <= limit+informative*constantBonus
}
