package ir

import (
	"slices"

	"sx/ir/table"
)

// Value is an index into Func.Insts: an instruction, and the value it gives. 0 is no value.
type Value uint32

// Block is an index into Func.Blocks.
type Block uint32

// Entry is the block where a function starts. No edge leads to it.
const Entry Block = 0

// Inst is one instruction. It holds no pointers, so the collector never scans a function's code.
type Inst struct {
	Op     Op
	Type   Type
	Inline uint16 // 1 + an index into Func.Inlines; 0 for the function's own code
	Pos    Pos
	Block  Block    // meaningless for a leaf
	Args   [3]Value // if Op.HasList, the start and length of a run of Func.Lists: use Func.Args
	Aux    int64
}

// Symbol returns the symbol and offset of an Addr.
func (in *Inst) Symbol() (s Sym, offset int64) { return Sym(in.Aux), in.Aux >> 32 }

// BlockData is a basic block.
type BlockData struct {
	Params []Value
	Insts  []Value // the last is the terminator
	Succs  []Edge  // several may lead to one block
	Cold   bool    // rarely runs
}

// Edge leads to a block, with a value for each of its parameters.
type Edge struct {
	To   Block
	Args []Value
}

// Equal reports whether it makes no difference which of two edges is taken.
func (e Edge) Equal(other Edge) bool { return e.To == other.To && slices.Equal(e.Args, other.Args) }

// StackSlot is memory that lasts for one call of a function.
type StackSlot struct {
	Size  int64
	Align int // a power of two, at most 16
}

// InlinedCall records, for backtraces and debuggers, where inlined code came from.
// With no Callee it is the scope of a Local.
type InlinedCall struct {
	Callee Sym
	Pos    Pos    // of the call
	Parent uint16 // the Inline of the call
}

// Func is the body of a function. It owns all its storage, so functions are worked on in parallel.
// Insts may hold instructions that no block lists, and Blocks ones that no edge reaches: both are
// garbage, which every reader ignores.
type Func struct {
	Sym     Sym
	Sig     *Signature
	Insts   []Inst
	Blocks  []BlockData
	Lists   []Value
	Slots   []StackSlot
	Sigs    []*Signature // of calls
	Cases   [][]int64    // of switches; an I32's are sign-extended
	Vectors [][VectorSize]byte
	Inlines []InlinedCall

	leaves leafTable
	values arena[Value] // backs Params, Insts and Args of the blocks
	edges  arena[Edge]
}

// Reset empties f for another function, keeping its storage.
func (f *Func) Reset(sym Sym, sig *Signature) {
	f.Sym, f.Sig = sym, sig
	f.Insts = append(f.Insts[:0], Inst{})
	f.Blocks, f.Lists, f.Slots = f.Blocks[:0], f.Lists[:0], f.Slots[:0]
	f.Sigs, f.Cases, f.Vectors, f.Inlines = f.Sigs[:0], f.Cases[:0], f.Vectors[:0], f.Inlines[:0]
	f.leaves.reset()
	f.values.reset()
	f.edges.reset()
}

// ResetLike is Reset, with just enough room for a copy of model that leaves out its garbage.
// Needs: model's unreachable blocks are empty.
func (f *Func) ResetLike(model *Func) {
	size := model.size()
	f.Insts = table.Fitting(f.Insts, 1+size.values+model.leaves.built(model.Insts).count)
	f.Blocks = table.Fitting(f.Blocks, size.blocks)
	f.values.resetFor(size.values + size.args)
	f.edges.resetFor(size.edges)
	f.Reset(model.Sym, model.Sig)
}

// extent counts what a function's blocks hold.
type extent struct{ blocks, values, edges, args int }

func (f *Func) size() (size extent) {
	for i := range f.Blocks {
		block := &f.Blocks[i]
		size.blocks += min(len(block.Insts), 1)
		size.values += len(block.Params) + len(block.Insts)
		size.edges += len(block.Succs)
		for _, edge := range block.Succs {
			size.args += len(edge.Args)
		}
	}
	return size
}

