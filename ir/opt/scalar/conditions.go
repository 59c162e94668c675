package scalar

import (
	"math"
	"slices"

	"sx/ir"
	"sx/ir/opt/edit"
)

// Conditions joins a chain of branches that test one integer against constants. Two that bound it
// become one unsigned comparison, and three or more that test for equality become a Switch.
// Needs: after merge.
// Guarantees: every path leads where it did.
type Conditions struct {
	cases []int64
	edges []ir.Edge
}

const (
	minSwitchChain = 3
	maxSwitchChain = 64
)

// Run applies the pass to f.
func (c *Conditions) Run(f *edit.Func) (changed bool) {
	// Joining only takes edges away, so the old graph's single predecessors stay single.
	graph := f.Graph()
	isBareTest := func(b ir.Block) bool {
		block := &f.Blocks[b]
		return len(graph.Preds(b)) == 1 && len(block.Insts) == 2 && f.Op(block.Insts[1]) == ir.Branch &&
			f.Args(block.Insts[1])[0] == block.Insts[0] && edit.IsNegatable(f.Op(block.Insts[0]))
	}
	for _, b := range graph.Order {
		if len(f.Blocks[b].Succs) == 2 && f.Op(f.Terminator(b)) == ir.Branch {
			changed = c.joinEqualities(f, b, isBareTest) || joinBounds(f, b, isBareTest) || changed
		}
	}
	return changed
}

// absorb moves the comparison of a bare test, which may have other uses, up into b, and drops the test.
func absorb(f *edit.Func, b, test ir.Block) {
	f.At(b)
	f.Keep(f.Blocks[test].Insts[0])
	f.Blocks[test] = ir.BlockData{}
	f.EdgesChanged()
}

// equality returns what b tests for, and which successor it takes on a match.
func equality(f *edit.Func, b ir.Block) (subject ir.Value, n int64, match int, ok bool) {
	op, subject, constant := f.EdgeTest(b, 0)
	if op == ir.Ne {
		match = 1
	}
	n, ok = f.IntValue(constant)
	return subject, n, match, ok && (op == ir.Eq || op == ir.Ne) && f.Type(subject).IsInt()
}

func (c *Conditions) joinEqualities(f *edit.Func, b ir.Block, isBareTest func(ir.Block) bool) bool {
	subject, n, match, ok := equality(f, b)
	c.cases, c.edges = c.cases[:0], c.edges[:0]
	var misses []ir.Edge
	for test, tested := b, subject; ok && tested == subject && !slices.Contains(c.cases, n) && len(c.cases) < maxSwitchChain; {
		succs := f.Blocks[test].Succs
		c.cases, c.edges, misses = append(c.cases, n), append(c.edges, succs[match]), append(misses, succs[1-match])
		if test = succs[1-match].To; !isBareTest(test) {
			break
		}
		tested, n, match, ok = equality(f, test)
	}
	if len(c.cases) < minSwitchChain {
		return false
	}
	for _, miss := range misses[:len(misses)-1] {
		absorb(f, b, miss.To)
	}
	f.Cases = append(f.Cases, slices.Clone(c.cases))
	end := &f.Insts[f.Terminator(b)]
	end.Op, end.Args[0], end.Aux = ir.Switch, subject, int64(len(f.Cases)-1)
	f.Blocks[b].Succs = append(misses[len(misses)-1:], c.edges...)
	return true
}

// bound is what taking an edge says of an integer: that it is at least a constant, or at most one.
type bound struct {
	subject       ir.Value
	limit         int64
	upper, signed bool
}

func boundOf(f *edit.Func, b ir.Block, succ int) (bound, bool) {
	op, lesser, greater := f.EdgeTest(b, succ)
	if op < ir.LtS || !f.Type(lesser).IsInt() {
		return bound{}, false
	}
	strictness, signed := int64(0), op == ir.LtS || op == ir.LeS
	if op == ir.LtS || op == ir.LtU {
		strictness = 1
	}
	result := bound{lesser, f.Insts[greater].Aux - strictness, true, signed}
	if f.Op(greater) != ir.Const {
		result = bound{greater, f.Insts[lesser].Aux + strictness, false, signed}
	}
	small := -math.MaxInt32 < result.limit && result.limit < math.MaxInt32 && (signed || result.limit >= strictness)
	return result, small && (f.Op(lesser) == ir.Const) != (f.Op(greater) == ir.Const)
}

func joinBounds(f *edit.Func, b ir.Block, isBareTest func(ir.Block) bool) bool {
	for onward, edge := range f.Blocks[b].Succs {
		first, ok := boundOf(f, b, onward)
		if !ok || !isBareTest(edge.To) {
			continue
		}
		outside, succs := f.Blocks[b].Succs[1-onward], f.Blocks[edge.To].Succs
		failing := slices.IndexFunc(succs, outside.Equal)
		if failing < 0 {
			continue
		}
		second, ok := boundOf(f, edge.To, 1-failing)
		low, high := first.limit, second.limit
		if first.upper {
			low, high = high, low
		}
		if !ok || second.subject != first.subject || second.upper == first.upper || second.signed != first.signed || low > high {
			continue
		}
		inside := succs[1-failing]
		absorb(f, b, edge.To)
		f.For(f.Terminator(b))
		within := f.BinaryInt(ir.LeU, f.BinaryInt(ir.Add, first.subject, -low), high-low)
		f.Args(f.Terminator(b))[0] = within
		f.Blocks[b].Succs[0], f.Blocks[b].Succs[1] = inside, outside
		return true
	}
	return false
}
