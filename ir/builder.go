package ir

// Builder writes functions, one after another, in storage that it reuses. A front end keeps a
// variable that changes in a stack slot, and leaves it to the optimiser to make values of it.
//
// Code after a terminator is legal: it lands in a block that nothing reaches and Finish drops. So a
// front end needs no care for what follows a return, but can ask Reachable to save work.
type Builder struct {
	Func
	Module *Module
	Pos    Pos    // given to each new instruction
	Scope  uint16 // likewise, as its Inline

	current Block
	open    bool   // the current block has no terminator yet
	reached []bool // by block: an edge from reachable code leads there
	scratch []Value
}

// NewBuilder returns a builder for the functions of m. Each goroutine needs its own.
func NewBuilder(m *Module) *Builder { return &Builder{Module: m} }

// Start begins the body of the function sym, and returns its parameters.
func (b *Builder) Start(sym Sym) []Value {
	symbol := b.Module.Symbol(sym)
	b.Reset(sym, symbol.Sig)
	b.Pos, b.Scope, b.reached, symbol.Locals = symbol.Pos, 0, b.reached[:0], nil
	b.Enter(b.Block(symbol.Sig.Params...))
	b.reached[Entry] = true
	return b.Params(Entry)
}

// Finish makes what was built the body of its symbol. Code that runs off the end is unreachable.
func (b *Builder) Finish() *Func {
	if b.open {
		b.Unreachable()
	}
	for i, reached := range b.reached {
		if !reached {
			b.Blocks[i] = BlockData{}
		}
	}
	f := b.Clone()
	b.Module.Symbol(f.Sym).Func = f
	return f
}

// Block makes a block with parameters of the given types.
func (b *Builder) Block(params ...Type) Block {
	block := b.NewBlock()
	b.reached = append(b.reached, false)
	for _, t := range params {
		b.AddParam(block, t)
	}
	return block
}

// ColdBlock makes a block that rarely runs.
func (b *Builder) ColdBlock() Block {
	block := b.Block()
	b.Blocks[block].Cold = true
	return block
}

// Params returns the parameters of a block.
func (b *Builder) Params(block Block) []Value { return b.Blocks[block].Params }

// Enter continues in an empty block, once the last one has its terminator. Of the edges into a
// block, one at least must be made before it is entered: a loop is entered from above.
func (b *Builder) Enter(block Block) {
	if b.open {
		panic("ir: left a block that has no terminator")
	}
	b.current, b.open = block, true
}

// Reachable reports whether the next instruction could run.
func (b *Builder) Reachable() bool { return b.open && b.reached[b.current] }

// Emit adds an instruction with any fields.
func (b *Builder) Emit(in Inst) Value {
	if !b.open {
		b.Enter(b.Block())
	}
	in.Pos, in.Inline = b.Pos, b.Scope
	v := b.NewInst(in)
	b.Append(b.current, v)
	return v
}

// Unary adds an operation whose result has the type of its operand.
func (b *Builder) Unary(op Op, x Value) Value { return b.Convert(op, b.Type(x), x) }

// Convert adds an operation with one operand and a result of type t.
func (b *Builder) Convert(op Op, t Type, x Value) Value {
	return b.Emit(Inst{Op: op, Type: t, Args: [3]Value{x}})
}

// Binary adds arithmetic or a comparison.
func (b *Builder) Binary(op Op, x, y Value) Value { return b.Emit(b.BinaryInst(op, x, y)) }

// BinaryInt is Binary with a constant for its right operand.
func (b *Builder) BinaryInt(op Op, x Value, n int64) Value {
	return b.Binary(op, x, b.Int(b.Type(x), n))
}

// Select adds a choice between two values that are both computed.
func (b *Builder) Select(cond, yes, no Value) Value {
	return b.Emit(Inst{Op: Select, Type: b.Type(yes), Args: [3]Value{cond, yes, no}})
}

// Extract adds the reading of one lane of a vector.
func (b *Builder) Extract(vector Value, lane int) Value {
	return b.Emit(Inst{Op: Extract, Type: b.Type(vector).Lane(), Args: [3]Value{vector}, Aux: int64(lane)})
}

// Insert adds the replacing of one lane of a vector.
func (b *Builder) Insert(vector Value, lane int, x Value) Value {
	return b.Emit(Inst{Op: Insert, Type: b.Type(vector), Args: [3]Value{vector, x}, Aux: int64(lane)})
}

// Offset returns the address p plus a number of bytes.
func (b *Builder) Offset(p Value, bytes int64) Value {
	if bytes == 0 {
		return p
	}
	return b.Binary(PtrAdd, p, b.Int(I64, bytes))
}

// Element returns the address of element index (an I64) of an array at p.
func (b *Builder) Element(p, index Value, elementSize int64) Value {
	if n, ok := b.IntValue(index); ok {
		return b.Offset(p, n*elementSize)
	}
	if elementSize != 1 {
		index = b.BinaryInt(Mul, index, elementSize)
	}
	return b.Binary(PtrAdd, p, index)
}

// Load adds a load of a whole value.
func (b *Builder) Load(t Type, p Value, offset int64) Value { return b.LoadAs(Load, t, p, offset) }

// LoadAs adds any of the loads.
func (b *Builder) LoadAs(op Op, t Type, p Value, offset int64) Value {
	return b.access(Inst{Op: op, Type: t, Args: [3]Value{p}, Aux: offset})
}