// CopyFrom makes f a copy of from, with the same numbering, in f's own storage.
// Copying into a new Func allocates exactly what is needed.
func (f *Func) CopyFrom(from *Func) {
	f.Sym, f.Sig = from.Sym, from.Sig
	f.Insts = append(table.Fitting(f.Insts, len(from.Insts)), from.Insts...)
	f.Blocks = append(table.Fitting(f.Blocks, len(from.Blocks)), from.Blocks...)
	f.Lists = append(f.Lists[:0], from.Lists...)
	f.Slots = append(f.Slots[:0], from.Slots...)
	f.Sigs = append(f.Sigs[:0], from.Sigs...)
	f.Cases = append(f.Cases[:0], from.Cases...) // a list of cases is never changed in place
	f.Vectors = append(f.Vectors[:0], from.Vectors...)
	f.Inlines = append(f.Inlines[:0], from.Inlines...)
	f.leaves.reset()

	size := from.size()
	f.values.resetFor(size.values + size.args)
	f.edges.resetFor(size.edges)
	for i := range f.Blocks {
		block := &f.Blocks[i]
		block.Params = f.values.clone(block.Params)
		block.Insts = f.values.clone(block.Insts)
		block.Succs = f.edges.clone(block.Succs)
		for j := range block.Succs {
			block.Succs[j].Args = f.values.clone(block.Succs[j].Args)
		}
	}
}

// Clone returns a copy of f that wastes no memory.
func (f *Func) Clone() *Func {
	clone := new(Func)
	clone.CopyFrom(f)
	return clone
}

// Op returns the operation of v.
func (f *Func) Op(v Value) Op { return f.Insts[v].Op }

// Type returns the type of v.
func (f *Func) Type(v Value) Type { return f.Insts[v].Type }

// Args returns the operands of v, which may be changed in place until the next instruction is made.
// A terminator's edges have theirs in the block's Succs.
func (f *Func) Args(v Value) []Value {
	in := &f.Insts[v]
	info := &ops[in.Op]
	if info.flags&list != 0 {
		return f.Lists[in.Args[0] : in.Args[0]+in.Args[1]]
	}
	return in.Args[:info.args]
}

// Terminator returns the last instruction of b.
func (f *Func) Terminator(b Block) Value {
	insts := f.Blocks[b].Insts
	return insts[len(insts)-1]
}

// Callee returns the function that a Call or Check names, or 0 if the call is indirect.
func (f *Func) Callee(call Value) Sym {
	args := f.Args(call)
	callee := &f.Insts[args[0]]
	if f.Op(call) == Check {
		callee = &f.Insts[args[1]]
	}
	if sym, offset := callee.Symbol(); callee.Op == Addr && offset == 0 {
		return sym
	}
	return 0
}

// AccessSize is the number of bytes that the load or store v touches.
func (f *Func) AccessSize(v Value, pointerSize int) int {
	switch in := &f.Insts[v]; in.Op {
	case Load8S, Load8U, Store8:
		return 1
	case Load16S, Load16U, Store16:
		return 2
	case Store:
		return f.Type(in.Args[1]).Size(pointerSize)
	default:
		return in.Type.Size(pointerSize)
	}
}

// EachReference calls visit for every use of a symbol by the instructions in f's blocks.
func (f *Func) EachReference(visit func(Sym)) {
	scan := func(args []Value) {
		for _, arg := range args {
			if in := &f.Insts[arg]; in.Op == Addr {
				visit(Sym(in.Aux))
			}
		}
	}
	for i := range f.Blocks {
		for _, v := range f.Blocks[i].Insts {
			scan(f.Args(v))
		}
		for _, edge := range f.Blocks[i].Succs {
			scan(edge.Args)
		}
	}
}

// NewBlock adds an empty block.
func (f *Func) NewBlock() Block {
	f.Blocks = table.Append(f.Blocks, BlockData{})
	return Block(len(f.Blocks) - 1)
}

