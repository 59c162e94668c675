package esque

import (
	"sx/ir"
	"sx/ir/eval"
)

// accumulators is how many vectors of a sum or product are worked on at once, to hide the latency
// of each step. It decides how floats are grouped, so it is the same on every target.
const accumulators = 4

// repeat runs a loop whose turns each give back the scratch memory that they took.
func (l *lowerer) repeat(count ir.Value, body func(turn ir.Value)) {
	l.For(l.Long(0), count, func(turn ir.Value) {
		mark := l.markScratch()
		body(turn)
		l.releaseScratch(mark)
	})
}

// cell is a value that a loop changes.
type cell struct {
	l    *lowerer
	slot ir.Value
	t    ir.Type
}

func (l *lowerer) newCell(first ir.Value) cell {
	c := cell{l, l.NewSlot(ir.VectorSize, ir.VectorSize), l.Type(first)}
	c.set(first)
	return c
}

func (c cell) get() ir.Value  { return c.l.Load(c.t, c.slot, 0) }
func (c cell) set(v ir.Value) { c.l.Store(c.slot, 0, v) }

// foldRows folds each row of the last argument. With one row, it returns the result; else dst.
func (l *lowerer) foldRows(t *term, args []value, dst ir.Value) ir.Value {
	whole := t.args[len(args)-1].typ
	s, length := whole.elem(), whole.dims[len(whole.dims)-1]
	foldRow := func(start ir.Value) ir.Value {
		row := row{l, whole, args[len(args)-1], start, length}
		if t.kind == reduceTerm {
			return row.reduce(t)
		}
		step := func(total, x ir.Value) ir.Value { return l.invoke(t.f, 0, total, x) }
		if len(args) == 2 {
			return row.fold(args[0].v, 0, step)
		}
		return row.fold(row.at(l.Long(0)), 1, step)
	}
	if !t.typ.isTensor() {
		return foldRow(l.Long(0))
	}
	l.stride(0, t.typ.count(), 1, func(i ir.Value) {
		l.StoreNumber(s.Number, l.Element(dst, i, s.Size()), 0, foldRow(l.times(i, length)))
	})
	return dst
}

