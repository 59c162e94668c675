package simplify_test

import (
	"flag"
	"math"
	"math/rand/v2"
	"testing"

	"sx/ir"
	"sx/ir/interp"
	"sx/ir/opt/alias"
	"sx/ir/opt/edit"
	"sx/ir/opt/simplify"
	"sx/ir/target"
	"sx/ir/text"
	"sx/ir/verify"
)

var seeds = flag.Uint64("seeds", 1500, "how many random expressions to try")

var edges = []int64{
	0, 1, -1, 2, 3, 7, 8, 16, 24, 31, 32, 56, 63, 64, -8, 127, 128, -128, 255, 256, 0xff00, 0xffff, 1009, -1009,
	math.MaxInt32, math.MinInt32, math.MaxUint32, 1 << 32, math.MaxInt64, math.MinInt64, math.MinInt64 + 1, 0x123456789abcdef,
}

// expression builds a function of two I64s from few distinct values, so that rules find their patterns.
type expression struct {
	*ir.Builder
	rand      *rand.Rand
	values    []ir.Value
	constants []int64
}

func pick[T any](e *expression, choices ...T) T { return choices[e.rand.IntN(len(choices))] }

// value returns an earlier value as type t, most often a recent one.
func (e *expression) value(t ir.Type) ir.Value {
	v := pick(e, pick(e, e.values...), pick(e, e.values[max(0, len(e.values)-2):]...))
	switch {
	case e.Type(v) == t:
		return v
	case t == ir.I32:
		return e.Convert(ir.Wrap, t, v)
	}
	return e.Convert(pick(e, ir.Sext, ir.Zext), t, v)
}

func (e *expression) operand(t ir.Type) ir.Value {
	if e.rand.IntN(5) < 2 {
		return e.Int(t, pick(e, e.constants...))
	}
	return e.value(t)
}

func (e *expression) comparison(t ir.Type) ir.Value {
	a, b := e.value(t), e.operand(t)
	if e.rand.IntN(3) == 0 {
		a, b = b, a
	}
	return e.Binary(pick(e, ir.Eq, ir.Ne, ir.LtS, ir.LeS, ir.LtU, ir.LeU), a, b)
}

// guard goes on only if cond holds.
func (e *expression) guard(cond ir.Value) {
	e.If(e.BinaryInt(ir.Eq, cond, 0), func() { e.Return(e.Int(ir.I64, int64(len(e.values)))) })
}

func (e *expression) step(t ir.Type) ir.Value {
	a, b := e.value(t), e.operand(t)
	switch e.rand.IntN(16) {
	case 0:
		return e.Unary(pick(e, ir.Neg, ir.Not, ir.Sext8, ir.Sext16, ir.Bswap, ir.Clz, ir.Ctz, ir.Popcnt), a)
	case 1, 2:
		return e.comparison(t)
	case 3:
		return e.Select(pick(e, e.comparison(t), e.value(ir.I32)), pick(e, e.operand(t), e.BinaryInt(ir.Add, b, 1)), b)
	case 4, 5:
		e.guard(e.comparison(t))
		return a
	case 6, 7:
		e.guard(e.BinaryInt(ir.Ne, b, 0))
		return e.Binary(pick(e, ir.DivS, ir.DivU, ir.RemS, ir.RemU), a, b)
	case 8:
		return e.idiom(t, a, b)
	case 9:
		a, b = b, a
	}
	return e.Binary(pick(e, ir.Add, ir.Add, ir.Sub, ir.Sub, ir.Mul, ir.And, ir.And, ir.Or, ir.Xor, ir.Shl, ir.ShrS, ir.ShrU, ir.RotR), a, b)
}

