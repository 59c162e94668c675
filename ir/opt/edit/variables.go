package edit

import (
	"sx/ir"
	"sx/ir/cfg"
	"sx/ir/table"
)

// Variable is something that is assigned in several places. 0 is none.
type Variable int32

// Variables builds SSA form. Its user goes through the reachable blocks, each once and from top to
// bottom, reporting reads and writes; Finish then adds just the block parameters that some read
// needs. They go on iterated dominance frontiers, as in Cytron's algorithm, but only on demand.
type Variables struct {
	f         *Func
	variables []variable
	notes     []note

	blocks       []blockState
	marks        cfg.Marks // the blocks that write or join the variable being solved
	hasFrontiers bool
	work         []ir.Block
}

type variable struct {
	typ           ir.Type
	block         ir.Block // where it was last read or written
	value         ir.Value // what it held then
	writes, reads int32    // lists of notes: its last value in a block; a stand-in for its first
}

// note is a cell of a linked list; the index 0 ends one.
type note struct {
	block ir.Block
	value ir.Value
	next  int32
}

// blockState is what is known of one variable in a block: a field counts if its mark names that variable.
type blockState struct {
	joins, starts, ends Variable // marks
	atStart, atEnd      ir.Value
	frontier            int32 // a list of notes, the same for all variables
}

// NewVariables returns an empty set, which takes the place of any earlier one; Mend makes one too.
// It drops unreachable blocks, whose edges would get no arguments.
func (f *Func) NewVariables() *Variables {
	f.DropUnreachable()
	vs := &f.variables
	vs.f, vs.hasFrontiers = f, false
	vs.variables = append(vs.variables[:0], variable{})
	vs.notes = append(vs.notes[:0], note{})
	return vs
}

// New makes a variable, which holds zero until it is written.
func (vs *Variables) New(t ir.Type) Variable {
	vs.variables = table.Append(vs.variables, variable{typ: t})
	return Variable(len(vs.variables) - 1)
}

// Write reports that x is given a value in block b.
func (vs *Variables) Write(x Variable, b ir.Block, value ir.Value) {
	v := &vs.variables[x]
	v.block, v.value = b, value
	if v.writes != 0 && vs.notes[v.writes].block == b {
		vs.notes[v.writes].value = value
	} else {
		vs.push(&v.writes, b, value)
	}
}

// Read returns what x holds at this point of block b. Until Finish, that may be a stand-in.
func (vs *Variables) Read(x Variable, b ir.Block) ir.Value {
	v := &vs.variables[x]
	if v.value == 0 || v.block != b {
		v.block, v.value = b, vs.f.NewInst(ir.Inst{Op: ir.Param, Type: v.typ, Block: b})
		vs.push(&v.reads, b, v.value)
	}
	return v.value
}

func (vs *Variables) push(list *int32, b ir.Block, value ir.Value) {
	vs.notes = table.Append(vs.notes, note{b, value, *list})
	*list = int32(len(vs.notes) - 1)
}

// Finish replaces every stand-in by its value, and resolves the function.
func (vs *Variables) Finish() {
	vs.blocks = table.Zeroed(vs.blocks, len(vs.f.Blocks))
	for x := range vs.variables {
		if vs.variables[x].reads != 0 {
			vs.solve(Variable(x))
		}
	}
	vs.f.Resolve()
}

func (vs *Variables) solve(x Variable) {
	f, v := vs.f, &vs.variables[x]
	only := vs.notes[v.writes]
	writtenOnce, marked := v.writes != 0 && only.next == 0, false
	for i := v.reads; i != 0; i = vs.notes[i].next {
		read := vs.notes[i]
		if writtenOnce && only.block != read.block && f.Dominators().Dominates(only.block, read.block) {
			f.Replace(read.value, only.value)
			continue
		}
		if !marked {
			vs.markJoins(x)
			marked = true
		}
		f.Replace(read.value, vs.atStart(x, read.block))
	}
	for len(vs.work) > 0 {
		for _, pred := range f.Graph().Preds(vs.pop()) {
			value := vs.blocks[pred.From].atEnd
			if vs.blocks[pred.From].ends != x {
				value = vs.atStart(x, pred.From)
			}
			edge := pred.Edge(f.Func)
			edge.Args = f.Grow(edge.Args, value)
		}
	}
}

func (vs *Variables) pop() ir.Block {
	b := vs.work[len(vs.work)-1]
	vs.work = vs.work[:len(vs.work)-1]
	return b
}

// markJoins marks the blocks that write x, and those where different values of it meet.
func (vs *Variables) markJoins(x Variable) {
	if !vs.hasFrontiers {
		vs.findFrontiers()
	}
	vs.marks.Reset(vs.f.Dominators())
	for i := vs.variables[x].writes; i != 0; i = vs.notes[i].next {
		write := vs.notes[i]
		vs.blocks[write.block].ends, vs.blocks[write.block].atEnd = x, write.value
		vs.work = append(vs.work, write.block)
	}
	for len(vs.work) > 0 {
		b := vs.pop()
		vs.marks.Add(b)
		for i := vs.blocks[b].frontier; i != 0; i = vs.notes[i].next {
			if join := vs.notes[i].block; vs.blocks[join].joins != x {
				vs.blocks[join].joins = x
				vs.work = append(vs.work, join)
			}
		}
	}
}

func (vs *Variables) findFrontiers() {
	graph, dominators := vs.f.Graph(), vs.f.Dominators()
	for _, join := range graph.Order {
		for _, pred := range graph.Preds(join) {
			for b := pred.From; b != dominators.Parent(join); b = dominators.Parent(b) {
				frontier := &vs.blocks[b].frontier
				if *frontier != 0 && vs.notes[*frontier].block == join {
					break
				}
				vs.push(frontier, join, 0)
			}
		}
	}
	vs.hasFrontiers = true
}

// atStart returns what the nearest write or join above a point has left. A new parameter's block is
// put in vs.work, for its edges to be given arguments.
func (vs *Variables) atStart(x Variable, b ir.Block) ir.Value {
	f, t := vs.f, vs.variables[x].typ
	if vs.blocks[b].joins != x {
		if b == ir.Entry {
			return f.Zero(t)
		}
		if b = vs.marks.Nearest(f.Dominators().Parent(b)); b == cfg.None {
			return f.Zero(t)
		}
		if vs.blocks[b].ends == x {
			return vs.blocks[b].atEnd
		}
	}
	state := &vs.blocks[b]
	if state.starts != x {
		state.starts, state.atStart = x, f.AddParam(b, t)
		vs.work = append(vs.work, b)
	}
	return state.atStart
}
