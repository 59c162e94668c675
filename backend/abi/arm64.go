package abi

import (
	"sx/ir"
	"sx/ir/target"
)

// placeARM64 follows AAPCS64, with these departures. Apple packs named arguments on the stack,
// and puts all unnamed ones there. Windows uses no vector register for a variadic function.
func (p *Placement) placeARM64(param parameter) {
	c := p.convention
	apple := c.Target.OS == target.MacOS
	packed := apple && !param.unnamed
	integersOnly := c.Target.OS == target.Windows && param.inVariadic
	if apple && param.unnamed {
		p.ints, p.floats = len(c.intArgs), len(c.floatArgs)
	}

	start, small := len(p.Args), false
	if param.Record != nil {
		p.Args, small = arm64Parts(p.Args, param.Record, param.index, !integersOnly)
	}
	switch parts := p.Args[start:]; {
	case !small && integersOnly && param.typ.IsFloat():
		p.add(param.bits(), WordSize)
	case !small && packed && param.Size != 0:
		p.add(param.whole(), param.Size)
	case !small && packed:
		p.add(param.whole(), param.typ.Size(WordSize))
	case !small:
		p.add(param.whole(), slotSize(param.typ))
	case len(parts) == 0:
	case Class(parts[0].Type) == VectorRegs:
		if !p.inRegisters(parts) {
			p.floats = len(c.floatArgs)
			align := parts[0].Size
			if !packed {
				align = max(align, WordSize)
			}
			p.onStack(parts, AlignUp(param.Record.Size, align), align)
		}
	default:
		align := max(WordSize, param.Record.Align)
		if !apple {
			p.ints = AlignUp(p.ints, align/WordSize)
		}
		if integersOnly && p.ints == len(c.intArgs)-1 { // it may straddle the last register and the stack
			p.inRegisters(parts[:1])
			for i := 1; i < len(parts); i++ {
				parts[i].Reg, parts[i].Stack = NoReg, p.reserve(WordSize, WordSize)
			}
		} else if !p.inRegisters(parts) {
			p.ints = len(c.intArgs)
			p.onStack(parts, len(parts)*WordSize, align)
		}
	}
}

// arm64Parts appends the parts of a record that travels by value. A larger one goes by address.
func arm64Parts(parts []Piece, r *ir.Record, param int, useVectorRegs bool) (_ []Piece, byValue bool) {
	if member := homogeneousMember(r); member != ir.Void && useVectorRegs {
		size := member.Size(WordSize)
		for offset := 0; offset < r.Size; offset += size {
			parts = append(parts, Piece{Form: Part, Type: member, Param: param, Offset: offset, Size: size})
		}
		return parts, true
	}
	if r.Size > 2*WordSize {
		return parts, false
	}
	return words(parts, r, param), true
}

// homogeneousMember returns the type of the members of a record that is nothing but one to four
// floats of one type, or vectors of one size. For any other record it returns Void.
func homogeneousMember(r *ir.Record) ir.Type {
	const maxMembers = 4
	if len(r.Fields) == 0 || r.Size > maxMembers*r.Fields[0].Size {
		return ir.Void
	}
	first, filled := r.Fields[0], 0
	for _, field := range r.Fields {
		alike := field.Size == first.Size && field.Type.IsVector() == first.Type.IsVector()
		if Class(field.Type) != VectorRegs || !alike || field.Offset%field.Size != 0 {
			return ir.Void
		}
		filled |= 1 << (field.Offset / field.Size)
	}
	switch {
	case filled != 1<<(r.Size/first.Size)-1:
		return ir.Void
	case first.Size == 4:
		return ir.F32
	case first.Size == 8:
		return ir.F64
	}
	return first.Type
}
