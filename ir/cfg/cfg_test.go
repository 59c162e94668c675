package cfg

import (
	"math/rand/v2"
	"testing"

	"sx/ir"
)

// reaches reports whether a path leads from one block to another without entering avoid.
func reaches(f *ir.Func, from, to, avoid ir.Block, seen map[ir.Block]bool) bool {
	if from == avoid || seen[from] {
		return false
	}
	seen[from] = true
	for _, edge := range f.Blocks[from].Succs {
		if reaches(f, edge.To, to, avoid, seen) {
			return true
		}
	}
	return from == to
}

func dominates(f *ir.Func, a, b ir.Block) bool {
	return !reaches(f, ir.Entry, b, a, map[ir.Block]bool{})
}

// randomGraph has forward edges at random, and then back edges to dominators, which keeps it reducible.
func randomGraph(random *rand.Rand) *ir.Func {
	const blocks = 12
	f := new(ir.Func)
	f.Reset(0, nil)
	for range blocks {
		f.NewBlock()
	}
	for to := 1; to < blocks; to++ {
		for range 1 + random.IntN(2) {
			f.AddEdge(ir.Block(max(0, to-1-random.IntN(3))), ir.Block(to))
		}
	}
	for range blocks {
		from, to := ir.Block(random.IntN(blocks)), ir.Block(1+random.IntN(blocks-1))
		if dominates(f, to, from) {
			f.AddEdge(from, to)
		}
	}
	return f
}

func TestAgainstDefinitions(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var (
		graph Graph
		dom   Dominators
		loops Loops
	)
	for range 200 {
		f := randomGraph(random)
		graph.Compute(f)
		dom.Compute(&graph)
		loops.Compute(&graph)
		for _, b := range graph.Order {
			depth := 0
			for _, a := range graph.Order {
				if dom.Dominates(a, b) != dominates(f, a, b) {
					t.Fatalf("wrong about whether %d dominates %d in %v", a, b, f.Blocks)
				}
				inLoop := false
				for _, pred := range graph.Preds(a) {
					inLoop = inLoop || dominates(f, a, pred.From) && (a == b || reaches(f, b, pred.From, a, map[ir.Block]bool{}))
				}
				if inLoop != (loops.IsHeader(a) && loops.Contains(loops.Of(a), b)) {
					t.Fatalf("wrong about whether the loop of %d holds %d in %v", a, b, f.Blocks)
				}
				if inLoop {
					depth++
				}
			}
			if loops.Depth(b) != depth {
				t.Fatalf("block %d has depth %d, want %d, in %v", b, loops.Depth(b), depth, f.Blocks)
			}
		}
	}
}

func TestNearestMarkIsFoundByClimbing(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	var (
		graph Graph
		dom   Dominators
		marks Marks
	)
	for range 200 {
		graph.Compute(randomGraph(random))
		dom.Compute(&graph)
		marks.Reset(&dom)
		chosen := map[ir.Block]bool{None: true}
		for range random.IntN(6) {
			b := graph.Order[random.IntN(len(graph.Order))]
			chosen[b] = true
			marks.Add(b)
		}
		for _, b := range graph.Order {
			want := b
			for !chosen[want] {
				want = dom.Parent(want)
			}
			if got := marks.Nearest(b); got != want {
				t.Fatalf("the nearest of %v above %d is %d, want %d", chosen, b, got, want)
			}
		}
	}
}
