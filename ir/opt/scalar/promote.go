// Package scalar holds the passes that tidy one function without regard to loops or callees:
// promoting slots, removing dead code, and straightening control flow.
package scalar

import (
	"cmp"
	"math/bits"
	"slices"

	"sx/ir"
	"sx/ir/opt/edit"
	"sx/ir/table"
)

// Promote splits stack slots into cells and makes values of those. It takes each slot that is only
// loaded, stored, copied and filled, at constant offsets.
// Needs: nothing.
// Guarantees: edges are unchanged; nothing refers to a promoted slot, and its size is zero.
type Promote struct {
	f         *edit.Func
	slots     []slot
	places    []place // by PtrAdd
	shapes    []shape
	cells     []cell
	variables *edit.Variables
	pieces    []piece
}

type slot struct {
	pinned   bool // it stays in memory
	bulk     bool // a Copy or Fill touches it
	source   bool // of a Copy, so bytes that no load reads matter too
	shapes   int32
	distinct int32
	cells    []cell
}

// place is an address within the slot numbered slot-1.
type place struct{ slot, offset int32 }

// span is a run of bytes, and how they are best held in a value.
type span struct {
	offset, size int32
	typ          ir.Type
	signed       bool // if narrower than its type
}

func (s span) end() int32 { return s.offset + s.size }

// shape is one way in which a slot is loaded or stored, in a linked list.
type shape struct {
	span
	next int32
}

// cell is a part of a slot that becomes one variable. Loads and stores do not straddle cells.
type cell struct {
	span
	variable edit.Variable
}

const (
	maxPromotedSize = 1 << 12
	maxShapes       = 64
	maxCopiedCells  = 24 // each costs a load and a store in every Copy
)

// Run applies the pass to f.
func (p *Promote) Run(f *edit.Func) bool {
	if !slices.ContainsFunc(f.Slots, func(s ir.StackSlot) bool { return 0 < s.Size && s.Size <= maxPromotedSize }) {
		return false
	}
	p.f = f
	p.slots, p.places = table.Zeroed(p.slots, len(f.Slots)), table.Zeroed(p.places, len(f.Insts))
	p.shapes, p.cells = append(p.shapes[:0], shape{}), p.cells[:0]
	p.variables = f.NewVariables()
	p.survey()

	changed := false
	for i := range p.slots {
		s, size := &p.slots[i], f.Slots[i].Size
		if s.pinned = s.pinned || size == 0 || size > maxPromotedSize || !p.divide(s, int32(size)); s.pinned {
			continue
		}
		for j := range s.cells {
			s.cells[j].variable = p.variables.New(s.cells[j].typ)
		}
		f.Slots[i].Size, changed = 0, true
	}
	if changed {
		for _, b := range f.Graph().Order {
			p.rewrite(b)
		}
		p.variables.Finish()
	}
	return changed
}

func (p *Promote) placeOf(v ir.Value) place {
	switch in := &p.f.Insts[v]; in.Op {
	case ir.Slot:
		return place{slot: int32(in.Aux) + 1}
	case ir.PtrAdd:
		return p.places[v]
	}
	return place{}
}

// survey finds how each slot is used.
func (p *Promote) survey() {
	f := p.f
	for _, b := range f.Graph().Order {
		for _, v := range f.Blocks[b].Insts {
			switch in := &f.Insts[v]; {
			case in.Op.IsLoad():
				p.addShape(v, in.Type)
			case in.Op.IsStore():
				p.addShape(v, f.Type(in.Args[1]))
				p.pin(in.Args[1:2])
			case in.Op == ir.PtrAdd:
				if at, ok := p.within(in.Args[0], in.Args[1]); ok {
					n, _ := f.IntValue(in.Args[1])
					p.places[v] = place{at.slot, at.offset + int32(n)}
				}
			case in.Op == ir.Copy || in.Op == ir.Fill:
				for i, address := range in.Args[:2] {
					if at, ok := p.within(address, in.Args[2]); ok {
						s := &p.slots[at.slot-1]
						s.bulk, s.source = true, s.source || i == 1
					}
				}
			default:
				p.pin(f.Args(v))
			}
		}
		for _, edge := range f.Blocks[b].Succs {
			p.pin(edge.Args)
		}
	}
}

func (p *Promote) pin(addresses []ir.Value) {
	for _, address := range addresses {
		if at := p.placeOf(address); at.slot != 0 {
			p.slots[at.slot-1].pinned = true
		}
	}
}

