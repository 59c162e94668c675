package opt

import (
	"fmt"
	"math"
	"math/rand/v2"

	"sx/ir"
	"sx/ir/target"
)

// generator writes random functions in the style of a front end: variables in slots, loops that
// test at the top, and checked indexes. They are shaped to give every pass something to do.
// Each is func(a, b ptr, length, x, y i64) -> i64, where a and b may overlap.
type generator struct {
	*ir.Builder
	rand *rand.Rand

	fail      ir.Sym
	globals   []ir.Sym
	functions []ir.Sym

	params    []ir.Value
	variables []ir.Value           // addresses of I64s
	totals    [ir.I64 + 1]ir.Value // by type: the address of a running total
	counters  []ir.Value           // the values of the enclosing loops' counters
	records   []ir.Value           // slots that are accessed at constant offsets
	arrays    []array
	loops     []loopExits
}

type array struct{ base, length ir.Value }

type loopExits struct{ next, done ir.Block }

const (
	arrayLength = 40
	arrayBytes  = 24 * arrayLength // room for the widest element
	recordBytes = 32
)

var testSignature = &ir.Signature{Params: []ir.Type{ir.Ptr, ir.Ptr, ir.I64, ir.I64, ir.I64}, Results: []ir.Type{ir.I64}}

func generate(seed uint64, t target.Target) *generator {
	m := ir.NewModule(t)
	g := &generator{Builder: ir.NewBuilder(m), rand: rand.New(rand.NewPCG(seed, 1))}
	g.fail = m.Declare(&ir.Symbol{Name: "fail", Kind: ir.Import, NoReturn: true, Sig: &ir.Signature{Params: []ir.Type{ir.I64, ir.I64}}})
	for i := range 3 {
		bytes := make([]byte, arrayBytes)
		for j := range bytes {
			bytes[j] = byte(g.rand.Uint32())
		}
		g.globals = append(g.globals, m.Declare(&ir.Symbol{Name: fmt.Sprint("g", i), Kind: ir.Variable, Size: arrayBytes, Align: 8, Bytes: bytes}))
	}
	for i := range 4 {
		g.function(m.Declare(&ir.Symbol{Name: fmt.Sprint("f", i), Sig: testSignature}))
	}
	return g
}

func pick[T any](g *generator, choices ...T) T { return choices[g.rand.IntN(len(choices))] }

func (g *generator) oneIn(n int) bool { return g.rand.IntN(n) == 0 }

func (g *generator) number(n int64) ir.Value { return g.Int(ir.I64, n) }

func (g *generator) function(sym ir.Sym) {
	g.params = append(g.params[:0], g.Start(sym)...)
	g.variables, g.records = nil, nil
	g.arrays = []array{{g.params[0], g.params[2]}, {g.params[1], g.params[2]}, {g.Address(pick(g, g.globals...), 0), g.number(arrayLength)}}
	for _, first := range []ir.Value{g.params[3], g.params[4], g.number(0)} {
		g.variables = append(g.variables, g.NewSlot(8, 8))
		g.Store(g.variables[len(g.variables)-1], 0, first)
	}
	g.totals[ir.I32], g.totals[ir.I64] = g.NewSlot(4, 4), g.variables[2]
	g.Store(g.totals[ir.I32], 0, g.Convert(ir.Wrap, ir.I32, g.params[4]))
	if g.oneIn(2) {
		g.variables = append(g.variables, pick(g, g.Address(pick(g, g.globals...), 8), g.Offset(g.params[0], 16)))
	}
	for range 2 {
		g.records = append(g.records, g.NewSlot(recordBytes, 8))
		g.Copy(g.records[len(g.records)-1], g.params[1], g.number(recordBytes))
	}
	if g.oneIn(4) {
		g.arrays = append(g.arrays, array{g.NewSlot(arrayBytes, 8), g.number(arrayLength)})
		g.Fill(g.arrays[3].base, g.Int(ir.I32, 7), g.number(arrayBytes))
	}
	for range 1 + g.rand.IntN(3) {
		g.statement(3)
	}

	result := g.Convert(ir.Sext, ir.I64, g.Load(ir.I32, g.totals[ir.I32], 0))
	for _, variable := range g.variables {
		result = g.Binary(ir.Add, g.BinaryInt(ir.Mul, result, 31), g.Load(ir.I64, variable, 0))
	}
	if g.oneIn(4) {
		g.If(g.Binary(ir.LtU, g.BinaryInt(ir.Add, g.params[3], -1), g.number(4)), func() {
			deeper := g.Call(sym, g.params[1], g.params[0], g.params[2], g.BinaryInt(ir.Add, g.params[3], -1), result)[0]
			g.Return(g.Binary(pick(g, ir.Add, ir.Mul, ir.Xor), deeper, pick(g, result, g.number(0))))
		})
	}
	g.Return(result)
	g.Finish()
	g.functions = append(g.functions, sym)
}

