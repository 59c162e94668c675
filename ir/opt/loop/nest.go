// Package loop holds the passes that work on loops, and the analyses that they share: Nest gives
// loops a regular shape, Induction finds the values that move by equal steps, and Counted finds how
// many turns a loop makes.
package loop

import (
	"sx/ir"
	"sx/ir/cfg"
	"sx/ir/opt/edit"
	"sx/ir/table"
)

// Loop is a loop in regular shape: one edge enters it, from a block that leads nowhere else, and
// one edge goes back to its header.
type Loop struct {
	*edit.Func
	Header, Preheader, Latch ir.Block
	Back                     int        // which of the latch's successors is the header
	Body                     []ir.Block // in reverse postorder, with the blocks of inner loops
	Size                     int        // the instructions in Body
	Innermost                bool

	id   cfg.LoopID
	nest *Nest
}

// Nest lists the loops of a function. A pass may change one loop and go on to others that are not
// around or within it; blocks that it adds count as being in no loop.
type Nest struct {
	loops      []Loop
	forest     *cfg.Loops
	dominators *cfg.Dominators
	outlives   []bool // by value, once asked for
	known      int    // blocks that the forest knows of
}

// Find gives every loop of f its regular shape, and returns them, inner loops before outer.
func (n *Nest) Find(f *edit.Func) []Loop {
	n.loops, n.outlives = n.loops[:0], n.outlives[:0]
	if len(f.Loops().All) == 0 {
		return nil
	}
	graph := f.Graph()
	for _, loop := range f.Loops().All {
		regularise(f, graph, loop.Header)
	}
	graph, n.forest, n.dominators, n.known = f.Graph(), f.Loops(), f.Dominators(), len(f.Blocks)

	for id, loop := range n.forest.All {
		var body []ir.Block
		if id < cap(n.loops) {
			body = n.loops[:id+1][id].Body[:0]
		}
		preds := graph.Preds(loop.Header)
		n.loops = append(n.loops, Loop{
			Func: f, Header: loop.Header, Preheader: preds[0].From, Latch: preds[1].From, Back: int(preds[1].Index),
			Body: body, Innermost: loop.Innermost, id: cfg.LoopID(id), nest: n,
		})
	}
	for _, b := range graph.Order {
		for id := n.forest.Of(b); id != cfg.NoLoop; id = n.forest.All[id].Parent {
			n.loops[id].Body = append(n.loops[id].Body, b)
			n.loops[id].Size += len(f.Blocks[b].Insts)
		}
	}
	return n.loops
}

// around returns the innermost loop that holds b, or nil.
func (n *Nest) around(b ir.Block) *Loop {
	if id := n.forest.Of(b); id != cfg.NoLoop {
		return &n.loops[id]
	}
	return nil
}

func regularise(f *edit.Func, graph *cfg.Graph, header ir.Block) {
	preds := graph.Preds(header)
	entries := 0
	for graph.Rank(preds[entries].From) < graph.Rank(header) {
		entries++
	}
	if entries > 1 || len(f.Blocks[preds[0].From].Succs) > 1 {
		f.Funnel(preds[:entries]...)
	}
	if len(preds)-entries > 1 {
		f.Funnel(preds[entries:]...)
	}
}

// Contains reports whether b is in the loop, or in one within it.
func (l *Loop) Contains(b ir.Block) bool {
	return int(b) < l.nest.known && l.nest.forest.Contains(l.id, b)
}

// Owns reports whether b, a block of Body, is in no inner loop.
func (l *Loop) Owns(b ir.Block) bool { return l.nest.forest.Of(b) == l.id }

// IsInvariant reports whether v is defined outside the loop.
func (l *Loop) IsInvariant(v ir.Value) bool {
	in := &l.Insts[v]
	return in.Op.IsLeaf() || !l.Contains(in.Block)
}

// AreInvariant reports whether all the values are.
func (l *Loop) AreInvariant(values []ir.Value) bool {
	for _, v := range values {
		if !l.IsInvariant(v) {
			return false
		}
	}
	return true
}

// Entry returns the edge from the preheader.
func (l *Loop) Entry() *ir.Edge { return &l.Blocks[l.Preheader].Succs[0] }

// BackEdge returns the edge from the latch to the header.
func (l *Loop) BackEdge() *ir.Edge { return &l.Blocks[l.Latch].Succs[l.Back] }

// Exits reports whether an edge of b leaves the loop.
func (l *Loop) Exits(b ir.Block) bool {
	for _, edge := range l.Blocks[b].Succs {
		if !l.Contains(edge.To) {
			return true
		}
	}
	return false
}

// Count returns how many of the loop's instructions have the operation op.
func (l *Loop) Count(op ir.Op) (n int) {
	for _, b := range l.Body {
		for _, v := range l.Blocks[b].Insts {
			if l.Op(v) == op {
				n++
			}
		}
	}
	return n
}

// Outlives reports whether v, a value of a loop of one block, is used after the loop. The answer is
// about the function as Find left it.
func (l *Loop) Outlives(v ir.Value) bool {
	n := l.nest
	if len(n.outlives) == 0 {
		n.outlives = table.Zeroed(n.outlives, len(l.Insts))
		note := func(b ir.Block, args []ir.Value) {
			for _, arg := range args {
				n.outlives[arg] = n.outlives[arg] || l.Insts[arg].Block != b
			}
		}
		for b := range ir.Block(len(l.Blocks)) {
			for _, v := range l.Blocks[b].Insts {
				note(b, l.Args(v))
			}
			for _, edge := range l.Blocks[b].Succs {
				note(edge.To, edge.Args)
				note(b, edge.Args)
			}
		}
	}
	return n.outlives[v]
}

// IsCold reports whether the loop rarely runs.
func (l *Loop) IsCold() bool { return l.Blocks[l.Header].Cold }

// AtPreheader sends new instructions to the preheader.
func (l *Loop) AtPreheader() {
	l.At(l.Preheader)
	l.For(l.Terminator(l.Latch))
}

// Require makes control go to another block with the header's parameters, instead of entering the
// loop, unless cond holds. The loop gets a new preheader, where new instructions then go.
func (l *Loop) Require(cond ir.Value, otherwise ir.Block) {
	old := &l.Blocks[l.Preheader]
	old.Insts = old.Insts[:len(old.Insts)-1]
	args := l.Entry().Args
	l.AtPreheader()
	l.Preheader = l.Continuation()
	l.Branch(cond, ir.Edge{To: l.Preheader}, ir.Edge{To: otherwise, Args: args})
	l.At(l.Preheader)
	l.Emit(ir.Inst{Op: ir.Jump})
}
