package lower

import (
	"sx/frontend/esque/typed"
	"sx/ir"
)

// product multiplies matrices. A few vectors of a row of the result are summed at a time, each
// cell from left to right, so vectors change no result.
func (l *lowerer) product(t *typed.Term, a, b, dst ir.Value) ir.Value {
	s := t.Type.Elem()
	rows, inner, columns := t.Type.Dims[0], t.Args[0].Type.Dims[1], t.Type.Dims[1]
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
