package wasm_test

import (
	"strings"
	"testing"

	"sx/backend/wasm"
	"sx/ir"
	"sx/ir/interp"
	"sx/ir/text"
)

// A shape builds a function of about n blocks, which computes an I32 from the I32 x.
type shape func(b *ir.Builder, x ir.Value, n int) ir.Value

var shapes = map[string]shape{
	"diamonds": func(b *ir.Builder, x ir.Value, n int) ir.Value {
		for i := range int64(n / 3) {
			yes, no, join := b.Block(), b.Block(), b.Block(ir.I32)
			b.Branch(b.BinaryInt(ir.And, x, 4), yes, no)
			b.Enter(yes)
			b.Jump(join, b.BinaryInt(ir.Add, x, i))
			b.Enter(no)
			b.Jump(join, b.BinaryInt(ir.Mul, x, 5))
			b.Enter(join)
			x = b.Params(join)[0]
		}
		return x
	},
	"loops": func(b *ir.Builder, x ir.Value, n int) ir.Value {
		for range n / 2 {
			head, done := b.Block(ir.I32), b.Block()
			b.Jump(head, x)
			b.Enter(head)
			x = b.BinaryInt(ir.Add, b.Params(head)[0], 1)
			b.Branch(b.BinaryInt(ir.And, x, 1), head, done)
			b.Blocks[head].Succs[0].Args = []ir.Value{x}
			b.Enter(done)
		}
		return x
	},
	"returns in a loop": func(b *ir.Builder, x ir.Value, n int) ir.Value {
		b.For(b.Int(ir.I64, 0), b.Int(ir.I64, 2), func(ir.Value) {
			for i := range int64(n / 2) {
				b.If(b.BinaryInt(ir.Eq, x, int64(n/2)+argument-i-1), func() { b.Return(b.Int(ir.I32, i)) })
			}
		})
		return x
	},
	"else if": func(b *ir.Builder, x ir.Value, n int) ir.Value {
		join := b.Block(ir.I32)
		for i := range int64(n / 2) {
			b.If(b.BinaryInt(ir.Eq, x, 2*i+argument-int64(n)+2), func() { b.Jump(join, b.Int(ir.I32, i)) })
		}
		b.Jump(join, x)
		b.Enter(join)
		return b.Params(join)[0]
	},
	"one expression": func(b *ir.Builder, x ir.Value, n int) ir.Value {
		for i := range int64(n) {
			x = b.BinaryInt(ir.Add, b.BinaryInt(ir.RotR, x, 3), i)
		}
		return x
	},
	"one table": func(b *ir.Builder, x ir.Value, n int) ir.Value {
		targets := []ir.Block{b.Block(), b.Block(), b.Block(), b.Block(), b.Block(), b.Block(), b.Block()}
		edges := make([]ir.Block, n)
		for i := range edges {
			edges[i] = targets[i%len(targets)]
		}
		b.Switch(x, nil, edges[1:], edges[0])
		b.Insts[len(b.Insts)-1].Op = ir.Table
		for i, target := range targets {
			b.Enter(target)
			b.Return(b.Int(ir.I32, int64(10+i)))
		}
		return x
	},
}

// argument is beyond what one br_table can select.
const argument = 70_001

// buildShape returns a program whose status is the result of a function of that shape.
func buildShape(t testing.TB, build shape, n int) (*ir.Module, *ir.Func) {
	m := parse(t, harness+"func @main() -> i32 {\nb0:\n\tunreachable\n}")
	large := m.Declare(&ir.Symbol{Name: "large", Sig: &ir.Signature{Params: []ir.Type{ir.I32}, Results: []ir.Type{ir.I32}}})
	b := ir.NewBuilder(m)
	b.Start(text.Lookup(m, "main"))
	b.Return(b.Call(large, b.Int(ir.I32, argument))[0])
	b.Finish()
	b.Return(build(b, b.Start(large)[0], n))
	return m, b.Finish()
}

func TestLargeFunctions(t *testing.T) {
	for name, shape := range shapes {
		t.Run(name, func(t *testing.T) {
			m, f := buildShape(t, shape, 100_000)
			if locals, nesting := wasm.Measure(m, f); locals > 4 || nesting > 256 {
				t.Errorf("%d locals, and scopes nested up to %d deep", locals, nesting)
			}
			want, err := interp.New(m).Call(text.Lookup(m, "main"))
			if err != nil {
				t.Fatal(err)
			}
			_, err = execute(t, build(t, m))
			wantStatus(t, err, uint32(want[0].Bits))
		})
	}
}

func TestTooManyLocals(t *testing.T) {
	m, _ := buildShape(t, func(b *ir.Builder, x ir.Value, n int) ir.Value {
		slot, values := b.NewSlot(4, 4), make([]ir.Value, n)
		for i := range values {
			values[i] = b.Load(ir.I32, slot, 0)
			b.Store(slot, 0, x)
		}
		for _, v := range values {
			x = b.Binary(ir.Add, x, v)
		}
		return x
	}, 50_001)
	if _, err := wasm.Compile(m, wasm.Options{}); err == nil || !strings.Contains(err.Error(), "locals") {
		t.Errorf("got %v", err)
	}
}

func BenchmarkCompile(b *testing.B) {
	for name, shape := range shapes {
		b.Run(name, func(b *testing.B) {
			m, _ := buildShape(b, shape, 100_000)
			for b.Loop() {
				build(b, m)
			}
		})
	}
}
