package mach

import (
	"math/bits"

	"sx/ir"
)

// Address is an addressing mode whose registers are still values of the IR.
type Address struct {
	Mem
	Base  ir.Value // if Kind is InRegister
	Index ir.Value // if Indexed: an I64, unless the machine puts in its place what it extends

	Factored bool // the index is Selector.Factor of Index
}

// MatchAddress returns the address p + offset for an access of size bytes, with as much of p's
// arithmetic folded into it as the machine takes. If the machine takes not even p + offset, that
// is the result all the same, and the machine must add the offset itself.
func (s *Selector) MatchAddress(p ir.Value, offset int64, size int) Address {
	a := Address{Mem: Mem{Kind: InRegister, Disp: int32(offset)}, Base: p}
	best := a
	// A machine may refuse a form and take a later one, as when two offsets cancel.
	const maxSteps = 8
	refused := false
	for step := 0; step < maxSteps && (s.foldBase(&a) || s.foldIndex(&a)); step++ {
		if refused = !s.machine.Addressable(a, size); !refused {
			best = a
		}
	}
	if s.foldLeaf(&a, size) {
		return a
	}
	if refused {
		s.foldLeaf(&best, size)
	}
	return best
}

// foldLeaf counts the address from the frame or a symbol, if that is its base and the machine agrees.
func (s *Selector) foldLeaf(a *Address, size int) bool {
	folded, offset := *a, int64(0)
	switch in := s.Inst(a.Base); in.Op {
	case ir.Slot:
		folded.Kind, folded.Ref = InFrame, uint32(firstLocal)+uint32(in.Aux)
	case ir.Addr:
		var sym ir.Sym
		sym, offset = in.Symbol()
		folded.Kind, folded.Ref = InSymbol, uint32(sym)
	default:
		return false
	}
	if !folded.displace(offset) || !s.machine.Addressable(folded, size) {
		return false
	}
	*a = folded
	return true
}

// foldBase takes one step into the base, if it can.
func (s *Selector) foldBase(a *Address) bool {
	in := s.Inst(a.Base)
	if in.Op != ir.PtrAdd {
		return false
	}
	if n, ok := s.IR.IntValue(in.Args[1]); ok {
		if !s.worthFolding(a.Base) && !s.IR.Op(in.Args[0]).IsLeaf() || !a.displace(n) {
			return false
		}
	} else if a.Indexed || !s.worthFolding(a.Base) {
		return false
	} else {
		a.Indexed, a.Index = true, in.Args[1]
	}
	a.Base = in.Args[0]
	return true
}

// foldIndex takes one step into the index, if it can.
func (s *Selector) foldIndex(a *Address) bool {
	if !a.Indexed {
		return false
	}
	in := &s.IR.Insts[a.Index]
	if in.Op != ir.Add && in.Op != ir.Shl && in.Op != ir.Mul || !s.worthFolding(a.Index) {
		return false
	}
	n, ok := s.IR.IntValue(in.Args[1])
	if !ok {
		return false
	}
	if in.Op == ir.Add {
		if n != int64(int32(n)) || !a.displace(n<<a.Shift) {
			return false
		}
	} else {
		if in.Op == ir.Mul {
			if bits.OnesCount64(uint64(n)) != 1 {
				return false
			}
			n = int64(bits.TrailingZeros64(uint64(n)))
		}
		const maxShift = 4
		if uint64(n) > maxShift || a.Shift+uint8(n) > maxShift {
			return false
		}
		a.Shift += uint8(n)
	}
	a.Index = in.Args[0]
	return true
}

// worthFolding reports whether an address is better made from the operands of v than from v. It is
// not if v was computed outside the current loop, or is wanted for more than addresses: either
// way, folding would only keep more values alive.
func (s *Selector) worthFolding(v ir.Value) bool {
	return s.InSameLoop(v) && (s.values[v].reg == 0 || s.IR.Op(v) == ir.Shl)
}

// displace adds n to the displacement, unless that would leave no room in 32 bits for the place of a slot or symbol.
func (a *Address) displace(n int64) bool {
	const limit = 1 << 28
	sum := int64(a.Disp) + n
	if n < -limit || n > limit || sum < -limit || sum > limit {
		return false
	}
	a.Disp = int32(sum)
	return true
}

// EmitMem is Emit for an instruction with an address, whose registers follow the given operands.
func (s *Selector) EmitMem(in Inst, a Address, operands ...Operand) {
	in.Mem = a.Mem
	s.Emit(in, operands...)
	if a.Kind == InRegister {
		s.addOperand(Use(s.Reg(a.Base)))
	}
	if a.Factored {
		s.addOperand(Use(s.Factor(a.Index)))
	} else if a.Indexed {
		s.addOperand(Use(s.Reg(a.Index)))
	}
}