// idiom builds a shape that chance would rarely give, or something very like one.
func (e *expression) idiom(t ir.Type, a, b ir.Value) ir.Value {
	join, width := pick(e, ir.Or, ir.Xor, ir.Add), int64(t.Bits())
	switch e.rand.IntN(8) {
	case 0:
		opposite := pick(e, e.Unary(ir.Neg, b), e.Binary(ir.Sub, e.Int(t, pick(e, width, width, 16)), b))
		return e.Binary(join, e.Binary(ir.ShrU, a, b), e.Binary(ir.Shl, a, opposite))
	case 1:
		return e.Binary(join, e.Binary(ir.And, a, b), e.Binary(ir.And, pick(e, a, e.Unary(ir.Not, a)), e.value(t)))
	case 2:
		return e.Binary(pick(e, ir.ShrS, ir.ShrU), e.Binary(ir.Shl, a, b), b)
	case 3:
		x := e.Convert(pick(e, ir.SToF, ir.UToF), pick(e, ir.F32, ir.F64), a)
		x = e.Binary(pick(e, ir.FSub, ir.FMul, ir.FDiv), x, e.Float(e.Type(x), pick(e, 0, 1, 2, 0.25, -4, 3, 0x1p127)))
		return e.Convert(ir.FToS, t, e.Unary(ir.FNeg, e.Unary(pick(e, ir.FNeg, ir.FAbs), x)))
	case 4:
		truth := func() ir.Value { return pick(e, e.comparison(t), e.Bool(true), e.Bool(false), e.value(ir.I32)) }
		return e.Select(truth(), truth(), truth())
	case 5:
		bit := pick[int64](e, 1, 4, 6, math.MinInt32, math.MinInt64)
		return e.BinaryInt(pick(e, ir.Eq, ir.Ne), e.BinaryInt(ir.And, a, bit), bit)
	}

	// Bytes gathered from a value, or from memory that changes meanwhile.
	slot := e.NewSlot(16, 8)
	e.Store(slot, 0, e.value(ir.I64))
	e.Store(slot, 8, e.value(ir.I64))
	e.Copy(slot, e.Offset(slot, 3), e.Int(ir.I64, 9))
	size, reversed, inMemory := pick(e, 2, 4, width/8), pick(e, true, false), pick(e, true, false)
	result := e.Int(t, 0)
	for i := range size {
		part := e.BinaryInt(ir.And, e.BinaryInt(ir.ShrU, a, 8*i), 0xff)
		if inMemory {
			if part = e.LoadAs(ir.Load8U, ir.I32, slot, 1+i); t == ir.I64 {
				part = e.Convert(ir.Zext, t, part)
			}
			if e.rand.IntN(12) == 0 {
				e.StoreAs(ir.Store16, slot, 0, e.value(ir.I32))
			}
		}
		if reversed {
			i = size - 1 - i
		}
		result = e.Binary(join, result, e.BinaryInt(ir.Shl, part, 8*i))
	}
	return result
}

// define adds a function of two I64s, whose result body builds.
func define(b *ir.Builder, body func(x, y ir.Value) ir.Value) ir.Sym {
	sym := b.Module.Declare(&ir.Symbol{Name: "f", Sig: &ir.Signature{Params: []ir.Type{ir.I64, ir.I64}, Results: []ir.Type{ir.I64}}})
	params := b.Start(sym)
	result := body(params[0], params[1])
	if b.Type(result) == ir.I32 {
		result = b.Convert(ir.Sext, ir.I64, result)
	}
	b.Return(result)
	b.Finish()
	return sym
}

