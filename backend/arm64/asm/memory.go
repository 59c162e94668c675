package asm

// Access is a load or store of D that has no addressing mode yet. The base register is N.
type Access uint32

const (
	Strb   Access = 0x38000000
	Strh   Access = 0x78000000
	StrW   Access = 0xb8000000
	StrX   Access = 0xf8000000
	StrS   Access = 0xbc000000
	StrD   Access = 0xfc000000
	StrQ   Access = 0x3c800000
	Ldrb   Access = 0x38400000
	Ldrh   Access = 0x78400000
	LdrW   Access = 0xb8400000
	LdrX   Access = 0xf8400000
	LdrS   Access = 0xbc400000
	LdrD   Access = 0xfc400000
	LdrQ   Access = 0x3cc00000
	LdrsbW Access = 0x38c00000
	LdrshW Access = 0x78c00000
	LdrsbX Access = 0x38800000
	LdrshX Access = 0x78800000
	Ldrsw  Access = 0xb8800000
)

// Adrp puts the address of a 4 KiB page in D. The linker fills in which.
const Adrp Inst = 0x90000000

// Size returns the number of bytes that a touches.
func (a Access) Size() int {
	if a == LdrQ || a == StrQ {
		return 16
	}
	return 1 << (a >> 30)
}

// IsStore reports whether a writes memory.
func (a Access) IsStore() bool { return a>>22&3 == 0 || a == StrQ }

// Mode says what happens to the base register of an address with an offset.
type Mode uint8

const (
	PostIndex Mode = iota + 1 // the offset is added to it after the access
	Offset                    // nothing
	PreIndex                  // the offset is added to it before the access
)

// Reaches reports whether an access of size bytes can lie at an offset from its base.
func Reaches(offset, size int) bool { return fitsScaled(offset, size) || fitsSigned(offset, 9) }

func fitsScaled(offset, size int) bool { return offset&(size-1) == 0 && uint(offset) < uint(size)<<12 }

// CanStep reports whether a single access can add offset to its base.
func CanStep(offset int) bool { return fitsSigned(offset, 9) }

// At gives a an offset from its base.
func (a Access) At(mode Mode, offset int) Inst {
	switch size := a.Size(); {
	case mode != Offset:
		return Inst(a) | signed(offset, 9, 12) | Inst(mode)<<10
	case fitsScaled(offset, size):
		return Inst(a) | 1<<24 | Inst(offset/size)<<10
	}
	return Inst(a) | signed(offset, 9, 12)
}

// Indexed adds M to the base, extended by UXTW, SXTW or UXTX, and if scaled times the access's size.
func (a Access) Indexed(x Extension, scaled bool) Inst {
	return Inst(a) | 0x200800 | Inst(x)<<13 | flag(scaled, 12)
}

// CanPair reports whether one instruction can do a at an offset, and again just after.
func (a Access) CanPair(offset int) bool {
	size := a.Size()
	return size >= 4 && offset&(size-1) == 0 && fitsSigned(offset/size, 7)
}

// Pair returns the instruction that does a with D at an offset, and with A just after.
func (a Access) Pair(mode Mode, offset int) Inst {
	if !a.CanPair(offset) {
		panic("asm: no pair has this size and offset")
	}
	const vector = 1 << 26
	kind := Inst(0)
	switch a {
	case Ldrsw, LdrD, StrD:
		kind = 1
	case LdrX, StrX, LdrQ, StrQ:
		kind = 2
	}
	return 0x28000000 | kind<<30 | Inst(a)&vector | Inst(mode)<<23 | flag(!a.IsStore(), 22) | signed(offset/a.Size(), 7, 15)
}
