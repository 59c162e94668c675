// Package cfg analyses the control flow of a function: order, predecessors, dominators and loops.
// Each result reuses its storage from one function to the next, and is stale once an edge changes.
package cfg

import (
	"slices"

	"sx/ir"
	"sx/ir/table"
)

// None stands for no block.
const None = ^ir.Block(0)

// Pred is an edge seen from its end: it is Succs[Index] of From.
type Pred struct {
	From  ir.Block
	Index uint32
}

// Edge returns the edge itself.
func (p Pred) Edge(f *ir.Func) *ir.Edge { return &f.Blocks[p.From].Succs[p.Index] }

// Graph is the reachable part of a function's control flow.
type Graph struct {
	// Order is a reverse postorder: a block comes before its successors, back edges aside, and
	// the first successor of a branch tends to follow it directly.
	Order []ir.Block

	rank      []int32 // by block: its index in Order, or -1
	predStart []uint32
	preds     []Pred
	stack     []Pred
}

// Compute analyses f.
func (g *Graph) Compute(f *ir.Func) {
	g.rank = table.Filled(g.rank, len(f.Blocks), -1)
	g.predStart = table.Zeroed(g.predStart, len(f.Blocks)+2)
	g.Order = table.WithRoom(g.Order[:0], len(f.Blocks))
	g.rank[ir.Entry] = 0
	g.stack = append(g.stack[:0], Pred{ir.Entry, uint32(len(f.Blocks[ir.Entry].Succs))})
	for len(g.stack) > 0 {
		top := &g.stack[len(g.stack)-1]
		if top.Index == 0 {
			g.Order = append(g.Order, top.From)
			g.stack = g.stack[:len(g.stack)-1]
			continue
		}
		top.Index--
		to := top.Edge(f).To
		g.predStart[to+2]++
		if g.rank[to] < 0 {
			g.rank[to] = 0
			g.stack = table.Append(g.stack, Pred{to, uint32(len(f.Blocks[to].Succs))})
		}
	}
	slices.Reverse(g.Order)

	// A counting sort: predStart[b+1] moves from the start of b's run to its end.
	for i := 1; i < len(g.predStart); i++ {
		g.predStart[i] += g.predStart[i-1]
	}
	g.preds = table.Zeroed(g.preds, int(g.predStart[len(g.predStart)-1]))
	for rank, b := range g.Order {
		g.rank[b] = int32(rank)
		for i, edge := range f.Blocks[b].Succs {
			g.preds[g.predStart[edge.To+1]] = Pred{b, uint32(i)}
			g.predStart[edge.To+1]++
		}
	}
}

// Reachable reports whether a path leads from the entry to b.
func (g *Graph) Reachable(b ir.Block) bool { return g.rank[b] >= 0 }

// Rank returns the index of b in Order.
func (g *Graph) Rank(b ir.Block) int { return int(g.rank[b]) }

// Preds returns the edges into b from reachable blocks, ordered by the rank of their sources.
func (g *Graph) Preds(b ir.Block) []Pred { return g.preds[g.predStart[b]:g.predStart[b+1]] }
