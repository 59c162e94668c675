package asm

// Always is the condition of a plain jump. Only AppendJump and JumpSize take it.
const Always Cond = 16

// JumpSize is the length of a jump. A short one reaches 128 bytes back and 127 ahead of its end.
func JumpSize(cond Cond, short bool) int {
	switch {
	case short:
		return 2
	case cond == Always:
		return 5
	}
	return 6
}

// AppendJump adds a jump, taken if cond holds, to a place at some distance from the jump's end.
func AppendJump(code []byte, cond Cond, short bool, distance int32) []byte {
	switch {
	case short && distance != int32(int8(distance)):
		panic("asm: a short jump is out of reach")
	case short && cond == Always:
		return append(code, 0xeb, byte(distance))
	case short:
		return append(code, 0x70+byte(cond), byte(distance))
	case cond == Always:
		return appendInt32(append(code, 0xe9), distance)
	}
	return appendInt32(append(code, 0x0f, 0x80+byte(cond)), distance)
}

// AppendCall adds a call of a place at some distance from the call's end.
func AppendCall(code []byte, distance int32) []byte { return appendInt32(append(code, 0xe8), distance) }

// nops holds, by length, the single instructions that every processor decodes at full speed.
var nops = [...]string{
	1:  "\x90",
	2:  "\x66\x90",
	3:  "\x0f\x1f\x00",
	4:  "\x0f\x1f\x40\x00",
	5:  "\x0f\x1f\x44\x00\x00",
	6:  "\x66\x0f\x1f\x44\x00\x00",
	7:  "\x0f\x1f\x80\x00\x00\x00\x00",
	8:  "\x0f\x1f\x84\x00\x00\x00\x00\x00",
	9:  "\x66\x0f\x1f\x84\x00\x00\x00\x00\x00",
	10: "\x66\x2e\x0f\x1f\x84\x00\x00\x00\x00\x00",
}

// AppendNops adds size bytes that do nothing, in as few instructions as it can.
func AppendNops(code []byte, size int) []byte {
	for size > 0 {
		nop := nops[min(size, len(nops)-1)]
		code, size = append(code, nop...), size-len(nop)
	}
	return code
}
