package loop

import (
	"cmp"
	"slices"

	"sx/ir"
	"sx/ir/opt/edit"
	"sx/ir/table"
)

// Reassociate reorders a chain of one integer operation in a loop, or of minimums or maximums, so
// that the operands that are ready first are combined first. That shortens the path from one turn to
// the next, and brings invariant operands together for hoist.
// Needs: after prune, so that the uses of a value can be counted.
// Guarantees: blocks and edges are unchanged.
type Reassociate struct {
	Nest *Nest

	values []timing
	terms  []ir.Value
}

type timing struct {
	ready int32 // roughly the cycle of a turn at which the value is there
	uses  int32
	user  ir.Value // the last
}

const (
	maxTerms = 8

	// The counters of a loop run ahead of its other work, and invariants are ready before either.
	readyInvariant = 0
	readyCounter   = 1
	readyCarried   = 32
)

// Run applies the pass to f.
func (r *Reassociate) Run(f *edit.Func) (changed bool) {
	loops := r.Nest.Find(f)
	r.values = r.values[:0]
	for i := range loops {
		if l := &loops[i]; l.Innermost && !l.IsCold() {
			if len(r.values) == 0 {
				r.countUses(f)
			}
			changed = r.reorder(l) || changed
		}
	}
	return changed
}

func (r *Reassociate) countUses(f *edit.Func) {
	r.values = table.Zeroed(r.values, len(f.Insts))
	for b := range f.Blocks {
		for _, v := range f.Blocks[b].Insts {
			for _, arg := range f.Args(v) {
				r.values[arg].uses++
				r.values[arg].user = v
			}
		}
		for _, edge := range f.Blocks[b].Succs {
			for _, arg := range edge.Args {
				r.values[arg].uses += 2 // never a link of a chain
			}
		}
	}
}

func (r *Reassociate) ready(l *Loop, v ir.Value) int32 {
	if l.IsInvariant(v) {
		return readyInvariant
	}
	return r.values[v].ready
}

func (r *Reassociate) reorder(l *Loop) (changed bool) {
	for _, b := range l.Body {
		for i, param := range l.Blocks[b].Params {
			switch timing := &r.values[param]; {
			case b != l.Header:
				timing.ready = readyCarried
			case l.IncrementOf(param) != 0, l.Op(l.BackEdge().Args[i]) == ir.Param && l.Insts[l.BackEdge().Args[i]].Block == b:
				timing.ready = readyCounter // or a copy of what was ready a turn ago
			default:
				timing.ready = readyCarried
			}
		}
		for _, v := range l.Reopen(b) {
			if isAssociative(l, v) && !r.isLink(l, v) {
				changed = r.rebuild(l, v) || changed
			} else if l.Extreme(v) != ir.Invalid {
				changed = r.swapExtremes(l, v) || changed
			}
			r.keep(l, v)
		}
	}
	return changed
}

func (r *Reassociate) keep(l *Loop, v ir.Value) {
	latest, latency := int32(0), int32(1)
	for _, arg := range l.Args(v) {
		latest = max(latest, r.ready(l, arg))
	}
	if op := l.Op(v); op.IsLoad() || op == ir.Mul || op == ir.MulHiS || op == ir.MulHiU {
		latency = 4
	}
	r.values = table.Extended(r.values, int(v)+1)
	r.values[v].ready = latest + latency
	l.Keep(v)
}

func isAssociative(l *Loop, v ir.Value) bool {
	op := l.Op(v)
	return op == ir.Add || op == ir.Xor || op == ir.And || op == ir.Or || op == ir.Mul
}

// isLink reports whether v's only use is to continue a chain in its block.
func (r *Reassociate) isLink(l *Loop, v ir.Value) bool {
	t := r.values[v]
	return t.uses == 1 && l.Op(t.user) == l.Op(v) && l.Insts[t.user].Block == l.Insts[v].Block
}

// rebuild gives root new operands if that makes it ready sooner. The old links are left for prune.
func (r *Reassociate) rebuild(l *Loop, root ir.Value) bool {
	in := l.Insts[root]
	r.terms = append(r.terms[:0], in.Args[:2]...)
	for i := 0; i < len(r.terms) && len(r.terms) < maxTerms; {
		if term := r.terms[i]; r.isLink(l, term) {
			r.terms = append(r.terms, l.Args(term)[1])
			r.terms[i] = l.Args(term)[0]
		} else {
			i++
		}
	}
	if len(r.terms) == 2 {
		return false
	}
	slices.SortStableFunc(r.terms, func(a, b ir.Value) int { return cmp.Compare(r.ready(l, a), r.ready(l, b)) })
	after := r.ready(l, r.terms[0])
	for _, term := range r.terms[1:] {
		after = max(after, r.ready(l, term)) + 1
	}
	before := max(r.ready(l, in.Args[0]), r.ready(l, in.Args[1])) + 1
	if after >= before && !l.IsInvariant(r.terms[1]) {
		return false
	}

	l.For(root)
	partial := r.terms[0]
	for _, term := range r.terms[1 : len(r.terms)-1] {
		if l.Op(partial) == ir.Const && l.Op(term) == ir.Const && in.Type.IsInt() {
			partial = l.Fold(in.Op, partial, term)
			continue
		}
		partial = l.Unplaced(ir.Inst{Op: in.Op, Type: in.Type, Args: constantLast(l, partial, term)})
		r.keep(l, partial)
	}
	l.Insts[root].Args = constantLast(l, r.terms[len(r.terms)-1], partial)
	return true
}

// swapExtremes turns min(min(late, x), y) into min(min(x, y), late), and max likewise.
func (r *Reassociate) swapExtremes(l *Loop, root ir.Value) bool {
	kind := l.Extreme(root)
	for _, sides := range [][2]int{{1, 2}, {2, 1}} {
		inner, y := l.Args(root)[sides[0]], l.Args(root)[sides[1]]
		if l.IsInvariant(inner) || l.Extreme(inner) != kind || r.values[inner].uses != 2 { // the comparison, and the choice
			continue
		}
		late, x := l.Args(inner)[1], l.Args(inner)[2]
		if r.ready(l, late) < r.ready(l, x) {
			late, x = x, late
		}
		if r.ready(l, late) <= max(r.ready(l, x), r.ready(l, y)) {
			continue
		}
		l.For(root)
		early := l.Unplaced(r.extreme(l, kind, x, y))
		r.keep(l, early)
		outer := r.extreme(l, kind, early, late)
		l.Insts[root].Args = outer.Args
		return true
	}
	return false
}

// extreme places the comparison of a Select that is of the given kind, and returns the Select.
func (r *Reassociate) extreme(l *Loop, kind ir.Op, a, b ir.Value) ir.Inst {
	order := ir.LtS
	if kind == ir.MinU || kind == ir.MaxU {
		order = ir.LtU
	}
	cond := l.Unplaced(l.BinaryInst(order, a, b))
	r.keep(l, cond)
	if kind == ir.MaxS || kind == ir.MaxU {
		a, b = b, a
	}
	return ir.Inst{Op: ir.Select, Type: l.Type(a), Args: [3]ir.Value{cond, a, b}}
}

func constantLast(l *Loop, a, b ir.Value) [3]ir.Value {
	if l.Op(a) == ir.Const {
		return [3]ir.Value{b, a}
	}
	return [3]ir.Value{a, b}
}
