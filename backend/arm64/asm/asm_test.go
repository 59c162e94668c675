package asm

import (
	"encoding/binary"
	"fmt"
	"math"
	"math/bits"
	"math/rand/v2"
	"strings"
	"testing"

	"golang.org/x/arch/arm64/arm64asm"
)

func decode(t *testing.T, i Inst) string {
	t.Helper()
	inst, err := arm64asm.Decode(binary.LittleEndian.AppendUint32(nil, uint32(i)))
	if err != nil {
		t.Fatalf("%#08x: %v", uint32(i), err)
	}
	return strings.TrimSpace(arm64asm.GNUSyntax(inst))
}

type form struct {
	inst Inst
	want string
}

func roundTrip(t *testing.T, forms []form) {
	t.Helper()
	for _, f := range forms {
		if got := decode(t, f.inst); got != f.want {
			t.Errorf("%#08x is %q, want %q", uint32(f.inst), got, f.want)
		}
	}
}

// family checks instructions that differ only in their names. complete fills in their fields.
func family(t *testing.T, complete func(Inst) Inst, operands string, names map[string]Inst) {
	t.Helper()
	for name, i := range names {
		roundTrip(t, []form{{complete(i), name + " " + operands}})
	}
}

// must gives 0, which does not decode, for what does not fit.
func must(i Inst, fits bool) Inst {
	if !fits {
		return 0
	}
	return i
}

func two(i Inst) Inst   { return i.Regs(1, 18) }
func three(i Inst) Inst { return i.Regs(1, 18, 30) }

func TestIntegers(t *testing.T) {
	binary := map[string]Inst{
		"add": Add, "adds": Adds, "sub": Sub, "subs": Subs, "and": And, "orr": Orr, "eor": Eor, "ands": Ands,
		"bic": And.Complemented(), "orn": Orr.Complemented(), "eon": Eor.Complemented(),
		"udiv": Udiv, "sdiv": Sdiv, "lsl": Lslv, "lsr": Lsrv, "asr": Asrv, "ror": Rorv,
	}
	family(t, three, "w1, w18, w30", binary)
	family(t, func(i Inst) Inst { return three(i.Wide(true)) }, "x1, x18, x30", binary)
	family(t, three, "x1, x18, x30", map[string]Inst{"smulh": Smulh, "umulh": Umulh})
	family(t, two, "w1, w18", map[string]Inst{"rbit": Rbit, "clz": Clz, "rev": RevW})
	roundTrip(t, []form{
		{two(RevX), "rev x1, x18"},
		{Madd.Wide(true).Regs(0, 1, 2, 3), "madd x0, x1, x2, x3"},
		{must(Sub.Wide(true).Regs(0, 1, 2).SettingFlags()), "subs x0, x1, x2"},
		{must(must(Add.Immediate(5)).Regs(0, 1).SettingFlags()), "adds w0, w1, #0x5"},
		{must(And.Complemented().Regs(0, 1, 2).SettingFlags()), "bics w0, w1, w2"},
		{must(must(And.Bitmask(6)).Regs(0, 1).SettingFlags()), "ands w0, w1, #0x6"},
		{Madd.Subtracting().Regs(0, 1, 2, 29), "msub w0, w1, w2, w29"},
		{Smaddl.Regs(0, 1, 2, ZR), "smull x0, w1, w2"},
		{Umaddl.Subtracting().Regs(0, 1, 2, 3), "umsubl x0, w1, w2, x3"},
		{three(Add.Wide(true).Shifted(LSL, 63)), "add x1, x18, x30, lsl #63"},
		{three(Sub.Shifted(ASR, 31)), "sub w1, w18, w30, asr #31"},
		{three(And.Shifted(LSR, 1)), "and w1, w18, w30, lsr #1"},
		{three(Eor.Shifted(ROR, 7)), "eor w1, w18, w30, ror #7"},
		{three(Add.Wide(true).Extended(SXTW, 4)), "add x1, x18, w30, sxtw #4"},
		{three(Add.Extended(UXTB, 0)), "add w1, w18, w30, uxtb"},
		{three(Sub.Extended(SXTH, 1)), "sub w1, w18, w30, sxth #1"},
		{Add.Wide(true).Extended(UXTX, 0).Regs(SP, SP, X17), "add sp, sp, x17"},
		{two(must(Add.Immediate(4095))), "add w1, w18, #0xfff"},
		{two(must(Add.Wide(true).Immediate(-4096))), "sub x1, x18, #0x1, lsl #12"},
		{must(Subs.Immediate(-1)).Regs(ZR, 2), "cmn w2, #0x1"},
		{two(Ubfm.Wide(true).FieldFrom(3, 40)), "ubfx x1, x18, #3, #40"},
		{two(Sbfm.FieldFrom(3, 29)), "asr w1, w18, #3"},
		{two(Sbfm.Wide(true).FieldFrom(0, 32)), "sxtw x1, w18"},
		{two(Ubfm.FieldTo(5, 27)), "lsl w1, w18, #5"},
		{two(Sbfm.Wide(true).FieldTo(2, 32)), "sbfiz x1, x18, #2, #32"},
		{three(Extr.Wide(true).By(50)), "extr x1, x18, x30, #50"},
	})
	for _, n := range []int64{4097, -4097, 1 << 24, math.MinInt64} {
		if _, fits := Add.Immediate(n); fits {
			t.Errorf("%d fits in a sum", n)
		}
	}
}

