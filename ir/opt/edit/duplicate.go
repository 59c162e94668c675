package edit

import (
	"sx/ir"
	"sx/ir/table"
)

// duplicates remembers which values are copies of one another, until Mend.
type duplicates struct {
	family []Variable // by value; a value and its copies are one variable
	types  []ir.Type  // by variable, from 1
	copyOf []ir.Block // by block, during Duplicate; no block is copied to the entry
	broken bool       // Mend has work to do
}

// Duplicate copies blocks, and returns the first copy; the others follow it in number. Edges among
// the blocks are copied to lead among the copies, and the caller redirects edges into them.
//
// Operands are not renamed. From now until Mend, a use of a copied value, anywhere, means whichever
// of it and its copies ran last. Such values must not be replaced meanwhile.
func (f *Func) Duplicate(blocks ...ir.Block) (first ir.Block) {
	first, f.broken = ir.Block(len(f.Blocks)), true
	f.copyOf = table.Extended(f.copyOf, len(f.Blocks))
	for _, b := range blocks {
		f.copyOf[b] = f.BlockLike(b)
	}
	for _, b := range blocks {
		old, twin := f.Blocks[b], f.copyOf[b]
		f.Reserve(twin, len(old.Params), len(old.Insts), len(old.Succs))
		for _, param := range old.Params {
			f.Redefine(param, f.AddParam(twin, f.Type(param)))
		}
		for _, v := range old.Insts {
			in := f.Insts[v]
			if in.Op.HasList() {
				in.Args = f.NewList(f.Args(v)...)
			}
			copied := f.NewInst(in)
			f.Append(twin, copied)
			if in.Type != ir.Void {
				f.Redefine(v, copied)
			}
		}
		for _, edge := range old.Succs {
			if int(edge.To) < len(f.copyOf) && f.copyOf[edge.To] != ir.Entry {
				edge.To = f.copyOf[edge.To]
			}
			f.AddEdge(twin, edge.To, edge.Args...)
		}
	}
	for _, b := range blocks {
		f.copyOf[b] = ir.Entry
	}
	f.EdgesChanged()
	return first
}

// Redefine makes a value count as a copy of original, as those of Duplicate do.
func (f *Func) Redefine(original, copied ir.Value) {
	f.broken = true
	f.family = table.Extended(f.family, len(f.Insts))
	if f.family[original] == 0 {
		f.types = table.Append(f.types, f.Type(original))
		f.family[original] = Variable(len(f.types))
	}
	f.family[copied] = f.family[original]
}

// Mend restores SSA form after any number of Duplicates, and reports whether there were any.
func (f *Func) Mend() bool {
	if !f.broken {
		return false
	}
	vs := f.NewVariables()
	for _, t := range f.types {
		vs.New(t)
	}
	f.family = table.Extended(f.family, len(f.Insts))
	for _, b := range f.Graph().Order {
		block := &f.Blocks[b]
		for _, param := range block.Params {
			f.define(b, param)
		}
		for _, v := range block.Insts {
			for i, arg := range f.Args(v) {
				if x := f.family[arg]; x != 0 {
					value := vs.Read(x, b) // which may move the instructions
					f.Args(v)[i] = value
				}
			}
			f.define(b, v)
		}
		for _, edge := range block.Succs {
			for i, arg := range edge.Args {
				if x := f.family[arg]; x != 0 {
					edge.Args[i] = vs.Read(x, b)
				}
			}
		}
	}
	vs.Finish()
	f.family, f.types, f.broken = f.family[:0], f.types[:0], false
	return true
}

func (f *Func) define(b ir.Block, v ir.Value) {
	if x := f.family[v]; x != 0 {
		f.variables.Write(x, b, v)
	}
}
