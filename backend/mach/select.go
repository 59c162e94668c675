package mach

import (
	"slices"

	"sx/backend/abi"
	"sx/ir"
)

// Selector turns IR into machine instructions. It walks a function backwards, so it meets every
// use of a value before the value itself, and skips a value whose register nothing has asked for.
// A pattern therefore absorbs an operand simply by reading the operand's own operands instead.
type Selector struct {
	Module *ir.Module
	IR     *ir.Func // never changed
	Func   *Func
	Root   ir.Value // the instruction being selected

	// Repeating is set by a machine while it selects work that is also done elsewhere. Nothing is
	// Foldable then, since each copy would do that again.
	Repeating bool

	machine Machine
	options Options
	order   blockOrder
	values  []valueState // by ir.Value
	aliases []VReg       // by VReg: the register that stands for it, if any
	block   ir.Block
	edges   []Edge // backs every block's Succs
	vregs   []VReg // backs Params and Args
	preds   []BlockID
	succOf  []int32 // by BlockID, while a Table is selected: 1 + its index among the successors

	own, callee abi.Placement
	hasLocals   bool // the function uses a stack slot
	results     ir.Results
}

type valueState struct {
	reg     VReg
	factor  VReg // see Factor
	uses    uint32
	atEnd   uint32 // how many of the uses are at the end of the current block, while steps are sunk
	sunk    bool   // it was selected at an edge, not in its own place
	widened bool   // a Sext reads it
	writes  uint32 // how many instructions with an effect come before it in its block
}

// NewSelector returns a selector for the functions of m. Each goroutine needs its own.
func NewSelector(m *ir.Module, machine Machine, options Options) *Selector {
	return &Selector{Module: m, machine: machine, options: options}
}

// Inst returns the instruction that makes v.
func (s *Selector) Inst(v ir.Value) *ir.Inst { return &s.IR.Insts[v] }

// Reg returns the virtual register of v, to use or to define, and sees to it that v is computed.
// A leaf is computed by the allocator: at its use, or before a loop that has a register to spare.
func (s *Selector) Reg(v ir.Value) VReg {
	state := &s.values[v]
	if state.reg == 0 {
		in := &s.IR.Insts[v]
		state.reg = s.Func.NewVReg(in.Type)
		if in.Op.IsLeaf() {
			data := &s.Func.VRegs[state.reg]
			data.Leaf, data.Aux = in.Op, in.Aux
		}
	}
	return state.reg
}

// Factor is Reg for a product by a constant, less the power of two in that constant: x*3 of x*24.
// An address can shift that for nothing. A machine that asks for it defines it when it selects v.
func (s *Selector) Factor(v ir.Value) VReg {
	state := &s.values[v]
	if state.factor == 0 {
		state.factor = s.Temp(s.IR.Type(v))
	}
	return state.factor
}

// Wanted returns the registers that Reg and Factor have given for v so far, each 0 if none.
func (s *Selector) Wanted(v ir.Value) (whole, factor VReg) {
	return s.values[v].reg, s.values[v].factor
}

// Result returns the register that the root defines.
func (s *Selector) Result() VReg { return s.Reg(s.Root) }

// Unexpected panics, for a root that the machine has no instructions for.
func (s *Selector) Unexpected() {
	in := s.Inst(s.Root)
	panic("mach: cannot select " + in.Op.String() + "." + in.Type.String())
}

// Temp returns a new virtual register.
func (s *Selector) Temp(t ir.Type) VReg { return s.Func.NewVReg(t) }

// Constant returns a leaf that the IR does not have: a scalar, with bits as in ir.Const.
func (s *Selector) Constant(t ir.Type, bits int64) VReg { return s.leaf(ir.Const, t, bits) }

// VectorConstant is Constant for a vector.
func (s *Selector) VectorConstant(t ir.Type, bytes [ir.VectorSize]byte) VReg {
	s.Func.Vectors = append(s.Func.Vectors, bytes)
	return s.leaf(ir.Const, t, int64(len(s.Func.Vectors)-1))
}