func TestEveryBitmask(t *testing.T) {
	masks := map[uint64]bool{}
	for period := 2; period <= 64; period *= 2 {
		for ones := 1; ones < period; ones++ {
			pattern := uint64(1)<<ones - 1
			for size := period; size < 64; size *= 2 {
				pattern |= pattern << size
			}
			for rotation := range period {
				mask := bits.RotateLeft64(pattern, rotation)
				masks[mask] = true
				roundTrip(t, []form{{two(must(And.Wide(true).Bitmask(int64(mask)))), fmt.Sprintf("and x1, x18, #%#x", mask)}})
				if period < 64 {
					roundTrip(t, []form{{two(must(Eor.Bitmask(int64(int32(mask))))), fmt.Sprintf("eor w1, w18, #%#x", uint32(mask))}})
				}
			}
		}
	}
	for mask := range masks {
		for bit := range 64 {
			near := mask ^ 1<<bit
			if _, fits := And.Wide(true).Bitmask(int64(near)); fits != masks[near] {
				t.Fatalf("%#x: fits is %v", near, fits)
			}
		}
	}
}

func TestConstants(t *testing.T) {
	for n, want := range map[uint64]string{
		0:                  "mov w3, #0x0",
		0xffffffff:         "mov w3, #0xffffffff",
		0xffff1234:         "mov w3, #0xffff1234",
		0x12345678:         "mov w3, #0x5678; movk w3, #0x1234, lsl #16",
		0x55555555:         "mov w3, #0x55555555",
		0x1234000000000000: "mov x3, #0x1234000000000000",
		0xffffffffffffffff: "mov x3, #0xffffffffffffffff",
		0xffff1234ffff5678: "mov x3, #0xffffffffffff5678; movk x3, #0x1234, lsl #32",
		0x0001000200030004: "mov x3, #0x4; movk x3, #0x3, lsl #16; movk x3, #0x2, lsl #32; movk x3, #0x1, lsl #48",
	} {
		code, count := Constant(3, n)
		var got []string
		for _, i := range code[:count] {
			got = append(got, decode(t, i))
		}
		if got := strings.Join(got, "; "); got != want {
			t.Errorf("%#x is %q, want %q", n, got, want)
		}
	}
}