// within returns the place of an address if it is in a slot, and still is at a constant distance
// from there. Otherwise the slot is pinned.
func (p *Promote) within(address, distance ir.Value) (at place, ok bool) {
	if at = p.placeOf(address); at.slot == 0 {
		return at, false
	}
	n, constant := p.f.IntValue(distance)
	size := min(p.f.Slots[at.slot-1].Size, maxPromotedSize)
	if !constant || uint64(int64(at.offset)+n) > uint64(size) {
		p.slots[at.slot-1].pinned = true
		return at, false
	}
	return at, true
}

func (p *Promote) addShape(v ir.Value, t ir.Type) {
	in := &p.f.Insts[v]
	at := p.placeOf(in.Args[0])
	if at.slot == 0 {
		return
	}
	s := &p.slots[at.slot-1]
	offset, size := int64(at.offset)+in.Aux, p.f.AccessSize(v, p.f.PointerSize())
	if s.pinned = s.pinned || offset < 0 || offset+int64(size) > p.f.Slots[at.slot-1].Size; s.pinned {
		return
	}
	signed := in.Op == ir.Load8S || in.Op == ir.Load16S
	for i := s.shapes; i != 0; i = p.shapes[i].next {
		if old := &p.shapes[i]; old.offset == int32(offset) && old.size == int32(size) {
			old.signed = old.signed || signed
			return
		}
	}
	p.shapes = append(p.shapes, shape{span{int32(offset), int32(size), t, signed}, s.shapes})
	s.shapes = int32(len(p.shapes) - 1)
	s.distinct++
	s.pinned = s.distinct > maxShapes
}

// divide chooses the cells of s, and reports whether it could. Shapes that overlap, as those of a
// union do, must all lie within the widest.
func (p *Promote) divide(s *slot, size int32) bool {
	spans := make([]span, 0, maxShapes)
	for i := s.shapes; i != 0; i = p.shapes[i].next {
		spans = append(spans, p.shapes[i].span)
	}
	slices.SortFunc(spans, func(a, b span) int { return cmp.Or(cmp.Compare(a.offset, b.offset), cmp.Compare(b.size, a.size)) })

	first, covered := len(p.cells), int32(0)
	for _, next := range spans {
		switch {
		case next.offset >= covered:
			p.addGap(s, covered, next.offset)
			p.cells, covered = append(p.cells, cell{span: next}), next.end()
		case next.end() > covered:
			return false
		}
	}
	p.addGap(s, covered, size)
	s.cells = p.cells[first:]
	return !s.bulk || len(s.cells) <= maxCopiedCells
}

// addGap adds integer cells for bytes that are only ever copied.
func (p *Promote) addGap(s *slot, from, to int32) {
	for n := 0; s.source && from < to && n <= maxCopiedCells; n++ {
		gap := integerSpan(from, to)
		p.cells, from = append(p.cells, cell{span: gap}), gap.end()
	}
}

// integerSpan returns the widest aligned integer that starts at from and ends by to.
func integerSpan(from, to int32) span {
	size := int32(1) << min(bits.TrailingZeros32(uint32(from|8)), bits.Len32(uint32(to-from))-1)
	if size == 8 {
		return span{offset: from, size: size, typ: ir.I64}
	}
	return span{offset: from, size: size, typ: ir.I32}
}

// promoted returns the cells of the slot that address points into, if that is being promoted.
func (p *Promote) promoted(address ir.Value) (cells []cell, offset int32, ok bool) {
	at := p.placeOf(address)
	if at.slot == 0 || p.slots[at.slot-1].pinned {
		return nil, 0, false
	}
	return p.slots[at.slot-1].cells, at.offset, true
}

func (p *Promote) rewrite(b ir.Block) {
	f := p.f
	for _, v := range f.Reopen(b) {
		in := f.Insts[v]
		if in.Op < ir.PtrAdd || in.Op > ir.Fill {
			f.Keep(v)
			continue
		}
		f.For(v)
		cells, offset, ok := p.promoted(in.Args[0])
		switch {
		case in.Op == ir.Copy:
			p.copy(v)
		case !ok:
			f.Keep(v)
		case in.Op.IsLoad():
			size := int32(f.AccessSize(v, f.PointerSize()))
			signed := in.Op == ir.Load8S || in.Op == ir.Load16S
			f.Replace(v, p.read(cells, span{offset + int32(in.Aux), size, in.Type, signed}))
		case in.Op.IsStore():
			size := int32(f.AccessSize(v, f.PointerSize()))
			p.write(cells, span{offset: offset + int32(in.Aux), size: size, typ: f.Type(in.Args[1])}, in.Args[1])
		case in.Op == ir.Fill:
			size, _ := f.IntValue(in.Args[2])
			p.fill(cells, offset, offset+int32(size), in.Args[1])
		}
	}
}
