package loop

import (
	"slices"

	"sx/ir"
)

// This file finds affine values: those that change by the same amount on every turn, in wrapping
// arithmetic. They are invariants, header parameters that add an invariant to themselves, sums of
// affine values, and their products with invariants.

// maxAffineDepth bounds the expressions that are looked into.
const maxAffineDepth = 5

// IncrementOf returns the invariant that each turn adds to a scalar parameter of the header, or 0.
func (l *Loop) IncrementOf(param ir.Value) ir.Value {
	index := slices.Index(l.Blocks[l.Header].Params, param)
	if index < 0 || l.Type(param).IsVector() {
		return 0
	}
	switch next := &l.Insts[l.BackEdge().Args[index]]; {
	case next.Op != ir.Add && next.Op != ir.PtrAdd:
	case next.Args[0] == param && l.IsInvariant(next.Args[1]):
		return next.Args[1]
	case next.Args[1] == param && l.IsInvariant(next.Args[0]):
		return next.Args[0]
	}
	return 0
}

// IsAffine reports whether the integer or pointer v is affine.
func (l *Loop) IsAffine(v ir.Value) bool { return l.isAffine(v, 0, maxAffineDepth) }

// isAffine also takes extensions of natural, an I32 parameter known to stay from 0 to its maximum.
func (l *Loop) isAffine(v, natural ir.Value, depth int) bool {
	if l.IsInvariant(v) {
		return true
	}
	a, b := l.Insts[v].Args[0], l.Insts[v].Args[1]
	switch op := l.Op(v); {
	case depth == 0:
	case op == ir.Param:
		return l.IncrementOf(v) != 0
	case op == ir.Add || op == ir.Sub || op == ir.PtrAdd:
		return l.isAffine(a, natural, depth-1) && l.isAffine(b, natural, depth-1)
	case (op == ir.Mul || op == ir.Shl) && l.IsInvariant(b):
		return l.isAffine(a, natural, depth-1)
	case op == ir.Mul && l.IsInvariant(a):
		return l.isAffine(b, natural, depth-1)
	case op == ir.Sext || op == ir.Zext:
		return a == natural
	}
	return false
}

// First emits the value that an affine v has on the first turn.
func (l *Loop) First(v ir.Value) ir.Value {
	in := l.Insts[v]
	switch {
	case l.IsInvariant(v):
		return v
	case in.Op == ir.Param:
		return l.Entry().Args[slices.Index(l.Blocks[l.Header].Params, v)]
	case in.Op.Arity() == 1:
		return l.Convert(in.Op, in.Type, l.First(in.Args[0]))
	}
	return l.Fold(in.Op, l.First(in.Args[0]), l.First(in.Args[1]))
}

// Step emits what each turn adds to an affine v; for a pointer that is an I64. A constant step
// takes no instructions.
func (l *Loop) Step(v ir.Value) ir.Value {
	in := l.Insts[v]
	a, b := in.Args[0], in.Args[1]
	switch {
	case l.IsInvariant(v) && in.Type == ir.I32:
		return l.Int(ir.I32, 0)
	case l.IsInvariant(v):
		return l.Int(ir.I64, 0)
	case in.Op == ir.Param:
		return l.IncrementOf(v)
	case in.Op == ir.Sext || in.Op == ir.Zext:
		return l.Widen(ir.Sext, l.Step(a))
	case in.Op == ir.Add || in.Op == ir.PtrAdd:
		return l.Fold(ir.Add, l.Step(a), l.Step(b))
	case in.Op == ir.Sub:
		return l.Fold(ir.Sub, l.Step(a), l.Step(b))
	case l.IsInvariant(b):
		return l.Fold(in.Op, l.Step(a), b)
	}
	return l.Fold(ir.Mul, a, l.Step(b))
}
