package arm64

import (
	"sx/backend/arm64/asm"
	"sx/backend/mach"
	"sx/ir"
	"sx/link/object"
)

// constant puts a constant in r; bits is as in mach.Const.
func (e *encoder) constant(r asm.Reg, t ir.Type, bits int64) {
	switch {
	case t.IsVector():
		e.vectorConstant(r, e.f.Vectors[bits])
	case t.IsFloat():
		e.floatConstant(r, t, bits)
	case t == ir.I32:
		e.integer(r, int64(uint32(bits)))
	default:
		e.integer(r, bits)
	}
}

func (e *encoder) integer(r asm.Reg, n int64) {
	code, count := asm.Constant(r, uint64(n))
	for _, inst := range code[:count] {
		e.put(inst)
	}
}

func (e *encoder) floatConstant(r asm.Reg, t ir.Type, bits int64) {
	double := is64(t)
	if bits == 0 {
		e.vectorConstant(r, [ir.VectorSize]byte{})
	} else if fmov, fits := asm.FloatConstant(uint64(bits), double); fits {
		e.put(fmov.With(asm.D, r))
	} else if code, count := asm.Constant(asm.X17, uint64(bits)); count == 1 {
		e.put(code[0])
		e.put(asm.FmovToFloat.Wide(double).Double(double).Regs(r, asm.X17))
	} else {
		load, _ := accesses(t)
		e.accessSymbol(load, r, e.f.Pool.Scalar(bits, t.LaneSize()))
	}
}

func (e *encoder) vectorConstant(r asm.Reg, bytes [ir.VectorSize]byte) {
	if movi, fits := asm.VectorConstant(bytes); fits {
		e.put(movi.With(asm.D, r))
	} else {
		e.accessSymbol(asm.LdrQ, r, e.f.Pool.Vector(bytes))
	}
}

func (e *encoder) loadAddress(r asm.Reg, m mach.Mem) {
	if m.Kind == mach.InFrame {
		e.addOffset(r, asm.SP, e.f.FrameOffset(m))
		return
	}
	e.putRelocated(asm.Adrp.With(asm.D, r), object.Page21, m)
	e.putRelocated(fitting(add64.Immediate(0)).Regs(r, r), object.Low12, m)
}

var add64 = asm.Add.Wide(true)

// addOffset writes dst = base + offset, where either may be the stack pointer. It may change x17.
// Only its last instruction writes the stack pointer.
func (e *encoder) addOffset(dst, base asm.Reg, offset int) {
	if add, fits := add64.Immediate(int64(offset)); fits {
		e.put(add.Regs(dst, base))
		return
	}
	low := int64(offset % (1 << 12))
	if add, fits := add64.Immediate(int64(offset) - low); fits {
		e.put(add.Regs(asm.X17, base))
		e.put(fitting(add64.Immediate(low)).Regs(dst, asm.X17))
		return
	}
	e.integer(asm.X17, int64(offset))
	e.put(add64.Extended(asm.UXTX, 0).Regs(dst, base, asm.X17))
}
