package asm

// form says how an Op is encoded.
type form struct {
	name string
	// code is the opcode as the manual writes it: 0xPP_EEEE_OO is the mandatory prefix PP,
	// the escape EEEE (none, 0f, 0f38 or 0f3a) and the opcode byte OO.
	code  uint32
	flags formFlags
}

type formFlags uint32

const (
	digitMask formFlags = 7 // the opcode's extension, if extended

	extended    formFlags = 4 << iota // the reg field of ModRM is part of the opcode
	sized                             // Size picks the operand size
	byteForm                          // with Size Byte, the opcode is one less
	byteSource                        // RM is a byte, whatever the Size
	conditional                       // Cond is added to the opcode
	inOpcode                          // the register RM is added to the opcode, and there is no ModRM
	bare                              // there are no operands

	imm8     // one byte of immediate
	immSized // an immediate of the operand size, but 4 bytes for Quad
	immShort // the opcode plus 2 takes a sign-extended byte instead
	immFull  // an immediate of the operand size, even for Quad

	vector  // there is a VEX form
	vexOnly // there is no other
	third   // the VEX form has one more register

	integer    = sized | byteForm
	arithmetic = integer | immSized | immShort
	twoSources = vector | third
	bmi        = sized | vexOnly | third
)

const (
	digit0 = extended | iota
	digit1
	digit2
	digit3
	digit4
	digit5
	digit6
	digit7
)

