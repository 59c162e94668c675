package expand

import (
	"cmp"
	"slices"

	"sx/ir"
	"sx/ir/opt/edit"
)

// Switches turns each Switch into a balanced tree of comparisons, whose leaves are single cases
// and Tables for runs of cases that lie close together; or into a test of one bit of a mask.
// Needs: nothing.
// Guarantees: no Switch is left.
type Switches struct {
	f         *edit.Func
	subject   ir.Value
	otherwise ir.Edge
	complete  bool // some case always matches
	cases     []switchCase
	runs      [][]switchCase
}

type switchCase struct {
	value int64
	edge  ir.Edge
}

const (
	minMaskCases  = 3
	minTableCases = 7 // among fewer, a few comparisons beat an indirect jump, which predicts worse
	maxTableGap   = 8 // between neighbouring cases, so a table is linear in their number
	maxChain      = 3 // runs tested in turn rather than by halving
)

// Run applies the pass to f.
func (s *Switches) Run(f *edit.Func) (changed bool) {
	s.f = f
	for b := range ir.Block(len(f.Blocks)) {
		if len(f.Blocks[b].Insts) > 0 && f.Op(f.Terminator(b)) == ir.Switch {
			s.expand(b)
			changed = true
		}
	}
	if changed {
		f.DropUnreachable()
	}
	return changed
}

func (s *Switches) expand(b ir.Block) {
	f := s.f
	end, block := f.Terminator(b), &f.Blocks[b]
	s.subject, s.otherwise = f.Args(end)[0], block.Succs[0]
	fallback := f.Blocks[s.otherwise.To].Insts
	s.complete = len(fallback) > 0 && f.Op(fallback[0]) == ir.Unreachable
	s.cases = s.cases[:0]
	for i, value := range f.Cases[f.Insts[end].Aux] {
		if edge := block.Succs[i+1]; !edge.Equal(s.otherwise) {
			s.cases = append(s.cases, switchCase{value, edge})
		}
	}
	slices.SortFunc(s.cases, func(a, b switchCase) int { return cmp.Compare(a.value, b.value) })
	s.findRuns()

	block.Insts, block.Succs = block.Insts[:len(block.Insts)-1], nil
	f.At(b)
	f.For(end)
	if len(s.runs) == 0 {
		f.Jump(s.otherwise.To, s.otherwise.Args...)
		return
	}
	if !s.testBits() {
		s.search(s.runs)
	}
}

// testBits ends the current block by looking the subject up in a mask, if all cases lead the same
// way and lie within 64 of one another.
func (s *Switches) testBits() bool {
	f, first, last := s.f, s.cases[0], s.cases[len(s.cases)-1]
	differs := func(c switchCase) bool { return !c.edge.Equal(first.edge) }
	if len(s.cases) < minMaskCases || uint64(last.value-first.value) >= 64 || slices.ContainsFunc(s.cases, differs) {
		return false
	}
	index, base := s.subject, first.value
	if 0 <= base && last.value < 64 {
		base = 0
	} else {
		index = f.BinaryInt(ir.Add, index, -base)
	}
	mask := int64(0)
	for _, c := range s.cases {
		mask |= 1 << (c.value - base)
	}
	inside := f.BlockLike(f.Current())
	f.Branch(f.BinaryInt(ir.LeU, index, last.value-base), ir.Edge{To: inside}, s.otherwise)
	f.At(inside)
	bit := f.BinaryInt(ir.And, f.Binary(ir.ShrU, f.Int(ir.I64, mask), f.Widen(ir.Zext, index)), 1)
	f.Branch(f.BinaryInt(ir.Ne, bit, 0), first.edge, s.otherwise)
	return true
}

// findRuns divides the sorted cases into tables and single cases.
func (s *Switches) findRuns() {
	s.runs = s.runs[:0]
	for rest := s.cases; len(rest) > 0; {
		n := 1
		for n < len(rest) && uint64(rest[n].value-rest[n-1].value) <= maxTableGap {
			n++
		}
		if n < minTableCases {
			n = 1
		}
		s.runs, rest = append(s.runs, rest[:n]), rest[n:]
	}
}

// search ends the current block with the choice among runs.
func (s *Switches) search(runs [][]switchCase) {
	f := s.f
	if len(runs) > maxChain {
		half := len(runs) / 2
		low, high := f.BlockLike(f.Current()), f.BlockLike(f.Current())
		f.Branch(f.BinaryInt(ir.LtS, s.subject, runs[half][0].value), ir.Edge{To: low}, ir.Edge{To: high})
		f.At(low)
		s.search(runs[:half])
		f.At(high)
		s.search(runs[half:])
		return
	}
	for _, run := range runs[:len(runs)-1] {
		next := f.BlockLike(f.Current())
		s.test(run, ir.Edge{To: next}, false)
		f.At(next)
	}
	s.test(runs[len(runs)-1], s.otherwise, s.complete)
}

// test ends the current block by taking a case of run, or else the edge miss.
func (s *Switches) test(run []switchCase, miss ir.Edge, certain bool) {
	f := s.f
	first, last := run[0], run[len(run)-1]
	switch {
	case len(run) > 1:
	case certain:
		f.Jump(first.edge.To, first.edge.Args...)
		return
	default:
		f.Branch(f.BinaryInt(ir.Eq, s.subject, first.value), first.edge, miss)
		return
	}

	index, base := s.subject, first.value
	if 0 <= base && base <= 2 && len(s.runs) == 1 {
		base = 0 // a spare entry or two is cheaper than a subtraction
	} else {
		index = f.BinaryInt(ir.Add, index, -base)
	}
	if !certain {
		inside := f.BlockLike(f.Current())
		f.Branch(f.BinaryInt(ir.LtU, index, last.value-base+1), ir.Edge{To: inside}, miss)
		f.At(inside)
	}
	if f.Type(index) == ir.I64 {
		index = f.Convert(ir.Wrap, ir.I32, index)
	}
	f.Emit(ir.Inst{Op: ir.Table, Args: [3]ir.Value{index}})
	f.EdgesChanged()
	for value := base; len(run) > 0; value++ {
		edge := s.otherwise
		if value == run[0].value {
			edge, run = run[0].edge, run[1:]
		}
		f.AddEdge(f.Current(), edge.To, edge.Args...)
	}
}