// row is a run of a tensor's elements.
type row struct {
	*lowerer
	whole  typ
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

func (r row) reduce(t *term) ir.Value {
	s := r.whole.elem()
	step := func(total, x ir.Value) ir.Value { return r.arithmetic(t, total, x) }
	op, lanes := s.Op(t.op), int64(s.Vector().Lanes())
	switch {
	case op.IsCommutative() && op.Supports(s.Vector()) && r.tensor.hasVectors() && r.length >= lanes:
		whole := r.length / lanes * lanes
		return r.fold(r.acrossLanes(op, s, r.reduceVectors(op, whole, lanes)), whole, step)
	case t.op == ir.Add || t.op == ir.Mul:
		// Starting from the identity builds the element once, which keeps nested reductions linear.
		return r.fold(r.identity(t.op, s), 0, step)
	}
	return r.fold(r.at(r.Long(0)), 1, step)
}

func (l *lowerer) identity(op ir.Op, s *scalar) ir.Value {
	switch {
	case op == ir.Mul:
		return l.Cast(l.Int(ir.I32, 1), i32.Number, s.Number)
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
func (l *lowerer) acrossLanes(op ir.Op, s *scalar, vector ir.Value) ir.Value {
	for half := ir.VectorSize / 2; half >= int(s.Size()); half /= 2 {
		var swap eval.Bytes
		for i := range swap {
			swap[i] = byte(i ^ half)
		}
		vector = l.Binary(op, vector, l.Binary(ir.Shuffle, vector, l.VectorConst(ir.I8x16, swap)))
	}
	return l.ExtractNumber(s.Number, vector, 0)
}

func (l *lowerer) scan(t *term, init ir.Value, v value, dst ir.Value) ir.Value {
	s, running := t.typ.elem(), l.newCell(init)
	l.repeat(l.Long(t.typ.count()), func(i ir.Value) {
		x := l.element(t.typ, v, i)
		running.set(l.invoke(t.f, 0, running.get(), x))
		l.StoreNumber(s.Number, l.Element(dst, i, s.Size()), 0, running.get())
	})
	return dst
}

// iterate keeps a tensor's state in dst, and builds the next beside it.
func (l *lowerer) iterate(t *term, args []value, dst ir.Value) ir.Value {
	countAt := 0
	if t.until != nil {
		countAt = 1
	}
	count, first := l.Resize(args[countAt].v, ir.I64, t.args[countAt].typ.elem().Signed), args[1-countAt]
	if !t.args[countAt].typ.elem().Signed {
		count = l.Select(l.BinaryInt(ir.LtS, count, 0), l.Long(int64(i64.Max())), count)
	}
	var next ir.Value
	if t.typ.isTensor() {
		first.v, next = l.inMemory(t.typ, first, dst), l.room(t.typ)
	}
	state, done := l.newCell(first.v), l.Block()
	l.repeat(count, func(ir.Value) {
		if result := l.invoke(t.f, next, state.get()); next == 0 {
			state.set(result)
		} else {
			l.Copy(dst, next, l.Long(t.typ.size()))
		}
		if t.until != nil {
			more := l.Block()
			l.Branch(l.invoke(t.until, 0, state.get()), done, more)
			l.Enter(more)
		}
	})
	l.Jump(done)
	l.Enter(done)
	return state.get()
}

// product multiplies matrices. A few vectors of a row of the result are summed at a time, each
// cell from left to right, so vectors change no result.
func (l *lowerer) product(t *term, a, b, dst ir.Value) ir.Value {
	s := t.typ.elem()
	rows, inner, columns := t.typ.dims[0], t.args[0].typ.dims[1], t.typ.dims[1]
	at := func(matrix, row ir.Value, width int64, column ir.Value) ir.Value {
		return l.Element(l.Element(matrix, row, width*s.Size()), column, s.Size())
	}
	// cells computes count scalars or vectors, side by side, from row i and column j on.
	cells := func(i, j ir.Value, count int64, kind ir.Type) {
		totals := make([]cell, count)
		addTerms := func(k ir.Value) {
			factor, from := l.LoadNumber(s.Number, at(a, i, inner, k), 0), at(b, k, columns, j)
			for n := range totals {
				var x ir.Value
				if kind.IsVector() {
					x = l.Binary(s.Op(ir.Mul), l.Convert(ir.Splat, kind, factor), l.Load(kind, from, int64(n)*ir.VectorSize))
				} else {
					x = l.Binary(s.Op(ir.Mul), factor, l.LoadNumber(s.Number, from, 0))
				}
				if totals[n].slot == 0 {
					totals[n] = l.newCell(x)
				} else {
					totals[n].set(l.Binary(s.Op(ir.Add), totals[n].get(), x))
				}
			}
		}
		addTerms(l.Long(0))
		l.stride(1, inner, 1, addTerms)
		for n, total := range totals {
			if kind.IsVector() {
				l.Store(at(dst, i, columns, j), int64(n)*ir.VectorSize, total.get())
			} else {
				l.StoreNumber(s.Number, at(dst, i, columns, j), 0, total.get())
			}
		}
	}
	l.stride(0, rows, 1, func(i ir.Value) {
		done := int64(0)
		if lanes := int64(s.Vector().Lanes()); s.Op(ir.Mul).Supports(s.Vector()) {
			grouped := columns / (accumulators * lanes) * accumulators * lanes
			l.stride(0, grouped, accumulators*lanes, func(j ir.Value) { cells(i, j, accumulators, s.Vector()) })
			done = columns / lanes * lanes
			cells(i, l.Long(grouped), (done-grouped)/lanes, s.Vector())
		}
		l.stride(done, columns, 1, func(j ir.Value) { cells(i, j, 1, s.Type()) })
	})
	return dst
}