func (g *generator) statements(depth int) {
	for range pick(g, 1, 1, 2, 3) {
		g.statement(depth)
	}
}

func (g *generator) statement(depth int) {
	switch choice := g.rand.IntN(pick(g, 10, 18)); {
	case choice < 3:
		variable := pick(g, g.variables...)
		g.Store(variable, 0, g.Binary(pick(g, ir.Add, ir.Xor), g.Load(ir.I64, variable, 0), g.expression(2)))
	case choice < 4:
		g.Store(pick(g, g.variables...), 0, g.expression(2))
	case choice < 6:
		size := pick[int64](g, 1, 2, 4, 8)
		value := g.number(pick[int64](g, 0, -1, 3))
		if g.oneIn(2) {
			value = g.load(size, g.element(size), 0)
		} else if g.oneIn(2) {
			value = g.expression(2)
		}
		g.store(size, g.element(size), 0, value)
	case choice < 7:
		g.changeRecord()
	case choice < 8 && len(g.functions) > 0 && len(g.loops) < 2:
		result := g.Call(pick(g, g.functions...), pick(g, g.arrays...).base, pick(g, g.arrays...).base, g.params[2], g.small(), g.expression(1))
		g.Store(pick(g, g.variables...), 0, result[0])
	case choice < 9 && len(g.loops) > 0:
		exits := pick(g, g.loops...)
		g.If(g.condition(1), func() { g.Jump(pick(g, exits.next, exits.done)) })
	case depth == 0:
		g.statement(0)
	case choice < 10:
		g.classify(depth)
	case choice < 12:
		yes, no, done := g.Block(), g.Block(), g.Block()
		g.Branch(g.condition(2), yes, no)
		g.arms(depth, done, yes, no)
	case choice < 13:
		cases := pick(g, []int64{1, 2, 3, 5, 6, 7, 9}, []int64{-3, 7, 100, 2, 1 << 40}, []int64{4, 5, 6, 8, 10, 11, 13, 30})
		blocks, targets := []ir.Block{g.Block(), g.Block(), g.Block()}, []ir.Block(nil)
		for i := range cases {
			targets = append(targets, blocks[i*i%7%3])
		}
		g.Switch(g.small(), cases, targets, blocks[2])
		g.arms(depth, g.Block(), blocks...)
	default:
		g.loop(depth)
	}
}

// classify tests one number against several constants in turn.
func (g *generator) classify(depth int) {
	subject := g.BinaryInt(ir.Add, g.small(), pick[int64](g, 0, -4, 60))
	if g.oneIn(2) {
		subject = g.Convert(ir.Wrap, ir.I32, subject)
	}
	yes, no := g.Block(), g.Block()
	tests := pick(g, []ir.Op{ir.Eq}, []ir.Op{ir.Eq, ir.Ne}, []ir.Op{ir.LtS, ir.LeS}, []ir.Op{ir.LtU, ir.LeU})
	for range 2 + g.rand.IntN(3) {
		a, b, next := subject, g.Int(g.Type(subject), pick[int64](g, -2, 0, 1, 3, 6, 61, 63, 66)), g.Block()
		if g.oneIn(2) {
			a, b = b, a
		}
		if cond := g.Binary(pick(g, tests...), a, b); g.oneIn(4) {
			g.Branch(cond, next, yes)
		} else {
			g.Branch(cond, yes, next)
		}
		g.Enter(next)
	}
	g.Jump(no)
	g.arms(depth, g.Block(), yes, no)
}

