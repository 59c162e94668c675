package edit

import (
	"bytes"
	"slices"

	"sx/ir"
	"sx/ir/cfg"
	"sx/ir/eval"
)

// cursor is where new instructions go, and the source position that they take.
type cursor struct {
	block  ir.Block
	pos    ir.Pos
	inline uint16
	taken  []ir.Value
}

// At sends new instructions to the end of b, or to just before its terminator if it has one.
func (f *Func) At(b ir.Block) { f.block = b }

// Current returns the block that new instructions go to.
func (f *Func) Current() ir.Block { return f.block }

// For gives new instructions the source position of v.
func (f *Func) For(v ir.Value) { f.pos, f.inline = f.Insts[v].Pos, f.Insts[v].Inline }

// Reopen empties b so that it can be written afresh with Keep and Emit, and returns the
// instructions it had. They stay valid until the next Reopen.
func (f *Func) Reopen(b ir.Block) []ir.Value {
	block := &f.Blocks[b]
	f.taken = append(f.taken[:0], block.Insts...)
	block.Insts = block.Insts[:0]
	f.block = b
	return f.taken
}

// Keep places an instruction that exists already.
func (f *Func) Keep(v ir.Value) {
	f.Append(f.block, v)
	insts := f.Blocks[f.block].Insts
	if last := len(insts) - 1; last > 0 && f.Op(insts[last-1]).IsTerminator() {
		insts[last-1], insts[last] = v, insts[last-1]
	}
}

// Unplaced makes an instruction that the caller may Keep.
func (f *Func) Unplaced(in ir.Inst) ir.Value {
	in.Pos, in.Inline = f.pos, f.inline
	return f.NewInst(in)
}

// Emit adds an instruction with any fields.
func (f *Func) Emit(in ir.Inst) ir.Value {
	v := f.Unplaced(in)
	f.Keep(v)
	return v
}

// Convert adds an operation with one operand and a result of type t.
func (f *Func) Convert(op ir.Op, t ir.Type, x ir.Value) ir.Value {
	return f.Emit(ir.Inst{Op: op, Type: t, Args: [3]ir.Value{x}})
}

// Binary adds arithmetic or a comparison.
func (f *Func) Binary(op ir.Op, x, y ir.Value) ir.Value { return f.Emit(f.BinaryInst(op, x, y)) }

// BinaryInt is Binary with a constant for its right operand.
func (f *Func) BinaryInt(op ir.Op, x ir.Value, n int64) ir.Value {
	return f.Binary(op, x, f.Int(f.Type(x), n))
}

// Load adds a load of size bytes as a value of type t; a narrow one is zero-extended.
func (f *Func) Load(t ir.Type, size int64, p ir.Value, offset int64) ir.Value {
	op := ir.Load
	switch size {
	case 1:
		op = ir.Load8U
	case 2:
		op = ir.Load16U
	}
	return f.Emit(ir.Inst{Op: op, Type: t, Args: [3]ir.Value{p}, Aux: offset})
}

// Store adds a store of the low size bytes of x.
func (f *Func) Store(size int64, p ir.Value, offset int64, x ir.Value) ir.Value {
	op := ir.Store
	switch size {
	case 1:
		op = ir.Store8
	case 2:
		op = ir.Store16
	}
	return f.Emit(ir.Inst{Op: op, Args: [3]ir.Value{p, x}, Aux: offset})
}

// Repeated returns an I32, I64 or I8x16 whose every byte is the low byte of fill.
func (f *Func) Repeated(t ir.Type, fill ir.Value) ir.Value {
	const everyByte = 0x0101010101010101
	n, constant := f.IntValue(fill)
	switch {
	case constant && t.IsVector():
		return f.VectorConst(t, [ir.VectorSize]byte(bytes.Repeat([]byte{byte(n)}, ir.VectorSize)))
	case constant:
		return f.Int(t, n&0xff*everyByte)
	case t.IsVector():
		return f.Convert(ir.Splat, t, fill)
	}
	fill = f.BinaryInt(ir.And, fill, 0xff)
	if t == ir.I64 {
		fill = f.Convert(ir.Zext, t, fill)
	}
	return f.BinaryInt(ir.Mul, fill, everyByte)
}