var forms = [OpCount]form{
	Invalid: {name: "invalid"},

	Add:     {"add", 0x03, integer},
	AddTo:   {"add", 0x01, integer},
	AddImm:  {"add", 0x81, arithmetic | digit0},
	Or:      {"or", 0x0b, integer},
	OrTo:    {"or", 0x09, integer},
	OrImm:   {"or", 0x81, arithmetic | digit1},
	And:     {"and", 0x23, integer},
	AndTo:   {"and", 0x21, integer},
	AndImm:  {"and", 0x81, arithmetic | digit4},
	Sub:     {"sub", 0x2b, integer},
	SubTo:   {"sub", 0x29, integer},
	SubImm:  {"sub", 0x81, arithmetic | digit5},
	Xor:     {"xor", 0x33, integer},
	XorTo:   {"xor", 0x31, integer},
	XorImm:  {"xor", 0x81, arithmetic | digit6},
	Cmp:     {"cmp", 0x3b, integer},
	CmpImm:  {"cmp", 0x81, arithmetic | digit7},
	AdcImm:  {"adc", 0x81, arithmetic | digit2},
	SbbImm:  {"sbb", 0x81, arithmetic | digit3},
	TestTo:  {"test", 0x85, integer},
	TestImm: {"test", 0xf7, integer | immSized | digit0},

	Mov:     {"mov", 0x8b, integer},
	MovTo:   {"mov", 0x89, integer},
	MovImm:  {"mov", 0xc7, integer | immSized | digit0},
	MovFull: {"mov", 0xb8, sized | inOpcode | immFull},
	Movzx8:  {"movzx", 0x0f_b6, sized | byteSource},
	Movzx16: {"movzx", 0x0f_b7, sized},
	Movsx8:  {"movsx", 0x0f_be, sized | byteSource},
	Movsx16: {"movsx", 0x0f_bf, sized},
	Movsx32: {"movsxd", 0x63, sized},
	Movbe:   {"movbe", 0x0f38_f0, sized},
	MovbeTo: {"movbe", 0x0f38_f1, sized},
	Lea:     {"lea", 0x8d, sized},
	Cmov:    {"cmov", 0x0f_40, sized | conditional},
	Set:     {"set", 0x0f_90, conditional | byteSource | digit0},

	Not:      {"not", 0xf7, integer | digit2},
	Neg:      {"neg", 0xf7, integer | digit3},
	Imul:     {"imul", 0x0f_af, sized},
	ImulImm:  {"imul", 0x69, sized | immSized | immShort},
	MulWide:  {"mul", 0xf7, integer | digit4},
	ImulWide: {"imul", 0xf7, integer | digit5},
	Div:      {"div", 0xf7, integer | digit6},
	Idiv:     {"idiv", 0xf7, integer | digit7},
	Cdq:      {"cdq", 0x99, sized | bare},

	RorImm: {"ror", 0xc1, integer | imm8 | digit1},
	ShlImm: {"shl", 0xc1, integer | imm8 | digit4},
	ShrImm: {"shr", 0xc1, integer | imm8 | digit5},
	SarImm: {"sar", 0xc1, integer | imm8 | digit7},
	RolCL:  {"rol", 0xd3, integer | digit0},
	RorCL:  {"ror", 0xd3, integer | digit1},
	ShlCL:  {"shl", 0xd3, integer | digit4},
	ShrCL:  {"shr", 0xd3, integer | digit5},
	SarCL:  {"sar", 0xd3, integer | digit7},

	BtTo:   {"bt", 0x0f_a3, sized},
	BtImm:  {"bt", 0x0f_ba, sized | imm8 | digit4},
	BtsTo:  {"bts", 0x0f_ab, sized},
	BtrTo:  {"btr", 0x0f_b3, sized},
	BtcTo:  {"btc", 0x0f_bb, sized},
	Bsr:    {"bsr", 0x0f_bd, sized},
	Tzcnt:  {"tzcnt", 0xf3_000f_bc, sized},
	Lzcnt:  {"lzcnt", 0xf3_000f_bd, sized},
	Popcnt: {"popcnt", 0xf3_000f_b8, sized},
	Bswap:  {"bswap", 0x0f_c8, sized | inOpcode},

	Andn: {"andn", 0x0f38_f2, bmi},
	Blsr: {"blsr", 0x0f38_f3, bmi | digit1},
	Blsi: {"blsi", 0x0f38_f3, bmi | digit3},
	Shlx: {"shlx", 0x66_0f38_f7, bmi},
	Shrx: {"shrx", 0xf2_0f38_f7, bmi},
	Sarx: {"sarx", 0xf3_0f38_f7, bmi},
	Rorx: {"rorx", 0xf2_0f3a_f0, sized | vexOnly | imm8},

	Push:         {"push", 0x50, inOpcode},
	Pop:          {"pop", 0x58, inOpcode},
	CallIndirect: {"call", 0xff, digit2},
	JmpIndirect:  {"jmp", 0xff, digit4},
	Ret:          {"ret", 0xc3, bare},
	RepMovsb:     {"rep movsb", 0xf3_0000_a4, bare},
	Syscall:      {"syscall", 0x0f_05, bare},
	Ud2:          {"ud2", 0x0f_0b, bare},

	Movss:    {"movss", 0xf3_000f_10, vector},
	MovssTo:  {"movss", 0xf3_000f_11, vector},
	Movsd:    {"movsd", 0xf2_000f_10, vector},
	MovsdTo:  {"movsd", 0xf2_000f_11, vector},
	Movups:   {"movups", 0x0f_10, vector},
	MovupsTo: {"movups", 0x0f_11, vector},
	Movaps:   {"movaps", 0x0f_28, vector},
	Movd:     {"movd", 0x66_000f_6e, vector | sized},
	MovdTo:   {"movd", 0x66_000f_7e, vector | sized},

	Addss:   {"addss", 0xf3_000f_58, twoSources},
	Addsd:   {"addsd", 0xf2_000f_58, twoSources},
	Addps:   {"addps", 0x0f_58, twoSources},
	Addpd:   {"addpd", 0x66_000f_58, twoSources},
	Subss:   {"subss", 0xf3_000f_5c, twoSources},
	Subsd:   {"subsd", 0xf2_000f_5c, twoSources},
	Subps:   {"subps", 0x0f_5c, twoSources},
	Subpd:   {"subpd", 0x66_000f_5c, twoSources},
	Mulss:   {"mulss", 0xf3_000f_59, twoSources},
	Mulsd:   {"mulsd", 0xf2_000f_59, twoSources},
	Mulps:   {"mulps", 0x0f_59, twoSources},
	Mulpd:   {"mulpd", 0x66_000f_59, twoSources},
	Divss:   {"divss", 0xf3_000f_5e, twoSources},
	Divsd:   {"divsd", 0xf2_000f_5e, twoSources},
	Divps:   {"divps", 0x0f_5e, twoSources},
	Divpd:   {"divpd", 0x66_000f_5e, twoSources},
	Minss:   {"minss", 0xf3_000f_5d, twoSources},
	Minsd:   {"minsd", 0xf2_000f_5d, twoSources},
	Minps:   {"minps", 0x0f_5d, twoSources},
	Minpd:   {"minpd", 0x66_000f_5d, twoSources},
	Maxss:   {"maxss", 0xf3_000f_5f, twoSources},
	Maxsd:   {"maxsd", 0xf2_000f_5f, twoSources},
	Maxps:   {"maxps", 0x0f_5f, twoSources},
	Maxpd:   {"maxpd", 0x66_000f_5f, twoSources},
	Sqrtss:  {"sqrtss", 0xf3_000f_51, twoSources},
	Sqrtsd:  {"sqrtsd", 0xf2_000f_51, twoSources},
	Sqrtps:  {"sqrtps", 0x0f_51, vector},
	Sqrtpd:  {"sqrtpd", 0x66_000f_51, vector},
	Roundss: {"roundss", 0x66_0f3a_0a, twoSources | imm8},
	Roundsd: {"roundsd", 0x66_0f3a_0b, twoSources | imm8},
	Roundps: {"roundps", 0x66_0f3a_08, vector | imm8},
	Roundpd: {"roundpd", 0x66_0f3a_09, vector | imm8},
	Cmpss:   {"cmpss", 0xf3_000f_c2, twoSources | imm8},
	Cmpsd:   {"cmpsd", 0xf2_000f_c2, twoSources | imm8},
	Cmpps:   {"cmpps", 0x0f_c2, twoSources | imm8},
	Cmppd:   {"cmppd", 0x66_000f_c2, twoSources | imm8},
	Ucomiss: {"ucomiss", 0x0f_2e, vector},
	Ucomisd: {"ucomisd", 0x66_000f_2e, vector},
	Andps:   {"andps", 0x0f_54, twoSources},
	Andnps:  {"andnps", 0x0f_55, twoSources},
	Orps:    {"orps", 0x0f_56, twoSources},
	Xorps:   {"xorps", 0x0f_57, twoSources},

	Cvtsi2ss:  {"cvtsi2ss", 0xf3_000f_2a, twoSources | sized},
	Cvtsi2sd:  {"cvtsi2sd", 0xf2_000f_2a, twoSources | sized},
	Cvttss2si: {"cvttss2si", 0xf3_000f_2c, vector | sized},
	Cvttsd2si: {"cvttsd2si", 0xf2_000f_2c, vector | sized},
	Cvtss2sd:  {"cvtss2sd", 0xf3_000f_5a, twoSources},
	Cvtsd2ss:  {"cvtsd2ss", 0xf2_000f_5a, twoSources},
	Cvtdq2ps:  {"cvtdq2ps", 0x0f_5b, vector},

	Paddb:   {"paddb", 0x66_000f_fc, twoSources},
	Paddw:   {"paddw", 0x66_000f_fd, twoSources},
	Paddd:   {"paddd", 0x66_000f_fe, twoSources},
	Paddq:   {"paddq", 0x66_000f_d4, twoSources},
	Psubb:   {"psubb", 0x66_000f_f8, twoSources},
	Psubw:   {"psubw", 0x66_000f_f9, twoSources},
	Psubd:   {"psubd", 0x66_000f_fa, twoSources},
	Psubq:   {"psubq", 0x66_000f_fb, twoSources},
	Pmullw:  {"pmullw", 0x66_000f_d5, twoSources},
	Pmulld:  {"pmulld", 0x66_0f38_40, twoSources},
	Pand:    {"pand", 0x66_000f_db, twoSources},
	Pandn:   {"pandn", 0x66_000f_df, twoSources},
	Por:     {"por", 0x66_000f_eb, twoSources},
	Pxor:    {"pxor", 0x66_000f_ef, twoSources},
	Pminsb:  {"pminsb", 0x66_0f38_38, twoSources},
	Pminsw:  {"pminsw", 0x66_000f_ea, twoSources},
	Pminsd:  {"pminsd", 0x66_0f38_39, twoSources},
	Pminub:  {"pminub", 0x66_000f_da, twoSources},
	Pminuw:  {"pminuw", 0x66_0f38_3a, twoSources},
	Pminud:  {"pminud", 0x66_0f38_3b, twoSources},
	Pmaxsb:  {"pmaxsb", 0x66_0f38_3c, twoSources},
	Pmaxsw:  {"pmaxsw", 0x66_000f_ee, twoSources},
	Pmaxsd:  {"pmaxsd", 0x66_0f38_3d, twoSources},
	Pmaxub:  {"pmaxub", 0x66_000f_de, twoSources},
	Pmaxuw:  {"pmaxuw", 0x66_0f38_3e, twoSources},
	Pmaxud:  {"pmaxud", 0x66_0f38_3f, twoSources},
	Pcmpeqb: {"pcmpeqb", 0x66_000f_74, twoSources},
	Pcmpeqw: {"pcmpeqw", 0x66_000f_75, twoSources},
	Pcmpeqd: {"pcmpeqd", 0x66_000f_76, twoSources},
	Pcmpeqq: {"pcmpeqq", 0x66_0f38_29, twoSources},
	Pcmpgtb: {"pcmpgtb", 0x66_000f_64, twoSources},
	Pcmpgtw: {"pcmpgtw", 0x66_000f_65, twoSources},
	Pcmpgtd: {"pcmpgtd", 0x66_000f_66, twoSources},
	Pcmpgtq: {"pcmpgtq", 0x66_0f38_37, twoSources},

	Psllw:    {"psllw", 0x66_000f_f1, twoSources},
	Pslld:    {"pslld", 0x66_000f_f2, twoSources},
	Psllq:    {"psllq", 0x66_000f_f3, twoSources},
	Psrlw:    {"psrlw", 0x66_000f_d1, twoSources},
	Psrld:    {"psrld", 0x66_000f_d2, twoSources},
	Psrlq:    {"psrlq", 0x66_000f_d3, twoSources},
	Psraw:    {"psraw", 0x66_000f_e1, twoSources},
	Psrad:    {"psrad", 0x66_000f_e2, twoSources},
	PsllwImm: {"psllw", 0x66_000f_71, twoSources | imm8 | digit6},
	PslldImm: {"pslld", 0x66_000f_72, twoSources | imm8 | digit6},
	PsllqImm: {"psllq", 0x66_000f_73, twoSources | imm8 | digit6},
	PsrlwImm: {"psrlw", 0x66_000f_71, twoSources | imm8 | digit2},
	PsrldImm: {"psrld", 0x66_000f_72, twoSources | imm8 | digit2},
	PsrlqImm: {"psrlq", 0x66_000f_73, twoSources | imm8 | digit2},
	PsrawImm: {"psraw", 0x66_000f_71, twoSources | imm8 | digit4},
	PsradImm: {"psrad", 0x66_000f_72, twoSources | imm8 | digit4},

	Pshufb:      {"pshufb", 0x66_0f38_00, twoSources},
	Pshufd:      {"pshufd", 0x66_000f_70, vector | imm8},
	Pshuflw:     {"pshuflw", 0xf2_000f_70, vector | imm8},
	Shufps:      {"shufps", 0x0f_c6, twoSources | imm8},
	Movlhps:     {"movlhps", 0x0f_16, twoSources},
	Insertps:    {"insertps", 0x66_0f3a_21, twoSources | imm8},
	Pinsrb:      {"pinsrb", 0x66_0f3a_20, twoSources | imm8},
	Pinsrw:      {"pinsrw", 0x66_000f_c4, twoSources | imm8},
	Pinsrd:      {"pinsrd", 0x66_0f3a_22, twoSources | imm8 | sized},
	PextrbTo:    {"pextrb", 0x66_0f3a_14, vector | imm8},
	PextrwTo:    {"pextrw", 0x66_0f3a_15, vector | imm8},
	PextrdTo:    {"pextrd", 0x66_0f3a_16, vector | imm8 | sized},
	Pmovsxbw:    {"pmovsxbw", 0x66_0f38_20, vector},
	Pmovsxwd:    {"pmovsxwd", 0x66_0f38_23, vector},
	Pmovsxdq:    {"pmovsxdq", 0x66_0f38_25, vector},
	Pmovzxbw:    {"pmovzxbw", 0x66_0f38_30, vector},
	Pmovzxwd:    {"pmovzxwd", 0x66_0f38_33, vector},
	Pmovzxdq:    {"pmovzxdq", 0x66_0f38_35, vector},
	Punpckhbw:   {"punpckhbw", 0x66_000f_68, twoSources},
	Punpckhwd:   {"punpckhwd", 0x66_000f_69, twoSources},
	Punpckhdq:   {"punpckhdq", 0x66_000f_6a, twoSources},
	Packuswb:    {"packuswb", 0x66_000f_67, twoSources},
	Packusdw:    {"packusdw", 0x66_0f38_2b, twoSources},
	Blendv:      {"pblendvb", 0x66_0f3a_4c, twoSources | vexOnly | imm8},
	Pbroadcastb: {"pbroadcastb", 0x66_0f38_78, vector | vexOnly},
	Pbroadcastw: {"pbroadcastw", 0x66_0f38_79, vector | vexOnly},
	Pbroadcastd: {"pbroadcastd", 0x66_0f38_58, vector | vexOnly},
	Pbroadcastq: {"pbroadcastq", 0x66_0f38_59, vector | vexOnly},
}
