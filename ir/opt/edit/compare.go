package edit

import "sx/ir"

// IsNegatable reports whether op compares integers or pointers, and so has an opposite.
func IsNegatable(op ir.Op) bool { return ir.Eq <= op && op <= ir.LeU }

// Negated returns the comparison that holds exactly when the given one does not.
func Negated(op ir.Op, a, b ir.Value) (ir.Op, ir.Value, ir.Value) {
	switch op {
	case ir.Eq:
		return ir.Ne, a, b
	case ir.Ne:
		return ir.Eq, a, b
	case ir.LtS:
		return ir.LeS, b, a
	case ir.LeS:
		return ir.LtS, b, a
	case ir.LtU:
		return ir.LeU, b, a
	case ir.LeU:
		return ir.LtU, b, a
	}
	panic("edit: " + op.String() + " has no opposite")
}

// EdgeTest returns the comparison of integers or pointers that holds when b takes its successor
// number succ. The operation is Invalid if b does not end by branching on one.
func (f *Func) EdgeTest(b ir.Block, succ int) (op ir.Op, x, y ir.Value) {
	end := &f.Insts[f.Terminator(b)]
	if end.Op != ir.Branch {
		return ir.Invalid, 0, 0
	}
	cond := &f.Insts[f.Actual(end.Args[0])]
	if !IsNegatable(cond.Op) {
		return ir.Invalid, 0, 0
	}
	if op, x, y = cond.Op, f.Actual(cond.Args[0]), f.Actual(cond.Args[1]); succ == 1 {
		return Negated(op, x, y)
	}
	return op, x, y
}

// Extreme returns MinS, MinU, MaxS or MaxU if v is a Select that computes one, and else Invalid.
func (f *Func) Extreme(v ir.Value) ir.Op {
	in := &f.Insts[v]
	if in.Op != ir.Select || !in.Type.IsInt() {
		return ir.Invalid
	}
	cond := &f.Insts[in.Args[0]]
	if !IsNegatable(cond.Op) || cond.Op < ir.LtS {
		return ir.Invalid
	}
	least, most := ir.MinS, ir.MaxS
	if cond.Op == ir.LtU || cond.Op == ir.LeU {
		least, most = ir.MinU, ir.MaxU
	}
	switch {
	case cond.Args[0] == in.Args[1] && cond.Args[1] == in.Args[2]:
		return least
	case cond.Args[0] == in.Args[2] && cond.Args[1] == in.Args[1]:
		return most
	}
	return ir.Invalid
}
