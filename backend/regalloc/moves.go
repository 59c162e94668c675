package regalloc

import (
	"sx/backend/abi"
	"sx/backend/mach"
	"sx/ir"
	"sx/ir/table"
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

// addEdit adds a move before the current instruction.
func (a *Allocator) addEdit(m move, eviction bool) {
	a.edits = table.Append(a.edits, edit{m, a.at, eviction})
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
	pending, loads, ordered []move
	places                  []place    // by location
	settled                 abi.RegSet // they hold what they must in the end

	// Two values that exist only for their slots: one breaks cycles, one frees a register.
	parked, borrowed mach.VReg
}

type place struct {
	readers int32
	writer  int32 // 1 + an index into pending
}

func (m *mover) reset(values int) {
	m.places = table.Zeroed(m.places, abi.NumRegs+values)
	m.parked, m.borrowed = 0, 0
}

func (m *mover) add(mv move) {
	if mv.from != mv.to {
		m.pending = append(m.pending, mv)
	}
}

// sequence orders the pending moves, after which the wanted registers hold values that matter.
// Stores go first and plain loads last, which leaves the most registers free for what lies between.
func (a *Allocator) sequence(wanted abi.RegSet) []move {
	m := &a.moves
	m.ordered, m.settled = m.ordered[:0], wanted
	m.link()
	pending := m.pending
	for _, fromRegister := range [...]bool{true, false} {
		for _, mv := range pending {
			if to := m.places[mv.to]; to.writer != 0 && to.readers == 0 && mv.from.isReg() == fromRegister {
				a.moveChain(mv)
			}
		}
	}
	for _, mv := range pending {
		if m.places[mv.to].writer != 0 {
			a.moveCycle(mv)
		}
	}
	m.ordered = append(m.ordered, m.loads...)
	m.pending, m.loads = m.pending[:0], m.loads[:0]
	return m.ordered
}

// link sets apart the loads that nothing waits for, and notes who reads and writes each place in the rest.
func (m *mover) link() {
	for i, mv := range m.pending {
		if mv.to.isReg() {
			m.settled &^= 1 << mv.to
		} else {
			m.places[mv.to].writer = int32(i + 1)
		}
	}
	rest := m.pending[:0]
	for _, mv := range m.pending {
		if mv.to.isReg() && (mv.from == nowhere || !mv.from.isReg() && m.places[mv.from].writer == 0) {
			m.loads = append(m.loads, mv)
			continue
		}
		rest = append(rest, mv)
		if m.places[mv.to].writer = int32(len(rest)); mv.from != nowhere {
			m.places[mv.from].readers++
		}
	}
	m.pending = rest
}

// moveChain makes a move, and then each one that was waiting only for the last to read its source.
func (a *Allocator) moveChain(mv move) {
	m := &a.moves
	for {
		a.moveOnce(mv)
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

// moveCycle sets the value of one move aside, which turns the rest of its cycle into a chain.
func (a *Allocator) moveCycle(mv move) {
	m := &a.moves
	aside, r := mv, a.scratch(mv.typ)
	if aside.to = location(r); r == abi.NoReg {
		aside.to = a.spareSlot(&m.parked)
	}
	m.places[mv.to].writer = 0
	a.moveChain(aside)
	mv.from = aside.to
	a.moveOnce(mv)
	m.settled &^= 1 << r
}

// moveOnce takes a move that names no register through one.
func (a *Allocator) moveOnce(mv move) {
	m := &a.moves
	if mv.to.isReg() {
		m.settled |= 1 << mv.to
	}
	if mv.from.isReg() || mv.to.isReg() {
		m.ordered = append(m.ordered, mv)
		return
	}
	if r := a.scratch(mv.typ); r != abi.NoReg {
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

// scratch returns a register that can hold a t for a moment, or NoReg. A saved one is the last
// resort, as it may need a frame where there was none.
func (a *Allocator) scratch(t ir.Type) abi.Reg {
	free := abi.Class(t) & a.paid &^ a.moves.settled
	for _, among := range [...]abi.RegSet{free &^ a.calleeSaved, free} {
		for r := range among.All {
			if a.moves.places[r].readers == 0 {
				return r
			}
		}
	}
	return abi.NoReg
}

func (a *Allocator) spareSlot(owner *mach.VReg) location {
	if *owner == 0 {
		*owner = a.f.NewVReg(ir.I64x2)
		a.f.VRegs[*owner].Slot = a.f.Frame.NewSlot(ir.VectorSize, ir.VectorSize)
	}
	return slotOf(*owner)
}
