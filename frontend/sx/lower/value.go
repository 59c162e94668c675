package lower

import (
	"sx/frontend/sx/types"
	"sx/ir"
)

// value is where an sx value is: in memory at address+offset, or if address is 0, in the parts
// of its shape. A value of any shape may be in memory.
type value struct {
	parts   [ir.MaxResults]ir.Value
	address ir.Value
	offset  int64
}

func scalar(v ir.Value) value { return value{parts: [ir.MaxResults]ir.Value{v}} }

func pair(a, b ir.Value) value { return value{parts: [ir.MaxResults]ir.Value{a, b}} }

func at(address ir.Value) value { return value{address: address} }

func (v value) plus(offset int64) value {
	v.offset += offset
	return v
}

func (f *function) shape(t *types.Type) *shape {
	if t.ID >= len(f.shapes) {
		f.shapes = append(f.shapes, make([]*shape, t.ID+1-len(f.shapes))...)
	}
	if f.shapes[t.ID] == nil {
		f.shapes[t.ID] = shapeOf(t)
	}
	return f.shapes[t.ID]
}

func (f *function) size(t *types.Type) ir.Value { return f.Int(ir.I64, t.Size()) }

// temporary returns new room in the frame for a t.
func (f *function) temporary(t *types.Type) value { return at(f.NewSlot(t.Size(), int(t.Align()))) }

// room returns a temporary if a t needs one.
func (f *function) room(t *types.Type) value {
	if f.shape(t).inMemory {
		return f.temporary(t)
	}
	return value{}
}

// pointer returns the address of a value in memory.
func (f *function) pointer(v value) ir.Value { return f.Offset(v.address, v.offset) }

// spill returns v in memory.
func (f *function) spill(t *types.Type, v value) value {
	if v.address != 0 {
		return v
	}
	to := f.temporary(t)
	f.store(t, to, v)
	return to
}

// load returns v in its parts, if its shape has any; otherwise it is v itself.
func (f *function) load(t *types.Type, v value) value {
	s := f.shape(t)
	if v.address == 0 || s.inMemory {
		return v
	}
	var loaded value
	for i, p := range s.list() {
		loaded.parts[i] = f.loadPart(p, v)
	}
	return loaded
}

// loadScalar is load for a type that has one part.
func (f *function) loadScalar(t *types.Type, v value) ir.Value { return f.load(t, v).parts[0] }

// store writes v to the memory at to, which may overlap it.
func (f *function) store(t *types.Type, to, v value) {
	s := f.shape(t)
	if s.inMemory {
		f.Copy(f.pointer(to), f.pointer(v), f.size(t))
		return
	}
	v = f.load(t, v)
	for i, p := range s.list() {
		f.storePart(p, to, v.parts[i])
	}
}

// zero returns the t whose bytes are all zero: in dst if its shape is in memory.
func (f *function) zero(t *types.Type, dst value) value {
	if f.shape(t).inMemory {
		f.Fill(f.pointer(dst), f.Int(ir.I32, 0), f.size(t))
	}
	return f.undefined(t, dst)
}

// undefined returns any t, without emitting code.
func (f *function) undefined(t *types.Type, dst value) value {
	s := f.shape(t)
	if s.inMemory {
		return dst
	}
	var v value
	for i, p := range s.list() {
		v.parts[i] = f.Zero(p.typ)
	}
	return v
}

// member returns the value of type inner that lies at an offset within v, of type outer.
func (f *function) member(outer *types.Type, v value, offset int64, inner *types.Type) value {
	if v.address != 0 {
		return v.plus(offset)
	}
	if f.shape(inner).inMemory { // so it has no bytes, or outer would be in memory too
		return f.temporary(inner)
	}
	var found value
	copy(found.parts[:f.shape(inner).count], v.parts[f.shape(outer).firstAt(offset):])
	return found
}

// firstAt returns the index of the first part at or after an offset.
func (s *shape) firstAt(offset int64) (i int) {
	for i < s.count && s.parts[i].offset < offset {
		i++
	}
	return i
}

// carrier is the integer part through which a vector of less than 16 bytes moves, and the vector
// type that has it for a lane.
func (p part) carrier() (part, ir.Type) {
	if p.size == 8 {
		return part{offset: p.offset, size: 8, typ: ir.I64}, ir.I64x2
	}
	return part{offset: p.offset, size: p.size, typ: ir.I32}, ir.I32x4
}

func (p part) narrow() ir.Number { return ir.Number{Bits: uint8(8 * p.size), Signed: p.signed} }

func (f *function) loadPart(p part, from value) ir.Value {
	switch {
	case p.typ.IsVector() && p.size < ir.VectorSize:
		carrier, vector := p.carrier()
		return f.Convert(ir.Bitcast, p.typ, f.Convert(ir.Splat, vector, f.loadPart(carrier, from)))
	case p.size < 4:
		return f.LoadNumber(p.narrow(), from.address, from.offset+p.offset)
	}
	return f.Load(p.typ, from.address, from.offset+p.offset)
}

func (f *function) storePart(p part, to value, x ir.Value) {
	offset := to.offset + p.offset
	switch {
	case p.typ.IsVector() && p.size < ir.VectorSize:
		carrier, vector := p.carrier()
		f.storePart(carrier, to, f.Extract(f.Convert(ir.Bitcast, vector, x), 0))
		return
	case p.size < 4:
		f.StoreNumber(p.narrow(), to.address, offset, x)
		return
	case p.typ == ir.Ptr && p.size > int64(f.Target.PointerSize()):
		f.Store(to.address, offset+4, f.Int(ir.I32, 0)) // a Type has eight bytes on every target
	}
	f.Store(to.address, offset, x)
}
