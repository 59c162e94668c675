// Package expand replaces the operations that backends do not implement, or would implement
// slowly, by simpler ones. Its passes run last, because the others understand the originals better.
package expand

import (
	"slices"

	"sx/ir"
	"sx/ir/opt/edit"
)

// Checks turns each Check into a branch to a cold block that makes the call.
// Needs: nothing.
// Guarantees: no Check is left.
type Checks struct{}

// Run applies the pass to f.
func (Checks) Run(f *edit.Func) (changed bool) {
	isCheck := func(v ir.Value) bool { return f.Op(v) == ir.Check }
	for b := range ir.Block(len(f.Blocks)) {
		if !slices.ContainsFunc(f.Blocks[b].Insts, isCheck) {
			continue
		}
		changed = true
		// Each piece keeps its run of the block's list, where the branch takes the check's place.
		rest := f.Blocks[b].Insts
		for f.At(b); ; {
			i := slices.IndexFunc(rest, isCheck)
			if i < 0 {
				break
			}
			f.Blocks[f.Current()].Insts = rest[: i : i+1]
			branchToFailure(f, rest[i])
			rest = rest[i+1:]
			f.Blocks[f.Current()].Insts = rest
			for _, v := range rest {
				if f.Insts[v].Block = f.Current(); isCheck(v) {
					break
				}
			}
		}
	}
	return changed
}

// branchToFailure ends the current block with the test of check, and moves on to where it passed.
func branchToFailure(f *edit.Func, check ir.Value) {
	f.For(check)
	passed, failed := f.Continuation(), f.NewBlock()
	f.Blocks[failed].Cold = true
	f.Branch(f.Args(check)[0], ir.Edge{To: passed}, ir.Edge{To: failed})

	// Without its condition, the operands of a Check are those of a Call.
	call := &f.Insts[check]
	call.Op, call.Args[0], call.Args[1] = ir.Call, call.Args[0]+1, call.Args[1]-1
	f.At(failed)
	f.Keep(check)
	f.Emit(ir.Inst{Op: ir.Unreachable})
	f.At(passed)
}
