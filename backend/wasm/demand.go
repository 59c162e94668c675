package wasm

import (
	"sx/ir"
	"sx/ir/cfg"
	"sx/ir/table"
)

// need is how much of a value the program depends on.
type need uint8

const (
	unused  need = iota
	lowHalf      // of an I64, the low 32 bits
	whole
)

// demand works back from a function's effects to what they need. The IR computes offsets in 64
// bits and wasm32 uses 32; where the low half of a result is all that is needed, and follows from
// the low halves of the operands, the whole computation is narrowed to I32.
type demand struct {
	values []valueDemand
	slots  []ir.Value // those that are used
	calls  bool       // the function makes a call

	f    *ir.Func
	work []ir.Value
}

type valueDemand struct {
	need     need
	narrowed bool
	uses     uint8 // counted up to 2
	visited  bool  // its own operands' uses are counted
	param    int32 // of a block parameter, its number
}

func (d *demand) compute(f *ir.Func, graph *cfg.Graph) {
	d.f, d.values = f, table.Zeroed(d.values, len(f.Insts))
	d.slots, d.calls = d.slots[:0], false
	for _, b := range graph.Order {
		for i, param := range f.Blocks[b].Params {
			d.values[param].param = int32(i)
		}
		for _, v := range f.Blocks[b].Insts {
			if op := f.Op(v); op.HasEffect() {
				d.values[v].need = whole
				d.work = append(d.work, v)
				d.calls = d.calls || op == ir.Call
			}
		}
	}
	for len(d.work) > 0 {
		v := d.work[len(d.work)-1]
		d.work = d.work[:len(d.work)-1]
		d.visit(v, graph)
	}
}

// visit passes the need for v on to its operands. It runs again if that need grows.
func (d *demand) visit(v ir.Value, graph *cfg.Graph) {
	in, value := &d.f.Insts[v], &d.values[v]
	value.narrowed = value.need == lowHalf && d.canNarrow(in)
	isNew := !value.visited
	value.visited = true
	switch in.Op {
	case ir.Slot:
		d.slots = append(d.slots, v)
	case ir.Result: // its call runs in any case, and hands over every result itself
	case ir.Param:
		for _, pred := range graph.Preds(in.Block) {
			d.use(pred.Edge(d.f).Args[value.param], value.narrowed, isNew)
		}
	default:
		for i, arg := range d.f.Args(v) {
			d.use(arg, value.narrowed || takesLowHalf(in.Op, i), isNew)
		}
	}
}

func (d *demand) use(v ir.Value, lowHalfOnly, isNew bool) {
	value := &d.values[v]
	if isNew {
		value.uses = min(value.uses+1, 2)
	}
	needed := whole
	if lowHalfOnly && d.f.Type(v) == ir.I64 {
		needed = lowHalf
	}
	if needed > value.need {
		value.need = needed
		d.work = append(d.work, v)
	}
}

// takesLowHalf reports whether operand i of op is an I64 of which wasm takes 32 bits.
func takesLowHalf(op ir.Op, i int) bool {
	switch op {
	case ir.Wrap, ir.IntToPtr:
		return true
	case ir.PtrAdd:
		return i == 1
	case ir.Copy, ir.Fill:
		return i == 2
	}
	return false
}

func (d *demand) canNarrow(in *ir.Inst) bool {
	switch in.Op {
	case ir.Add, ir.Sub, ir.Mul, ir.And, ir.Or, ir.Xor, ir.Neg, ir.Not, ir.Select,
		ir.Sext8, ir.Sext16, ir.Sext, ir.Zext, ir.PtrToInt, ir.Load:
		return true
	case ir.Shl:
		count, known := d.f.IntValue(in.Args[1])
		return known && count&63 < 32
	case ir.Param:
		return in.Block != ir.Entry
	}
	return false
}

// isUsed reports whether anything reads v.
func (d *demand) isUsed(v ir.Value) bool { return d.values[v].uses > 0 }

// typeOf returns the type in which v is computed and kept.
func (d *demand) typeOf(v ir.Value) ir.Type {
	if t := d.f.Type(v); t != ir.Ptr && !d.values[v].narrowed {
		return t
	}
	return ir.I32
}
