package inline

import (
	"slices"

	"sx/ir"
	"sx/ir/parallel"
)

// Arguments finds the parameters to which every call in the program passes the same constant or
// address, and makes their functions use that instead. A modulus then divides as a constant, and a
// comparison is called directly, even in a callee that is too large or recursive to be inlined.
//
// Live lists every symbol in use, and references counts their uses, those from outside the module
// too. The result says whether some function has come to refer to code that it did not before.
func Arguments(m *ir.Module, live []ir.Sym, references []int) (moreCode bool) {
	s := survey{module: m, params: make([][]passed, m.NumSymbols()), calls: make([]int, m.NumSymbols())}
	functions := slices.DeleteFunc(slices.Clone(live), func(sym ir.Sym) bool { return m.Symbol(sym).Func == nil })
	for _, sym := range functions {
		s.params[sym] = make([]passed, len(m.Symbol(sym).Sig.Params))
	}
	for _, sym := range functions {
		s.scan(m.Symbol(sym).Func)
	}
	for _, sym := range functions {
		// C's convention may hand the callee a copy of what an argument points to.
		if s.calls[sym] < references[sym] || m.Symbol(sym).Sig.C != nil {
			for i := range s.params[sym] {
				s.add(&s.params[sym][i], varying)
			}
		}
	}
	s.spread()
	refersToCode := make([]bool, len(functions))
	parallel.For(len(functions), func(_, i int) { refersToCode[i] = s.substitute(m.Symbol(functions[i]).Func) })
	return slices.Contains(refersToCode, true)
}

// leaf is a Const or an Addr, apart from any function.
type leaf struct {
	op  ir.Op
	aux int64
}

var varying = leaf{op: ir.Param}

// passed is what one parameter is given: nothing so far, then one leaf, and in the end varying.
type passed struct {
	leaf
	feeds []*passed // the parameters that it is handed on to, unchanged
}

type survey struct {
	module  *ir.Module
	params  [][]passed // by symbol
	calls   []int      // by symbol
	changed []*passed
}

func (s *survey) scan(f *ir.Func) {
	for b := range f.Blocks {
		for _, v := range f.Blocks[b].Insts {
			if f.Op(v) != ir.Call {
				continue
			}
			if callee := f.Callee(v); s.params[callee] != nil && s.module.Symbol(callee).Sig.Equal(f.Sigs[f.Insts[v].Aux]) {
				s.calls[callee]++
				for i, arg := range f.Args(v)[1:] {
					s.pass(f, arg, &s.params[callee][i])
				}
			}
		}
	}
}

func (s *survey) pass(f *ir.Func, arg ir.Value, to *passed) {
	switch in := &f.Insts[arg]; {
	case to.leaf == varying:
	case in.Op == ir.Addr || in.Op == ir.Const && !in.Type.IsVector():
		s.add(to, leaf{in.Op, in.Aux})
	case in.Op == ir.Param && in.Block == ir.Entry:
		from := &s.params[f.Sym][slices.Index(f.Blocks[ir.Entry].Params, arg)]
		from.feeds = append(from.feeds, to)
	default:
		s.add(to, varying)
	}
}

func (s *survey) add(p *passed, given leaf) {
	if p.leaf == given || p.leaf == varying {
		return
	}
	if p.op != ir.Invalid {
		given = varying
	}
	p.leaf, s.changed = given, append(s.changed, p)
}

func (s *survey) spread() {
	for i := 0; i < len(s.changed); i++ {
		for _, next := range s.changed[i].feeds {
			s.add(next, s.changed[i].leaf)
		}
	}
}

// substitute leaves f's signature as it is, with parameters that nothing uses.
func (s *survey) substitute(f *ir.Func) (moreCode bool) {
	params, replaced := f.Blocks[ir.Entry].Params, false
	for i, given := range s.params[f.Sym] {
		if !given.op.IsLeaf() {
			continue
		}
		old := f.Insts[params[i]]
		f.Replace(params[i], f.Leaf(given.op, old.Type, given.aux))
		params[i], replaced = f.NewInst(old), true
		if given.op == ir.Addr {
			symbol := s.module.Symbol(ir.Sym(given.aux))
			moreCode = moreCode || symbol.Func != nil || len(symbol.Relocs) > 0
		}
	}
	if replaced {
		f.Resolve()
	}
	return moreCode
}
