package cfg

import (
	"sx/ir"
	"sx/ir/table"
)

// Dominators is the dominator tree of the reachable blocks.
type Dominators struct {
	// Preorder lists the tree depth first, with the children of a block in the graph's order.
	Preorder []ir.Block

	nodes []domNode
}

type domNode struct {
	parent      ir.Block
	depth       int32
	first, size int32 // the subtree's run in Preorder
	next        int32 // where its next child's run starts, while numbering
}

// Compute finds the dominators in one sweep over g.Order, which is enough because control flow in
// the IR is reducible: a back edge leads to a dominator of its source, and so changes nothing.
func (d *Dominators) Compute(g *Graph) {
	d.nodes = table.Filled(d.nodes, len(g.rank), domNode{parent: None, size: 1, next: 1})
	for _, b := range g.Order[1:] {
		parent := None
		// From the last predecessor back: along a chain of exits to one block, each step is short.
		preds := g.Preds(b)
		for i := len(preds) - 1; i >= 0; i-- {
			switch from := preds[i].From; {
			case g.rank[from] >= g.rank[b]:
			case parent == None:
				parent = from
			default:
				parent = d.Common(parent, from)
			}
		}
		d.nodes[b].parent, d.nodes[b].depth = parent, d.nodes[parent].depth+1
	}

	for i := len(g.Order) - 1; i > 0; i-- {
		node := &d.nodes[g.Order[i]]
		d.nodes[node.parent].size += node.size
	}
	d.Preorder = table.Filled(d.Preorder, len(g.Order), ir.Entry)
	for _, b := range g.Order[1:] {
		node := &d.nodes[b]
		parent := &d.nodes[node.parent]
		node.first, node.next = parent.next, parent.next+1
		parent.next += node.size
		d.Preorder[node.first] = b
	}
}

// Parent returns the immediate dominator of b; that of the entry is None.
func (d *Dominators) Parent(b ir.Block) ir.Block { return d.nodes[b].parent }

// Depth returns the number of blocks that strictly dominate b.
func (d *Dominators) Depth(b ir.Block) int { return int(d.nodes[b].depth) }

// Dominates reports whether every path to b passes through a. A block dominates itself.
func (d *Dominators) Dominates(a, b ir.Block) bool {
	return uint32(d.nodes[b].first-d.nodes[a].first) < uint32(d.nodes[a].size)
}

// Subtree returns b and all that it dominates, in preorder.
func (d *Dominators) Subtree(b ir.Block) []ir.Block {
	node := &d.nodes[b]
	return d.Preorder[node.first : node.first+node.size]
}

// Common returns the deepest block that dominates both a and b.
func (d *Dominators) Common(a, b ir.Block) ir.Block {
	for a != b {
		if d.nodes[a].depth < d.nodes[b].depth {
			a, b = b, a
		}
		a = d.nodes[a].parent
	}
	return a
}
