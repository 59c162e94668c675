package mach

import "sx/ir"

// These are the questions about a tree of IR that the patterns of every machine ask.

// Foldable reports whether the root may do the work of v as well: v has one use, lies in the same
// block, and is pure or a load that no write follows before the root.
func (s *Selector) Foldable(v ir.Value) bool {
	in, state := &s.IR.Insts[v], &s.values[v]
	if state.uses != 1 || in.Block != s.block || s.Repeating {
		return false
	}
	return in.Op.IsPure() || in.Op.IsLoad() && state.writes == s.values[s.Root].writes
}

// Match returns the operands of v if it is an op, and Foldable.
func (s *Selector) Match(v ir.Value, op ir.Op) (a, b ir.Value, ok bool) {
	in := s.Inst(v)
	return in.Args[0], in.Args[1], in.Op == op && s.Foldable(v)
}

// MatchConstant is Match for an operation whose second operand is a constant.
func (s *Selector) MatchConstant(v ir.Value, op ir.Op) (a ir.Value, n int64, ok bool) {
	a, b, ok := s.Match(v, op)
	if ok {
		n, ok = s.IR.IntValue(b)
	}
	return a, n, ok
}

// IsConstant reports whether v is the integer n.
func (s *Selector) IsConstant(v ir.Value, n int64) bool {
	value, ok := s.IR.IntValue(v)
	return ok && value == n
}

// IsNatural reports whether the integer v is computed, and is plainly not negative.
func (s *Selector) IsNatural(v ir.Value) bool {
	in := s.Inst(v)
	switch in.Op {
	case ir.Load8U, ir.Load16U, ir.Zext, ir.Clz, ir.Ctz, ir.Popcnt:
		return true
	case ir.And, ir.RemU:
		n, ok := s.IR.IntValue(in.Args[1])
		return ok && n >= 0
	case ir.ShrU:
		n, ok := s.IR.IntValue(in.Args[1])
		return ok && n&int64(in.Type.Bits()-1) != 0
	}
	return in.Op.IsComparison()
}

// ClearsUpperHalf reports whether the I32 v is sure to be written by a 32-bit instruction, which
// on every machine clears the rest of its register.
func (s *Selector) ClearsUpperHalf(v ir.Value) bool {
	switch s.IR.Op(v) {
	case ir.Const, ir.Param, ir.Call, ir.Result, ir.Wrap:
		return false
	}
	return !s.LoadsWithSign(v)
}

// LoadsWithSign reports whether the I32 v is a load that a machine must make with its sign extended
// to 64 bits. A Sext of it then needs no instruction, and its other users read the lower half.
func (s *Selector) LoadsWithSign(v ir.Value) bool {
	op := s.IR.Op(v)
	return s.values[v].widened && (op == ir.Load || op == ir.Load8S || op == ir.Load16S)
}

// LowBytes looks through operations that leave the low size bytes of v as they are.
// It stops at one that is wanted anyway, whose operand would then have to outlive it.
func (s *Selector) LowBytes(v ir.Value, size int) ir.Value {
	for size <= 4 && s.Foldable(v) && s.keepsLowBits(s.Inst(v), 1<<(8*size)-1) {
		v = s.Inst(v).Args[0]
	}
	return v
}

// ShiftCount is LowBytes for the bits of a count that a shift of type t reads.
func (s *Selector) ShiftCount(v ir.Value, t ir.Type) ir.Value {
	for s.Foldable(v) && s.keepsLowBits(s.Inst(v), int64(t.Bits()-1)) {
		v = s.Inst(v).Args[0]
	}
	return v
}

// keepsLowBits reports whether in agrees with its first operand in the bits of mask, at most the low 32.
func (s *Selector) keepsLowBits(in *ir.Inst, mask int64) bool {
	switch in.Op {
	case ir.Wrap, ir.Zext, ir.Sext:
		return true
	case ir.Sext8:
		return mask < 1<<8
	case ir.Sext16:
		return mask < 1<<16
	case ir.And:
		n, ok := s.IR.IntValue(in.Args[1])
		return ok && n&mask == mask
	}
	return false
}

// Precedes reports whether a is made before b, and neither is a leaf. Machines put the earlier of
// two compared values second: then a < b and b < a set the flags alike, and one comparison may
// serve both; and it is the earlier, such as a loop's limit, that may be read from its spill slot.
func (s *Selector) Precedes(a, b ir.Value) bool {
	x, y := s.Inst(a), s.Inst(b)
	switch {
	case x.Op.IsLeaf() || y.Op.IsLeaf():
		return false
	case x.Block != y.Block:
		return s.order.id[x.Block] < s.order.id[y.Block]
	}
	return a < b
}

// Guard returns a value that is not zero whenever the root's block runs, because it has just been branched on.
func (s *Selector) Guard() (v ir.Value, ok bool) {
	preds := s.order.graph.Preds(s.block)
	if len(preds) != 1 || preds[0].Index != 0 {
		return 0, false
	}
	branch := s.Inst(s.IR.Terminator(preds[0].From))
	return branch.Args[0], branch.Op == ir.Branch
}
