package asm

import (
	"encoding/binary"
	"math/bits"
)

// Instructions on 16 bytes of integers, whose size Lanes sets.
const (
	VAdd  Inst = 0x4e208400
	VSub  Inst = 0x6e208400
	VMul  Inst = 0x4e209c00
	VMla  Inst = 0x4e209400 // D += N*M
	VNeg  Inst = 0x6e20b800
	VSmin Inst = 0x4e206c00
	VUmin Inst = 0x6e206c00
	VSmax Inst = 0x4e206400
	VUmax Inst = 0x6e206400
	VCmeq Inst = 0x6e208c00
	VCmgt Inst = 0x4e203400
	VCmge Inst = 0x4e203c00
	VCmhi Inst = 0x6e203400
	VCmhs Inst = 0x6e203c00
	VSshl Inst = 0x4e204400 // a negative count shifts right
	VUshl Inst = 0x6e204400
	VUzp1 Inst = 0x4e001800 // the even lanes of N, then those of M
)

// Lanes sets the size of a lane in bytes.
func (i Inst) Lanes(size int) Inst { return i | unsigned(bits.TrailingZeros(uint(size)), 2, 22) }

// Instructions on bytes and bits.
const (
	VAnd Inst = 0x4e201c00
	VBic Inst = 0x4e601c00
	VOrr Inst = 0x4ea01c00
	VEor Inst = 0x6e201c00
	VNot Inst = 0x6e205800
	VBsl Inst = 0x6e601c00 // D = N where D is set, else M
	VBit Inst = 0x6ea01c00 // D = N where M is set
	VBif Inst = 0x6ee01c00 // D = N where M is clear
	VTbl Inst = 0x4e000000 // byte i of D = byte M[i] of N

	VCnt8  Inst = 0x0e205800 // counts the ones in each of the low 8 bytes
	VAddv8 Inst = 0x0e31b800 // sums the low 8 bytes
)

// Instructions on 16 bytes of floats, which may be Double.
const (
	VFadd   Inst = 0x4e20d400
	VFsub   Inst = 0x4ea0d400
	VFmul   Inst = 0x6e20dc00
	VFdiv   Inst = 0x6e20fc00
	VFabs   Inst = 0x4ea0f800
	VFneg   Inst = 0x6ea0f800
	VFsqrt  Inst = 0x6ea1f800
	VFrintn Inst = 0x4e218800
	VFrintm Inst = 0x4e219800
	VFrintp Inst = 0x4ea18800
	VFrintz Inst = 0x4ea19800
	VScvtf  Inst = 0x4e21d800
	VFcmeq  Inst = 0x4e20e400
	VFcmge  Inst = 0x6e20e400
	VFcmgt  Inst = 0x6ea0e400
)

// Shifts by a constant. The long ones widen the lower half of N's lanes, or the upper.
const (
	VShl    Inst = 0x4f005400
	VSshll  Inst = 0x0f00a400
	VUshll  Inst = 0x2f00a400
	VSshll2 Inst = 0x4f00a400
	VUshll2 Inst = 0x6f00a400

	VSshr Inst = 0x4f000400
	VUshr Inst = 0x6f000400
)

// Left shifts lanes of size bytes by less than their width.
func (i Inst) Left(size, count int) Inst { return i | unsigned(8*size+count, 7, 16) }

// Right shifts lanes of size bytes by at least one.
func (i Inst) Right(size, count int) Inst { return i | unsigned(16*size-count, 7, 16) }

// Instructions that name one Lane.
const (
	DupGeneral Inst = 0x4e000c00 // every lane of D = N
	DupLane    Inst = 0x4e000400 // every lane of D = the lane of N
	DupScalar  Inst = 0x5e000400 // the scalar D = the lane of N
	UmovW      Inst = 0x0e003c00 // the general D = the lane of N
	UmovX      Inst = 0x4e003c00
	InsGeneral Inst = 0x4e001c00 // the lane of D = N
	InsScalar  Inst = 0x6e000400 // the lane of D = the first lane of N
)

// Lane names a lane of size bytes.
func (i Inst) Lane(size, index int) Inst { return i | unsigned((2*index+1)*size, 5, 16) }

// VectorConstant returns the movi or mvni that puts these bytes in D, if there is one.
func VectorConstant(bytes [16]byte) (_ Inst, fits bool) {
	const inverting, words, halves, single = 1 << 29, 0 << 12, 8 << 12, 14 << 12
	movi := func(form Inst, n byte) Inst { return 0x4f000400 | form | Inst(n>>5)<<16 | Inst(n&31)<<5 }

	half := binary.LittleEndian.Uint64(bytes[:])
	if half != binary.LittleEndian.Uint64(bytes[8:]) {
		return 0, false
	}
	const lowBits = 0x0101010101010101
	if half == half&lowBits*0xff {
		var mask byte
		for i, b := range bytes[:8] {
			mask |= b & 1 << i
		}
		return movi(inverting|single, mask), true
	}
	if half == uint64(bytes[0])*lowBits {
		return movi(single, bytes[0]), true
	}
	// What is left is one byte in each lane of 16 or 32 bits, among zeros or among ones.
	form, lane := Inst(words), uint64(1<<32-1)
	if half == bits.RotateLeft64(half, 16) {
		form, lane = halves, 1<<16-1
	} else if half != bits.RotateLeft64(half, 32) {
		return 0, false
	}
	for range 2 {
		if position := bits.TrailingZeros64(half) / 8; half&lane>>(8*position) <= 0xff {
			return movi(form|Inst(position)<<13, byte(half>>(8*position))), true
		}
		form, half = form|inverting, ^half
	}
	return 0, false
}