// Store adds a store of a whole value.
func (b *Builder) Store(p Value, offset int64, x Value) { b.StoreAs(Store, p, offset, x) }

// StoreAs adds any of the stores.
func (b *Builder) StoreAs(op Op, p Value, offset int64, x Value) {
	b.access(Inst{Op: op, Args: [3]Value{p, x}, Aux: offset})
}

func (b *Builder) access(in Inst) Value {
	if in.Aux != int64(int32(in.Aux)) {
		in.Args[0], in.Aux = b.Offset(in.Args[0], in.Aux), 0
	}
	return b.Emit(in)
}

// Copy adds a copy of size bytes.
func (b *Builder) Copy(to, from, size Value) {
	b.Emit(Inst{Op: Copy, Args: [3]Value{to, from, size}})
}

// Fill adds the setting of size bytes to one value.
func (b *Builder) Fill(to, fill, size Value) {
	b.Emit(Inst{Op: Fill, Args: [3]Value{to, fill, size}})
}

// Results are the values that a call gives; those past the signature's count are 0.
type Results [MaxResults]Value

// Call adds a call of a function or import.
func (b *Builder) Call(callee Sym, args ...Value) Results {
	symbol := b.Module.Symbol(callee)
	results := b.CallIndirect(symbol.Sig, b.Address(callee, 0), args...)
	if symbol.NoReturn {
		b.Unreachable()
	}
	return results
}

// CallIndirect adds a call of the function at an address.
func (b *Builder) CallIndirect(sig *Signature, callee Value, args ...Value) (results Results) {
	b.scratch = append(append(b.scratch[:0], callee), args...)
	call := Inst{Op: Call, Args: b.NewList(b.scratch...), Aux: b.NewSig(sig)}
	if len(sig.Results) == 0 {
		b.Emit(call)
		return results
	}
	call.Type = sig.Results[0]
	results[0] = b.Emit(call)
	for i := 1; i < len(sig.Results); i++ {
		results[i] = b.Emit(Inst{Op: Result, Type: sig.Results[i], Args: [3]Value{results[0]}, Aux: int64(i)})
	}
	return results
}

// Check adds a test that calls fail, a function that never returns, unless ok holds.
func (b *Builder) Check(ok Value, fail Sym, args ...Value) {
	b.scratch = append(append(b.scratch[:0], ok, b.Address(fail, 0)), args...)
	b.Emit(Inst{Op: Check, Args: b.NewList(b.scratch...), Aux: b.NewSig(b.Module.Symbol(fail).Sig)})
}

// Syscall adds a Linux system call; its number is the first argument.
func (b *Builder) Syscall(args ...Value) Value {
	return b.Emit(Inst{Op: Syscall, Type: I64, Args: b.NewList(args...)})
}

func (b *Builder) terminate(in Inst) {
	b.Emit(in)
	b.open = false
}

func (b *Builder) edge(to Block, args ...Value) {
	b.AddEdge(b.current, to, args...)
	b.reached[to] = b.reached[to] || b.reached[b.current]
}

// Jump ends the block with a jump. In unreachable code the arguments need not fit.
func (b *Builder) Jump(to Block, args ...Value) {
	if b.open {
		b.terminate(Inst{Op: Jump})
		b.edge(to, args...)
	}
}

// Branch ends the block with a choice between two blocks that have no parameters.
func (b *Builder) Branch(cond Value, yes, no Block) {
	if n, ok := b.IntValue(cond); ok {
		if n == 0 {
			yes = no
		}
		b.Jump(yes)
		return
	}
	b.terminate(Inst{Op: Branch, Args: [3]Value{cond}})
	b.edge(yes)
	b.edge(no)
}

// Switch ends the block with a choice among blocks that have no parameters. The function keeps
// cases, which must be distinct and, for an I32, sign-extended.
func (b *Builder) Switch(x Value, cases []int64, targets []Block, otherwise Block) {
	b.Cases = append(b.Cases, cases)
	b.terminate(Inst{Op: Switch, Args: [3]Value{x}, Aux: int64(len(b.Cases) - 1)})
	b.edge(otherwise)
	for _, to := range targets {
		b.edge(to)
	}
}

// Return ends the block and the function.
func (b *Builder) Return(results ...Value) {
	b.terminate(Inst{Op: Return, Args: b.NewList(results...)})
}

// Unreachable ends a block whose end control never comes to.
func (b *Builder) Unreachable() { b.terminate(Inst{Op: Unreachable}) }

// If runs the code that then builds only if cond holds.
func (b *Builder) If(cond Value, then func()) {
	yes, done := b.Block(), b.Block()
	b.Branch(cond, yes, done)
	b.Enter(yes)
	then()
	b.Jump(done)
	b.Enter(done)
}

// For runs the code that body builds for each I64 from start up to, but not including, end.
func (b *Builder) For(start, end Value, body func(index Value)) {
	head, inside, done := b.Block(I64), b.Block(), b.Block()
	b.Jump(head, start)
	b.Enter(head)
	index := b.Params(head)[0]
	b.Branch(b.Binary(LtS, index, end), inside, done)
	b.Enter(inside)
	body(index)
	b.Jump(head, b.BinaryInt(Add, index, 1))
	b.Enter(done)
}
