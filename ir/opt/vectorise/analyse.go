package vectorise

import (
	"math/bits"
	"slices"

	"sx/ir"
	"sx/ir/opt/interval"
	"sx/ir/table"
)

// value is what is known of one of the loop's values, and what it becomes.
//
// An integer goes in the narrowest lanes that hold either all of it or all the bits of it that
// matter, so that arithmetic on bytes does not spread over four times as many vectors.
type value struct {
	interval.Interval
	demand int // how many of its low bits matter; 0 if no vector needs it

	accumulator ir.Value // the parameter of the reduction that it is part of
	combine     ir.Op    // of that parameter: how its lanes are put together

	lane   int        // the bits in a lane
	parts  []ir.Value // its vectors; of a comparison, masks
	scalar ir.Value   // its copy for the first of the turns
}

func (p *Pass) track(v ir.Value, known interval.Interval) {
	p.places[v] = uint8(len(p.values))
	p.values = append(p.values, value{Interval: known})
}

func (p *Pass) state(v ir.Value) *value { return &p.values[p.places[v]] }

// analyse reports whether every parameter is a counter or a reduction, and finds the demands.
func (p *Pass) analyse() bool {
	block, nexts := &p.Blocks[p.Header], p.BackEdge().Args
	p.values, p.places = p.values[:0], table.Extended(p.places, len(p.Insts))
	for _, param := range block.Params {
		p.track(param, interval.All(p.Type(param)))
		if p.IncrementOf(param) == 0 {
			p.state(param).accumulator = param
		}
	}
	for _, v := range block.Insts {
		p.track(v, p.transfer(v, 1))
		if !p.follow(v) {
			return false
		}
	}
	for i, param := range block.Params {
		if slices.Index(nexts, nexts[i]) != i || p.IsInvariant(nexts[i]) || p.comparesTotal(nexts[i]) || p.Outlives(param) {
			return false
		}
		if p.state(param).accumulator != 0 {
			if p.state(nexts[i]).accumulator != param || p.state(param).combine == ir.Invalid || !p.Type(param).IsInt() {
				return false
			}
			p.demand(nexts[i], p.Type(param).Bits())
		}
	}
	for _, v := range slices.Backward(block.Insts) {
		if p.Outlives(v) && !slices.Contains(nexts, v) {
			return false
		}
		p.demandOperands(v)
	}
	return true
}

func (p *Pass) intervalOf(v ir.Value, depth int) interval.Interval {
	switch in := &p.Insts[v]; {
	case v == 0 || !in.Type.IsInt():
	case in.Op == ir.Const:
		return interval.Exactly(in.Aux)
	case !p.IsInvariant(v):
		return p.state(v).Interval
	case depth > 0:
		return p.transfer(v, depth-1)
	}
	return interval.All(p.Type(v))
}

func (p *Pass) transfer(v ir.Value, depth int) interval.Interval {
	switch in := &p.Insts[v]; {
	case !in.Type.IsInt() || !in.Op.IsPure() && !in.Op.IsLoad():
		return interval.All(in.Type)
	case in.Op == ir.Select:
		return p.intervalOf(in.Args[1], depth).Union(p.intervalOf(in.Args[2], depth))
	default:
		return interval.Apply(in.Op, in.Type, p.intervalOf(in.Args[0], depth), p.intervalOf(in.Args[1], depth))
	}
}

func (p *Pass) accumulatorOf(v ir.Value) ir.Value {
	if p.IsInvariant(v) {
		return 0
	}
	return p.state(v).accumulator
}

// comparesTotal reports whether v is a comparison of a running total, which is fit only to be the
// condition of an extreme.
func (p *Pass) comparesTotal(v ir.Value) bool {
	return p.Op(v).IsComparison() && p.accumulatorOf(v) != 0
}

// follow reports whether v, if it uses a running total, only takes that a step further. Nothing
// else may look at one, since each lane holds just a share of it.
func (p *Pass) follow(v ir.Value) bool {
	in := &p.Insts[v]
	var of [3]ir.Value
	extreme := p.Extreme(v)
	for i, arg := range p.Args(v) {
		if of[i] = p.accumulatorOf(arg); p.comparesTotal(arg) && (i > 0 || extreme == ir.Invalid) {
			return false
		}
	}
	param, combine := max(of[0], of[1], of[2]), in.Op
	p.state(v).accumulator = param
	one := (of[0] == 0) != (of[1] == 0)
	switch {
	case param == 0:
		return true
	case in.Op.IsComparison():
		return one
	case extreme != ir.Invalid:
		if combine = extreme; of[1] != 0 && of[2] != 0 {
			return false
		}
	case in.Op == ir.Select:
		return of[0] == 0 && of[1] == of[2]
	case in.Op == ir.Sub && of[1] == 0:
		combine = ir.Add
	case !one || in.Op != ir.Add && in.Op != ir.And && in.Op != ir.Or && in.Op != ir.Xor:
		return false
	}
	previous := p.state(param).combine
	p.state(param).combine = combine
	return previous == ir.Invalid || previous == combine
}

func (p *Pass) demand(v ir.Value, low int) {
	if !p.IsInvariant(v) {
		p.state(v).demand = max(p.state(v).demand, min(low, p.Type(v).Bits()))
	}
}

// demandOperands passes on to v's operands what is demanded of v.
func (p *Pass) demandOperands(v ir.Value) {
	const everything = 64
	in, low := &p.Insts[v], p.state(v).demand
	if in.Op.IsStore() {
		p.demand(in.Args[1], 8*p.sizeOf(v))
	}
	if low == 0 || in.Op.IsLoad() {
		return
	}
	args := p.Args(v)
	n, constant := p.IntValue(args[len(args)-1])
	switch {
	case in.Op == ir.And && constant:
		low = max(1, min(low, bits.Len64(uint64(n))))
	case (in.Op == ir.ShrS || in.Op == ir.ShrU) && constant:
		low += int(n) & (in.Type.Bits() - 1)
	case p.Extreme(v) != ir.Invalid:
		args, low = args[1:], everything
	case in.Op == ir.Select:
		p.demand(args[0], everything)
		args = args[1:]
	case !isModular(in.Op) && !isResizing(in.Op):
		low = everything
	}
	for _, arg := range args {
		p.demand(arg, low)
	}
}

// isModular reports whether the low bits of op's result depend only on those of its operands.
func isModular(op ir.Op) bool {
	switch op {
	case ir.Add, ir.Sub, ir.Mul, ir.And, ir.Or, ir.Xor, ir.Neg, ir.Not, ir.Shl:
		return true
	}
	return false
}

// isResizing reports whether op only cuts or extends its operand, which in lanes is nothing at all.
func isResizing(op ir.Op) bool {
	return op == ir.Sext8 || op == ir.Sext16 || op == ir.Sext || op == ir.Zext || op == ir.Wrap
}

// laneFor returns the narrowest lane of at least so many bits.
func laneFor(low int) int { return max(8, 1<<bits.Len(uint(low-1))) }

// exactBits returns how many bits hold every member: unsigned if none is negative, and else signed.
func exactBits(a interval.Interval) int {
	if a.Low >= 0 {
		return max(1, bits.Len64(uint64(a.High)))
	}
	return signedBits(a)
}

func signedBits(a interval.Interval) int { return 1 + bits.Len64(uint64(max(a.High, ^a.Low, 0))) }
