// Package verify checks the invariants of the IR: the shape of blocks, that definitions dominate
// their uses, that control flow is reducible, and the types of operands. A fault that it finds is
// always the compiler's, never the program's.
package verify

import (
	"fmt"
	"sync"

	"sx/ir"
	"sx/ir/cfg"
	"sx/ir/table"
	"sx/ir/text"
)

// Module checks every symbol of m that has a definition.
func Module(m *ir.Module) error {
	for s := 1; s < m.NumSymbols(); s++ {
		symbol := m.Symbol(ir.Sym(s))
		if symbol.IsData() {
			if err := data(m, symbol); err != nil {
				return fmt.Errorf("invalid data %s: %w", symbol.Name, err)
			}
		} else if symbol.Func != nil {
			if err := Func(m, symbol.Func); err != nil {
				return err
			}
		}
	}
	return nil
}

func data(m *ir.Module, symbol *ir.Symbol) error {
	if int64(len(symbol.Bytes)) > symbol.Size || !isPowerOfTwo(symbol.Align) {
		return fmt.Errorf("%d bytes, size %d, alignment %d", len(symbol.Bytes), symbol.Size, symbol.Align)
	}
	end := int64(0)
	for _, reloc := range symbol.Relocs {
		if reloc.Offset < end || reloc.Sym == 0 {
			return fmt.Errorf("misplaced relocation at %d", reloc.Offset)
		}
		end = reloc.Offset + int64(m.Target.PointerSize())
	}
	if end > symbol.Size {
		return fmt.Errorf("relocation past the end")
	}
	return nil
}

func isPowerOfTwo(n int) bool { return n > 0 && n&(n-1) == 0 }

// checkers keeps their tables from one call to the next: tests verify millions of times.
var checkers = sync.Pool{New: func() any { return new(checker) }}

// Func checks the reachable blocks of f. The error shows the function.
func Func(m *ir.Module, f *ir.Func) error {
	c := checkers.Get().(*checker)
	defer checkers.Put(c)
	c.m, c.f, c.at, c.fault = m, f, 0, ""
	c.place = table.Zeroed(c.place, len(f.Insts))
	c.graph.Compute(f)
	c.dom.Compute(&c.graph)
	c.function()
	if c.fault == "" {
		return nil
	}
	return fmt.Errorf("invalid IR: %s\n%s", c.fault, text.PrintFunc(m, f))
}

type checker struct {
	m     *ir.Module
	f     *ir.Func
	graph cfg.Graph
	dom   cfg.Dominators
	place []int32 // by value: 1 for a parameter, 2 and up along a block, 0 if no block lists it

	at    ir.Value // the instruction being checked
	fault string   // the first one found
}

// require notes a fault unless ok holds, and returns ok.
func (c *checker) require(ok bool, problem string) bool {
	if !ok && c.fault == "" {
		if c.fault = problem; c.at != 0 {
			c.fault += ", at " + text.PrintInst(c.m, c.f, c.at)
		}
	}
	return ok
}

func (c *checker) function() {
	f := c.f
	c.require(len(c.graph.Preds(ir.Entry)) == 0, "an edge leads to the entry")
	c.require(len(f.Sig.Results) <= ir.MaxResults, "too many results")
	c.require(c.haveTypes(f.Blocks[ir.Entry].Params, f.Sig.Params), "the parameters differ from the signature")
	for _, b := range c.graph.Order {
		c.list(b)
	}
	for _, b := range c.graph.Order {
		for i, v := range f.Blocks[b].Insts {
			if c.fault != "" {
				return
			}
			c.at = v
			c.uses(f.Args(v))
			c.types(v)
			if f.Op(v) == ir.Result {
				previous := f.Blocks[b].Insts[max(i-1, 0)]
				call := f.Args(v)[0]
				c.require(previous == call || f.Op(previous) == ir.Result && f.Args(previous)[0] == call, "a result is apart from its call")
			}
		}
		if c.fault == "" {
			c.edges(b)
		}
	}
}

// list checks what a block lists, and notes the place of each value.
func (c *checker) list(b ir.Block) {
	block := &c.f.Blocks[b]
	note := func(v ir.Value, place int) ir.Op {
		c.at = v
		c.require(c.place[v] == 0, "a value is listed twice")
		c.require(c.f.Insts[v].Block == b, "a value has the wrong Block")
		c.require(int(c.f.Insts[v].Inline) <= len(c.f.Inlines), "no such inlined call")
		c.place[v] = int32(place)
		return c.f.Op(v)
	}
	for _, v := range block.Params {
		c.require(note(v, 1) == ir.Param, "not a parameter")
	}
	c.require(len(block.Insts) > 0, "a block is empty")
	for i, v := range block.Insts {
		op := note(v, 2+i)
		c.require(op > ir.Alias, "not an instruction")
		c.require(op.IsTerminator() == (i == len(block.Insts)-1), "a block must end at its one terminator")
	}
}

func (c *checker) uses(args []ir.Value) {
	user := &c.f.Insts[c.at]
	for _, arg := range args {
		switch def := &c.f.Insts[arg]; {
		case def.Op.IsLeaf():
			c.leaf(def)
		case !c.require(c.place[arg] != 0 && def.Type != ir.Void, "an operand is not defined"):
		case def.Block == user.Block:
			c.require(c.place[arg] < c.place[c.at], "an operand is used before its definition")
		default:
			c.require(c.dom.Dominates(def.Block, user.Block), "a definition does not dominate its use")
		}
	}
}

func (c *checker) leaf(in *ir.Inst) {
	c.require(in.Op.Supports(in.Type), "a leaf has the wrong type")
	switch {
	case in.Op == ir.Slot:
		slot := c.f.Slots[in.Aux]
		c.require(slot.Size >= 0 && isPowerOfTwo(slot.Align) && slot.Align <= ir.VectorSize, "a slot has a bad size or alignment")
	case in.Op == ir.Addr:
		s, _ := in.Symbol()
		c.require(s != 0 && int(s) < c.m.NumSymbols(), "no such symbol")
	case in.Type == ir.I32:
		c.require(in.Aux == int64(int32(in.Aux)), "an I32 constant is not sign-extended")
	case in.Type == ir.F32:
		c.require(in.Aux == int64(uint32(in.Aux)), "an F32 constant is not zero-extended")
	}
}

func (c *checker) edges(b ir.Block) {
	succs := c.f.Blocks[b].Succs
	switch in := &c.f.Insts[c.at]; in.Op {
	case ir.Jump:
		c.require(len(succs) == 1, "a jump has one successor")
	case ir.Branch:
		c.require(len(succs) == 2, "a branch has two successors")
	case ir.Switch:
		c.require(len(succs) == 1+len(c.f.Cases[in.Aux]), "a switch has a successor for each case, and a default")
	case ir.Table:
		c.require(len(succs) > 0, "a table is empty")
	default:
		c.require(len(succs) == 0, "an exit has successors")
	}
	for _, edge := range succs {
		c.uses(edge.Args)
		params := c.f.Blocks[edge.To].Params
		if c.require(len(edge.Args) == len(params), "an edge has the wrong number of arguments") {
			for i, arg := range edge.Args {
				c.require(c.f.Type(arg) == c.f.Type(params[i]), "an edge's argument has the wrong type")
			}
		}
		isBackEdge := c.graph.Rank(edge.To) <= c.graph.Rank(b)
		c.require(!isBackEdge || c.dom.Dominates(edge.To, b), "control flow is irreducible")
	}
}
