package simplify

import (
	"math"

	"sx/ir"
	"sx/ir/cfg"
	"sx/ir/opt/edit"
	"sx/ir/opt/interval"
	"sx/ir/table"
)

// knowledge is what holds of each value at the current point of the walk. Conditions on the way
// there add to it, and are retracted when the walk turns back.
type knowledge struct {
	known     []known
	relations []relation
	trail     []change
}

type known struct {
	interval.Interval
	relations int32  // a list of values that are no smaller
	floor     uint16 // as an unsigned number, it is at least this
	visited   bool   // its definition has been, so the rest is meaningful
	reached   bool   // of a parameter that is not yet visited: some edge has contributed
}

// relation says that a value is at most limit plus slack, which is 0 or -1.
type relation struct {
	limit    ir.Value
	next     int32
	slack    int8
	unsigned bool
}

// change records what was known of a value before an assumption.
type change struct {
	value  ir.Value
	before known
}

func (k *knowledge) reset(values int) {
	k.known, k.trail = table.Zeroed(k.known, values), k.trail[:0]
	k.relations = append(k.relations[:0], relation{})
}

func (k *knowledge) define(v ir.Value, values interval.Interval) {
	if int(v) >= len(k.known) {
		k.known = table.Extended(k.known, int(v)+64)
	}
	k.known[v] = known{Interval: values, visited: true}
}

func (k *knowledge) isVisited(v ir.Value) bool { return int(v) < len(k.known) && k.known[v].visited }

// update returns what is known of a visited value, for an assumption to change.
func (k *knowledge) update(v ir.Value) *known {
	k.trail = table.Append(k.trail, change{v, k.known[v]})
	return &k.known[v]
}

// retract undoes assumptions until the trail has the given length.
func (k *knowledge) retract(length int32) {
	for i := len(k.trail) - 1; i >= int(length); i-- {
		k.known[k.trail[i].value] = k.trail[i].before
	}
	k.trail = k.trail[:length]
}

// values returns the interval of any value.
func (s *Pass) values(v ir.Value) interval.Interval {
	if s.isVisited(v) {
		return s.known[v].Interval
	}
	in := &s.Insts[v]
	if in.Op == ir.Const && in.Type.IsInt() {
		return interval.Exactly(in.Aux)
	}
	return interval.All(in.Type)
}

// transfer returns the interval of an instruction's value, from those of its operands.
func (s *Pass) transfer(in *ir.Inst) interval.Interval {
	switch {
	case !in.Type.IsInt():
		return interval.All(ir.I64)
	case in.Op == ir.Select:
		return s.values(in.Args[1]).Union(s.values(in.Args[2]))
	}
	return interval.Apply(in.Op, in.Type, s.values(in.Args[0]), s.values(in.Args[1]))
}

func (s *Pass) bounds(v ir.Value) (low, high int64) {
	values := s.values(v)
	return values.Low, values.High
}

func (s *Pass) isNatural(v ir.Value) bool { return s.values(v).Low >= 0 }

func (s *Pass) isTruth(v ir.Value) bool { return s.Type(v) == ir.I32 && s.values(v).Within(0, 1) }

// floor returns a lower bound on v as an unsigned number.
func (s *Pass) floor(v ir.Value) uint64 {
	least := uint64(0)
	if values := s.values(v); values.Low >= 0 || values.High < 0 {
		least = interval.Natural(s.Type(v), values.Low)
	}
	if s.isVisited(v) {
		least = max(least, uint64(s.known[v].floor))
	}
	return least
}

func (s *Pass) isNonZero(v ir.Value) bool {
	op := s.Op(v)
	return op == ir.Slot || op == ir.Addr || s.floor(v) > 0
}

// contribute widens a parameter's interval to take in the argument of one more edge.
func (s *Pass) contribute(param, arg ir.Value) {
	k, values := &s.known[param], s.values(arg)
	if k.reached {
		values = values.Union(k.Interval)
	}
	k.Interval, k.reached = values, true
}

// narrow assumes that the integer v lies between two bounds.
func (s *Pass) narrow(v ir.Value, low, high int64) {
	for depth := 0; depth < 3 && s.isVisited(v) && s.Type(v).IsInt(); depth++ {
		old := s.known[v].Interval
		values := interval.Between(max(low, old.Low), min(high, old.High)).Masked(old.Ones)
		if values == old || values.Low > values.High { // a contradiction means that this code never runs
			return
		}
		s.update(v).Interval = values
		base, offset, ok := s.peel(v)
		if !ok {
			return
		}
		if low, high, ok = interval.Difference(ir.I64, values, interval.Exactly(offset)); !ok {
			return
		}
		v = base
	}
}

