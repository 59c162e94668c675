package arm64_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"sx/ir"
	"sx/ir/target"
	"sx/link"
	"sx/link/object"
)

// caller compiles a function that has a slot, and keeps some integers and floats across calls.
func caller(t *testing.T, os target.OS, kept int, slotSize int64) *object.Object {
	m := ir.NewModule(target.Target{OS: os, Arch: target.ARM64})
	sig := &ir.Signature{Params: []ir.Type{ir.Ptr}}
	callee := m.Declare(&ir.Symbol{Name: "puts", Kind: ir.Import, Library: "c", Sig: sig})
	m.Entry = m.Declare(&ir.Symbol{Name: "caller", Sig: sig})

	b := ir.NewBuilder(m)
	p, slot := b.Start(m.Entry)[0], b.NewSlot(slotSize, 8)
	var values []ir.Value
	for i := range int64(kept) {
		values = append(values, b.Load(ir.I64, p, 8*i), b.Load(ir.F64, p, 8*i))
	}
	b.For(b.Int(ir.I64, 0), b.Int(ir.I64, 9), func(ir.Value) {
		b.Call(callee, slot)
		for _, v := range values {
			b.Store(slot, 0, v)
		}
	})
	b.Return()
	b.Finish()
	return compile(t, m)
}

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
	if step.Pair {
		store = fmt.Sprintf("stp %s%d, %s%d", class, number, class, number+1)
	}
	if step.Kind == object.Push {
		return fmt.Sprintf("%s, [sp,#-%d]!", store, step.Bytes)
	}
	return fmt.Sprintf("%s, [sp,#%d]", store, step.Bytes)
}

func TestPrologueStepsDescribeTheCode(t *testing.T) {
	for _, os := range []target.OS{target.Linux, target.Windows, target.MacOS} {
		for _, kept := range []int{0, 3, 12} {
			o := caller(t, os, kept, 64)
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
		o := caller(t, target.Windows, 1, size)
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