func TestControl(t *testing.T) {
	family(t, func(i Inst) Inst { return three(i.If(LT)) }, "w1, w18, w30, lt",
		map[string]Inst{"csel": Csel, "csinc": Csinc, "csinv": Csinv, "csneg": Csneg})
	roundTrip(t, []form{
		{three(Fcsel.Double(true).If(MI)), "fcsel d1, d18, d30, mi"},
		{Ccmp.Wide(true).If(NE).Otherwise(EQ).With(N, 1).With(M, 2), "ccmp x1, x2, #0x4, ne"},
		{must(Ccmp.SmallImmediate(-31)).If(GE).Otherwise(HS).With(N, 1), "ccmn w1, #0x1f, #0x2, ge"},
		{Fccmp.If(HI).Otherwise(LT).With(N, 1).With(M, 2), "fccmp s1, s2, #0x8, hi"},
		{B.To(-8), "b .+0xfffffffffffffff8"},
		{Bl.To(1<<27 - 4), "bl .+0x7fffffc"},
		{BranchIf(LS).Inverted().To(1<<20 - 4), "b.hi .+0xffffc"},
		{Cbz.Wide(true).With(D, 7).To(8), "cbz x7, .+0x8"},
		{Cbz.Inverted().With(D, 7).To(8), "cbnz w7, .+0x8"},
		{Tbz(63).With(D, 7).To(1<<15 - 4), "tbz x7, #63, .+0x7ffc"},
		{Tbz(3).Inverted().With(D, 7).To(8), "tbnz w7, #3, .+0x8"},
		{Br.With(N, 9), "br x9"},
		{Blr.With(N, 9), "blr x9"},
		{Ret, "ret"},
		{Svc, "svc #0x0"},
		{Brk, "brk #0x1"},
	})
	for branch, reach := range map[Inst]int{Tbz(40): 1 << 15, Cbz: 1 << 20, BranchIf(EQ): 1 << 20, B: 1 << 27} {
		if !branch.Reaches(-reach) || !branch.Reaches(reach-4) || branch.Reaches(reach) || branch.Reaches(-reach-4) {
			t.Errorf("%s does not reach exactly %d bytes", decode(t, branch), reach)
		}
	}
}

func TestOtherwiseMakesItsConditionHold(t *testing.T) {
	for cond := EQ; cond <= LE; cond++ {
		flags := Inst(0).Otherwise(cond)
		n, z, c, v := flags&8 != 0, flags&4 != 0, flags&2 != 0, flags&1 != 0
		if even := [...]bool{z, c, n, v, c && !z, n == v, n == v && !z}[cond/2]; even != (cond%2 == 0) {
			t.Errorf("condition %d fails on the flags %04b", cond, flags)
		}
	}
}

func TestAccesses(t *testing.T) {
	for a, name := range map[Access]string{
		Strb: "strb w", Strh: "strh w", StrW: "str w", StrX: "str x", StrS: "str s", StrD: "str d", StrQ: "str q",
		Ldrb: "ldrb w", Ldrh: "ldrh w", LdrW: "ldr w", LdrX: "ldr x", LdrS: "ldr s", LdrD: "ldr d", LdrQ: "ldr q",
		LdrsbW: "ldrsb w", LdrshW: "ldrsh w", LdrsbX: "ldrsb x", LdrshX: "ldrsh x", Ldrsw: "ldrsw x",
	} {
		size := a.Size()
		roundTrip(t, []form{
			{two(a.At(Offset, 4095*size)), fmt.Sprintf("%s1, [x18,#%d]", name, 4095*size)},
			{two(a.At(Offset, -256)), name[:2] + "u" + name[2:] + "1, [x18,#-256]"},
			{two(a.At(PreIndex, 255)), name + "1, [x18,#255]!"},
			{two(a.At(PostIndex, -3)), name + "1, [x18],#-3"},
			{three(a.Indexed(SXTW, true)), fmt.Sprintf("%s1, [x18,w30,sxtw #%d]", name, bits.TrailingZeros(uint(size)))},
			{three(a.Indexed(UXTX, false)), name + "1, [x18,x30]"},
		})
		if size >= 4 {
			pair, class := name[:2]+"p"+name[3:], name[len(name)-1:]
			roundTrip(t, []form{
				{two(a.Pair(Offset, 63*size)).With(A, 2), fmt.Sprintf("%s1, %s2, [x18,#%d]", pair, class, 63*size)},
				{two(a.Pair(PreIndex, -64*size)).With(A, 2), fmt.Sprintf("%s1, %s2, [x18,#%d]!", pair, class, -64*size)},
				{two(a.Pair(PostIndex, 16)).With(A, 2), fmt.Sprintf("%s1, %s2, [x18],#16", pair, class)},
			})
		}
		if Reaches(4096*size, size) || Reaches(-257, size) || a.CanPair(64*size) || a.IsStore() != (name[0] == 's') {
			t.Errorf("%s is wrongly described", name)
		}
	}
	roundTrip(t, []form{{Adrp.With(D, X16), "adrp x16, .+0x0"}})
}