// SymbolAddress returns a leaf that holds m, an address that is InSymbol and has no index.
func (s *Selector) SymbolAddress(m Mem) VReg {
	return s.leaf(ir.Addr, ir.Ptr, int64(m.Disp)<<32|int64(m.Ref))
}

// leaf shares a recent twin, so that a loop holds one register for the two.
func (s *Selector) leaf(op ir.Op, t ir.Type, aux int64) VReg {
	const recent = 32
	f, data := s.Func, VRegData{Type: t, Leaf: op, Aux: aux}
	start := max(0, len(f.VRegs)-recent)
	if i := slices.Index(f.VRegs[start:], data); i >= 0 {
		return VReg(start + i)
	}
	f.VRegs = append(f.VRegs, data)
	return VReg(len(f.VRegs) - 1)
}

// Alias defines the root, with no code, as whatever r holds: all 64 bits of a general register, a scalar
// float of the same type, or a whole vector. What the upper half of an I32's register holds is the
// machine's to decide, but C leaves it unspecified in parameters and the results of calls.
func (s *Selector) Alias(r VReg) {
	reg := s.Result()
	if missing := int(reg) + 1 - len(s.aliases); missing > 0 {
		s.aliases = append(s.aliases, make([]VReg, missing)...)
	}
	s.aliases[reg] = r
}

// Uses returns the number of operands and edge arguments that name v.
func (s *Selector) Uses(v ir.Value) int { return int(s.values[v].uses) }

// InLoop reports whether the instruction being selected lies in a loop.
func (s *Selector) InLoop() bool { return s.Func.Blocks[s.order.id[s.block]].Loop != NoLoop }

// InSameLoop reports whether v, which is no leaf, has the same innermost loop as the root, or none if that has none.
func (s *Selector) InSameLoop(v ir.Value) bool {
	return s.order.loops.Of(s.Inst(v).Block) == s.order.loops.Of(s.block)
}

// Emit adds an instruction, at the position of the one being selected.
func (s *Selector) Emit(in Inst, operands ...Operand) {
	root := &s.IR.Insts[s.Root]
	in.Origin = Origin{root.Pos, root.Inline}
	s.Func.Insts = append(s.Func.Insts, s.Func.WithOperands(in, operands...))
}

// addOperand gives the last instruction one more operand.
func (s *Selector) addOperand(o Operand) {
	f := s.Func
	f.operands = append(f.operands, o)
	f.Insts[len(f.Insts)-1].count++
}

// JumpTable returns the address of a table for the ir.Table being selected. Element i is 4 signed
// bytes: the distance from the start of the table to the code of target i.
func (s *Selector) JumpTable() Mem {
	pool, from := &s.Func.Pool, s.order.id[s.block]
	targets := s.IR.Blocks[s.block].Succs
	table := pool.reserve(4*len(targets), 4)

	// Equal edges become one, which leaves the allocator fewer to resolve.
	block := &s.Func.Blocks[from]
	distinct := block.Succs[:0]
	for i, edge := range block.Succs {
		index := &s.succOf[edge.To]
		isEqual := func(other Edge) bool { return other.To == edge.To && slices.Equal(other.Args, edge.Args) }
		if *index == 0 || !isEqual(distinct[*index-1]) {
			const searched = 16 // the default's edge, which recurs most, comes early
			if *index = int32(1 + slices.IndexFunc(distinct[:min(len(distinct), searched)], isEqual)); *index == 0 {
				distinct = append(distinct, edge)
				*index = int32(len(distinct))
			}
		}
		pool.entries = append(pool.entries, tableEntry{table, table + 4*int32(i), from, *index - 1})
	}
	block.Succs = distinct
	for _, edge := range distinct {
		s.succOf[edge.To] = 0
	}
	return pool.address(table)
}