// Reserve gives the empty block b room for exactly so many parameters, instructions and
// successors, which spares a caller that knows them the waste of growing.
func (f *Func) Reserve(b Block, params, insts, succs int) {
	block := &f.Blocks[b]
	block.Params, block.Insts, block.Succs = f.values.carve(params), f.values.carve(insts), f.edges.carve(succs)
}

// NewInst stores an instruction that no block lists yet. Pointers into Insts do not survive it.
func (f *Func) NewInst(in Inst) Value {
	f.Insts = table.Append(f.Insts, in)
	return Value(len(f.Insts) - 1)
}

// BinaryInst returns the instruction for arithmetic or a comparison, which is not yet stored.
func (f *Func) BinaryInst(op Op, x, y Value) Inst {
	t := f.Type(x)
	if op.IsComparison() {
		t = t.Mask()
	}
	return Inst{Op: op, Type: t, Args: [3]Value{x, y}}
}

// NewList stores the operands of an instruction with a list, and returns its Inst.Args.
func (f *Func) NewList(args ...Value) [3]Value {
	start := len(f.Lists)
	f.Lists = append(f.Lists, args...)
	return [3]Value{Value(start), Value(len(args))}
}

// NewSig stores the signature of a call, and returns its Inst.Aux.
func (f *Func) NewSig(sig *Signature) int64 {
	const recent = 8 // a short look back shares most signatures and keeps this constant in time
	start := max(0, len(f.Sigs)-recent)
	if i := slices.Index(f.Sigs[start:], sig); i >= 0 {
		return int64(start + i)
	}
	f.Sigs = append(f.Sigs, sig)
	return int64(len(f.Sigs) - 1)
}

// Append puts v at the end of b.
func (f *Func) Append(b Block, v Value) {
	f.Insts[v].Block = b
	f.Blocks[b].Insts = f.values.append(f.Blocks[b].Insts, v)
}

// AddParam gives b one more parameter. The caller adds an argument to each edge into b.
func (f *Func) AddParam(b Block, t Type) Value {
	v := f.NewInst(Inst{Op: Param, Type: t, Block: b})
	f.Blocks[b].Params = f.values.append(f.Blocks[b].Params, v)
	return v
}

// AddEdge gives from one more successor, with a copy of args.
func (f *Func) AddEdge(from, to Block, args ...Value) {
	f.Blocks[from].Succs = f.edges.append(f.Blocks[from].Succs, Edge{to, f.values.clone(args)})
}

// Grow is append for a block's Params and Insts and an edge's Args, using f's storage.
func (f *Func) Grow(values []Value, v Value) []Value { return f.values.append(values, v) }

// Replace makes v stand for another value. Its uses are rewritten, and it leaves its block's
// Insts, at the next Resolve; a replaced parameter is the caller's to remove.
func (f *Func) Replace(v, with Value) {
	in := &f.Insts[v]
	in.Op, in.Args = Alias, [3]Value{with}
}

// Actual returns the value that v stands for.
func (f *Func) Actual(v Value) Value {
	actual := v
	for f.Insts[actual].Op == Alias {
		actual = f.Insts[actual].Args[0]
	}
	for v != actual { // shorten the chain, so that long ones are walked once
		next := &f.Insts[v].Args[0]
		v, *next = *next, actual
	}
	return actual
}

// Remove marks v, which nothing uses, to leave its block at the next Resolve.
func (f *Func) Remove(v Value) { f.Insts[v].Op = Invalid }

// Resolve completes every Replace and Remove.
func (f *Func) Resolve() {
	resolve := func(args []Value) {
		for i, arg := range args {
			if f.Insts[arg].Op == Alias {
				args[i] = f.Actual(arg)
			}
		}
	}
	for i := range f.Blocks {
		block := &f.Blocks[i]
		kept := block.Insts[:0]
		for _, v := range block.Insts {
			if op := f.Insts[v].Op; op != Alias && op != Invalid {
				resolve(f.Args(v))
				kept = append(kept, v)
			}
		}
		block.Insts = kept
		for _, edge := range block.Succs {
			resolve(edge.Args)
		}
	}
}
