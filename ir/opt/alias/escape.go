package alias

import (
	"slices"

	"sx/ir"
	"sx/ir/table"
)

// Analysis answers questions about one function. It stays sound while the function is changed in
// any way that lets no more addresses out.
type Analysis struct {
	*Program

	// Bounds, if not nil, gives the least and greatest value of an I64 at the place being asked about.
	Bounds func(ir.Value) (low, high int64)

	f               *ir.Func
	origins         []ir.Value // by PtrAdd, once asked for
	escaped         []bool     // by slot
	joinedVariables uint64     // the bits of those whose address goes into a block parameter or Select
}

// use is a set of things done with a pointer. Loading through it and comparing it do not count.
type use uint8

const (
	stored   use = 1 << iota // through it
	passed                   // to a call
	joined                   // it goes into a block parameter or Select
	captured                 // it may turn up anywhere
)

func (a *Analysis) open(f *ir.Func) {
	a.f, a.origins = f, a.origins[:0]
}

// Compute analyses f.
func (a *Analysis) Compute(f *ir.Func) {
	a.open(f)
	a.escaped, a.joinedVariables = table.Zeroed(a.escaped, len(f.Slots)), 0
	a.eachUse(func(origin ir.Value, how use) {
		switch in := &f.Insts[origin]; {
		case in.Op == ir.Slot && how&(joined|captured) != 0:
			a.escaped[in.Aux] = true
		case in.Op == ir.Addr && how&joined != 0:
			a.joinedVariables |= a.symbols[ir.Sym(in.Aux)].bit
		}
	})
}

// eachUse calls visit with the origin of each pointer that the function puts to some use.
func (a *Analysis) eachUse(visit func(origin ir.Value, how use)) {
	f := a.f
	each := func(args []ir.Value, how use) {
		for _, arg := range args {
			if f.Type(arg) == ir.Ptr {
				visit(a.Origin(arg), how)
			}
		}
	}
	for b := range f.Blocks {
		for _, v := range f.Blocks[b].Insts {
			switch in := &f.Insts[v]; in.Op {
			case ir.Store, ir.Store8, ir.Store16, ir.Copy, ir.Fill:
				visit(a.Origin(in.Args[0]), stored)
				if in.Op == ir.Store {
					each(in.Args[1:2], captured)
				}
			case ir.Select:
				each(in.Args[1:], joined)
			case ir.PtrToInt, ir.Return, ir.Syscall:
				each(f.Args(v), captured)
			case ir.Check:
				each(f.Args(v)[2:], passed)
			case ir.Call:
				args, e := f.Args(v)[1:], a.effectsOf(v)
				for i := range args {
					each(args[i:i+1], e.useOf(i))
				}
			}
		}
		for _, edge := range f.Blocks[b].Succs {
			each(edge.Args, joined)
		}
	}
}

func (e *effects) useOf(param int) use {
	how := passed
	if e.writes&paramBit(param) != 0 {
		how |= stored
	}
	if e.captures&paramBit(param) != 0 {
		how |= captured
	}
	return how
}

// Origin returns the pointer from which p is reached by adding offsets.
func (a *Analysis) Origin(p ir.Value) ir.Value {
	if op := a.f.Op(p); op != ir.PtrAdd && op != ir.Alias {
		return p
	}
	a.origins = table.Extended(a.origins, len(a.f.Insts))
	origin := p
	for op := ir.PtrAdd; op == ir.PtrAdd || op == ir.Alias; op = a.f.Op(origin) {
		if known := a.origins[origin]; known != 0 {
			origin = known
		} else {
			origin = a.f.Insts[origin].Args[0]
		}
	}
	a.origins[p] = origin
	return origin
}

// kind classifies origins. The first five are whole objects, each distinct from all others.
type kind uint8

const (
	readOnly      kind = iota
	privateSlot        // reached only by name, or by a callee that is handed its address
	escapedSlot        //
	privateGlobal      // reached only by name
	exposedGlobal      //
	argument           // of this function, so not one of its slots
	foreign            // loaded, returned by a call or made from an integer
	mixed              // a block parameter or Select
)

func (a *Analysis) kindOf(origin ir.Value) kind {
	switch in := &a.f.Insts[origin]; {
	case in.Op == ir.Slot && a.escaped[in.Aux]:
		return escapedSlot
	case in.Op == ir.Slot:
		return privateSlot
	case in.Op == ir.Addr && a.IsReadOnly(ir.Sym(in.Aux)):
		return readOnly
	case in.Op == ir.Addr && a.symbols[ir.Sym(in.Aux)].exposed:
		return exposedGlobal
	case in.Op == ir.Addr:
		return privateGlobal
	case in.Op == ir.Param && in.Block == ir.Entry:
		return argument
	case in.Op == ir.Param || in.Op == ir.Select:
		return mixed
	}
	return foreign
}

func (a *Analysis) paramIndex(param ir.Value) int {
	params := a.f.Blocks[ir.Entry].Params
	if i := slices.Index(params[:min(len(params), 31)], param); i >= 0 {
		return i
	}
	return 31
}