// compare simplifies a copy of a function, and runs both on every pair of inputs.
func compare(t *testing.T, m *ir.Module, original ir.Sym, xs, ys []int64) {
	t.Helper()
	body := m.Symbol(original).Func.Clone()
	body.Sym = m.Declare(&ir.Symbol{Name: "simplified", Sig: body.Sig, Func: body})
	f := &edit.Func{Module: m}
	f.Open(body)
	(&simplify.Pass{Aliases: &alias.Analysis{Program: alias.NewProgram(m)}, Final: true}).Run(f)
	if err := verify.Func(m, body); err != nil {
		t.Fatalf("%v\nfrom\n%s", err, text.PrintFunc(m, m.Symbol(original).Func))
	}
	machine := interp.New(m)
	for _, x := range xs {
		for _, y := range ys {
			want, err := machine.Call(original, interp.Int(x), interp.Int(y))
			if err != nil {
				t.Fatal(err)
			}
			wanted := want[0].Bits
			if got, err := machine.Call(body.Sym, interp.Int(x), interp.Int(y)); err != nil || got[0].Bits != wanted {
				t.Fatalf("f(%d, %d) is %v (%v), want %d\n%s", x, y, got, err, wanted, text.Print(m))
			}
		}
	}
}

func everyByte() (all []int64) {
	for n := range int64(256) {
		all = append(all, n)
	}
	return all
}

// Each expression runs on every value of a narrow operand, or on the edge values of wide ones.
func TestRandomExpressions(t *testing.T) {
	for seed := range *seeds {
		m := ir.NewModule(target.Target{})
		e := &expression{Builder: ir.NewBuilder(m), rand: rand.New(rand.NewPCG(seed, 2))}
		e.constants = []int64{pick(e, edges...), pick(e, edges...), pick(e, edges[:14]...), pick[int64](e, 0, 1)}
		xs, narrow := edges, seed%3 == 0
		if narrow {
			xs = everyByte()
		}
		f := define(e.Builder, func(x, y ir.Value) ir.Value {
			if narrow {
				x = pick(e, e.Unary(ir.Sext8, x), e.BinaryInt(ir.And, x, 0xff))
			}
			e.values = []ir.Value{y, x}
			types := pick(e, []ir.Type{ir.I32}, []ir.Type{ir.I64}, []ir.Type{ir.I32, ir.I64})
			for range 2 + e.rand.IntN(10) {
				e.values = append(e.values, e.step(pick(e, types...)))
			}
			digest := e.Int(ir.I64, 0)
			for _, v := range e.values {
				if e.Type(v) == ir.I32 {
					v = e.Convert(ir.Sext, ir.I64, v)
				}
				digest = e.Binary(ir.Add, e.BinaryInt(ir.Mul, digest, 1_000_003), v)
			}
			return digest
		})
		ys := []int64{pick(e, e.constants...), pick(e, edges...)}
		if !narrow {
			ys = append(ys, e.constants...)
		}
		compare(t, m, f, xs, ys)
	}
}

// A multiplier goes wrong first next to the largest multiples of its divisor.
func TestDivisionByConstants(t *testing.T) {
	for _, divisor := range append([]int64{5, 6, 10, 14, -3, -7, 641, 1_000_000_007, 1<<62 + 1, math.MaxInt64 - 2}, edges[1:]...) {
		for _, op := range []ir.Op{ir.DivS, ir.DivU, ir.RemS, ir.RemU} {
			for _, width := range []int64{8, 20, 31, 32, 33, 63, 64} {
				dividends := append([]int64(nil), edges...)
				for _, top := range []int64{1<<width - 1, 1<<(width-1) - 1, -1 << (width - 1), int64(uint64(1<<64-1) / uint64(divisor) * uint64(divisor))} {
					multiple := top / divisor * divisor
					dividends = append(dividends, top, top-1, multiple-1, multiple, multiple+1)
				}
				for _, extend := range []ir.Op{ir.ShrS, ir.ShrU} {
					m := ir.NewModule(target.Target{})
					b := ir.NewBuilder(m)
					compare(t, m, define(b, func(x, _ ir.Value) ir.Value {
						x = b.BinaryInt(extend, b.BinaryInt(ir.Shl, x, 64-width), 64-width)
						if width <= 32 && width != 31 && int32(divisor) != 0 {
							x = b.Convert(ir.Wrap, ir.I32, x)
						}
						return b.BinaryInt(op, x, divisor)
					}), dividends, []int64{0})
				}
			}
		}
	}
}
