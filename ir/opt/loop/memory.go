package loop

import (
	"sx/ir"
	"sx/ir/opt/alias"
)

// memory answers what a loop does to a location. It works only when asked, since many loops have
// no location with an invariant address.
type memory struct {
	aliases  *alias.Analysis
	computed bool // aliases is about this function

	loop    *Loop
	listed  bool
	stores  []access
	calls   []ir.Value // and other instructions that write more than one location
	tooMany bool
}

type access struct {
	inst ir.Value
	at   alias.Location
}

const maxWriters = 48

func (m *memory) open(aliases *alias.Analysis) { m.aliases, m.computed = aliases, false }

func (m *memory) enter(l *Loop) { m.loop, m.listed = l, false }

// locate returns the location of a load or store. It comes before any other question.
func (m *memory) locate(v ir.Value) alias.Location {
	if !m.computed {
		m.aliases.Compute(m.loop.Func.Func)
		m.computed = true
	}
	return m.aliases.Of(v)
}

func (m *memory) list() {
	if m.listed {
		return
	}
	m.listed, m.stores, m.calls, m.tooMany = true, m.stores[:0], m.calls[:0], false
	for _, b := range m.loop.Body {
		for _, v := range m.loop.Blocks[b].Insts {
			switch op := m.loop.Op(v); {
			case op.IsStore():
				m.stores = append(m.stores, access{v, m.locate(v)})
			case op == ir.Copy || op == ir.Fill || op == ir.Call || op == ir.Syscall:
				m.calls = append(m.calls, v)
			}
			if m.tooMany = len(m.stores)+len(m.calls) > maxWriters; m.tooMany {
				return
			}
		}
	}
}

// mayChange reports whether the loop may write to a location whose address is invariant.
func (m *memory) mayChange(at *alias.Location) bool {
	return m.mayChangeBesides(at, func(*access) bool { return false })
}

// mayChangeBesides is mayChange for all but some of the loop's stores.
func (m *memory) mayChangeBesides(at *alias.Location, excused func(*access) bool) bool {
	if m.list(); m.tooMany {
		return true
	}
	for i := range m.stores {
		if store := &m.stores[i]; m.aliases.MayOverlap(&store.at, at) && !excused(store) {
			return true
		}
	}
	for _, call := range m.calls {
		if m.aliases.MayWrite(call, at) {
			return true
		}
	}
	return false
}
