package mach

import (
	"sx/backend/abi"
	"sx/ir"
	"sx/ir/table"
	"sx/link/object"
)

// Func is a function of machine instructions. Its storage is reused for the next function.
type Func struct {
	Convention *abi.Convention
	Optimise   bool // if not, each statement does its work before the next starts, as a debugger expects
	Rare       bool // it is seldom called, so its start is not worth aligning
	Insts      []Inst
	Blocks     []Block
	Loops      []Loop // by rising Header
	VRegs      []VRegData
	Vectors    [][ir.VectorSize]byte // of Const instructions
	Frame      Frame
	Pool       Pool

	// Order is the blocks to encode, the entry first. Finish sets it; no edge leaves it.
	Order []BlockID

	operands []Operand
	selected BlockID
	edges    []Edge // backs the Succs of added blocks
}

// BlockID is an index into Func.Blocks. Selection numbers blocks so that every edge but a back
// edge leads to a higher number, and the blocks of a loop are consecutive. The entry is 0.
type BlockID int32

// Block is a basic block.
type Block struct {
	Start, End int32 // its run of Func.Insts; the last is the terminator
	Params     []VReg
	Succs      []Edge
	Preds      []BlockID // one for each edge, rising; stale once registers are allocated
	Loop       LoopID    // the innermost one that holds it
	Weight     float32   // a guess at how often it runs in one call
	Cold       bool      // it rarely runs in a turn of its loop, or in a call if it is in none
	Remote     bool      // it is cold, or inside a loop that is rarely entered; so it is laid out last
	Align      bool      // a hot loop jumps back to it, so it is worth aligning; set by Finish
	OneWayIn   bool      // a single edge leads to it, so what an encoder knows there still holds; set by Finish
}

// Edge leads to a block, with a value for each of its parameters. Allocation turns those into moves.
type Edge struct {
	To   BlockID
	Args []VReg
}

// LoopID is an index into Func.Loops.
type LoopID int32

// NoLoop is the loop of a block that is in none.
const NoLoop LoopID = -1

// Loop is the blocks from Header up to, but not including, End.
type Loop struct {
	Header, End BlockID
	Parent      LoopID
}

// Contains reports whether b is in the loop, or in one nested in it.
func (l *Loop) Contains(b BlockID) bool { return l.Header <= b && b < l.End }

// VRegData describes a virtual register.
type VRegData struct {
	Type ir.Type

	// Leaf is set for a register that no instruction defines: ir.Const, ir.Addr or ir.Slot with Aux
	// as in the IR, or ir.Param for the stack argument at offset Aux. The allocator computes such a
	// value where it is wanted, and never spills it.
	Leaf ir.Op
	Slot Slot // where it is spilled
	Aux  int64
}

// Selected returns the number of blocks that selection made. Later ones were added on edges.
func (f *Func) Selected() BlockID { return f.selected }

// Code returns the instructions of b.
func (f *Func) Code(b BlockID) []Inst { return f.Insts[f.Blocks[b].Start:f.Blocks[b].End] }

// Operands returns the operands of in, which may be changed in place until more are made.
func (f *Func) Operands(in *Inst) []Operand {
	return f.operands[in.first : in.first+uint32(in.count)]
}

// NumOperands returns the number of operands in the whole function.
func (f *Func) NumOperands() int { return len(f.operands) }

// Reserve makes room for more instructions and operands.
func (f *Func) Reserve(insts, operands int) {
	f.Insts, f.operands = table.WithRoom(f.Insts, insts), table.WithRoom(f.operands, operands)
}

// WithOperands returns in with a copy of the given operands.
func (f *Func) WithOperands(in Inst, operands ...Operand) Inst {
	in.first, in.count = uint32(len(f.operands)), uint8(len(operands))
	f.operands = append(f.operands, operands...)
	return in
}

