package abi

import (
	"sx/ir"
	"sx/ir/target"
)

// Placement says where the arguments and results of one signature travel. Caller and callee read
// the same one. Its storage is reused.
type Placement struct {
	Args    []Piece // by rising Param; those on the stack also by rising Stack
	Results []Piece // all in registers

	// StackSize is the number of bytes of arguments on the stack, the shadow space included.
	StackSize int

	// CountReg, unless it is NoReg, tells a variadic callee that Count vector registers are in use.
	CountReg Reg
	Count    int

	convention   *Convention
	ints, floats int // registers taken so far
}

// Piece is one scalar or vector on its way to or from a function.
type Piece struct {
	Form  Form
	Type  ir.Type // as it travels
	Reg   Reg     // NoReg if it is on the stack
	Stack int     // its distance from the stack pointer at the call

	Param        int // the parameter or result that it comes from
	Offset, Size int // the bytes of a record that a Part or Block carries
}

// Form says how a piece is made from its parameter.
type Form uint8

const (
	Whole         Form = iota // the value itself, which for a record is its address
	Bits                      // a float, as an integer with the same bits
	Part                      // some bytes of a record; the rest of Type is unspecified
	Block                     // the address of a whole record, whose bytes travel on the stack
	ResultAddress             // the first parameter once more, which x64 returns with a record in memory
)

// Place fills p with the placement of sig.
func (c *Convention) Place(sig *ir.Signature, p *Placement) {
	*p = Placement{Args: p.Args[:0], Results: p.Results[:0], StackSize: c.Shadow, CountReg: NoReg, convention: c}
	details := sig.C
	if details == nil {
		details = &plain
	}
	for i, t := range sig.Results {
		p.Results = append(p.Results, Piece{Type: t, Param: i})
	}
	for i, t := range sig.Params {
		param := parameter{index: i, typ: t, inVariadic: details.Variadic, unnamed: details.Variadic && i >= details.Fixed}
		if i < len(details.Params) {
			param.CParam = details.Params[i]
		}
		if i == 0 && details.Result != nil && p.placeRecordResult(details.Result) {
			continue
		}
		switch {
		case c.Target.Arch == target.ARM64:
			p.placeARM64(param)
		case c.Target.OS == target.Windows:
			p.placeWin64(param)
		default:
			p.placeSystemV(param)
		}
	}
	if details.Variadic && c.Target.Arch == target.X64 && c.Target.OS != target.Windows {
		p.CountReg, p.Count = rax, p.floats
	}

	p.ints, p.floats = 0, 0
	for i := range p.Results {
		p.Results[i].Reg = p.next(p.Results[i].Type, c.intResults, c.floatResults)
	}
}

var plain ir.CDetails

// parameter is all that a convention needs to know of one parameter.
type parameter struct {
	ir.CParam
	index      int
	typ        ir.Type
	inVariadic bool // the function has a "..."
	unnamed    bool // and this is one of the arguments that it stands for
}

func (param parameter) whole() Piece { return Piece{Type: param.typ, Param: param.index} }

func (param parameter) bits() Piece {
	piece := Piece{Form: Bits, Type: ir.I64, Param: param.index}
	if param.typ == ir.F32 {
		piece.Type = ir.I32
	}
	return piece
}

// placeRecordResult reports whether it has also dealt with the first parameter, which says where the result goes.
func (p *Placement) placeRecordResult(r *ir.Record) bool {
	var inRegisters bool
	switch t := p.convention.Target; {
	case t.Arch == target.ARM64:
		if p.Results, inRegisters = arm64Parts(p.Results, r, 0, true); !inRegisters {
			p.Args = append(p.Args, Piece{Type: ir.Ptr, Reg: x8})
		}
		return true
	case t.OS == target.Windows:
		p.Results, inRegisters = win64Parts(p.Results, r, 0)
	default:
		p.Results, inRegisters = systemVParts(p.Results, r, 0)
	}
	if !inRegisters {
		p.Results = append(p.Results, Piece{Form: ResultAddress, Type: ir.Ptr})
	}
	return inRegisters
}

// next takes the next register of t's class from the given ones, or returns NoReg.
func (p *Placement) next(t ir.Type, ints, floats []Reg) Reg {
	taken, regs := &p.ints, ints
	if Class(t) == VectorRegs {
		taken, regs = &p.floats, floats
	}
	if *taken >= len(regs) {
		return NoReg
	}
	*taken++
	return regs[*taken-1]
}

// add passes a piece in the next register of its class, or else in size bytes of the stack.
func (p *Placement) add(piece Piece, size int) {
	piece.Reg = p.next(piece.Type, p.convention.intArgs, p.convention.floatArgs)
	if piece.Reg == NoReg {
		piece.Stack = p.reserve(size, size)
	}
	p.Args = append(p.Args, piece)
}

// reserve sets aside bytes of the stack and returns their offset.
func (p *Placement) reserve(size, align int) int {
	offset := AlignUp(p.StackSize, align)
	p.StackSize = offset + size
	return offset
}

// inRegisters gives registers to all the parts, or reports that there are too few and takes none.
func (p *Placement) inRegisters(parts []Piece) bool {
	ints, floats := p.ints, p.floats
	for i := range parts {
		parts[i].Reg = p.next(parts[i].Type, p.convention.intArgs, p.convention.floatArgs)
		if parts[i].Reg == NoReg {
			p.ints, p.floats = ints, floats
			return false
		}
	}
	return true
}

// onStack lays out the parts of a record on the stack as they lie in memory.
func (p *Placement) onStack(parts []Piece, size, align int) {
	start := p.reserve(size, align)
	for i := range parts {
		parts[i].Reg, parts[i].Stack = NoReg, start+parts[i].Offset
	}
}

// words appends the parts that carry a record as 8-byte integers.
func words(parts []Piece, r *ir.Record, param int) []Piece {
	for offset := 0; offset < r.Size; offset += WordSize {
		parts = append(parts, Piece{Form: Part, Type: ir.I64, Param: param, Offset: offset, Size: min(WordSize, r.Size-offset)})
	}
	return parts
}

// WordSize is the size of a general register, and of a pointer.
const WordSize = 8

// slotSize is the room that a value takes where stack arguments are not packed.
func slotSize(t ir.Type) int { return max(WordSize, t.Size(WordSize)) }

// AlignUp returns the least multiple of align, a power of two, that is not below n.
func AlignUp(n, align int) int { return (n + align - 1) &^ (align - 1) }
