package ir

import (
	"math"
	"slices"

	"sx/ir/table"
)

// Int returns the constant n of type I32, I64 or Ptr, wrapped to that type.
func (f *Func) Int(t Type, n int64) Value {
	if t == I32 {
		n = int64(int32(n))
	}
	return f.Leaf(Const, t, n)
}

// Bool returns the I32 constant 0 or 1.
func (f *Func) Bool(truth bool) Value {
	if truth {
		return f.Leaf(Const, I32, 1)
	}
	return f.Leaf(Const, I32, 0)
}

// Float returns the constant of type F32 or F64 that is nearest to x.
func (f *Func) Float(t Type, x float64) Value {
	if t == F32 {
		return f.Leaf(Const, t, int64(math.Float32bits(float32(x))))
	}
	return f.Leaf(Const, t, int64(math.Float64bits(x)))
}

// VectorConst returns the constant of a vector type with the given bytes.
func (f *Func) VectorConst(t Type, bytes [VectorSize]byte) Value {
	const recent = 64 // an older twin is stored again, which costs a little sharing but no time
	start := max(0, len(f.Vectors)-recent)
	if i := slices.Index(f.Vectors[start:], bytes); i >= 0 {
		return f.Leaf(Const, t, int64(start+i))
	}
	f.Vectors = append(f.Vectors, bytes)
	return f.Leaf(Const, t, int64(len(f.Vectors)-1))
}

// Zero returns the constant of type t whose bits are all zero.
func (f *Func) Zero(t Type) Value {
	if t.IsVector() {
		return f.VectorConst(t, [VectorSize]byte{})
	}
	return f.Leaf(Const, t, 0)
}

// Address returns the address of a symbol plus an offset that fits in 32 signed bits.
func (f *Func) Address(s Sym, offset int64) Value {
	return f.Leaf(Addr, Ptr, offset<<32|int64(s))
}

// NewSlot adds a stack slot and returns its address.
func (f *Func) NewSlot(size int64, align int) Value {
	f.Slots = append(f.Slots, StackSlot{size, align})
	return f.Leaf(Slot, Ptr, int64(len(f.Slots)-1))
}

// IntValue returns the value of v if it is a constant integer or pointer; an I32 is sign-extended.
func (f *Func) IntValue(v Value) (n int64, ok bool) {
	in := &f.Insts[v]
	return in.Aux, in.Op == Const && in.Type <= Ptr
}

// FloatValue returns the value of v if it is a constant float.
func (f *Func) FloatValue(v Value) (x float64, ok bool) {
	in := &f.Insts[v]
	if in.Type == F32 {
		return float64(math.Float32frombits(uint32(in.Aux))), in.Op == Const
	}
	return math.Float64frombits(uint64(in.Aux)), in.Op == Const && in.Type == F64
}

// Vector returns the bytes of the vector constant v.
func (f *Func) Vector(v Value) [VectorSize]byte { return f.Vectors[f.Insts[v].Aux] }

// Leaf returns the function's one leaf with these fields, making it if need be.
func (f *Func) Leaf(op Op, t Type, aux int64) Value {
	leaves := f.leaves.built(f.Insts)
	cell := leaves.find(f.Insts, op, t, aux)
	if *cell == 0 {
		*cell = f.NewInst(Inst{Op: op, Type: t, Aux: aux})
		leaves.count++
	}
	return *cell
}

// leafTable is an open-addressed set of a function's leaves. It is built on first use, so a
// function that is only read never pays for it.
type leafTable struct {
	cells []Value
	count int
}

func (t *leafTable) reset() { t.cells, t.count = t.cells[:0], 0 }

// built returns t, holding every leaf of insts and with room for another.
func (t *leafTable) built(insts []Inst) *leafTable {
	if 2*t.count >= len(t.cells) {
		t.rebuild(insts)
	}
	return t
}

func (t *leafTable) find(insts []Inst, op Op, typ Type, aux int64) *Value {
	const golden = 0x9e3779b97f4a7c15
	hash := (uint64(aux) ^ uint64(aux)>>29 + uint64(op)<<20 + uint64(typ)<<24) * golden >> 32
	for mask := uint64(len(t.cells) - 1); ; hash++ {
		cell := &t.cells[hash&mask]
		if in := &insts[*cell]; *cell == 0 || in.Aux == aux && in.Op == op && in.Type == typ {
			return cell
		}
	}
}

func (t *leafTable) rebuild(insts []Inst) {
	t.count = 0
	for i := range insts {
		if insts[i].Op.IsLeaf() {
			t.count++
		}
	}
	size := 64
	for size < 4*t.count {
		size *= 2
	}
	t.cells = table.Zeroed(t.cells, size)
	for i := range insts {
		if in := &insts[i]; in.Op.IsLeaf() {
			*t.find(insts, in.Op, in.Type, in.Aux) = Value(i)
		}
	}
}
