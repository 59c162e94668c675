package asm

import (
	"fmt"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/arch/x86/x86asm"

	"sx/conformance/tools"
)

// decode returns the text of code, which must be exactly one instruction.
func decode(t *testing.T, code []byte) string {
	t.Helper()
	inst, err := x86asm.Decode(code, 64)
	if err != nil || inst.Len != len(code) {
		t.Fatalf("% x: decoded %d bytes as %v: %v", code, inst.Len, inst, err)
	}
	return strings.Replace(x86asm.IntelSyntax(inst, 0, nil), "_xmm", "", 1) // it marks movsd and cmpsd so
}

func TestOperands(t *testing.T) {
	tests := []struct {
		in   Inst
		size int
		want string
	}{
		{Inst{Op: Add, Size: Long, Reg: RAX, RM: Direct(RCX)}, 2, "add eax, ecx"},
		{Inst{Op: AddTo, Size: Quad, Reg: R15, RM: Direct(R8)}, 3, "add r8, r15"},
		{Inst{Op: SubImm, Size: Quad, RM: Direct(RSP), Imm: 127}, 4, "sub rsp, 0x7f"},
		{Inst{Op: SubImm, Size: Quad, RM: Direct(RSP), Imm: 128}, 7, "sub rsp, 0x80"},
		{Inst{Op: CmpImm, Size: Word, RM: At(RAX, 0), Imm: 0x1234}, 5, "cmp word ptr [rax], 0x1234"},
		{Inst{Op: CmpImm, Size: Byte, RM: At(RAX, 0), Imm: 200}, 3, "cmp byte ptr [rax], 0xc8"},
		{Inst{Op: MovFull, Size: Long, RM: Direct(R9), Imm: 0xfffffff0}, 6, "mov r9d, -0x10"},
		{Inst{Op: MovFull, Size: Quad, RM: Direct(RDX), Imm: 1 << 40}, 10, "mov rdx, 0x10000000000"},
		{Inst{Op: Cdq, Size: Quad, Reg: R9, RM: Direct(R9)}, 2, "cqo"},

		{Inst{Op: MovTo, Size: Byte, Reg: RBX, RM: At(RSI, 0)}, 2, "mov byte ptr [rsi], bl"},
		{Inst{Op: MovTo, Size: Byte, Reg: RSI, RM: At(RAX, 0)}, 3, "mov byte ptr [rax], sil"},
		{Inst{Op: Movzx8, Size: Long, Reg: RSI, RM: Direct(RAX)}, 3, "movzx esi, al"},
		{Inst{Op: Movsx8, Size: Long, Reg: RAX, RM: Direct(RBP)}, 4, "movsx eax, bpl"},
		{Inst{Op: Set, Cond: Less, RM: Direct(RDI)}, 4, "setl dil"},
		{Inst{Op: Cmov, Size: Quad, Cond: Below, Reg: R10, RM: Direct(RAX)}, 4, "cmovb r10, rax"},

		{Inst{Op: Lea, Size: Quad, RM: At(RSP, 0)}, 4, "lea rax, ptr [rsp]"},
		{Inst{Op: Lea, Size: Quad, RM: At(R12, -128)}, 5, "lea rax, ptr [r12-0x80]"},
		{Inst{Op: Lea, Size: Quad, RM: At(RBP, 0)}, 4, "lea rax, ptr [rbp]"},
		{Inst{Op: Lea, Size: Quad, RM: At(R13, 128)}, 7, "lea rax, ptr [r13+0x80]"},
		{Inst{Op: Lea, Size: Quad, RM: Indexed(R13, R12, 3, 0)}, 5, "lea rax, ptr [r13+8*r12]"},
		{Inst{Op: Lea, Size: Long, RM: Indexed(None, RBP, 2, 1)}, 7, "lea eax, ptr [4*rbp+0x1]"},
		{Inst{Op: Lea, Size: Quad, RM: At(RIP, 16)}, 7, "lea rax, ptr [rip+0x10]"},

		{Inst{Op: Movd, Size: Quad, Reg: XMM0 + 9, RM: Direct(RDI)}, 5, "movq xmm9, rdi"},
		{Inst{Op: Mulsd, VEX: true, Reg: XMM0 + 9, Third: XMM0 + 15, RM: Direct(XMM0)}, 4, "vmulsd xmm9, xmm15, xmm0"},
		{Inst{Op: Mulsd, VEX: true, Reg: XMM0, Third: XMM0 + 1, RM: Direct(XMM0 + 8)}, 5, "vmulsd xmm0, xmm1, xmm8"},
	}
	for _, test := range tests {
		code := Append(nil, &test.in)
		if got := decode(t, code); got != test.want || len(code) != test.size {
			t.Errorf("% x is %q, want %q in %d bytes", code, got, test.want, test.size)
		}
	}
}

