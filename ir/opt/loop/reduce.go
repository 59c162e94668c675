package loop

import (
	"slices"

	"sx/ir"
	"sx/ir/opt/edit"
	"sx/ir/target"
)

// Reduce simplifies the affine addresses of an innermost loop. One whose index is scaled in a way
// that a load can do itself gets an invariant base; any other becomes a pointer that takes steps.
// Needs: after version, whose checks would keep the old indexes alive, and after the passes that
// ask where pointers come from.
// Guarantees: edges are unchanged.
type Reduce struct {
	Nest *Nest
}

const (
	maxReducedSize = 300
	maxPointers    = 6 // that a loop is given, since each takes a register
)

// Run applies the pass to f.
func (r Reduce) Run(f *edit.Func) (changed bool) {
	loops := r.Nest.Find(f)
	for i := range loops {
		if l := &loops[i]; l.Innermost && !l.IsCold() && l.Size <= maxReducedSize {
			changed = reduce(l) || changed
		}
	}
	if changed {
		f.Resolve()
	}
	return changed
}

func reduce(l *Loop) (changed bool) {
	var pointers [][2]ir.Value // an address, and the parameter that replaces it
	for _, b := range l.Body {
		for i := 0; i < len(l.Blocks[b].Insts); i++ {
			v := l.Blocks[b].Insts[i]
			in := l.Insts[v]
			if in.Op != ir.PtrAdd || !l.IsInvariant(in.Args[0]) || l.IsInvariant(in.Args[1]) || l.Blocks[b].Cold {
				continue
			}
			index, scale := in.Args[1], int64(0)
			if shift := &l.Insts[index]; shift.Op == ir.Shl && l.Op(shift.Args[1]) == ir.Const {
				index, scale = shift.Args[0], l.Insts[shift.Args[1]].Aux
			}
			cheap := scale <= 3 && l.Op(index) != ir.Mul && l.Module.Target.Arch != target.Wasm32
			switch {
			case cheap && rebase(l, v, index, scale):
				changed = true
			case cheap && l.Op(index) == ir.Param:
			case len(pointers) < maxPointers && l.nest.dominators.Dominates(b, l.Latch) && l.IsAffine(v):
				pointers = append(pointers, [2]ir.Value{v, stepping(l, v)})
			}
		}
	}
	for _, pair := range pointers {
		l.Replace(pair[0], pair[1])
	}
	return changed || len(pointers) > 0
}

// stepping returns a new parameter of the header that equals an affine address.
func stepping(l *Loop, address ir.Value) ir.Value {
	l.AtPreheader()
	first, step := l.First(address), l.Step(address)
	pointer := l.AddParam(l.Header, ir.Ptr)
	l.At(l.Latch)
	l.Entry().Args = l.Grow(l.Entry().Args, first)
	l.BackEdge().Args = l.Grow(l.BackEdge().Args, l.Binary(ir.PtrAdd, pointer, step))
	return pointer
}

// rebase turns p + (fixed+i)<<scale, where i is a parameter of the header, into (p + fixed<<scale) + i<<scale.
func rebase(l *Loop, address, index ir.Value, scale int64) bool {
	if l.Op(index) != ir.Add {
		return false
	}
	fixed, moving := l.Args(index)[0], l.Args(index)[1]
	if !l.IsInvariant(fixed) {
		fixed, moving = moving, fixed
	}
	if !l.IsInvariant(fixed) || l.Op(moving) != ir.Param {
		return false
	}
	l.AtPreheader()
	base := l.Binary(ir.PtrAdd, l.Args(address)[0], l.BinaryInt(ir.Shl, fixed, scale))
	offset := l.Unplaced(ir.Inst{Op: ir.Shl, Type: ir.I64, Args: [3]ir.Value{moving, l.Int(ir.I64, scale)}})
	block := &l.Blocks[l.Insts[address].Block]
	l.Insts[offset].Block = l.Insts[address].Block
	block.Insts = slices.Insert(block.Insts, slices.Index(block.Insts, address), offset)
	l.Insts[address].Args = [3]ir.Value{base, offset}
	return true
}
