package simplify

import (
	"slices"

	"sx/ir"
	"sx/ir/cfg"
	"sx/ir/opt/interval"
)

// enterLoop finds what holds of a loop header's parameters on every turn. The walk has not seen the
// body yet, so this looks a little way into it.
func (s *Pass) enterLoop(header ir.Block) {
	for i, param := range s.Blocks[header].Params {
		if s.Op(param) == ir.Alias {
			continue
		}
		values := s.known[param].Interval
		if !s.Type(param).IsInt() {
			s.define(param, values)
		} else if !s.enterCounter(header, i, values) {
			for _, pred := range s.backEdges {
				budget := 12
				values = values.Union(s.foresee(s.arguments(pred)[i], param, values, &budget))
			}
			s.define(param, values)
		}
	}
}

// foresee returns an interval for a value that may not have been visited. The value param, whose
// interval is being sought, adds nothing to first by coming round unchanged.
func (s *Pass) foresee(v, param ir.Value, first interval.Interval, budget *int) interval.Interval {
	v = s.Actual(v)
	in := &s.Insts[v]
	*budget--
	switch {
	case v == param:
		return first
	case s.isVisited(v) || in.Op.IsLeaf() || !in.Type.IsInt() || *budget < 0:
		return s.values(v)
	case in.Op == ir.Param && !s.IsHeader(in.Block):
		index := slices.Index(s.Blocks[in.Block].Params, v)
		for _, pred := range s.graph.Preds(in.Block) {
			if first = first.Union(s.foresee(s.arguments(pred)[index], param, first, budget)); first == interval.All(in.Type) {
				break
			}
		}
		return first
	case in.Op.IsComparison() || in.Op.IsLoad():
		return s.transfer(in)
	case in.Op.IsPure():
		a, b := interval.All(s.Type(in.Args[0])), s.values(s.Actual(in.Args[1]))
		if in.Op != ir.And || b.Low < 0 {
			a = s.foresee(in.Args[0], 0, interval.Exactly(0), budget)
		}
		return interval.Apply(in.Op, in.Type, a, b)
	}
	return interval.All(in.Type)
}

// enterCounter defines a parameter that moves in one direction towards a limit, if it is one. Its
// first value bounds it only if the loop's own test shows that it cannot wrap around.
func (s *Pass) enterCounter(header ir.Block, index int, first interval.Interval) bool {
	if len(s.backEdges) != 1 {
		return false
	}
	back, param := s.backEdges[0], s.Blocks[header].Params[index]
	next := s.Actual(s.arguments(back)[index])
	step, ok := s.stepOf(next, param)
	if !ok || step.Low < 0 && step.High > 0 {
		return false
	}
	if step == interval.Exactly(1) && s.enterExact(header, next, index, first) {
		return true
	}
	rising := step.High > 0

	// The test is of the next value just before the back edge, or of this one at the top.
	bottom := s.lastChoice(back)
	test, atBottom := s.limitOn(next, rising, bottom.From, int(bottom.Index))
	if !atBottom {
		if test, ok = s.testAtTop(header, back.From, param, rising); !ok {
			return false
		}
	}
	stepped := first // the values to which a step is added
	if rising {
		stepped.High = max(first.Low, test.extreme)
	} else {
		stepped.Low = min(first.High, test.extreme)
	}
	if atBottom {
		stepped = stepped.Union(first)
	}
	low, high, exact := interval.Sum(s.Type(param), stepped, step)
	if !exact {
		return false
	}
	values := stepped
	if !atBottom {
		values = first.Union(interval.Between(low, high))
	}
	values.Ones = -1 << min(first.Zeros(), step.Zeros())
	s.define(param, values.Masked(-1))

	if len(s.entries) > 1 {
		return true
	}
	start := s.arguments(s.entries[0])[index]
	if !rising {
		s.assumeAtMost(param, start, 0, false)
		return true
	}
	s.assumeAtMost(start, param, 0, false)
	// What the test demands of each later value holds of all, if it holds of the first.
	if atBottom && s.isVisited(test.limit) && s.Insts[test.limit].Block != header && s.proves(test.op, start, test.limit) {
		s.assumeAtMost(param, test.limit, slackOf(test.op), false)
	}
	return true
}

