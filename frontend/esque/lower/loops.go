package lower

import (
	"sx/frontend/esque/typed"
	"sx/ir"
)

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

func (l *lowerer) each(t *typed.Term, v value) {
	tensor := t.Args[0].Type
	l.repeat(l.Long(tensor.Count()), func(i ir.Value) { l.invoke(t.F, 0, l.element(tensor, v, i)) })
}

func (l *lowerer) scan(t *typed.Term, init ir.Value, v value, dst ir.Value) ir.Value {
	s, running := t.Type.Elem(), l.newCell(init)
	l.repeat(l.Long(t.Type.Count()), func(i ir.Value) {
		x := l.element(t.Type, v, i)
		running.set(l.invoke(t.F, 0, running.get(), x))
		l.StoreNumber(s.Number, l.Element(dst, i, s.Size()), 0, running.get())
	})
	return dst
}

// iterate keeps a tensor's state in dst, and builds the next beside it.
func (l *lowerer) iterate(t *typed.Term, args []value, dst ir.Value) ir.Value {
	countAt := 0
	if t.Until != nil {
		countAt = 1
	}
	count, first := l.Resize(args[countAt].v, ir.I64, t.Args[countAt].Type.Elem().Signed), args[1-countAt]
	if !t.Args[countAt].Type.Elem().Signed {
		count = l.Select(l.BinaryInt(ir.LtS, count, 0), l.Long(int64(typed.I64.Max())), count)
	}
	var next ir.Value
	if t.Type.IsTensor() {
		first.v, next = l.inMemory(t.Type, first, dst), l.room(t.Type)
	}
	state, done := l.newCell(first.v), l.Block()
	l.repeat(count, func(ir.Value) {
		if result := l.invoke(t.F, next, state.get()); next == 0 {
			state.set(result)
		} else {
			l.Copy(dst, next, l.Long(t.Type.Size()))
		}
		if t.Until != nil {
			more := l.Block()
			l.Branch(l.invoke(t.Until, 0, state.get()), done, more)
			l.Enter(more)
		}
	})
	l.Jump(done)
	l.Enter(done)
	return state.get()
}
