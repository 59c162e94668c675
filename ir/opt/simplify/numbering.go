package simplify

import (
	"math/bits"

	"sx/ir"
	"sx/ir/table"
)

// numbering is an open-addressed set of pure instructions, keyed by what they compute.
type numbering struct {
	cells, spare []ir.Value
	count        int
}

func (n *numbering) reset(insts int) {
	n.cells, n.count = table.Zeroed(n.cells, 1<<bits.Len(uint(insts|15))), 0
}

// key returns the operands of in, those of a commutative operation in a fixed order.
func key(in *ir.Inst) (a, b, c ir.Value) {
	if a, b, c = in.Args[0], in.Args[1], in.Args[2]; a > b && in.Op.IsCommutative() {
		return b, a, c
	}
	return a, b, c
}

// find returns the cell that holds an instruction equal to in, or the empty one where it belongs.
// The search starts near the number of the latest operand, so a walk through a long function stays
// in the cache; it leaps away only from a crowd.
func (n *numbering) find(insts []ir.Inst, in *ir.Inst) *ir.Value {
	const golden, nearby = 0x9e3779b97f4a7c15, 4
	a, b, c := key(in)
	hash := (uint64(a)<<8 + uint64(b)<<28 + uint64(c)<<40 + uint64(in.Op) + uint64(in.Aux)<<4) * golden
	mask := uint64(len(n.cells) - 1)
	for i, step, tries := uint64(max(a, b, c))+hash>>58, uint64(1), 1; ; i, tries = i+step, tries+1 {
		if tries == nearby {
			step = hash>>32 | 1
		}
		cell := &n.cells[i&mask]
		if *cell == 0 {
			return cell
		}
		if other := &insts[*cell]; other.Op == in.Op && other.Type == in.Type && other.Aux == in.Aux {
			if x, y, z := key(other); x == a && y == b && z == c {
				return cell
			}
		}
	}
}

// set puts v in the cell that find gave for it.
func (n *numbering) set(insts []ir.Inst, cell *ir.Value, v ir.Value) {
	if *cell == 0 {
		n.count++
	}
	if *cell = v; 2*n.count < len(n.cells) {
		return
	}
	n.cells, n.spare = table.Zeroed(n.spare, 2*len(n.cells)), n.cells
	for _, old := range n.spare {
		if old != 0 {
			*n.find(insts, &insts[old]) = old
		}
	}
}
