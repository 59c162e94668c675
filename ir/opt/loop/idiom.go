package loop

import (
	"slices"

	"sx/ir"
	"sx/ir/opt/alias"
	"sx/ir/opt/edit"
	"sx/ir/target"
)

// Idioms replaces a counted loop of one block that only fills or copies consecutive bytes by a Fill
// or a Copy, and drops one that does nothing.
// Needs: after rotate and version, and after prune.
// Guarantees: the functions behind Fill and Copy are left alone.
type Idioms struct {
	Nest    *Nest
	Aliases *alias.Analysis
	Exempt  []bool // by symbol: the function may run as part of a Fill or Copy

	memory memory
}

// minBulkSize is the size in bytes below which a loop of constant length beats a call.
const minBulkSize = 32

// Run applies the pass to f.
func (p *Idioms) Run(f *edit.Func) (changed bool) {
	loops := p.Nest.Find(f)
	p.memory.open(p.Aliases)
	for i := range loops {
		if c, ok := loops[i].Counted(); ok && len(c.Body) == 1 && c.HasFixedStep() {
			changed = p.replace(&c) || changed
		}
	}
	return changed
}

func (p *Idioms) replace(c *Counted) bool {
	var store ir.Value
	for _, v := range c.Blocks[c.Header].Insts {
		if op := c.Op(v); op.IsStore() && store == 0 {
			store = v
		} else if op.HasEffect() && op != ir.Branch {
			return false
		}
	}
	c.AtPreheader()
	if store != 0 && !p.isBulk(c, store) || slices.ContainsFunc(c.Blocks[c.Header].Params, c.Outlives) || slices.ContainsFunc(c.Blocks[c.Header].Insts, c.Outlives) {
		return false
	}

	c.Require(c.Regular(), c.Header)
	if store != 0 {
		c.For(store)
		width := c.Int(ir.I64, int64(c.AccessSize(store, c.PointerSize())))
		size := c.Fold(ir.Mul, c.Fold(ir.Add, c.Repeats(), c.Int(ir.I64, 1)), width)
		bulk := ir.Inst{Op: ir.Fill, Args: [3]ir.Value{firstAddress(c, store), fillByte(c, store), size}}
		if bulk.Args[1] == 0 {
			bulk.Op, bulk.Args[1] = ir.Copy, firstAddress(c, c.Args(store)[1])
		}
		c.Emit(bulk)
	}
	c.Blocks[c.Preheader].Succs = nil
	c.AddEdge(c.Preheader, c.Exit().To, c.Exit().Args...)
	c.Blocks[c.Header].Cold = true
	return true
}

// isBulk reports whether a store, over all turns, is a Fill or a Copy.
func (p *Idioms) isBulk(c *Counted, store ir.Value) bool {
	size := int64(c.AccessSize(store, c.PointerSize()))
	// A wasm engine makes a slow call of either.
	if turns, constant := c.ConstantTurns(); constant && turns*size < minBulkSize || p.Exempt[c.Sym] || c.Module.Target.Arch == target.Wasm32 {
		return false
	}
	if fillByte(c, store) != 0 {
		return c.IsConsecutive(store)
	}
	load := c.Args(store)[1]
	if c.IsInvariant(load) || !c.Op(load).IsLoad() || int64(c.AccessSize(load, c.PointerSize())) != size {
		return false
	}
	p.memory.enter(c.Loop)
	from, to := p.memory.locate(load), p.memory.locate(store)
	return !p.Aliases.MayShareObject(&from, &to) && c.IsConsecutive(load) && c.IsConsecutive(store)
}

// fillByte returns the byte that a store repeats, or 0.
func fillByte(c *Counted, store ir.Value) ir.Value {
	value := c.Args(store)[1]
	if c.Op(store) == ir.Store8 && c.IsInvariant(value) {
		return value
	}
	if in := c.Insts[value]; in.Op == ir.Const && !in.Type.IsVector() {
		for i := range c.AccessSize(store, c.PointerSize()) {
			if byte(in.Aux>>(8*i)) != byte(in.Aux) {
				return 0
			}
		}
		return c.Int(ir.I32, in.Aux&0xff)
	}
	return 0
}

func firstAddress(c *Counted, access ir.Value) ir.Value {
	return c.Fold(ir.PtrAdd, c.First(c.Args(access)[0]), c.Int(ir.I64, c.Insts[access].Aux))
}