func TestFloats(t *testing.T) {
	family(t, three, "s1, s18, s30", map[string]Inst{"fadd": Fadd, "fsub": Fsub, "fmul": Fmul, "fnmul": Fnmul, "fabd": Fabd, "fdiv": Fdiv})
	family(t, func(i Inst) Inst { return two(i.Double(true)) }, "d1, d18", map[string]Inst{
		"fabs": Fabs, "fneg": Fneg, "fsqrt": Fsqrt, "frintn": Frintn, "frintp": Frintp, "frintm": Frintm, "frintz": Frintz,
	})
	family(t, two, "s1, w18", map[string]Inst{"scvtf": Scvtf, "ucvtf": Ucvtf, "fmov": FmovToFloat})
	family(t, func(i Inst) Inst { return two(i.Wide(true).Double(true)) }, "x1, d18",
		map[string]Inst{"fcvtzs": Fcvtzs, "fcvtzu": Fcvtzu, "fmov": FmovToGeneral})
	roundTrip(t, []form{
		{two(FcvtDFromS), "fcvt d1, s18"},
		{two(FcvtSFromD), "fcvt s1, d18"},
		{Fcmp.With(N, 1).With(M, 2), "fcmp s1, s2"},
		{FcmpZero.Double(true).With(N, 1), "fcmp d1, #0"},
	})
}

func TestEveryFloatConstant(t *testing.T) {
	for sixteenths := -600; sixteenths <= 600; sixteenths++ {
		for _, scale := range []float64{1.0 / 256, 1.0 / 128, 1.0 / 16} {
			x := float64(sixteenths) * scale
			fraction, exponent := math.Frexp(math.Abs(x))
			want := x != 0 && 32*fraction == math.Trunc(32*fraction) && -2 <= exponent && exponent <= 5
			double, fitsDouble := FloatConstant(math.Float64bits(x), true)
			single, fitsSingle := FloatConstant(uint64(math.Float32bits(float32(x))), false)
			if fitsDouble != want || fitsSingle != want {
				t.Fatalf("%v fits a double: %v, a single: %v", x, fitsDouble, fitsSingle)
			}
			if want {
				roundTrip(t, []form{{double, fmt.Sprintf("fmov d0, #%.18e", x)}, {single, fmt.Sprintf("fmov s0, #%.18e", x)}})
			}
		}
	}
}