func (g *generator) arms(depth int, done ir.Block, arms ...ir.Block) {
	for _, arm := range arms {
		if g.Enter(arm); !g.oneIn(3) {
			g.statements(depth - 1)
		}
		g.Jump(done)
	}
	g.Enter(done)
}

// loop counts up or down in either width, sometimes at the very end of the type's range.
func (g *generator) loop(depth int) {
	t, rising := pick(g, ir.I64, ir.I64, ir.I64, ir.I32), !g.oneIn(4)
	test := pick(g, ir.LtS, ir.LtS, ir.LtS, ir.LeS, ir.LtU, ir.LeU, ir.Ne)
	bias, low, high := int64(0), pick(g, g.number(0), g.number(1), g.small()), pick(g, g.params[2], g.params[2], g.number(3), g.number(20), g.small())
	step := pick(g, g.number(1), g.number(1), g.number(1), g.number(2), g.number(3), g.BinaryInt(ir.Add, g.BinaryInt(ir.And, g.params[3], 3), 1))
	if test == ir.Ne {
		low, step = g.number(0), g.number(1)
	}
	if g.oneIn(8) {
		bias = pick[int64](g, math.MaxInt64-20, math.MinInt64, math.MaxInt32-20, math.MinInt32, -21)
		low, high = g.BinaryInt(ir.Add, low, bias), g.BinaryInt(ir.Add, high, bias)
	}
	if !rising {
		low, high, step = g.BinaryInt(ir.Add, high, -1), low, g.Unary(ir.Neg, step)
	}
	if t == ir.I32 {
		low, high, step = g.Convert(ir.Wrap, t, low), g.Convert(ir.Wrap, t, high), g.Convert(ir.Wrap, t, step)
	}

	counter := g.NewSlot(8, 8)
	g.Store(counter, 0, low)
	head, body, exits := g.Block(), g.Block(), loopExits{g.Block(), g.Block()}
	g.Jump(head)
	g.Enter(head)
	index := g.Load(t, counter, 0)
	if rising {
		g.Branch(g.Binary(test, index, high), body, exits.done)
	} else {
		g.Branch(g.Binary(test, high, index), body, exits.done)
	}
	g.Enter(body)
	wide := index
	if t == ir.I32 {
		wide = g.Convert(pick(g, ir.Sext, ir.Zext), ir.I64, index)
	}
	g.counters, g.loops = append(g.counters, g.BinaryInt(ir.Sub, wide, bias)), append(g.loops, exits)
	if g.oneIn(2) {
		g.statements(pick(g, 0, depth-1))
	} else {
		g.kernel()
	}
	g.counters, g.loops = g.counters[:len(g.counters)-1], g.loops[:len(g.loops)-1]
	g.Jump(exits.next)
	g.Enter(exits.next)
	g.Store(counter, 0, g.Binary(ir.Add, index, step))
	g.Jump(head)
	g.Enter(exits.done)
}

