package x64

import (
	"sx/backend/abi"
	"sx/backend/x64/asm"
	"sx/ir"
)

// extendingLoads gives the instructions that load less than a register.
var extendingLoads = [ir.OpCount]asm.Op{
	ir.Load8S: asm.Movsx8, ir.Load8U: asm.Movzx8, ir.Load16S: asm.Movsx16, ir.Load16U: asm.Movzx16, ir.Load: asm.Movsx32,
}

func (s *selector) load(in *ir.Inst) {
	op, size := extendingLoads[in.Op], sizeOf(in.Type)
	if s.LoadsWithSign(s.Root) {
		size = asm.Quad
	} else if in.Op == ir.Load {
		op, _ = moves(in.Type)
	}
	s.unary(op, size, s.Result(), s.memory(in))
}

// accessSize returns the size of the load or store v of a scalar.
func (s *selector) accessSize(v ir.Value) asm.Size { return asm.Size(s.IR.AccessSize(v, abi.WordSize)) }

func (s *selector) store(in *ir.Inst) {
	size := s.accessSize(s.Root)
	value := s.LowBytes(in.Args[1], int(size))
	source := s.Inst(value)
	if source.Type.IsVector() {
		s.emit(inst(regRM, asm.MovupsTo, 0), s.memory(in), s.use(value))
		return
	}
	if source.Op == ir.Const && (size < asm.Quad || fitsInt32(source.Aux)) {
		s.emit(instImm(rmOnly, asm.MovImm, size, source.Aux), s.memory(in))
		return
	}
	if s.updateInPlace(in, value, size) {
		return
	}
	_, op := moves(source.Type)
	if x, _, ok := s.Match(value, ir.Bswap); ok && s.v3 && size == sizeOf(source.Type) {
		op, value = asm.MovbeTo, x
	}
	s.emit(inst(regRM, op, size), s.memory(in), s.use(value))
}

// updateInPlace emits a store of value as one instruction that changes memory, if value is
// arithmetic on what the same place held.
func (s *selector) updateInPlace(store *ir.Inst, value ir.Value, size asm.Size) bool {
	in := s.Inst(value)
	forms := &arithmetic[in.Op]
	if forms.toMemory == asm.Invalid || !s.Foldable(value) {
		return false
	}
	reloads := func(v ir.Value) bool {
		load := s.Inst(v)
		return load.Op.IsLoad() && load.Args[0] == store.Args[0] && load.Aux == store.Aux &&
			s.accessSize(v) == size && s.Foldable(v)
	}
	old, operand := in.Args[0], in.Args[1]
	if !reloads(old) {
		if old, operand = operand, old; !in.Op.IsCommutative() || !reloads(old) {
			return false
		}
	}
	if n, ok := s.immediate(operand); ok {
		s.emit(instImm(rmOnly, forms.immediate, size, n), s.memory(store))
	} else {
		s.emit(inst(regRM, forms.toMemory, size), s.memory(store), s.use(operand))
	}
	return true
}
