package wasm

import (
	"math/bits"

	"sx/ir"
	"sx/link/leb"
	"sx/link/wasm"
)

// access writes a load or a store.
func (e *encoder) access(v ir.Value) {
	in := &e.f.Insts[v]
	offset := e.address(in.Args[0], in.Aux)
	t, size := e.demand.typeOf(v), e.f.AccessSize(v, pointerSize)
	if in.Op.IsStore() {
		t = e.demand.typeOf(in.Args[1])
		e.push(in.Args[1])
	}
	e.apply(in.Op, t)
	// The alignment is a hint, which may be wrong but not above the size.
	e.code = append(e.code, byte(bits.TrailingZeros(uint(min(size, t.Size(pointerSize))))))
	e.code = leb.AppendUnsigned(e.code, offset)
}

// address pushes one part of the address p + offset, and returns the other for the offset field.
//
// An engine adds the two without wrapping, whereas p may have wrapped on its way below 0. So the
// field can hold only what is known not to exceed the whole address: an object's own address, its
// place in the frame, or anything up to the lowest address there is.
func (e *encoder) address(p ir.Value, offset int64) uint32 {
	in := &e.f.Insts[p]
	isSum := in.Op == ir.PtrAdd && e.schedule.values[p].deferred
	switch {
	case in.Op == ir.Addr:
		e.integer(ir.I32, 0)
		return e.symbolAddress(in) + uint32(offset)
	case in.Op == ir.Slot && offset >= 0:
		e.get(e.frame.base)
		return uint32(e.frame.offsets[in.Aux] + offset)
	case isSum && e.f.Op(in.Args[1]) == ir.Const:
		return e.address(in.Args[0], int64(int32(offset+e.f.Insts[in.Args[1]].Aux)))
	case isSum && e.f.Op(in.Args[0]) == ir.Addr:
		if sym, start := e.f.Insts[in.Args[0]].Symbol(); start+offset == 0 {
			e.pushAs(ir.I32, in.Args[1])
			return e.addresses[sym]
		}
	}
	e.push(p)
	if 0 <= offset && offset <= wasm.StackBottom {
		return uint32(offset)
	}
	e.applyInt(ir.Add, ir.I32, offset)
	return 0
}

// symbolAddress returns the value of an Addr.
func (e *encoder) symbolAddress(in *ir.Inst) uint32 {
	sym, offset := in.Symbol()
	return e.addresses[sym] + uint32(offset)
}

// bulk writes a Copy or a Fill.
func (e *encoder) bulk(in *ir.Inst) {
	for _, arg := range in.Args {
		e.pushAs(ir.I32, arg)
	}
	if in.Op == ir.Copy {
		e.emit(opMemoryCopy)
		e.code = append(e.code, theMemory, theMemory)
	} else {
		e.emit(opMemoryFill)
		e.code = append(e.code, theMemory)
	}
}

// grow writes a MemoryGrow. A count too large for 32 bits must fail rather than wrap.
func (e *encoder) grow(pages ir.Value) {
	const tooMany = 1 << 32 / wasm.PageSize
	count := e.temporary(ir.I64, 0)
	e.push(pages)
	e.tee(count)
	e.emit(opWrap)
	e.integer(ir.I32, tooMany)
	e.get(count)
	e.applyInt(ir.LtU, ir.I64, tooMany)
	e.emit(opSelect)
	e.emitIndex(opMemoryGrow, theMemory)
	e.apply(ir.Sext, ir.I64)
}