// variants lists op at each size, with and without VEX, on low and high registers and on memory.
func variants(op Op) []Inst {
	flags := forms[op].flags
	sizes := []Size{Long}
	if flags&sized != 0 {
		sizes = []Size{Long, Quad}
	}
	if flags&byteForm != 0 {
		sizes = []Size{Byte, Word, Long, Quad}
	}
	if op == Movsx32 {
		sizes = []Size{Quad}
	}
	registerOnly := flags&inOpcode != 0 || op == Movlhps || PsllwImm <= op && op <= PsradImm
	memoryOnly := op == Lea || op == Movbe || op == MovbeTo || Movss <= op && op <= MovsdTo

	var insts []Inst
	for _, size := range sizes {
		for _, regs := range [][3]Reg{{RDX, RBX, RSI}, {RDI, R9, R14}, {R13, R15, RBP}} {
			in := Inst{Op: op, Size: size, Cond: Sign, Reg: regs[0], Third: regs[1], Imm: 0x70}
			for _, in.VEX = range []bool{false, true} {
				if in.VEX && flags&vector == 0 {
					continue
				}
				if in.RM = Direct(regs[2]); !memoryOnly {
					insts = append(insts, in)
				}
				if in.RM = Indexed(regs[2], regs[1], 2, 100); !registerOnly {
					insts = append(insts, in)
				}
			}
		}
	}
	return insts
}

var (
	registerName = regexp.MustCompile(`\b(?:(?:xmm|r)(\d+)[bwd]?|[re]?(ax|cx|dx|bx|sp|bp|si|di)l?|([acdb])l)\b`)
	lowRegisters = []string{"ax", "cx", "dx", "bx", "sp", "bp", "si", "di"}
	quadNames    = map[Op]string{Cdq: "cqo", Movd: "movq", MovdTo: "movq", Pinsrd: "pinsrq", PextrdTo: "pextrq"}
)

// registersIn returns the numbers of the registers that text names, in order.
func registersIn(text string) []Reg {
	var regs []Reg
	for _, match := range registerName.FindAllStringSubmatch(text, -1) {
		n, err := strconv.Atoi(match[1])
		if err != nil {
			n = slices.IndexFunc(lowRegisters, func(name string) bool { return name == match[2] || name == match[3]+"x" })
		}
		regs = append(regs, Reg(n))
	}
	return regs
}

