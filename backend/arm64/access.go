package arm64

import (
	"sx/backend/arm64/asm"
	"sx/backend/mach"
	"sx/link/object"
)

// transfer is a load or store whose registers are known.
type transfer struct {
	access    asm.Access
	reg, base asm.Reg
	offset    int
}

func isAccess(in *mach.Inst) bool {
	return in.Op == opAccess || in.Op == opStoreZero || in.Op == mach.Load || in.Op == mach.Store
}

// isDirect reports whether in is an access at a constant distance from a register.
func isDirect(in *mach.Inst) bool {
	return isAccess(in) && !in.Mem.Indexed && in.Mem.Kind != mach.InSymbol
}

func accessOf(in *mach.Inst) asm.Access {
	switch load, store := accesses(in.Type); in.Op {
	case mach.Load:
		return load
	case mach.Store:
		return store
	}
	return asm.Access(in.Imm)
}

func (e *encoder) transferOf(in *mach.Inst) transfer {
	t := transfer{access: accessOf(in), reg: asm.ZR}
	if in.Op != opStoreZero {
		t.reg = e.reg(in, 0)
	}
	if in.Mem.Kind == mach.InFrame {
		t.base, t.offset = asm.SP, e.f.FrameOffset(in.Mem)
	} else {
		base, _ := e.f.AddressRegs(in)
		t.base, t.offset = asm.Reg(base), int(in.Mem.Disp)
	}
	return t
}

// access writes the load or store insts[i], and whatever is fused with it.
func (e *encoder) access(insts []mach.Inst, i int) {
	in, fused := &insts[i], e.fusions[i]
	t := e.transferOf(in)
	switch size := t.access.Size(); {
	case in.Mem.Kind == mach.InSymbol && e.anchorPays(insts[i:]):
		e.accessAnchored(t, symbolAnchor(in.Mem))
	case in.Mem.Kind == mach.InSymbol:
		e.accessSymbol(t.access, t.reg, in.Mem)
	case in.Mem.Indexed:
		_, index := e.f.AddressRegs(in)
		e.put(t.access.Indexed(asm.Extension(in.Cond), in.Mem.Shift != 0).Regs(t.reg, t.base, asm.Reg(index)))
	case fused.partner != 0:
		other := e.transferOf(&insts[i+int(fused.partner)])
		if other.offset < t.offset {
			t, other = other, t
		}
		e.put(t.access.Pair(asm.Offset, t.offset).Regs(t.reg, t.base).With(asm.A, other.reg))
	case fused.mode != 0:
		e.put(t.access.At(fused.mode, int(fused.step)).Regs(t.reg, t.base))
	case asm.Reaches(t.offset, size):
		e.put(t.access.At(asm.Offset, t.offset).Regs(t.reg, t.base))
	case in.Mem.Kind == mach.InFrame:
		e.accessAnchored(t, anchor{kind: mach.InFrame, offset: t.offset})
	default:
		e.addOffset(asm.X17, t.base, t.offset)
		e.put(t.access.At(asm.Offset, 0).Regs(t.reg, asm.X17))
	}
}

// An anchor is an address in the frame or in a symbol. x16 keeps the last one that an access had
// to compute, as its neighbours are often wanted next.
type anchor struct {
	kind   mach.MemKind
	symbol uint32
	offset int
}

func symbolAnchor(m mach.Mem) anchor { return anchor{mach.InSymbol, m.Ref, int(m.Disp)} }

// reaches reports whether an access of size bytes at to can count from a.
func (a anchor) reaches(to anchor, size int) bool {
	return a.kind == to.kind && a.symbol == to.symbol && asm.Reaches(to.offset-a.offset, size)
}

// accessAnchored does t at an address, by way of x16.
func (e *encoder) accessAnchored(t transfer, at anchor) {
	if !e.anchor.reaches(at, t.access.Size()) {
		if e.anchor = at; at.kind == mach.InFrame {
			e.addOffset(asm.X16, asm.SP, at.offset)
		} else {
			e.loadAddress(asm.X16, mach.Mem{Kind: mach.InSymbol, Ref: at.symbol, Disp: int32(at.offset)})
		}
	}
	e.put(t.access.At(asm.Offset, at.offset-e.anchor.offset).Regs(t.reg, asm.X16))
}

// anchorPays reports whether the access to a symbol that starts insts is within reach of the
// anchor, or the next such access would be within reach of it.
func (e *encoder) anchorPays(insts []mach.Inst) bool {
	at := symbolAnchor(insts[0].Mem)
	if e.anchor.reaches(at, accessOf(&insts[0]).Size()) {
		return true
	}
	for i := 1; i < min(len(insts), fusionWindow) && !isBarrier(&insts[i]); i++ {
		if in := &insts[i]; isAccess(in) && in.Mem.Kind == mach.InSymbol {
			return at.reaches(symbolAnchor(in.Mem), accessOf(in).Size())
		}
	}
	return false
}

// accessSymbol loads or stores r at a place in a symbol, which is aligned to the access's size.
func (e *encoder) accessSymbol(access asm.Access, r asm.Reg, symbol mach.Mem) {
	e.putRelocated(asm.Adrp.With(asm.D, asm.X17), object.Page21, symbol)
	e.putRelocated(access.At(asm.Offset, 0).Regs(r, asm.X17), object.Low12, symbol)
}