// AddressRegs returns the registers of in.Mem. The base is abi.NoReg unless the address is
// InRegister, and the index unless it is Indexed.
func (f *Func) AddressRegs(in *Inst) (base, index abi.Reg) {
	base, index = abi.NoReg, abi.NoReg
	last := in.first + uint32(in.count) - 1
	if in.Mem.Indexed {
		index = f.operands[last].Reg
		last--
	}
	if in.Mem.Kind == InRegister {
		base = f.operands[last].Reg
	}
	return base, index
}

// FrameOffset returns the distance from the stack pointer of an address that is InFrame, less its index.
func (f *Func) FrameOffset(m Mem) int { return f.Frame.Offset(m.Slot()) + int(m.Disp) }

// SpillOffset returns the distance from the stack pointer of an operand that has no register.
func (f *Func) SpillOffset(o Operand) int { return f.Frame.Offset(f.VRegs[o.VReg].Slot) }

// IsHeader reports whether a back edge leads to b.
func (f *Func) IsHeader(b BlockID) bool {
	loop := f.Blocks[b].Loop
	return loop != NoLoop && f.Loops[loop].Header == b
}

// NewVReg adds a virtual register.
func (f *Func) NewVReg(t ir.Type) VReg {
	f.VRegs = append(f.VRegs, VRegData{Type: t})
	return VReg(len(f.VRegs) - 1)
}

// AddEdgeBlock makes a block of f.Insts[start:] and a jump along an edge that left the block from.
func (f *Func) AddEdgeBlock(start int, from BlockID, edge Edge) BlockID {
	source, target := &f.Blocks[from], &f.Blocks[edge.To]
	loop := target.Loop
	if loop != NoLoop && !f.Loops[loop].Contains(from) {
		loop = f.Loops[loop].Parent
	}
	f.Insts = append(f.Insts, Inst{Op: Jump})
	f.edges = append(f.edges, edge)
	f.Blocks = table.Append(f.Blocks, Block{
		Start: int32(start), End: int32(len(f.Insts)), Succs: f.edges[len(f.edges)-1:],
		Loop: loop, Weight: min(source.Weight/float32(max(1, len(source.Succs))), target.Weight),
		Cold: source.Cold || target.Cold, Remote: source.Remote || target.Remote,
	})
	return BlockID(len(f.Blocks) - 1)
}

// replaceTerminator moves b to the end of Insts, where it has room for a longer ending.
func (f *Func) replaceTerminator(b BlockID, ending ...Inst) {
	code, start := f.Code(b), len(f.Insts)
	f.Insts = append(append(f.Insts, code[:len(code)-1]...), ending...)
	f.Blocks[b].Start, f.Blocks[b].End = int32(start), int32(len(f.Insts))
}

// Materialise returns the instruction that computes the leaf v in r.
func (f *Func) Materialise(v VReg, r abi.Reg) Inst {
	leaf := &f.VRegs[v]
	in := Inst{Op: LoadAddress, Type: leaf.Type}
	switch leaf.Leaf {
	case ir.Const:
		in.Op, in.Imm = Const, leaf.Aux
	case ir.Addr:
		in.Mem = Mem{Kind: InSymbol, Ref: uint32(leaf.Aux), Disp: int32(leaf.Aux >> 32)}
	case ir.Slot:
		in.Mem = Mem{Kind: InFrame, Ref: uint32(firstLocal) + uint32(leaf.Aux)}
	case ir.Param:
		in.Op, in.Mem = Load, Mem{Kind: InFrame, Ref: uint32(Incoming), Disp: int32(leaf.Aux)}
	}
	return f.WithOperands(in, DefFixed(v, r))
}

// Reset empties f for another function, whose constants go in the symbol pool.
func (f *Func) Reset(convention *abi.Convention, pool object.ID) {
	f.Convention = convention
	f.Insts, f.operands, f.Vectors = f.Insts[:0], f.operands[:0], f.Vectors[:0]
	f.Blocks, f.Loops, f.Order, f.edges = f.Blocks[:0], f.Loops[:0], f.Order[:0], f.edges[:0]
	f.VRegs = append(f.VRegs[:0], VRegData{})
	f.Frame.reset(convention.Chained)
	f.Pool.reset(pool)
}
