package cfg

import (
	"sx/ir"
	"sx/ir/table"
)

// LoopID is an index into Loops.All.
type LoopID int32

// NoLoop is the loop of a block that is in none.
const NoLoop LoopID = -1

// Loop is a header and all the blocks that can reach a back edge to it without passing it.
type Loop struct {
	Header    ir.Block
	Parent    LoopID
	Depth     int // 1 for an outermost loop
	Innermost bool
}

// Loops is the forest of a function's loops.
type Loops struct {
	All []Loop // an inner loop comes before the loops around it

	of   []LoopID
	work []ir.Block
}

// Compute finds the loops of g, by walking back from the back edges of each header in turn.
func (l *Loops) Compute(g *Graph) {
	l.All = l.All[:0]
	l.of = table.Filled(l.of, len(g.rank), NoLoop)
	for rank := len(g.Order) - 1; rank > 0; rank-- {
		header := g.Order[rank]
		for _, pred := range g.Preds(header) {
			if g.Rank(pred.From) >= rank {
				l.work = append(l.work, pred.From)
			}
		}
		if len(l.work) > 0 {
			l.collect(g, header)
		}
	}
	for i := len(l.All) - 1; i >= 0; i-- {
		if loop := &l.All[i]; loop.Parent != NoLoop {
			loop.Depth = l.All[loop.Parent].Depth + 1
			l.All[loop.Parent].Innermost = false
		}
	}
}

// collect makes the loop of header from the sources of its back edges, which are in l.work.
func (l *Loops) collect(g *Graph, header ir.Block) {
	id := LoopID(len(l.All))
	l.All = append(l.All, Loop{Header: header, Parent: NoLoop, Depth: 1, Innermost: true})
	l.of[header] = id
	for len(l.work) > 0 {
		b := l.work[len(l.work)-1]
		l.work = l.work[:len(l.work)-1]
		if inner := l.of[b]; inner == NoLoop {
			l.of[b] = id
		} else {
			for l.All[inner].Parent != NoLoop {
				inner = l.All[inner].Parent
			}
			if inner == id {
				continue
			}
			l.All[inner].Parent, b = id, l.All[inner].Header
		}
		for _, pred := range g.Preds(b) {
			l.work = append(l.work, pred.From)
		}
	}
}

// Of returns the innermost loop that holds b.
func (l *Loops) Of(b ir.Block) LoopID { return l.of[b] }

// Depth returns the number of loops that hold b.
func (l *Loops) Depth(b ir.Block) int {
	if l.of[b] == NoLoop {
		return 0
	}
	return l.All[l.of[b]].Depth
}

// IsHeader reports whether a back edge leads to b.
func (l *Loops) IsHeader(b ir.Block) bool { return l.of[b] != NoLoop && l.All[l.of[b]].Header == b }

// Contains reports whether b is in the loop, or in one nested in it.
func (l *Loops) Contains(loop LoopID, b ir.Block) bool {
	inner := l.of[b]
	for inner != NoLoop && inner < loop {
		inner = l.All[inner].Parent
	}
	return inner == loop
}
