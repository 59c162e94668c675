package asm

// Op is a form of an instruction. A plain name takes a register and then an r/m operand; one that
// ends in To takes them the other way round, and one that ends in Imm takes r/m and an immediate.
type Op uint8

const (
	Invalid Op = iota

	Add
	AddTo
	AddImm
	Or
	OrTo
	OrImm
	And
	AndTo
	AndImm
	Sub
	SubTo
	SubImm
	Xor
	XorTo
	XorImm
	Cmp
	CmpImm
	AdcImm
	SbbImm
	TestTo
	TestImm

	Mov
	MovTo
	MovImm
	MovFull // RM is a register, and the immediate has its whole size
	Movzx8
	Movzx16
	Movsx8
	Movsx16
	Movsx32
	Movbe
	MovbeTo
	Lea
	Cmov
	Set

	Not
	Neg
	Imul
	ImulImm  // Reg = RM * Imm
	MulWide  // rdx:rax = rax * RM
	ImulWide // the same, signed
	Div
	Idiv
	Cdq // rdx = the sign of rax

	RorImm
	ShlImm
	ShrImm
	SarImm
	RolCL
	RorCL
	ShlCL
	ShrCL
	SarCL

	BtTo
	BtImm
	BtsTo
	BtrTo
	BtcTo
	Bsr
	Tzcnt
	Lzcnt
	Popcnt
	Bswap

	Andn // Reg = ^Third & RM
	Blsr // Third = RM & (RM - 1)
	Blsi // Third = RM & -RM
	Shlx // Reg = RM << Third
	Shrx
	Sarx
	Rorx

	Push
	Pop
	CallIndirect
	JmpIndirect
	Ret
	RepMovsb
	Syscall
	Ud2

	Movss
	MovssTo
	Movsd
	MovsdTo
	Movups
	MovupsTo
	Movaps
	Movd // with Size Quad, movq
	MovdTo

	Addss
	Addsd
	Addps
	Addpd
	Subss
	Subsd
	Subps
	Subpd
	Mulss
	Mulsd
	Mulps
	Mulpd
	Divss
	Divsd
	Divps
	Divpd
	Minss
	Minsd
	Minps
	Minpd
	Maxss
	Maxsd
	Maxps
	Maxpd
	Sqrtss
	Sqrtsd
	Sqrtps
	Sqrtpd
	Roundss
	Roundsd
	Roundps
	Roundpd
	Cmpss
	Cmpsd
	Cmpps
	Cmppd
	Ucomiss
	Ucomisd
	Andps
	Andnps
	Orps
	Xorps

	Cvtsi2ss
	Cvtsi2sd
	Cvttss2si
	Cvttsd2si
	Cvtss2sd
	Cvtsd2ss
	Cvtdq2ps

	Paddb
	Paddw
	Paddd
	Paddq
	Psubb
	Psubw
	Psubd
	Psubq
	Pmullw
	Pmulld
	Pand
	Pandn
	Por
	Pxor
	Pminsb
	Pminsw
	Pminsd
	Pminub
	Pminuw
	Pminud
	Pmaxsb
	Pmaxsw
	Pmaxsd
	Pmaxub
	Pmaxuw
	Pmaxud
	Pcmpeqb
	Pcmpeqw
	Pcmpeqd
	Pcmpeqq
	Pcmpgtb
	Pcmpgtw
	Pcmpgtd
	Pcmpgtq

	Psllw
	Pslld
	Psllq
	Psrlw
	Psrld
	Psrlq
	Psraw
	Psrad
	PsllwImm // with VEX, the result of these goes to Third
	PslldImm
	PsllqImm
	PsrlwImm
	PsrldImm
	PsrlqImm
	PsrawImm
	PsradImm

	Pshufb
	Pshufd
	Pshuflw
	Shufps
	Movlhps
	Insertps
	Pinsrb
	Pinsrw
	Pinsrd // with Size Quad, pinsrq
	PextrbTo
	PextrwTo
	PextrdTo // with Size Quad, pextrq
	Pmovsxbw
	Pmovsxwd
	Pmovsxdq
	Pmovzxbw
	Pmovzxwd
	Pmovzxdq
	Punpckhbw
	Punpckhwd
	Punpckhdq
	Packuswb
	Packusdw
	Blendv // VEX only, like those below; bits 4 to 7 of Imm number the register of the mask
	Pbroadcastb
	Pbroadcastw
	Pbroadcastd
	Pbroadcastq

	OpCount
)

func (op Op) String() string { return forms[op].name }
