package backendtest

import (
	"slices"

	"sx/ir"
)

// A random pointer lies within twice reach of the start of a buffer. An access adds an offset
// below reach, and touches fewer than reach bytes.
const (
	reach      = 128
	bufferSize = 4 * reach
)

// chooseForms lists, by result, the forms that keep to the program's types and see no address.
func (g *generator) chooseForms() {
	g.forms = map[ir.Type][]form{}
	isBarred := func(t ir.Type) bool { return t == ir.Ptr || !slices.Contains(g.types, t) }
	for op := range ir.OpCount {
		for _, f := range formsOf(op) {
			if !isBarred(f.result) && !slices.ContainsFunc(f.operands, isBarred) && f.lane%5 <= 1 {
				g.forms[f.result] = append(g.forms[f.result], f)
			}
		}
	}
}

// variable returns the number of a variable of type t.
func (g *generator) variable(t ir.Type) int {
	for {
		if i := g.rand.IntN(len(g.variables)); g.Type(g.variables[i]) == t {
			return i
		}
	}
}

// expression builds a tree of at most the given depth.
func (g *generator) expression(t ir.Type, depth int) ir.Value {
	switch {
	case t == ir.Ptr:
		return g.pointer(depth)
	case g.oneIn(7):
		return g.constant(t, pick(g, edges[t]...))
	case depth == 0:
		return g.variables[g.variable(t)]
	case g.oneIn(6):
		op := ir.Load
		if t == ir.I32 {
			op = pick(g, ir.Load, ir.Load8S, ir.Load8U, ir.Load16S, ir.Load16U)
		}
		p, offset := g.place(depth - 1)
		return g.LoadAs(op, t, p, offset)
	case t.IsInt() && g.oneIn(2): // what real programs mostly do
		op := pick(g, ir.Add, ir.Add, ir.Sub, ir.Mul, ir.Xor, ir.And, ir.Shl)
		return g.operation(form{op: op, result: t, operands: []ir.Type{t, t}}, depth)
	}
	return g.operation(pick(g, g.forms[t]...), depth)
}

func (g *generator) operation(f form, depth int) ir.Value {
	args := make([]ir.Value, len(f.operands))
	for i, t := range f.operands {
		args[i] = g.expression(t, g.rand.IntN(depth))
	}
	switch {
	case f.divides():
		args[1] = g.BinaryInt(ir.Or, args[1], 1<<g.rand.IntN(4))
	case f.takesMask():
		args[0] = g.Binary(ir.LtS, args[0], g.expression(f.operands[0], 0))
	case f.op == ir.Select && !g.oneIn(4):
		args[0] = g.condition()
	case f.op == ir.Bitcast || f.op == ir.Shuffle:
		args[0] = g.withoutNaN(args[0])
	}
	return g.apply(f, args)
}

// withoutNaN replaces a NaN, whose bits depend on the machine, with zero.
func (g *generator) withoutNaN(v ir.Value) ir.Value {
	if t := g.Type(v); t.Lane().IsFloat() {
		return g.Select(g.Binary(ir.FEq, v, v), v, g.Zero(t))
	}
	return v
}

// condition builds an I32 that is zero about as often as not, and is no constant.
func (g *generator) condition() ir.Value {
	t := pick(g, g.types...)
	switch {
	case t.IsFloat():
		return g.Binary(pick(g, ir.FEq, ir.FNe, ir.FLt, ir.FLe), g.expression(t, 1), g.expression(t, 0))
	case t.IsInt() && g.oneIn(3):
		return g.BinaryInt(pick(g, ir.Eq, ir.Ne), g.BinaryInt(ir.And, g.expression(t, 1), 1<<g.rand.IntN(t.Bits())), 0)
	case t.IsInt():
		return g.Binary(pick(g, ir.Eq, ir.Ne, ir.LtS, ir.LeS, ir.LtU, ir.LeU), g.expression(t, 1), g.expression(t, g.rand.IntN(2)))
	case g.oneIn(2):
		return g.BinaryInt(pick(g, ir.Eq, ir.Ne), g.condition(), 0)
	}
	return g.BinaryInt(ir.And, g.expression(ir.I32, 1), 1<<g.rand.IntN(8))
}

// below builds an I64 that is less than limit, a power of two, and not negative.
func (g *generator) below(limit int64, depth int) ir.Value {
	if g.oneIn(2) {
		return g.BinaryInt(ir.And, g.expression(ir.I64, depth), limit-1)
	}
	return g.Convert(pick(g, ir.Sext, ir.Zext), ir.I64, g.BinaryInt(ir.And, g.expression(ir.I32, depth), limit-1))
}

func (g *generator) pointer(depth int) ir.Value {
	if g.oneIn(3) {
		return g.variables[g.variable(ir.Ptr)]
	}
	base := g.Address(g.buffer, pick(g, 0, g.rand.Int64N(reach)))
	switch {
	case len(g.slots) > 0 && g.oneIn(2):
		base = pick(g, g.slots...)
	case g.oneIn(4):
		base = g.Load(ir.Ptr, g.Address(g.addresses, 0), 0)
	}
	shift := g.rand.Int64N(5)
	switch g.rand.IntN(6) {
	case 0:
		return g.Offset(base, g.rand.Int64N(reach))
	case 1:
		return g.Element(base, g.below(reach>>shift, depth), 1<<shift)
	case 2:
		return g.Binary(ir.PtrAdd, base, g.BinaryInt(ir.Shl, g.below(reach>>shift, depth), shift))
	case 3:
		return g.Select(g.variables[g.variable(ir.I32)], base, g.variables[g.variable(ir.Ptr)])
	case 4:
		address := g.Binary(ir.Add, g.Convert(ir.PtrToInt, ir.I64, base), g.below(reach, depth))
		return g.Convert(ir.IntToPtr, ir.Ptr, address)
	}
	return base
}

// place builds the operand and the offset of a load or store. The operand may lie far outside the
// object, if the offset leads back.
func (g *generator) place(depth int) (p ir.Value, offset int64) {
	p, offset = g.pointer(depth), pick(g, 0, g.rand.Int64N(reach), g.rand.Int64N(reach)&^15)
	if g.oneIn(5) {
		detour := pick[int64](g, -1<<30, -4096, -256, -8, 8, 4096, 32768, 65000, 1<<19)
		index := g.Int(ir.I64, -detour)
		if g.oneIn(2) {
			index, offset = g.Binary(ir.Add, g.below(reach, 0), index), 0
		}
		p, offset = g.Binary(ir.PtrAdd, p, index), offset+detour
	}
	return p, offset
}
