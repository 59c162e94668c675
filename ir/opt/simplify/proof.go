package simplify

import (
	"math"

	"sx/ir"
	"sx/ir/opt/interval"
)

// proves reports whether an ordering of two integers certainly holds.
func (s *Pass) proves(op ir.Op, a, b ir.Value) bool {
	const steps = 12
	search := proof{Pass: s, unsigned: isUnsigned(op), budget: steps}
	return search.atMost(a, b, slackOf(op))
}

// proof is a bounded search for a chain of relations.
type proof struct {
	*Pass
	unsigned bool // how values are read as whole numbers
	budget   int
}

// atMost reports whether a <= b+slack, in exact arithmetic. The slack stays far from overflow,
// since each of a few steps adds at most 32 bits to it.
func (p *proof) atMost(a, b ir.Value, slack int64) bool {
	if a == b {
		return slack >= 0
	}
	x, least := p.values(a), p.values(b).Low
	if p.unsigned {
		least = int64(min(p.floor(b), math.MaxInt64))
	}
	// Signed facts about a natural number hold of it as an unsigned one too.
	signed := !p.unsigned || x.Low >= 0
	if bound, _, exact := interval.Sum(ir.I64, interval.Exactly(least), interval.Exactly(slack)); signed && exact && x.High <= bound {
		return true
	}
	if p.budget--; p.budget < 0 || !p.isVisited(a) {
		return false
	}
	for i := p.known[a].relations; i != 0 && p.budget >= 0; i = p.relations[i].next {
		r := p.relations[i]
		if p.budget--; (r.unsigned && p.unsigned || !r.unsigned && signed) && p.atMost(r.limit, b, slack-int64(r.slack)) {
			return true
		}
	}
	if base, offset, ok := p.peel(a); ok && signed && p.readsAsSigned(base) && p.atMost(base, b, slack-offset) {
		return true
	}
	if base, offset, ok := p.peel(b); ok && p.readsAsSigned(b) && p.readsAsSigned(base) && p.atMost(a, base, slack+offset) {
		return true
	}

	switch in := &p.Insts[a]; in.Op {
	case ir.RemU:
		return p.readsAsUnsigned(in.Args[1]) && p.atMost(in.Args[1], b, slack+1)
	case ir.And:
		return p.readsAsUnsigned(in.Args[1]) && p.atMost(in.Args[1], b, slack)
	case ir.ShrU, ir.DivU:
		return p.readsAsUnsigned(in.Args[0]) && p.atMost(in.Args[0], b, slack)
	case ir.Sub:
		taken := p.values(in.Args[1])
		_, _, exact := interval.Difference(in.Type, p.values(in.Args[0]), taken)
		return exact && signed && taken.Low >= 0 && p.atMost(in.Args[0], b, slack+min(taken.Low, 1))
	}
	return false
}

func (p *proof) readsAsSigned(v ir.Value) bool   { return !p.unsigned || p.isNatural(v) }
func (p *proof) readsAsUnsigned(v ir.Value) bool { return p.unsigned || p.isNatural(v) }