// lastChoice returns the edge from a branch that leads by jumps alone to the given one, or else that itself.
func (s *Pass) lastChoice(edge cfg.Pred) cfg.Pred {
	for range 3 {
		if preds := s.graph.Preds(edge.From); len(s.Blocks[edge.From].Succs) == 1 && len(preds) == 1 {
			edge = preds[0]
		}
	}
	return edge
}

// enterExact defines a counter that rises by one until it equals a limit, if it starts short of that.
func (s *Pass) enterExact(header ir.Block, next ir.Value, index int, first interval.Interval) bool {
	back, param := s.lastChoice(s.backEdges[0]), s.Blocks[header].Params[index]
	op, tested, limit := s.EdgeTest(back.From, int(back.Index))
	isFixed := func(v ir.Value) bool { return s.Op(v) == ir.Const || s.isVisited(v) && s.Insts[v].Block != header }
	if op != ir.Ne || tested != next || len(s.entries) > 1 || !isFixed(limit) {
		return false
	}
	// The limit may have wrapped, so where it can it speaks of the value before: the counter's last.
	start, slack := s.arguments(s.entries[0])[index], int64(-1)
	if last := s.predecessor(limit, header); last != 0 && s.proves(ir.LeS, start, last) {
		limit, slack = last, 0
	} else if !s.proves(ir.LtS, start, limit) {
		return false
	}
	s.define(param, interval.Between(first.Low, max(first.High, s.values(limit).High)).Masked(-1))
	s.assumeAtMost(start, param, 0, false)
	s.assumeAtMost(param, limit, slack, false)
	return true
}

// predecessor returns a value that is computed before a block and is one less than v, or 0.
func (s *Pass) predecessor(v ir.Value, at ir.Block) ir.Value {
	x, n, isSum := s.matchInt(v, ir.Add)
	if !isSum {
		x, n = v, 0
	}
	if n == 1 {
		return x
	}
	t := s.Type(v)
	less := ir.Inst{Op: ir.Add, Type: t, Args: [3]ir.Value{x, s.Int(t, n-1)}}
	return s.available(&less, at)
}

// stepOf returns the interval of next-param, if next adds something to param.
func (s *Pass) stepOf(next, param ir.Value) (step interval.Interval, ok bool) {
	in := &s.Insts[next]
	if in.Op != ir.Add && in.Op != ir.Sub || s.Actual(in.Args[0]) != param {
		return step, false
	}
	if step = s.values(s.Actual(in.Args[1])); in.Op == ir.Sub {
		step = interval.Apply(ir.Neg, in.Type, step, step)
	}
	return step, true
}

// loopTest is a signed comparison of a counter with a limit, which must hold for the loop to go on.
type loopTest struct {
	op      ir.Op
	limit   ir.Value
	extreme int64 // no counter that passes has gone further
}

// testAtTop returns the test in the header that every path to the latch has passed.
func (s *Pass) testAtTop(header, latch ir.Block, counter ir.Value, rising bool) (loopTest, bool) {
	for i, edge := range s.Blocks[header].Succs {
		if edge.To == header || len(s.graph.Preds(edge.To)) == 1 && s.dominators.Dominates(edge.To, latch) {
			return s.limitOn(counter, rising, header, i)
		}
	}
	return loopTest{}, false
}

// limitOn returns the test of a counter that an edge depends on.
func (s *Pass) limitOn(counter ir.Value, rising bool, from ir.Block, succ int) (test loopTest, ok bool) {
	all := interval.All(s.Type(counter))
	switch op, lesser, greater := s.EdgeTest(from, succ); {
	case op != ir.LtS && op != ir.LeS:
	case rising && lesser == counter:
		return loopTest{op, greater, max(s.values(greater).High, all.Low+1) + slackOf(op)}, true
	case !rising && greater == counter:
		return loopTest{op, lesser, min(s.values(lesser).Low, all.High-1) - slackOf(op)}, true
	}
	return test, false
}
