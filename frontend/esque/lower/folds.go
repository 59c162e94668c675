package lower

import (
	"sx/frontend/esque/typed"
	"sx/ir"
	"sx/ir/eval"
)

// accumulators is how many vectors of a sum or product are worked on at once, to hide the latency
// of each step. It decides how floats are grouped, so it is the same on every target.
const accumulators = 4

// foldRows folds each row of the last argument. With one row, it returns the result; else dst.
func (l *lowerer) foldRows(t *typed.Term, args []value, dst ir.Value) ir.Value {
	whole := t.Args[len(args)-1].Type
	s, length := whole.Elem(), whole.Dims[len(whole.Dims)-1]
	foldRow := func(start ir.Value) ir.Value {
		row := row{l, whole, args[len(args)-1], start, length}
		if t.Kind == typed.Reduce {
			return row.reduce(t)
		}
		step := func(total, x ir.Value) ir.Value { return l.invoke(t.F, 0, total, x) }
		if len(args) == 2 {
			return row.fold(args[0].v, 0, step)
		}
		return row.fold(row.at(l.Long(0)), 1, step)
	}
	if !t.Type.IsTensor() {
		return foldRow(l.Long(0))
	}
	l.stride(0, t.Type.Count(), 1, func(i ir.Value) {
		l.StoreNumber(s.Number, l.Element(dst, i, s.Size()), 0, foldRow(l.times(i, length)))
	})
	return dst
}

// row is a run of a tensor's elements.
type row struct {
	*lowerer
	whole  typed.Type
	tensor value
	start  ir.Value
	length int64
}

func (r row) at(i ir.Value) ir.Value {
	return r.element(r.whole, r.tensor, r.Binary(ir.Add, r.start, i))
}

func (r row) vectorAt(i ir.Value) ir.Value {
	return r.vector(r.whole, r.tensor, r.Binary(ir.Add, r.start, i))
}

// fold continues from total with the elements from an index on, left to right.
func (r row) fold(total ir.Value, from int64, step func(total, x ir.Value) ir.Value) ir.Value {
	running := r.newCell(total)
	r.repeat(r.Long(r.length-from), func(i ir.Value) {
		x := r.at(r.plus(i, from))
		running.set(step(running.get(), x))
	})
	return running.get()
}

func (r row) reduce(t *typed.Term) ir.Value {
	s := r.whole.Elem()
	step := func(total, x ir.Value) ir.Value { return r.arithmetic(t, total, x) }
	op, lanes := s.Op(t.Op), int64(s.Vector().Lanes())
	switch {
	case op.IsCommutative() && op.Supports(s.Vector()) && r.tensor.hasVectors() && r.length >= lanes:
		whole := r.length / lanes * lanes
		return r.fold(r.acrossLanes(op, s, r.reduceVectors(op, whole, lanes)), whole, step)
	case t.Op == ir.Add || t.Op == ir.Mul:
		// Starting from the identity builds the element once, which keeps nested reductions linear.
		return r.fold(r.identity(t.Op, s), 0, step)
	}
	return r.fold(r.at(r.Long(0)), 1, step)
}

func (l *lowerer) identity(op ir.Op, s *typed.Scalar) ir.Value {
	switch {
	case op == ir.Mul:
		return l.Cast(l.Int(ir.I32, 1), typed.I32.Number, s.Number)
	case s.Float:
		return l.Unary(ir.FNeg, l.Zero(s.Type())) // -0, because 0 + -0 is 0
	}
	return l.Zero(s.Type())
}

// reduceVectors combines the vectors that make up the first count elements into one.
func (r row) reduceVectors(op ir.Op, count, lanes int64) ir.Value {
	totals := make([]cell, min(accumulators, count/lanes))
	for j := range totals {
		totals[j] = r.newCell(r.vectorAt(r.Long(int64(j) * lanes)))
	}
	add := func(totals []cell, i ir.Value) {
		for j, total := range totals {
			total.set(r.Binary(op, total.get(), r.vectorAt(r.plus(i, int64(j)*lanes))))
		}
	}
	group := int64(len(totals)) * lanes
	grouped := count / group * group
	r.stride(group, grouped, group, func(i ir.Value) { add(totals, i) })
	add(totals[:(count-grouped)/lanes], r.Long(grouped))
	for ; len(totals) > 1; totals = totals[2:] {
		totals = append(totals, r.newCell(r.Binary(op, totals[0].get(), totals[1].get())))
	}
	return totals[0].get()
}

// acrossLanes combines the lanes of a vector, half with half.
func (l *lowerer) acrossLanes(op ir.Op, s *typed.Scalar, vector ir.Value) ir.Value {
	for half := ir.VectorSize / 2; half >= int(s.Size()); half /= 2 {
		var swap eval.Bytes
		for i := range swap {
			swap[i] = byte(i ^ half)
		}
		vector = l.Binary(op, vector, l.Binary(ir.Shuffle, vector, l.VectorConst(ir.I8x16, swap)))
	}
	return l.ExtractNumber(s.Number, vector, 0)
}
