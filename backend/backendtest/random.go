package backendtest

import (
	"fmt"
	"math/rand/v2"

	"sx/ir"
	"sx/ir/text"
)

// generator builds random functions whose outcome is the same on every machine: they never divide
// by zero, stray from an object, or look at an address or at the bits of a NaN. What they compute
// is mixed into a digest in memory.
type generator struct {
	*program
	rand *rand.Rand

	types     []ir.Type // that this program uses, some more than once
	forms     map[ir.Type][]form
	digest    ir.Sym
	buffer    ir.Sym
	addresses ir.Sym // holds the address of the buffer, and then that of each callee
	callees   []callee

	// Of the function being built:
	variables []ir.Value // the current value of each; every type has some
	slots     []ir.Value
	labels    []label // that the current block may lead to
	turns     int     // how often the current block can run in one call
	cost      int     // about how many statements one call can run
}

type callee struct {
	sym  ir.Sym
	cost int
}

const (
	randomFunctions = 8
	maxCost         = 3000
	callsPerTest    = 3
)

var palettes = [][]ir.Type{
	{ir.I32, ir.I64, ir.I64, ir.Ptr},
	{ir.I32, ir.I64, ir.Ptr, ir.F32, ir.F64},
	append([]ir.Type{ir.I32, ir.I64, ir.I64}, valueTypes...),
}

// testRandom adds functions that call the earlier ones, and a test of each.
func (p *program) testRandom(seed uint64) {
	g := &generator{program: p, rand: rand.New(rand.NewPCG(seed, 0)), types: palettes[seed%uint64(len(palettes))]}
	g.chooseForms()
	contents := make([]byte, bufferSize)
	for i := range contents {
		contents[i] = byte(g.rand.Uint32())
	}
	g.digest = p.data("digest", ir.Variable, 8, nil)
	g.buffer = p.data("buffer", ir.Variable, bufferSize, contents)
	g.addresses = p.data("addresses", ir.Constant, 0, nil)
	g.addAddress(g.buffer, reach)

	for i := range randomFunctions {
		sig := &ir.Signature{Params: g.someTypes(pick(g, 0, 1, 2, 3, 5, 8, 12, 24)), Results: g.someTypes(g.rand.IntN(ir.MaxResults + 1))}
		sym := p.function(fmt.Sprint("f", i), sig, func(params []ir.Value) {
			g.begin(params, pick(g, 0, 4, 12, 40))
			g.statements(pick(g, 0, 1, 2, 3, 3))
			g.leave()
		})
		g.callees = append(g.callees, callee{sym, g.cost})
		g.addAddress(sym, 0)

		describe := func(call int) string {
			return fmt.Sprintf("%s\nthe digest after call %d", text.PrintFunc(p.module, p.module.Symbol(sym).Func), call)
		}
		p.addTest(test{records: callsPerTest, result: ir.I64, describe: describe}, func(records ir.Value) {
			g.begin(nil, 0)
			for call := range callsPerTest {
				for _, result := range g.call(i) {
					g.observe(result)
				}
				p.Store(records, int64(call*recordSize), p.Load(ir.I64, p.Address(g.digest, 0), 0))
			}
		})
	}
}

func pick[T any](g *generator, choices ...T) T { return choices[g.rand.IntN(len(choices))] }

func (g *generator) oneIn(n int) bool { return g.rand.IntN(n) == 0 }

func (g *generator) someTypes(n int) []ir.Type {
	types := make([]ir.Type, n)
	for i := range types {
		types[i] = pick(g, g.types...)
	}
	return types
}

func (g *generator) addAddress(sym ir.Sym, addend int64) {
	table := g.module.Symbol(g.addresses)
	table.Relocs = append(table.Relocs, ir.Reloc{Offset: table.Size, Sym: sym, Addend: addend})
	table.Size += recordSize
}

// begin gives a function its slots and variables: its parameters, one of each type, and some more.
func (g *generator) begin(params []ir.Value, more int) {
	g.variables, g.slots, g.turns, g.cost = append([]ir.Value(nil), params...), nil, 1, 1
	for range g.rand.IntN(3) {
		slot := g.NewSlot(bufferSize+pick[int64](g, 0, 0, 3, 5000, 70_000), pick(g, 1, 4, 8, 16))
		g.Copy(slot, g.Address(g.buffer, 0), g.Int(ir.I64, bufferSize))
		g.slots = append(g.slots, slot)
	}
	for _, t := range append(g.someTypes(more), g.types...) {
		v := g.Address(g.buffer, g.rand.Int64N(reach))
		if t != ir.Ptr {
			v = g.Load(t, v, 0)
		}
		g.variables = append(g.variables, v)
	}
}

// leave observes most variables, which keeps them alive until here, and returns.
func (g *generator) leave() {
	for _, v := range g.variables {
		if !g.oneIn(4) {
			g.observe(v)
		}
	}
	var results []ir.Value
	for _, t := range g.Sig.Results {
		if t == ir.Ptr { // a variable might point into this frame
			results = append(results, g.Address(g.buffer, g.rand.Int64N(reach)))
		} else {
			results = append(results, g.expression(t, 1))
		}
	}
	g.Return(results...)
}

// observe mixes a value into the digest; of a pointer, what it points to.
func (g *generator) observe(v ir.Value) {
	v = g.withoutNaN(v)
	switch t := g.Type(v); {
	case t.IsVector():
		if t != ir.I64x2 {
			v = g.Convert(ir.Bitcast, ir.I64x2, v)
		}
		g.observe(g.Extract(v, 0))
		g.observe(g.Extract(v, 1))
	case t == ir.Ptr:
		g.observe(g.Load(ir.I64, v, 0))
	case t == ir.F32:
		g.observe(g.Convert(ir.Bitcast, ir.I32, v))
	case t == ir.F64:
		g.observe(g.Convert(ir.Bitcast, ir.I64, v))
	case t == ir.I32:
		g.observe(g.Convert(ir.Zext, ir.I64, v))
	default:
		digest := g.Address(g.digest, 0)
		g.Store(digest, 0, g.Binary(ir.Add, g.BinaryInt(ir.Mul, g.Load(ir.I64, digest, 0), 1_000_003), v))
	}
}

// call calls one of the earlier functions, directly or by its address.
func (g *generator) call(index int) []ir.Value {
	sym := g.callees[index].sym
	sig, address := g.module.Symbol(sym).Sig, g.Address(sym, 0)
	if g.oneIn(3) {
		address = g.Select(g.condition(), address, g.Load(ir.Ptr, g.Address(g.addresses, 0), int64(1+index)*recordSize))
	}
	args := make([]ir.Value, len(sig.Params))
	for i, t := range sig.Params {
		args[i] = g.expression(t, g.rand.IntN(2))
	}
	g.cost += g.turns * g.callees[index].cost
	results := g.CallIndirect(sig, address, args...)
	return results[:len(sig.Results)]
}
