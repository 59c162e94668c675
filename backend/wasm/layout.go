package wasm

import (
	"math"
	"slices"

	"sx/ir"
	"sx/ir/cfg"
	"sx/ir/table"
)

// layout is an order of the blocks in which wasm's scopes can express every edge: an edge leads
// either forward, or back to the header of a loop around it.
//
// It is a preorder of the dominator tree, with one change: a block that leaves a loop becomes a
// last child of that loop's header, so that it follows the loop instead of lying within it. A scope
// opens at a block for each of its children and ends just before that child, so nothing is open
// during the last child. With the largest last, nesting stays shallow however long the function.
type layout struct {
	order []ir.Block
	nodes []layoutNode // by block

	graph cfg.Graph
	dom   cfg.Dominators
	loops cfg.Loops
	keys  []uint64
}

type layoutNode struct {
	parent ir.Block
	around ir.Block // the header of the innermost loop scope that is open before it, or cfg.None
	isExit bool     // it follows the loop that its parent heads
	isJoin bool     // a forward edge reaches it from a block other than its dominator
	exits  int32    // how many of its children are exits

	index int32 // in order
	size  int32 // of its subtree
	body  int32 // the same, without the exits
}

// maxExits bounds the scopes that open before a loop. Further exits stay where they branch off.
const maxExits = 64

func (l *layout) compute(f *ir.Func) {
	l.graph.Compute(f)
	l.dom.Compute(&l.graph)
	l.loops.Compute(&l.graph)
	l.nodes = table.Zeroed(l.nodes, len(f.Blocks))
	l.nodes[ir.Entry].around = cfg.None
	blocks := l.graph.Order[1:]
	for _, b := range blocks {
		l.chooseParent(b)
	}

	// Among siblings the exits come last. Within each group, joins must keep the graph's order
	// and come after the rest, which only their parent reaches and which go smallest first.
	l.keys = l.keys[:0]
	for rank, b := range slices.Backward(blocks) {
		node := &l.nodes[b]
		node.size++
		l.nodes[node.parent].size += node.size
		weight := uint64(node.size)
		if node.isJoin {
			weight = math.MaxInt32
		}
		if node.isExit {
			weight += 1 << 31
		}
		l.keys = append(l.keys, weight<<32|uint64(rank))
	}
	slices.Sort(l.keys)
	l.number(blocks)
}

func (l *layout) chooseParent(b ir.Block) {
	node := &l.nodes[b]
	dominator := l.dom.Parent(b)
	node.isJoin = slices.ContainsFunc(l.graph.Preds(b), func(pred cfg.Pred) bool {
		return pred.From != dominator && l.graph.Rank(pred.From) < l.graph.Rank(b)
	})
	left := cfg.None // the header of the outermost loop that b leaves
	for loop := l.loops.Of(dominator); loop != cfg.NoLoop && !l.loops.Contains(loop, b); {
		left, loop = l.loops.All[loop].Header, l.loops.All[loop].Parent
	}
	if left != cfg.None && (node.isJoin || l.nodes[left].exits < maxExits) {
		node.parent, node.around, node.isExit = left, l.nodes[left].around, true
		l.nodes[left].exits++
	} else {
		node.parent, node.around = dominator, l.loopOf(dominator)
	}
}

// number gives the blocks their indexes, with siblings in the order of l.keys.
func (l *layout) number(blocks []ir.Block) {
	// Until its parent is numbered, a block's index counts from there.
	for _, b := range l.graph.Order {
		l.nodes[b].body = 1
	}
	for _, key := range l.keys {
		node := &l.nodes[blocks[uint32(key)]]
		node.index = l.nodes[node.parent].body
		l.nodes[node.parent].body += node.size
	}
	l.order = table.Zeroed(l.order, len(l.graph.Order))
	l.nodes[ir.Entry].size++
	for _, b := range blocks {
		node := &l.nodes[b]
		parent := &l.nodes[node.parent]
		if node.isExit {
			parent.body -= node.size
		}
		node.index += parent.index
		l.order[node.index] = b
	}
}

// loopOf returns the header of the innermost loop scope that holds the code of b, or cfg.None.
func (l *layout) loopOf(b ir.Block) ir.Block {
	if l.loops.IsHeader(b) {
		return b
	}
	return l.nodes[b].around
}

// bodyEnd returns the index that follows b and its children, exits aside: where its loop ends.
func (l *layout) bodyEnd(b ir.Block) int32 { return l.nodes[b].index + l.nodes[b].body }

// appendChildren appends the children of b in order.
func (l *layout) appendChildren(children []ir.Block, b ir.Block) []ir.Block {
	node := &l.nodes[b]
	for i := node.index + 1; i < node.index+node.size; i += l.nodes[l.order[i]].size {
		children = append(children, l.order[i])
	}
	return children
}

// follows reports whether b comes directly after a.
func (l *layout) follows(b, a ir.Block) bool { return l.nodes[b].index == l.nodes[a].index+1 }
