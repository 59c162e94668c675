package regalloc

import (
	"sx/backend/abi"
	"sx/backend/mach"
	"sx/ir"
)

// location is a register, the slot of a value, or nowhere.
type location int32

// nowhere is the source of a leaf, which is computed afresh.
const nowhere location = -1

func slotOf(v mach.VReg) location { return abi.NumRegs + location(v) }

func (l location) isReg() bool      { return uint32(l) < abi.NumRegs }
func (l location) owner() mach.VReg { return mach.VReg(l - abi.NumRegs) }

// move copies a value. Once moves are in sequence, one side at least is a register.
type move struct {
	from, to location
	v        mach.VReg
	typ      ir.Type
}

// edit is a move to be made before an instruction.
type edit struct {
	move
	before   int32
	eviction bool // it is made only if the value is reloaded, and not stored when it is written
}

func (a *Allocator) copyOf(v mach.VReg, from, to location) move {
	t := a.values[v].typ
	if abi.Class(t) == abi.GeneralRegs {
		t = ir.I64
	}
	return move{from, to, v, t}
}

// source returns the place to read v from, given its register or NoReg.
func (a *Allocator) source(id mach.VReg, r abi.Reg) location {
	v := &a.values[id]
	switch {
	case r != abi.NoReg:
		return location(r)
	case v.leaf:
		return nowhere
	}
	v.reloaded = true
	return slotOf(id)
}

// mover holds a set of moves that all read before any writes.
type mover struct {
	pending, ordered []move
	ready            []int32
	places           []place // by location

	// Two values that exist only for their slots: one breaks cycles, one frees a register.
	parked, borrowed mach.VReg
}

type place struct {
	readers int32
	writer  int32 // 1 + an index into pending
}

func (m *mover) reset(values int) {
	m.places = mach.Zeroed(m.places, abi.NumRegs+values)
	m.parked, m.borrowed = 0, 0
}

func (m *mover) add(mv move) {
	if mv.from != mv.to {
		m.pending = append(m.pending, mv)
	}
}

// sequence orders the pending moves. It leaves the busy registers alone, their destinations aside.
func (a *Allocator) sequence(busy abi.RegSet) []move {
	m := &a.moves
	m.ordered = m.ordered[:0]
	for i, mv := range m.pending {
		m.places[mv.to].writer = int32(i + 1)
		if mv.from != nowhere {
			m.places[mv.from].readers++
		}
		if mv.to.isReg() {
			busy |= 1 << mv.to
		}
	}
	for i, mv := range m.pending {
		if m.places[mv.to].readers == 0 {
			m.ready = append(m.ready, int32(i))
		}
	}
	for _, i := range m.ready {
		a.moveChain(m.pending[i], busy)
	}

	// What is left is cycles. Setting one value of each aside turns it into a chain.
	for _, mv := range m.pending {
		if m.places[mv.to].writer == 0 {
			continue
		}
		aside, taken := mv, busy
		if r := a.scratch(mv.typ, busy); r != abi.NoReg {
			aside.to, taken = location(r), busy|1<<r
		} else {
			aside.to = a.spareSlot(&m.parked)
		}
		m.places[mv.to].writer = 0
		a.moveChain(aside, taken)
		mv.from = aside.to
		a.moveOnce(mv, taken)
	}
	m.pending, m.ready = m.pending[:0], m.ready[:0]
	return m.ordered
}

// moveChain makes a move, and then each one that was waiting only for the last to read its source.
func (a *Allocator) moveChain(mv move, busy abi.RegSet) {
	m := &a.moves
	for {
		a.moveOnce(mv, busy)
		if int(mv.to) < len(m.places) {
			m.places[mv.to].writer = 0
		}
		if mv.from == nowhere {
			return
		}
		source := &m.places[mv.from]
		if source.readers--; source.readers > 0 || source.writer == 0 {
			return
		}
		mv = m.pending[source.writer-1]
	}
}

// moveOnce takes a move that names no register through one.
func (a *Allocator) moveOnce(mv move, busy abi.RegSet) {
	m := &a.moves
	if mv.from.isReg() || mv.to.isReg() {
		m.ordered = append(m.ordered, mv)
		return
	}
	if r := a.scratch(mv.typ, busy); r != abi.NoReg {
		m.ordered = append(m.ordered, move{mv.from, location(r), mv.v, mv.typ}, move{location(r), mv.to, mv.v, mv.typ})
		return
	}
	r, whole := location((abi.Class(mv.typ) & a.allocatable).First()), ir.I64
	if abi.Class(mv.typ) == abi.VectorRegs {
		whole = ir.I64x2
	}
	slot := a.spareSlot(&m.borrowed)
	m.ordered = append(m.ordered,
		move{r, slot, 0, whole}, move{mv.from, r, mv.v, mv.typ}, move{r, mv.to, mv.v, mv.typ}, move{slot, r, 0, whole})
}

// scratch returns a register that can hold a t for a moment, or NoReg.
func (a *Allocator) scratch(t ir.Type, busy abi.RegSet) abi.Reg {
	free := abi.Class(t) & a.paid &^ busy
	if free == 0 {
		return abi.NoReg
	}
	if free&^a.calleeSaved != 0 {
		free &^= a.calleeSaved
	}
	return free.First()
}

func (a *Allocator) spareSlot(owner *mach.VReg) location {
	if *owner == 0 {
		*owner = a.f.NewVReg(ir.I64x2)
		a.f.VRegs[*owner].Slot = a.f.Frame.NewSlot(ir.VectorSize, ir.VectorSize)
	}
	return slotOf(*owner)
}
