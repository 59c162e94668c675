package cfg

import (
	"cmp"
	"slices"

	"sx/ir"
)

// Marks finds the nearest of some chosen blocks that dominates a given one, in time that does not
// depend on the depth of the tree. A subtree is a run of the preorder, so the chosen blocks cut that
// into runs that each have one answer.
type Marks struct {
	tree   *Dominators
	chosen []int32 // as indexes into the preorder
	runs   []markedRun
	open   []ir.Block
}

type markedRun struct {
	start   int32
	nearest ir.Block
}

// Reset forgets all chosen blocks.
func (m *Marks) Reset(tree *Dominators) { m.tree, m.chosen, m.runs = tree, m.chosen[:0], m.runs[:0] }

// Add chooses b. It comes before any Nearest.
func (m *Marks) Add(b ir.Block) { m.chosen = append(m.chosen, m.tree.nodes[b].first) }

// Nearest returns the deepest chosen block that dominates b, which may be b itself, or None.
func (m *Marks) Nearest(b ir.Block) ir.Block {
	if len(m.runs) == 0 {
		m.cut()
	}
	after, _ := slices.BinarySearchFunc(m.runs, m.tree.nodes[b].first+1, func(run markedRun, at int32) int { return cmp.Compare(run.start, at) })
	return m.runs[after-1].nearest
}

// cut lists the runs. Of several with one start, the last counts.
func (m *Marks) cut() {
	slices.Sort(m.chosen)
	m.runs, m.open = append(m.runs, markedRun{0, None}), append(m.open[:0], None)
	closeBy := func(at int32) {
		for top := len(m.open) - 1; top > 0; top-- {
			node := &m.tree.nodes[m.open[top]]
			if node.first+node.size > at {
				return
			}
			m.runs, m.open = append(m.runs, markedRun{node.first + node.size, m.open[top-1]}), m.open[:top]
		}
	}
	for _, at := range slices.Compact(m.chosen) {
		closeBy(at)
		b := m.tree.Preorder[at]
		m.runs, m.open = append(m.runs, markedRun{at, b}), append(m.open, b)
	}
	closeBy(int32(len(m.tree.Preorder)))
}
