package asm

// Scalar float instructions work on 32 bits unless Double.
const (
	Fadd     Inst = 0x1e202800
	Fsub     Inst = 0x1e203800
	Fmul     Inst = 0x1e200800
	Fnmul    Inst = 0x1e208800
	Fdiv     Inst = 0x1e201800
	Fabd     Inst = 0x7ea0d400 // the absolute difference
	Fabs     Inst = 0x1e20c000
	Fneg     Inst = 0x1e214000
	Fsqrt    Inst = 0x1e21c000
	Frintn   Inst = 0x1e244000
	Frintp   Inst = 0x1e24c000
	Frintm   Inst = 0x1e254000
	Frintz   Inst = 0x1e25c000
	Fcmp     Inst = 0x1e202000 // has no D
	FcmpZero Inst = 0x1e202008 // has only N

	FcvtDFromS Inst = 0x1e22c000 // fcvt d, s
	FcvtSFromD Inst = 0x1e624000 // fcvt s, d
)

// These also have a general register, which may be Wide.
const (
	Scvtf         Inst = 0x1e220000
	Ucvtf         Inst = 0x1e230000
	Fcvtzs        Inst = 0x1e380000
	Fcvtzu        Inst = 0x1e390000
	FmovToGeneral Inst = 0x1e260000
	FmovToFloat   Inst = 0x1e270000
)

// Double chooses 64-bit floats, or lanes of them, over 32-bit ones.
func (i Inst) Double(double bool) Inst { return i | flag(double, 22) }

// FloatConstant returns the fmov that puts the float with these bits in D, if it has no more than
// three bits of exponent and four of fraction.
func FloatConstant(bits uint64, double bool) (_ Inst, fits bool) {
	width, dropped := 32, 19
	if double {
		width, dropped = 64, 48
	}
	// The exponent's upper bits must be a one and then zeros, or a zero and then ones.
	size := width - 1 - (dropped + 6)
	upper, half := bits>>(dropped+6)&(1<<size-1), uint64(1)<<(size-1)
	short := Inst(bits>>(width-1)&1)<<7 | Inst(bits>>dropped)&0x7f
	return Inst(0x1e201000).Double(double) | short<<13, bits&(1<<dropped-1) == 0 && (upper == half || upper == half-1)
}