// kernel maps or reduces the elements at the innermost counter, with no branches.
func (g *generator) kernel() {
	t, sizes := pick(g, ir.I32, ir.I32, ir.I64), pick(g, []int64{1}, []int64{2}, []int64{4}, []int64{8}, []int64{1, 2, 4}, []int64{4, 8})
	counter := g.counters[len(g.counters)-1]
	element := func(size int64) ir.Value {
		a := pick(g, g.arrays...)
		g.Check(g.Binary(ir.LtU, counter, a.length), g.fail, g.number(-2), counter)
		return g.Offset(g.Element(a.base, counter, size), pick(g, 0, 0, size, 3*size, 40))
	}
	narrow := func(v ir.Value) ir.Value {
		if t == ir.I32 {
			return g.Convert(ir.Wrap, t, v)
		}
		return v
	}
	widen := func(v ir.Value) ir.Value {
		if t == ir.I32 {
			return g.Convert(pick(g, ir.Sext, ir.Zext), ir.I64, v)
		}
		return v
	}
	ordering := func(a, b ir.Value) ir.Value { return g.Binary(pick(g, ir.LtS, ir.LeS, ir.LtU, ir.LeU, ir.Eq), a, b) }
	var term func(depth int) ir.Value
	term = func(depth int) ir.Value {
		if depth == 0 {
			switch size := pick(g, sizes...); g.rand.IntN(10) {
			case 0:
				return g.Int(t, pick[int64](g, 1, 3, -1, 100, 255, 0xff00, 70000))
			case 1:
				return narrow(pick(g, counter, g.params[4], g.Load(ir.I64, g.params[1], 48)))
			default:
				return narrow(g.load(size, element(size), 0))
			}
		}
		a, b := term(depth-1), term(g.rand.IntN(depth))
		switch g.rand.IntN(10) {
		case 0, 1:
			return g.BinaryInt(pick(g, ir.Shl, ir.ShrS, ir.ShrU), a, pick[int64](g, 1, 4, 8, 15, 20))
		case 2:
			return g.Select(ordering(a, b), pick(g, a, b), pick(g, a, b, term(0)))
		case 3:
			return pick(g, g.Unary(pick(g, ir.Neg, ir.Not, ir.Sext8, ir.Sext16), a), narrow(g.Convert(ir.Zext, ir.I64, ordering(a, b))))
		case 4:
			return g.BinaryInt(ir.And, a, pick[int64](g, 1, 0xff, 0xf0, 0xffff))
		case 5:
			if t == ir.I32 {
				return g.Select(pick(g, a, g.BinaryInt(ir.And, a, 4)), b, term(0))
			}
		}
		return g.Binary(pick(g, ir.Add, ir.Sub, ir.Mul, ir.And, ir.Or, ir.Xor), a, b)
	}

	for range 1 + g.rand.IntN(2) {
		value := term(g.rand.IntN(4))
		if g.oneIn(8) {
			x, y := g.Convert(ir.SToF, ir.F32, value), g.Convert(ir.SToF, ir.F32, term(0))
			g.Store(element(4), 0, g.Select(g.Binary(ir.FLt, x, y), g.Binary(pick(g, ir.FAdd, ir.FMul), x, y), g.Unary(ir.FNeg, x)))
			continue
		}
		if size := pick(g, sizes...); g.oneIn(2) {
			g.store(size, element(size), 0, widen(value))
			continue
		}
		total := g.Load(t, g.totals[t], 0)
		next := g.Binary(pick(g, ir.Add, ir.Add, ir.Sub, ir.Xor, ir.Or, ir.And), total, value)
		if g.oneIn(3) {
			next = g.Select(ordering(pick(g, total, term(0)), value), pick(g, next, value), total)
		}
		g.Store(g.totals[t], 0, next)
	}
}

// small returns a number from 0 to 15.
func (g *generator) small() ir.Value {
	return g.BinaryInt(ir.And, g.expression(0), pick[int64](g, 3, 7, 15))
}

// element returns the checked address of an array's element, or of a field of one.
func (g *generator) element(size int64) ir.Value {
	index := pick(g, g.small, func() ir.Value { return g.number(g.rand.Int64N(4)) })()
	if len(g.counters) > 0 && !g.oneIn(5) {
		switch index = pick(g, g.counters[len(g.counters)-1], pick(g, g.counters...)); g.rand.IntN(12) {
		case 0:
			index = g.BinaryInt(ir.Add, index, pick[int64](g, 1, 2, -1))
		case 1:
			index = g.Binary(ir.Sub, g.BinaryInt(ir.Add, g.params[2], -1), index)
		case 2:
			index = g.Binary(ir.Mul, index, pick(g, g.number(2), g.params[3]))
		case 3:
			index = g.Binary(ir.Add, index, pick(g, g.params[3], pick(g, g.counters...)))
		}
	}
	a := pick(g, g.arrays...)
	g.Check(g.Binary(ir.LtU, index, a.length), g.fail, g.number(g.rand.Int64N(1000)), index)
	if g.oneIn(4) {
		return g.Offset(g.Element(a.base, index, 24), 4*g.rand.Int64N(5))
	}
	return g.Element(a.base, index, size)
}

func (g *generator) load(size int64, p ir.Value, offset int64) ir.Value {
	op := map[int64]ir.Op{1: pick(g, ir.Load8S, ir.Load8U), 2: pick(g, ir.Load16S, ir.Load16U), 4: ir.Load}[size]
	if size == 8 {
		return g.Load(ir.I64, p, offset)
	}
	return g.Convert(pick(g, ir.Sext, ir.Zext), ir.I64, g.LoadAs(op, ir.I32, p, offset))
}

