package scalar

import (
	"slices"

	"sx/ir"
	"sx/ir/cfg"
	"sx/ir/opt/edit"
	"sx/ir/table"
)

// Sink moves a computation down to the branch that needs it. It also suits the backends in two
// ways: a comparison is repeated next to each branch on it, and a value that is only passed along
// an edge is made last, when the value that it succeeds is no longer wanted.
// Needs: last, since simplify would undo the repeating.
// Guarantees: blocks and edges are unchanged; nothing moves into a loop.
type Sink struct {
	f      *edit.Func
	values []sunk
	lists  []arrivals // by block
}

type sunk struct {
	needed  ir.Block // dominates the uses seen so far
	used    bool
	operand bool     // some use is not an edge's argument
	next    ir.Value // in its list of arrivals
}

// arrivals are the instructions that move to the start of a block, and to its end.
type arrivals struct{ first, last ir.Value }

// Run applies the pass to f.
func (s *Sink) Run(f *edit.Func) bool {
	s.f = f
	order := f.Graph().Order
	for _, b := range order {
		repeatComparison(f, b)
	}
	s.values, s.lists = table.Zeroed(s.values, len(f.Insts)), table.Zeroed(s.lists, len(f.Blocks))
	for _, b := range slices.Backward(order) {
		s.sweep(b)
	}
	for _, b := range order {
		if list := s.lists[b]; list != (arrivals{}) {
			stayed := f.Reopen(b)
			s.place(list.first)
			for _, v := range stayed {
				f.Keep(v)
			}
			s.place(list.last)
		}
	}
	return true
}

func (s *Sink) place(list ir.Value) {
	for v := list; v != 0; v = s.values[v].next {
		s.f.Keep(v)
	}
}

func repeatComparison(f *edit.Func, b ir.Block) {
	insts, end := f.Blocks[b].Insts, f.Terminator(b)
	if f.Op(end) != ir.Branch {
		return
	}
	if cond := f.Args(end)[0]; f.Op(cond).IsComparison() && (len(insts) == 1 || insts[len(insts)-2] != cond) {
		f.At(b)
		f.For(cond)
		repeated := f.Emit(f.Insts[cond])
		f.Args(end)[0] = repeated
	}
}

func (s *Sink) use(args []ir.Value, b ir.Block, operand bool) {
	for _, arg := range args {
		v := &s.values[arg]
		if !v.used {
			v.needed, v.used = b, true
		}
		if v.operand = v.operand || operand; v.needed == b || !canSink(s.f.Op(arg)) {
			continue
		}
		switch dominators := s.f.Dominators(); {
		case dominators.Dominates(b, v.needed):
			v.needed = b
		case !dominators.Dominates(v.needed, b):
			v.needed = dominators.Common(v.needed, b)
		}
	}
}

func canSink(op ir.Op) bool { return op.IsPure() || op.IsLoad() }

// sweep goes up a block, so that it sees all the uses of a value before the value.
func (s *Sink) sweep(b ir.Block) {
	f, block := s.f, &s.f.Blocks[b]
	for _, edge := range block.Succs {
		s.use(edge.Args, b, false)
	}
	kept, written := len(block.Insts), false
	for _, v := range slices.Backward(block.Insts) {
		op, state := f.Op(v), &s.values[v]
		if canSink(op) && !state.used {
			continue
		}
		to := b
		if op.IsPure() || op.IsLoad() && !written {
			to = s.destination(v, b)
		}
		s.use(f.Args(v), to, true)
		switch list := &s.lists[to]; {
		case op.IsPure() && !state.operand && state.needed == to && s.variableOperands(v) == 1:
			state.next, list.last = list.last, v
		case to != b:
			state.next, list.first = list.first, v
		default:
			kept--
			block.Insts[kept] = v
			written = written || op.HasEffect() && !op.IsTerminator()
		}
	}
	block.Insts = block.Insts[:copy(block.Insts, block.Insts[kept:])]
}

func (s *Sink) variableOperands(v ir.Value) (n int) {
	for _, arg := range s.f.Args(v) {
		if !s.f.Op(arg).IsLeaf() {
			n++
		}
	}
	return n
}

// destination returns the best block for v, which is in b.
func (s *Sink) destination(v ir.Value, b ir.Block) ir.Block {
	const maxClimb = 16
	f, to := s.f, s.values[v].needed
	for climbed := 0; to != b && climbed < maxClimb; climbed++ {
		preds, from := f.Graph().Preds(to), f.Loops().Of(b)
		switch loop := f.Loops().Of(to); {
		case loop != from && loop != cfg.NoLoop && !f.Loops().Contains(loop, b):
		case loop != from && slices.ContainsFunc(f.Args(v), func(arg ir.Value) bool { return f.Op(arg) == ir.Param }):
			// The parameter would outlast the making of its next value, and need a register of its own.
		case f.Op(v).IsLoad():
			if len(preds) == 1 && preds[0].From == b {
				return to
			}
		case len(preds) == 1 || s.variableOperands(v) <= 1:
			return to
		}
		to = f.Dominators().Parent(to)
	}
	return b
}
