package abi

import "sx/ir"

// maxRecordInWords is the size above which copying a record to the stack as a block beats a move for each word.
const maxRecordInWords = 256

// placeSystemV passes a record in registers only if there are enough for all of it.
func (p *Placement) placeSystemV(param parameter) {
	r := param.Record
	if r == nil {
		p.add(param.whole(), slotSize(param.typ))
		return
	}
	if r.Size > maxRecordInWords {
		stack := p.reserve(AlignUp(r.Size, WordSize), max(WordSize, r.Align))
		p.Args = append(p.Args, Piece{Form: Block, Type: ir.Ptr, Reg: NoReg, Stack: stack, Param: param.index, Size: r.Size})
		return
	}
	start := len(p.Args)
	var small bool
	if p.Args, small = systemVParts(p.Args, r, param.index); small && p.inRegisters(p.Args[start:]) {
		return
	}
	p.Args = words(p.Args[:start], r, param.index)
	p.onStack(p.Args[start:], AlignUp(r.Size, WordSize), max(WordSize, r.Align))
}

// systemVParts appends a part for each "eightbyte" of a record, unless its class is MEMORY.
func systemVParts(parts []Piece, r *ir.Record, param int) (_ []Piece, inRegisters bool) {
	if r.Size > 2*WordSize {
		return parts, false
	}
	var integer, float [2]bool
	wide := false // a vector fills both eightbytes
	for _, field := range r.Fields {
		switch word := field.Offset / WordSize; {
		case field.Offset%field.Size != 0:
			return parts, false
		case field.Size == ir.VectorSize:
			wide = true
		case Class(field.Type) == GeneralRegs:
			integer[word] = true
		default:
			float[word] = true
		}
	}
	if wide && !integer[0] && !integer[1] && !float[1] {
		return append(parts, Piece{Form: Part, Type: ir.I64x2, Param: param, Size: ir.VectorSize}), true
	}
	for word := range integer {
		part := Piece{Form: Part, Param: param, Offset: word * WordSize, Size: min(WordSize, r.Size-word*WordSize)}
		switch {
		case integer[word]:
			part.Type = ir.I64
		case !float[word] && !wide:
			continue // padding, or past the end
		case part.Size == 4:
			part.Type = ir.F32
		default:
			part.Type = ir.F64
		}
		parts = append(parts, part)
	}
	return parts, true
}

// placeWin64 gives each of the first four parameters the register of its position, in either class.
func (p *Placement) placeWin64(param parameter) {
	piece := param.whole()
	if param.Record != nil {
		var buffer [1]Piece
		if parts, small := win64Parts(buffer[:0], param.Record, param.index); small {
			piece = parts[0]
		}
	}
	position := p.ints
	p.add(piece, slotSize(piece.Type))
	p.ints, p.floats = position+1, position+1

	// A variadic callee stores its integer registers to the shadow space, and reads floats from there.
	if regs := p.convention.intArgs; param.inVariadic && param.typ.IsFloat() && position < len(regs) {
		twin := param.bits()
		twin.Reg = regs[position]
		p.Args = append(p.Args, twin)
	}
}

// win64Parts appends the one part of a record that has the size of an integer. Any other goes by address.
func win64Parts(parts []Piece, r *ir.Record, param int) (_ []Piece, inRegisters bool) {
	switch r.Size {
	case 1, 2, 4, 8:
		return words(parts, r, param), true
	}
	return parts, false
}
