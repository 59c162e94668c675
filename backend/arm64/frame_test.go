package arm64_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"sx/backend/backendtest"
	"sx/ir/target"
	"sx/link"
	"sx/link/object"
)

// described returns the instruction that a step other than an Allocate stands for.
func described(step object.Step) string {
	if step.Kind == object.SetFrame {
		return "mov x29, sp"
	}
	class, number := "x", step.Reg
	if number >= object.Vector {
		class, number = "d", number-object.Vector
	}
	store := fmt.Sprintf("str %s%d", class, number)
	if step.Second != 0 {
		store = fmt.Sprintf("stp %s%d, %s%d", class, number, class, step.Second%object.Vector)
	}
	if step.Kind == object.Push {
		return fmt.Sprintf("%s, [sp,#-%d]!", store, step.Bytes)
	}
	return fmt.Sprintf("%s, [sp,#%d]", store, step.Bytes)
}

func TestPrologueStepsDescribeTheCode(t *testing.T) {
	for _, os := range []target.OS{target.Linux, target.Windows, target.MacOS} {
		for _, kept := range []int{0, 3, 12} {
			o := backendtest.Caller(t, target.Target{OS: os, Arch: target.ARM64}, kept, 64)
			function := o.Symbols[o.Entry]
			lines, chained := disassemble(t, function.Bytes), false
			for i, step := range function.Prologue {
				want := described(step)
				if step.Kind == object.Allocate {
					want = fmt.Sprintf("sub sp, sp, #%#x", step.Bytes)
				}
				if lines[i] != want || step.End != uint32(4*i+4) {
					t.Errorf("%v: %+v describes %q", os, step, lines[i])
				}
				chained = chained || step.Kind == object.SetFrame
			}
			if len(function.Prologue) < 2 || chained != (os != target.Linux) {
				t.Errorf("%v: the steps are %+v", os, function.Prologue)
			}
			if _, err := link.Link(o, link.Options{}); err != nil {
				t.Errorf("%v: %v", os, err)
			}
		}
	}
}

func TestLargeFrameIsProbedBeforeTheStackMoves(t *testing.T) {
	for _, size := range []int64{3000, 100_000, 40 << 20} {
		o := backendtest.Caller(t, target.Target{OS: target.Windows, Arch: target.ARM64}, 1, size)
		function := o.Symbols[o.Entry]
		last := function.Prologue[len(function.Prologue)-1]
		lines := disassemble(t, function.Bytes[:last.End])
		probes := slices.Contains(lines, "ldr xzr, [sp,x16]") && slices.Contains(lines, "ldr xzr, [sp,x17]")
		if !probes || last.Kind != object.Allocate || int64(last.Bytes) < size || !strings.Contains(lines[len(lines)-1], " sp, ") {
			t.Errorf("a frame of %d bytes has the step %+v in\n%s", size, last, strings.Join(lines, "\n"))
		}
		if _, err := link.Link(o, link.Options{}); err != nil {
			t.Error(err)
		}
	}
}

func TestSavedRegistersPairAsFarAsUnwindersAllow(t *testing.T) {
	for os, want := range map[target.OS]string{target.Linux: "stp x30, x19", target.Windows: "stp x29, x30"} {
		o := backendtest.Caller(t, target.Target{OS: os, Arch: target.ARM64}, 1, 8)
		if first := disassemble(t, o.Symbols[o.Entry].Bytes)[0]; !strings.HasPrefix(first, want) {
			t.Errorf("%v: the function starts with %q, want %q", os, first, want)
		}
	}
}