// peel returns a value and a constant whose sum, with no wrapping, is v.
func (s *Pass) peel(v ir.Value) (base ir.Value, offset int64, ok bool) {
	switch in := &s.Insts[v]; in.Op {
	case ir.Sext:
		return in.Args[0], 0, true
	case ir.Zext:
		return in.Args[0], 0, s.isNatural(in.Args[0])
	case ir.Add:
		if n, constant := s.IntValue(in.Args[1]); constant && fits32(n) {
			_, _, exact := interval.Sum(in.Type, s.values(in.Args[0]), interval.Exactly(n))
			return in.Args[0], n, exact
		}
	}
	return 0, 0, false
}

// assumeEdge assumes whatever makes control take an edge.
func (s *Pass) assumeEdge(pred cfg.Pred) {
	switch end := &s.Insts[s.Terminator(pred.From)]; {
	case end.Op == ir.Branch:
		s.assume(end.Args[0], pred.Index == 0)
	case end.Op == ir.Switch && pred.Index > 0:
		n := s.Cases[end.Aux][pred.Index-1]
		s.narrow(end.Args[0], n, n)
	}
}

// assume takes it that cond is not zero, or if truth is false that it is.
func (s *Pass) assume(cond ir.Value, truth bool) {
	const maxDepth = 3
	s.assumeParts(cond, truth, maxDepth)
}

func (s *Pass) assumeParts(cond ir.Value, truth bool, depth int) {
	if truth {
		s.exclude(cond, 0)
	} else {
		s.narrow(cond, 0, 0)
	}
	in := s.Insts[cond]
	op, a, b := in.Op, in.Args[0], in.Args[1]
	switch {
	case depth == 0:
		return
	case op == ir.And && truth || op == ir.Or && !truth:
		s.assumeParts(a, truth, depth-1)
		s.assumeParts(b, truth, depth-1)
		return
	case !edit.IsNegatable(op):
		return
	case !truth:
		op, a, b = edit.Negated(op, a, b)
	}
	switch n, constant := s.IntValue(b); {
	case (op == ir.Eq || op == ir.Ne) && constant && n == 0 && s.Type(a) == ir.I32:
		s.assumeParts(a, op == ir.Ne, depth-1)
	case op == ir.Ne && constant:
		s.exclude(a, n)
	case op == ir.Ne || s.Type(a) == ir.Ptr:
	case op == ir.Eq:
		s.assumeAtMost(a, b, 0, false)
		s.assumeAtMost(b, a, 0, false)
	default:
		s.assumeAtMost(a, b, slackOf(op), isUnsigned(op))
	}
}

func isUnsigned(op ir.Op) bool { return op == ir.LtU || op == ir.LeU }

// slackOf returns the k for which an ordering of a and b says that a <= b+k.
func slackOf(op ir.Op) int64 {
	if op == ir.LtS || op == ir.LtU {
		return -1
	}
	return 0
}

// exclude assumes that v is not n.
func (s *Pass) exclude(v ir.Value, n int64) {
	switch values := s.values(v); {
	case !s.isVisited(v) || values.Low == values.High:
	case n == values.Low:
		s.narrow(v, n+1, values.High)
	case n == values.High:
		s.narrow(v, values.Low, n-1)
	case n == 0:
		s.raiseFloor(v, 1)
	}
}

func (s *Pass) raiseFloor(v ir.Value, floor uint64) {
	if floor = min(floor, math.MaxUint16); s.isVisited(v) && uint64(s.known[v].floor) < floor {
		s.update(v).floor = uint16(floor)
	}
}

// assumeAtMost assumes that a <= b+slack.
func (s *Pass) assumeAtMost(a, b ir.Value, slack int64, unsigned bool) {
	if unsigned && s.isNatural(b) {
		s.narrow(a, 0, math.MaxInt64)
		unsigned = false
	}
	if unsigned {
		s.raiseFloor(b, min(s.floor(a), math.MaxUint16)+uint64(-slack))
	} else if x, y := s.values(a), s.values(b); x.Low < y.High || slack == 0 {
		s.narrow(a, math.MinInt64, y.High+slack)
		s.narrow(b, x.Low-slack, math.MaxInt64)
	}
	if s.isVisited(a) && s.isVisited(b) {
		k := s.update(a)
		s.relations = table.Append(s.relations, relation{b, k.relations, int8(slack), unsigned})
		k.relations = int32(len(s.relations) - 1)
	}
}