func (g *generator) store(size int64, p ir.Value, offset int64, value ir.Value) {
	if size < 8 {
		value = g.Convert(ir.Wrap, ir.I32, value)
	}
	if size >= 4 && g.oneIn(6) {
		value = g.Convert(ir.Bitcast, map[int64]ir.Type{4: ir.F32, 8: ir.F64}[size], value)
	}
	g.StoreAs(map[int64]ir.Op{1: ir.Store8, 2: ir.Store16, 4: ir.Store, 8: ir.Store}[size], p, offset, value)
}

// field returns a place in a record, which is mostly aligned.
func (g *generator) field() (record ir.Value, offset, size int64) {
	size = pick[int64](g, 1, 2, 4, 8, 8)
	if offset = g.rand.Int64N(recordBytes - size + 1); !g.oneIn(8) {
		offset -= offset % size
	}
	return pick(g, g.records...), offset, size
}

func (g *generator) changeRecord() {
	size := pick(g, recordBytes, 16, 8, 1+g.rand.Int64N(recordBytes))
	somewhere := func(objects ...ir.Value) ir.Value {
		return g.Offset(pick(g, objects...), g.rand.Int64N(recordBytes-size+1)&^pick[int64](g, 0, 7))
	}
	switch anywhere := append(g.records[:2:2], g.params[0]); g.rand.IntN(6) {
	case 0, 1:
		g.Copy(somewhere(anywhere...), somewhere(anywhere...), g.number(size))
	case 2:
		g.Fill(somewhere(anywhere...), g.Convert(ir.Wrap, ir.I32, g.expression(0)), g.number(size))
	case 3:
		vector := g.Load(ir.I32x4, pick(g, anywhere...), 16)
		g.Store(pick(g, g.records...), pick[int64](g, 0, 16), g.Binary(ir.Add, vector, vector))
	default:
		record, offset, size := g.field()
		g.store(size, record, offset, g.expression(1))
	}
}

func (g *generator) expression(depth int) ir.Value {
	switch choice := g.rand.IntN(4 + 6*min(depth, 1)); {
	case choice == 0:
		return g.number(pick[int64](g, 0, 1, 2, 5, -1, 255, math.MaxInt64, math.MinInt64))
	case choice == 1 && len(g.counters) > 0:
		return pick(g, g.counters...)
	case choice < 4:
		return g.Load(ir.I64, pick(g, g.variables...), 0)
	case choice < 6:
		size := pick[int64](g, 1, 2, 4, 8)
		return g.load(size, g.element(size), 0)
	case choice < 7:
		record, offset, size := g.field()
		return g.load(size, record, offset)
	case choice < 8:
		divisor := pick(g, g.number(pick[int64](g, 2, 3, 7, 8, -5, 1009)), g.params[4])
		g.Check(g.BinaryInt(ir.Ne, divisor, 0), g.fail, g.number(-1), divisor)
		return g.Binary(pick(g, ir.DivS, ir.DivU, ir.RemS, ir.RemU), g.expression(depth-1), divisor)
	}
	return g.Binary(pick(g, ir.Add, ir.Add, ir.Sub, ir.Mul, ir.And, ir.Xor, ir.ShrS), g.expression(depth-1), g.expression(depth-1))
}

// condition is a comparison, or a truth value that is built by branching.
func (g *generator) condition(depth int) ir.Value {
	if depth > 1 && g.oneIn(3) {
		truth := g.NewSlot(1, 1)
		first := g.condition(depth - 1)
		g.StoreAs(ir.Store8, truth, 0, first)
		g.If(g.BinaryInt(pick(g, ir.Eq, ir.Ne), first, 0), func() { g.StoreAs(ir.Store8, truth, 0, g.condition(depth-1)) })
		return g.LoadAs(ir.Load8U, ir.I32, truth, 0)
	}
	return g.Binary(pick(g, ir.Eq, ir.Ne, ir.LtS, ir.LeS, ir.LtU, ir.LeU), g.expression(depth-1), pick(g, g.expression(0), g.params[2]))
}