// Jump ends the current block, which has no terminator, with a jump.
func (f *Func) Jump(to ir.Block, args ...ir.Value) {
	f.Emit(ir.Inst{Op: ir.Jump})
	f.AddEdge(f.block, to, args...)
	f.EdgesChanged()
}

// Branch ends the current block, which has no terminator, with a choice between two edges.
func (f *Func) Branch(cond ir.Value, yes, no ir.Edge) {
	f.Emit(ir.Inst{Op: ir.Branch, Args: [3]ir.Value{cond}})
	f.AddEdge(f.block, yes.To, yes.Args...)
	f.AddEdge(f.block, no.To, no.Args...)
	f.EdgesChanged()
}

// Decide turns the terminator of b into a jump along its successor number taken.
func (f *Func) Decide(b ir.Block, taken int) {
	block, end := &f.Blocks[b], &f.Insts[f.Terminator(b)]
	end.Op, end.Args, end.Aux = ir.Jump, [3]ir.Value{}, 0
	block.Succs[0] = block.Succs[taken]
	block.Succs = block.Succs[:1]
	f.EdgesChanged()
}

// BlockLike adds an empty block that is as cold as b.
func (f *Func) BlockLike(b ir.Block) ir.Block {
	block := f.NewBlock()
	f.Blocks[block].Cold = f.Blocks[b].Cold
	return block
}

// Continuation adds a block that takes over the successors of the reopened current block, which
// is then free to end in another way.
func (f *Func) Continuation() ir.Block {
	rest := f.BlockLike(f.block)
	f.Blocks[rest].Succs, f.Blocks[f.block].Succs = f.Blocks[f.block].Succs, nil
	f.EdgesChanged()
	return rest
}

// Funnel leads edges that share a target through one new block, and returns that.
func (f *Func) Funnel(edges ...cfg.Pred) ir.Block {
	first := *edges[0].Edge(f.Func)
	funnel := f.BlockLike(first.To)
	// Only the arguments that differ between the edges pass through parameters.
	args, kept := slices.Clone(first.Args), 0
	for i, arg := range args {
		if slices.ContainsFunc(edges, func(pred cfg.Pred) bool { return pred.Edge(f.Func).Args[i] != arg }) {
			args[i] = f.AddParam(funnel, f.Type(arg))
			for _, pred := range edges {
				pred.Edge(f.Func).Args[kept] = pred.Edge(f.Func).Args[i]
			}
			kept++
		}
	}
	for _, pred := range edges {
		edge := pred.Edge(f.Func)
		edge.To, edge.Args = funnel, edge.Args[:kept]
	}
	f.At(funnel)
	f.For(f.Terminator(edges[0].From))
	f.Jump(first.To, args...)
	return funnel
}

// Fold is Binary for scalars, but adds nothing if both operands are constant or one is a zero that
// is added. It lets a pass look at a result before simplify has run.
func (f *Func) Fold(op ir.Op, x, y ir.Value) ir.Value {
	a, isX := f.IntValue(x)
	b, isY := f.IntValue(y)
	from, to := f.Type(x), f.Type(x)
	if op.IsComparison() {
		to = ir.I32
	}
	switch n, ok := eval.Scalar(op, to, from, a, b); {
	case isX && isY && ok:
		return f.Int(to, n)
	case isY && b == 0 && (op == ir.Add || op == ir.Sub || op == ir.PtrAdd):
		return x
	case isX && a == 0 && op == ir.Add:
		return y
	}
	return f.Binary(op, x, y)
}

// Widen returns an integer as an I64, extending an I32 by Sext or Zext.
func (f *Func) Widen(extension ir.Op, x ir.Value) ir.Value {
	if f.Type(x) == ir.I64 {
		return x
	}
	if n, ok := f.IntValue(x); ok {
		n, _ = eval.Scalar(extension, ir.I64, ir.I32, n, 0)
		return f.Int(ir.I64, n)
	}
	return f.Convert(extension, ir.I64, x)
}
