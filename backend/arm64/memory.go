package arm64

import (
	"sx/backend/arm64/asm"
	"sx/backend/mach"
	"sx/ir"
)

var narrowAccesses = [ir.OpCount]asm.Access{
	ir.Load8S: asm.LdrsbW, ir.Load8U: asm.Ldrb, ir.Load16S: asm.LdrshW, ir.Load16U: asm.Ldrh,
	ir.Store8: asm.Strb, ir.Store16: asm.Strh,
}

func loadFor(in *ir.Inst) asm.Access {
	if in.Op != ir.Load {
		return narrowAccesses[in.Op]
	}
	load, _ := accesses(in.Type)
	return load
}

// load emits the root as an access to the place that the load in reads.
func (s *selector) load(access asm.Access, in *ir.Inst) {
	s.access(opAccess, access, s.place(in, access.Size()), mach.Def(s.Result()))
}

func (s *selector) store(in *ir.Inst) {
	value, access := in.Args[1], narrowAccesses[in.Op]
	if in.Op == ir.Store {
		if x, _, ok := s.Match(value, ir.Bitcast); ok {
			value = x
		}
		_, access = accesses(s.IR.Type(value))
	}
	value = s.LowBytes(value, access.Size())
	at := s.place(in, access.Size())
	if source := s.Inst(value); source.Op == ir.Const && source.Aux == 0 && !source.Type.IsVector() {
		if source.Type.IsFloat() {
			access = [...]asm.Access{4: asm.StrW, 8: asm.StrX}[access.Size()]
		}
		s.access(opStoreZero, access, at)
	} else {
		s.access(opAccess, access, at, mach.Use(s.Reg(value)))
	}
}

// place is an addressing mode with its registers, either of which may be none.
type place struct {
	mach.Mem
	base, index mach.VReg
	extension   asm.Extension
}

// place returns where a load or store of size bytes goes.
func (s *selector) place(in *ir.Inst, size int) place {
	a := s.MatchAddress(in.Args[0], in.Aux, size)
	p := place{Mem: a.Mem, extension: asm.UXTX}
	switch a.Kind {
	case mach.InRegister:
		p.base = s.Reg(a.Base)
	case mach.InSymbol:
		// An access can add the low bits of a symbol only if they are a multiple of its size. And a
		// loop had better keep the address in a register than find its page on every turn.
		aligned := s.Module.Symbol(ir.Sym(a.Ref)).Align >= size && int(a.Disp)%size == 0
		if !aligned || s.InLoop() {
			p.Mem = mach.Mem{Kind: mach.InRegister}
			if asm.Reaches(int(a.Disp), size) {
				p.Disp, a.Disp = a.Disp, 0
			}
			p.base = s.SymbolAddress(a.Mem)
		}
	}
	if a.Indexed {
		if x, extension, ok := s.extended(a.Index); ok && extension.Bits() == 32 {
			a.Index, p.extension = x, extension
		}
		p.index = s.Reg(a.Index)
	}
	return p
}

// access emits a load or store, whose operands are the given ones and then those of p.
func (s *selector) access(op mach.Op, access asm.Access, p place, value ...mach.Operand) {
	operands := append(make([]mach.Operand, 0, 3), value...)
	for _, r := range [...]mach.VReg{p.base, p.index} {
		if r != none {
			operands = append(operands, mach.Use(r))
		}
	}
	s.Emit(mach.Inst{Op: op, Cond: uint8(p.extension), Mem: p.Mem, Imm: int64(access)}, operands...)
}