func TestVectors(t *testing.T) {
	family(t, func(i Inst) Inst { return three(i.Lanes(2)) }, "v1.8h, v18.8h, v30.8h", map[string]Inst{
		"add": VAdd, "sub": VSub, "mul": VMul, "mla": VMla, "smin": VSmin, "umin": VUmin, "smax": VSmax, "umax": VUmax,
		"cmeq": VCmeq, "cmgt": VCmgt, "cmge": VCmge, "cmhi": VCmhi, "cmhs": VCmhs, "sshl": VSshl, "ushl": VUshl, "uzp1": VUzp1,
	})
	family(t, three, "v1.16b, v18.16b, v30.16b", map[string]Inst{
		"and": VAnd, "bic": VBic, "orr": VOrr, "eor": VEor, "bsl": VBsl, "bit": VBit, "bif": VBif,
	})
	family(t, func(i Inst) Inst { return three(i.Double(true)) }, "v1.2d, v18.2d, v30.2d", map[string]Inst{
		"fadd": VFadd, "fsub": VFsub, "fmul": VFmul, "fdiv": VFdiv, "fcmeq": VFcmeq, "fcmge": VFcmge, "fcmgt": VFcmgt,
	})
	family(t, two, "v1.4s, v18.4s", map[string]Inst{
		"fabs": VFabs, "fneg": VFneg, "fsqrt": VFsqrt, "scvtf": VScvtf, "neg": VNeg.Lanes(4),
		"frintn": VFrintn, "frintm": VFrintm, "frintp": VFrintp, "frintz": VFrintz,
	})
	roundTrip(t, []form{
		{two(VNot), "mvn v1.16b, v18.16b"},
		{three(VTbl), "tbl v1.16b, {v18.16b}, v30.16b"},
		{two(VCnt8), "cnt v1.8b, v18.8b"},
		{two(VAddv8), "addv b1, v18.8b"},
		{two(VShl.Left(8, 63)), "shl v1.2d, v18.2d, #63"},
		{two(VSshr.Right(4, 1)), "sshr v1.4s, v18.4s, #1"},
		{two(VUshr.Right(2, 15)), "ushr v1.8h, v18.8h, #15"},
		{two(VSshll.Left(1, 0)), "sxtl v1.8h, v18.8b"},
		{two(VUshll.Left(2, 0)), "uxtl v1.4s, v18.4h"},
		{two(VSshll2.Left(4, 0)), "sxtl2 v1.2d, v18.4s"},
		{two(VUshll2.Left(1, 0)), "uxtl2 v1.8h, v18.16b"},
		{two(DupGeneral.Lane(8, 0)), "dup v1.2d, x18"},
		{two(DupLane.Lane(4, 3)), "dup v1.4s, v18.s[3]"},
		{two(DupScalar.Lane(8, 1)), "mov d1, v18.d[1]"},
		{two(UmovW.Lane(1, 15)), "umov w1, v18.b[15]"},
		{two(UmovX.Lane(8, 1)), "mov x1, v18.d[1]"},
		{two(InsGeneral.Lane(2, 7)), "mov v1.h[7], w18"},
		{two(InsScalar.Lane(4, 2)), "mov v1.s[2], v18.s[0]"},
	})
}

func TestVectorConstants(t *testing.T) {
	repeated := func(half uint64) [16]byte {
		return [16]byte(binary.LittleEndian.AppendUint64(binary.LittleEndian.AppendUint64(nil, half), half))
	}
	for half, want := range map[uint64]string{
		0:                  "movi v0.2d, #0x0",
		0xff0000ffff00ff00: "movi v0.2d, #0xff0000ffff00ff00",
		0x8787878787878787: "movi v0.16b, #0x87",
		0x1200120012001200: "movi v0.8h, #0x12, lsl #8",
		0xfffefffefffefffe: "mvni v0.8h, #0x1",
		0x0000000100000001: "movi v0.4s, #0x1",
		0x8000000080000000: "movi v0.4s, #0x80, lsl #24",
		0xff7fffffff7fffff: "mvni v0.4s, #0x80, lsl #16",
	} {
		roundTrip(t, []form{{must(VectorConstant(repeated(half))), want}})
	}
	random := rand.New(rand.NewPCG(1, 2))
	for _, bytes := range [][16]byte{{0: 0xff}, repeated(1), repeated(0x0000010100000101), repeated(random.Uint64())} {
		if _, fits := VectorConstant(bytes); fits {
			t.Errorf("%x fits", bytes)
		}
	}
}
