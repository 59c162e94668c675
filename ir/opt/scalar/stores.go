package scalar

import (
	"slices"

	"sx/ir"
	"sx/ir/opt/alias"
	"sx/ir/opt/edit"
)

// Stores removes a store, Copy or Fill whose bytes are written again later in its block, or belong
// to a slot when the block returns, with nothing between that may read them.
// Needs: after simplify, so that equal addresses are equal values.
// Guarantees: blocks and edges are unchanged.
type Stores struct {
	Aliases *alias.Analysis

	doomed []alias.Location // at the current point of a walk up the block
}

const maxDoomed = 12

// Run applies the pass to f.
func (s *Stores) Run(f *edit.Func) (changed bool) {
	computed := false
	for _, b := range f.Graph().Order {
		returns := f.Op(f.Terminator(b)) == ir.Return && len(f.Slots) > 0
		writes := 0
		for _, v := range f.Blocks[b].Insts {
			if isWrite(f.Op(v)) {
				writes++
			}
		}
		if writes > 1 || writes == 1 && returns {
			if !computed {
				s.Aliases.Compute(f.Func)
				computed = true
			}
			changed = s.sweep(f, b, returns) || changed
		}
	}
	return changed
}

func isWrite(op ir.Op) bool { return op.IsStore() || op == ir.Copy || op == ir.Fill }

// sweep walks up a block. While unread holds, nothing between here and the return reads memory.
func (s *Stores) sweep(f *edit.Func, b ir.Block, unread bool) (changed bool) {
	s.doomed = s.doomed[:0]
	block := &f.Blocks[b]
	for _, v := range slices.Backward(block.Insts) {
		op := f.Op(v)
		if isWrite(op) {
			at := s.Aliases.Of(v)
			if unread && at.InSlot() || slices.ContainsFunc(s.doomed, func(later alias.Location) bool { return later.Covers(&at) }) {
				f.Remove(v)
				changed = true
				continue
			}
			if len(s.doomed) == maxDoomed {
				s.doomed = slices.Delete(s.doomed, 0, maxDoomed/2)
			}
			s.doomed = append(s.doomed, at)
		}
		if op.ReadsMemory() || op == ir.Check {
			unread = false
			s.doomed = slices.DeleteFunc(s.doomed, func(later alias.Location) bool { return s.Aliases.MayRead(v, &later) })
		}
	}
	if changed {
		block.Insts = slices.DeleteFunc(block.Insts, func(v ir.Value) bool { return f.Op(v) == ir.Invalid })
	}
	return changed
}
