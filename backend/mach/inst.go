package mach

import (
	"sx/backend/abi"
	"sx/ir"
	"sx/link/object"
)

// Op is what a machine instruction does. Shared code makes the ones below, and every machine
// encodes them; a machine numbers its own from FirstOp.
type Op uint16

const (
	Invalid Op = iota

	// The allocator puts these five between any two instructions, so they must keep the condition
	// flags (or see that nothing reads them) and change no register that it allocates but their own.
	// Type is I64 for a general register, which is always moved and spilled whole.
	Move        // operand 0 = operand 1, two registers of one class
	Load        // operand 0 = the Type at Mem, which is InFrame, at any alignment
	Store       // the Type at Mem, which is InFrame, at any alignment = operand 0
	Const       // operand 0 = the constant of Type: the bits Imm as in ir.Const, or Func.Vectors[Imm]
	LoadAddress // operand 0 = the address Mem, which is InFrame or InSymbol and has no index

	// A call's other operands pin its arguments and results to their registers, and need no code.
	Call    // calls the symbol Mem.Symbol if Mem.Kind is InSymbol, else the address in operand 0
	Syscall // Linux: syscall, or svc #0

	CopyBlock // copies operand 2 bytes from operand 1 to operand 0, in the convention's BlockRegs if it has them

	Params   // defines the parameters that arrive in registers; gone before Encode
	Prologue // builds Func.Frame; starts a block, at most once on any path
	Epilogue // takes Func.Frame down; directly before a Return or TailCall where unwind tables are written

	// Terminators. A machine adds its own for ir.Branch and ir.Table.
	Jump     // to Succs[0]; needs no code if that block is next
	Return   // a bare ret
	TailCall // jumps to the symbol Mem.Symbol
	Fail     // calls the symbol Mem.Symbol, which never returns, from a block with no frame: it makes one of FailFrame bytes
	Trap     // stops the program

	FirstOp
)

// FailFrame is the size of the frame of a Fail: the return address, for a backtrace, and padding.
const FailFrame = 16

// Inst is one machine instruction, or a short sequence that must stay together. It holds no
// pointers. For a machine's own Op, shared code reads only Clobbers, Commutes and Mem.
type Inst struct {
	Op   Op
	Type ir.Type
	Cond uint8 // the machine's to use: a condition, a shift, a lane

	// Commutes says that operands 1 and 2 may change places. The allocator then lets operand 0,
	// which is a Reuse of 1, overwrite whichever of them is not needed afterwards.
	Commutes bool

	fails bool   // of a Call: it is cold and never returns
	count uint8  // of operands
	first uint32 // index into Func.operands

	Origin Origin
	Mem    Mem
	Imm    int64

	// Clobbers are destroyed after every use is read. A use or a definition may lie in one.
	Clobbers abi.RegSet
}

// FirstOperand returns the number of in's first operand. A function's operands are numbered
// from 0 up to Func.NumOperands, so a side table can describe them.
func (in *Inst) FirstOperand() int { return int(in.first) }

// MemKind says what an address is counted from.
type MemKind uint8

const (
	NoMem      MemKind = iota
	InRegister         // a base register
	InFrame            // the stack pointer plus Frame.Offset(Mem.Slot())
	InSymbol           // Mem.Symbol()
)

// Mem is the constant part of an address: base + index<<Shift + Disp. Its registers are the last
// operands of the instruction, the base before the index; Func.AddressRegs finds them.
type Mem struct {
	Kind    MemKind
	Indexed bool
	Shift   uint8
	Ref     uint32 // a Slot or an object.ID
	Disp    int32
}

// Slot returns the frame slot of an address that is InFrame.
func (m Mem) Slot() Slot { return Slot(m.Ref) }

// Symbol returns the symbol of an address that is InSymbol. An ir.Sym is its own object.ID.
func (m Mem) Symbol() object.ID { return object.ID(m.Ref) }

// VReg is a virtual register; 0 is none. Each is defined once, and that dominates its uses.
type VReg uint32

// Role says when an instruction reads or writes an operand.
type Role uint8

const (
	Read       Role = iota
	Write           // after every use is read, so it may share a register with one
	WriteEarly      // at any time, so it shares a register with no use
)

// Constraint says where an operand may be.
type Constraint uint8

const (
	AnyReg     Constraint = iota
	FixedReg              // Operand.Reg
	ReusedReg             // a Write to the register of the use numbered Operand.Reuses
	RegOrStack            // a Read that the instruction can take from a spill slot
)

// Operand is an instruction's use or definition of a virtual register.
type Operand struct {
	VReg       VReg
	Role       Role
	Constraint Constraint
	Reuses     uint8

	// Reg is the register once they are allocated. For one RegOrStack operand of an instruction it
	// may be abi.NoReg. The value is then at Func.SpillOffset, aligned to its size, or else it is a
	// constant float or vector, which the machine reads from the Pool.
	Reg abi.Reg
}

// Use reads v from any register of its class.
func Use(v VReg) Operand { return Operand{VReg: v} }

// UseFixed reads v from r.
func UseFixed(v VReg, r abi.Reg) Operand { return Operand{VReg: v, Constraint: FixedReg, Reg: r} }

// UseOrStack reads v from a register or from its spill slot.
func UseOrStack(v VReg) Operand { return Operand{VReg: v, Constraint: RegOrStack} }

// Def writes v to any register. Other things being equal, that is the register of the first use
// that is not needed afterwards.
func Def(v VReg) Operand { return Operand{VReg: v, Role: Write} }

// DefFixed writes v to r.
func DefFixed(v VReg, r abi.Reg) Operand {
	return Operand{VReg: v, Role: Write, Constraint: FixedReg, Reg: r}
}

// DefReuse writes v over operand number use, which is a plain Use. The
// allocator copies that first if it is needed later. Another use shares the register only if it reads the same VReg.
func DefReuse(v VReg, use int) Operand {
	return Operand{VReg: v, Role: Write, Constraint: ReusedReg, Reuses: uint8(use)}
}

// DefEarly writes v to a register that no other operand has. A scratch register is a DefEarly of
// a new VReg that nothing uses.
func DefEarly(v VReg) Operand { return Operand{VReg: v, Role: WriteEarly} }

// DefEarlyFixed writes v to r, which no other operand has.
func DefEarlyFixed(v VReg, r abi.Reg) Operand {
	return Operand{VReg: v, Role: WriteEarly, Constraint: FixedReg, Reg: r}
}
