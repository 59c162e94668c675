package x64_test

import (
	"slices"
	"testing"

	"golang.org/x/arch/x86/x86asm"

	"sx/backend/backendtest"
	"sx/ir/target"
	"sx/ir/text"
	"sx/link/object"
)

func windowsFunction(t *testing.T, kept int, slotSize int64) object.Symbol {
	o := backendtest.Caller(t, target.Target{OS: target.Windows, Arch: target.X64}, kept, slotSize)
	return o.Symbols[o.Entry]
}

// decodeAll returns the instructions of code, and the offset at which each ends.
func decodeAll(t *testing.T, code []byte) (insts []x86asm.Inst, ends []uint32) {
	for end := 0; end < len(code); {
		inst, err := x86asm.Decode(code[end:], 64)
		if err != nil {
			t.Fatalf("at %d: %v", end, err)
		}
		end += inst.Len
		insts, ends = append(insts, inst), append(ends, uint32(end))
	}
	return insts, ends
}

func TestPrologueStepsDescribeTheCode(t *testing.T) {
	function := windowsFunction(t, 10, 100_000)
	insts, ends := decodeAll(t, function.Bytes)
	depth, counts := uint32(8), map[object.StepKind]int{}
	for _, step := range function.Prologue {
		i := slices.Index(ends, step.End)
		if i < 0 || step.End > 255 {
			t.Fatalf("%+v does not end an instruction of the first 255 bytes", step)
		}
		want := x86asm.Inst{Op: x86asm.PUSH, Args: x86asm.Args{x86asm.RAX + x86asm.Reg(step.Reg)}}
		switch counts[step.Kind]++; step.Kind {
		case object.Allocate:
			want = x86asm.Inst{Op: x86asm.SUB, Args: x86asm.Args{x86asm.RSP, x86asm.Imm(step.Bytes)}}
			if insts[i-1].Op != x86asm.JNE {
				t.Error("no probe comes before the allocation")
			}
		case object.Save:
			place := x86asm.Mem{Base: x86asm.RSP, Scale: 1, Disp: int64(step.Bytes)}
			want = x86asm.Inst{Op: x86asm.MOVUPS, Args: x86asm.Args{place, x86asm.X0 + x86asm.Reg(step.Reg-object.Vector)}}
		}
		if step.Kind != object.Save {
			depth += step.Bytes
		}
		if insts[i].Op != want.Op || insts[i].Args != want.Args {
			t.Errorf("%+v describes %v", step, insts[i])
		}
	}
	if depth%16 != 0 || counts[object.Push] == 0 || counts[object.Allocate] != 1 || counts[object.Save] == 0 {
		t.Errorf("the steps are %+v", function.Prologue)
	}
}

func TestNopPartsCallFromEpilogue(t *testing.T) {
	insts, _ := decodeAll(t, windowsFunction(t, 0, 8).Bytes)
	var ops []x86asm.Op
	for _, inst := range insts {
		ops = append(ops, inst.Op)
	}
	ops = slices.DeleteFunc(ops, func(op x86asm.Op) bool { return op == x86asm.POP })
	want := []x86asm.Op{x86asm.CALL, x86asm.NOP, x86asm.ADD, x86asm.RET}
	if at := slices.Index(ops, x86asm.RET) + 1; at < len(want) || !slices.Equal(ops[at-len(want):at], want) {
		t.Errorf("the function is %v", ops)
	}
}

func TestAWordOfPaddingIsPushed(t *testing.T) {
	const source = "entry @f\nimport @work from \"c\" () -> i64\nfunc @f() -> i64 {\nb0:\n\tv1 = call.i64 @work\n\tv2 = neg.i64 v1\n\treturn v2\n}\n"
	m, err := text.Parse(source, target.Target{OS: target.Linux, Arch: target.X64})
	if err != nil {
		t.Fatal(err)
	}
	function := backendtest.Compile(t, m).Symbols[m.Entry]
	insts, _ := decodeAll(t, function.Bytes)
	if insts[0].Op != x86asm.PUSH || insts[len(insts)-2].Args[0] != x86asm.R11 {
		t.Errorf("the function is %v", insts)
	}
	if want := []object.Step{{End: 1, Kind: object.Allocate, Bytes: 8}}; !slices.Equal(function.Prologue, want) {
		t.Errorf("the steps are %+v, want %+v", function.Prologue, want)
	}
}
