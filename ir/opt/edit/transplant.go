package edit

import (
	"sx/ir"
	"sx/ir/table"
)

// Transplant copies code from one function to another, numbering it afresh.
type Transplant struct {
	to, from *ir.Func
	values   []ir.Value
	blocks   []ir.Block
	operands []ir.Value
}

// Compact makes to a copy of f without garbage, whose blocks are numbered in reverse postorder.
func (t *Transplant) Compact(to *ir.Func, f *Func) {
	f.DropUnreachable()
	to.ResetLike(f.Func)
	to.Inlines = append(to.Inlines, f.Inlines...)
	t.Copy(to, f.Func, f.Graph().Order)
}

// Copy adds copies of the blocks in order to the end of to. They must be all that from can reach,
// each after its dominators. The Inline fields are copied as they are.
func (t *Transplant) Copy(to, from *ir.Func, order []ir.Block) {
	t.to, t.from = to, from
	t.values = table.Zeroed(t.values, len(from.Insts))
	t.blocks = table.Zeroed(t.blocks, len(from.Blocks))
	for _, b := range order {
		t.blocks[b] = to.NewBlock()
	}
	for _, b := range order {
		old, block := &from.Blocks[b], t.blocks[b]
		to.Blocks[block].Cold = old.Cold
		to.Reserve(block, len(old.Params), len(old.Insts), len(old.Succs))
		for _, param := range old.Params {
			t.values[param] = to.AddParam(block, from.Type(param))
		}
		for _, v := range old.Insts {
			t.values[v] = t.instruction(v)
			to.Append(block, t.values[v])
		}
		for _, edge := range old.Succs {
			to.AddEdge(block, t.blocks[edge.To], t.list(edge.Args)...)
		}
	}
}

func (t *Transplant) instruction(v ir.Value) ir.Value {
	in := t.from.Insts[v]
	if in.Op.HasList() {
		in.Args = t.to.NewList(t.list(t.from.Args(v))...)
	} else {
		for i := range in.Op.Arity() {
			in.Args[i] = t.operand(in.Args[i])
		}
	}
	switch in.Op {
	case ir.Call, ir.Check:
		in.Aux = t.to.NewSig(t.from.Sigs[in.Aux])
	case ir.Switch:
		t.to.Cases = append(t.to.Cases, t.from.Cases[in.Aux])
		in.Aux = int64(len(t.to.Cases) - 1)
	}
	return t.to.NewInst(in)
}

func (t *Transplant) list(args []ir.Value) []ir.Value {
	t.operands = t.operands[:0]
	for _, arg := range args {
		t.operands = append(t.operands, t.operand(arg))
	}
	return t.operands
}

func (t *Transplant) operand(v ir.Value) ir.Value {
	if t.values[v] == 0 {
		t.values[v] = t.leaf(v)
	}
	return t.values[v]
}

func (t *Transplant) leaf(v ir.Value) ir.Value {
	switch in := &t.from.Insts[v]; {
	case !in.Op.IsLeaf():
		panic("edit: a value is used where its definition does not reach")
	case in.Op == ir.Slot:
		slot := t.from.Slots[in.Aux]
		return t.to.NewSlot(slot.Size, slot.Align)
	case in.Type.IsVector():
		return t.to.VectorConst(in.Type, t.from.Vector(v))
	default:
		return t.to.Leaf(in.Op, in.Type, in.Aux)
	}
}
