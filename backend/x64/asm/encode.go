package asm

import "encoding/binary"

const (
	operandSizePrefix = 0x66

	rex  = 0x40
	rexW = 8 // 64-bit operands
	rexR = 4 // the fourth bit of ModRM's reg
	rexX = 2 // of the index
	rexB = 1 // of the base
)

// Append adds the encoding of in to code.
func Append(code []byte, in *Inst) []byte {
	if in.Op == Invalid {
		panic("asm: an instruction has no operation")
	}
	f := &forms[in.Op]
	flags, opcode, immediate := f.flags, byte(f.code), in.ImmediateSize()
	if flags&byteForm != 0 && in.Size == Byte {
		opcode--
	} else if flags&immShort != 0 && immediate == 1 {
		opcode += 2
	}
	if flags&conditional != 0 {
		opcode += byte(in.Cond)
	}

	reg, rm := in.Reg, in.RM
	if flags&(extended|inOpcode|bare) != 0 {
		reg = Reg(flags & digitMask)
	}
	if flags&bare != 0 {
		rm = Direct(RAX)
	}
	extension := reg.high()*rexR | rm.Index.high()*rexX | rm.Base.high()*rexB
	if flags&sized != 0 && in.Size == Quad {
		extension |= rexW
	}
	if flags&vexOnly != 0 || in.VEX && flags&vector != 0 {
		code = appendVEX(code, f, extension, in.Third)
	} else {
		code = appendPrefixes(code, f, extension, in)
	}

	if flags&(inOpcode|bare) != 0 {
		code = append(code, opcode+rm.Base.low())
	} else {
		code = appendModRM(append(code, opcode), reg, rm)
	}
	for i := range immediate {
		code = append(code, byte(in.Imm>>(8*i)))
	}
	return code
}

// ImmediateSize is the number of bytes that follow the displacement in the encoding of in.
func (in *Inst) ImmediateSize() int {
	switch flags := forms[in.Op].flags; {
	case flags&(imm8|immSized|immFull) == 0:
		return 0
	case flags&imm8 != 0, flags&immShort != 0 && in.Imm == int64(int8(in.Imm)):
		return 1
	case flags&immFull != 0 || in.Size != Quad:
		return int(in.Size)
	case in.Imm != int64(int32(in.Imm)):
		panic("asm: the immediate of " + in.Op.String() + " does not fit in 32 bits")
	}
	return 4
}

// appendPrefixes adds all that comes before the opcode byte when there is no VEX prefix.
func appendPrefixes(code []byte, f *form, extension byte, in *Inst) []byte {
	if f.flags&sized != 0 && in.Size == Word {
		code = append(code, operandSizePrefix)
	}
	if prefix := byte(f.code >> 24); prefix != 0 {
		code = append(code, prefix)
	}
	if extension != 0 || namesLowByte(f.flags, in) {
		code = append(code, rex|extension)
	}
	switch escape := uint16(f.code >> 8); {
	case escape > 0xff:
		code = append(code, byte(escape>>8), byte(escape))
	case escape != 0:
		code = append(code, byte(escape))
	}
	return code
}

// namesLowByte reports whether in uses spl, bpl, sil or dil, whose numbers mean ah, ch, dh and bh
// unless there is a REX prefix.
func namesLowByte(flags formFlags, in *Inst) bool {
	bytes := flags&byteForm != 0 && in.Size == Byte
	return bytes && flags&extended == 0 && in.Reg >= RSP ||
		(bytes || flags&byteSource != 0) && !in.RM.Memory && in.RM.Base >= RSP
}

// appendVEX adds a VEX prefix for 128-bit operands. It stores its register bits inverted.
func appendVEX(code []byte, f *form, extension byte, extra Reg) []byte {
	if f.flags&third == 0 {
		extra = 0
	}
	last := byte(^extra&15) << 3
	switch byte(f.code >> 24) {
	case 0x66:
		last |= 1
	case 0xf3:
		last |= 2
	case 0xf2:
		last |= 3
	}
	var escape byte
	switch uint16(f.code >> 8) {
	case 0x0f:
		if extension&^rexR == 0 {
			return append(code, 0xc5, ^extension&rexR<<5|last)
		}
		escape = 1
	case 0x0f38:
		escape = 2
	case 0x0f3a:
		escape = 3
	}
	return append(code, 0xc4, ^extension<<5|escape, extension&rexW<<4|last)
}

// appendModRM adds the ModRM byte, and the SIB byte and displacement if rm needs them.
func appendModRM(code []byte, reg Reg, rm Operand) []byte {
	const (
		noDisp, disp8, disp32, direct = 0 << 6, 1 << 6, 2 << 6, 3 << 6

		// The numbers of rsp and rbp are escapes, which r12 and r13 share as bases.
		hasSIB, noIndex = 4, 4
		noBase          = 5
	)
	modRM := reg.low() << 3
	if !rm.Memory {
		return append(code, direct|modRM|rm.Base.low())
	}
	sib := byte(noIndex << 3)
	if rm.Index != None {
		if rm.Index == RSP || rm.Base == RIP {
			panic("asm: an address has an index that cannot be encoded")
		}
		sib = rm.Shift<<6 | rm.Index.low()<<3
	}
	switch rm.Base {
	case RIP:
		return appendInt32(append(code, modRM|noBase), rm.Disp)
	case None:
		return appendInt32(append(code, modRM|hasSIB, sib|noBase), rm.Disp)
	}

	mode := byte(disp32)
	if rm.Disp == 0 && rm.Base.low() != noBase {
		mode = noDisp
	} else if rm.Disp == int32(int8(rm.Disp)) {
		mode = disp8
	}
	if rm.Index != None || rm.Base.low() == hasSIB {
		code = append(code, mode|modRM|hasSIB, sib|rm.Base.low())
	} else {
		code = append(code, mode|modRM|rm.Base.low())
	}
	switch mode {
	case disp8:
		return append(code, byte(rm.Disp))
	case disp32:
		return appendInt32(code, rm.Disp)
	}
	return code
}

func appendInt32(code []byte, n int32) []byte {
	return binary.LittleEndian.AppendUint32(code, uint32(n))
}