// expected returns the mnemonic of in, and its registers in the manual's order.
func expected(in Inst) (name string, regs []Reg) {
	name, flags := in.Op.String(), forms[in.Op].flags
	if in.Size == Quad && quadNames[in.Op] != "" {
		name = quadNames[in.Op]
	}
	if flags&conditional != 0 {
		name += "s"
	}
	vex := in.VEX || flags&vexOnly != 0
	if vex && flags&vector != 0 {
		name = "v" + name
	}

	var reg, extra []Reg
	rm := []Reg{in.RM.Base}
	if in.RM.Memory {
		rm = append(rm, in.RM.Index)
	}
	if flags&(extended|inOpcode) == 0 {
		reg = []Reg{in.Reg}
	}
	if vex && flags&third != 0 {
		extra = []Reg{in.Third}
	}
	switch in.Op {
	case Cdq, Ret, Syscall, Ud2:
		return name, nil
	case RepMovsb:
		return name, []Reg{RDI, RSI}
	case RolCL, RorCL, ShlCL, ShrCL, SarCL:
		return name, append(rm, RCX)
	case Shlx, Shrx, Sarx:
		return name, slices.Concat(reg, rm, extra)
	case Blendv:
		return name, slices.Concat(reg, extra, rm, []Reg{Reg(in.Imm >> 4)})
	case AddTo, OrTo, AndTo, SubTo, XorTo, TestTo, MovTo, MovbeTo, BtTo, BtsTo, BtrTo, BtcTo,
		MovssTo, MovsdTo, MovupsTo, MovdTo, PextrbTo, PextrwTo, PextrdTo:
		return name, slices.Concat(rm, reg)
	}
	return name, slices.Concat(reg, extra, rm)
}

func checkText(t *testing.T, in Inst, text string) {
	t.Helper()
	name, regs := expected(in)
	if !strings.HasPrefix(strings.Join(strings.Fields(text), " ")+" ", name+" ") || !slices.Equal(registersIn(text), regs) {
		t.Errorf("%+v decodes as %q, want %s on registers %v", in, text, name, regs)
	}
}

// isBMI reports whether op is one of the forms that x86asm does not know.
func isBMI(op Op) bool { return forms[op].flags&(vexOnly|vector) == vexOnly }

func TestEveryForm(t *testing.T) {
	for op := Invalid + 1; op < OpCount; op++ {
		if isBMI(op) {
			continue
		}
		for _, in := range variants(op) {
			checkText(t, in, decode(t, Append(nil, &in)))
		}
	}
}

func TestBMIForms(t *testing.T) {
	var insts []Inst
	var input strings.Builder
	for op := range OpCount {
		if isBMI(op) {
			insts = append(insts, variants(op)...)
		}
	}
	for _, in := range insts {
		fmt.Fprintf(&input, "%# x\n", Append(nil, &in))
	}
	cmd := exec.Command(tools.Need(t, "llvm-mc"), "--disassemble", "--triple=x86_64", "--output-asm-variant=1")
	cmd.Stdin = strings.NewReader(input.String())
	output, err := cmd.CombinedOutput()
	lines := strings.Split(strings.TrimSpace(strings.TrimPrefix(string(output), "\t.text")), "\n")
	if err != nil || len(lines) != len(insts) {
		t.Fatalf("want %d instructions, got %v:\n%s", len(insts), err, output)
	}
	for i, in := range insts {
		checkText(t, in, lines[i])
	}
}

func TestJumps(t *testing.T) {
	tests := []struct {
		cond     Cond
		short    bool
		distance int32
		want     string
	}{
		{Always, true, -128, "jmp .-0x80"},
		{Always, false, 128, "jmp .+0x80"},
		{Less.Not(), true, 127, "jnl .+0x7f"},
		{Below.Swapped(), false, -1 << 24, "jnbe .-0x1000000"},
		{LessEqual.Swapped(), true, 0, "jnl .+0x0"},
	}
	for _, test := range tests {
		code := AppendJump(nil, test.cond, test.short, test.distance)
		if got := decode(t, code); got != test.want || len(code) != JumpSize(test.cond, test.short) {
			t.Errorf("% x is %q, want %q", code, got, test.want)
		}
	}
	if got := decode(t, AppendCall(nil, 5)); got != "call .+0x5" {
		t.Errorf("a call decodes as %q", got)
	}
}

func TestNops(t *testing.T) {
	for size := 1; size < len(nops); size++ {
		code := AppendNops(nil, size)
		if got := decode(t, code); !strings.Contains(got, "nop") || len(code) != size {
			t.Errorf("% x is %q, want a nop of %d bytes", code, got, size)
		}
	}
	if code := AppendNops(nil, 31); len(code) != 31 {
		t.Errorf("asked for 31 bytes of padding, got %d", len(code))
	}
}
