package scalar

import (
	"slices"

	"sx/ir"
	"sx/ir/cfg"
	"sx/ir/opt/edit"
)

// Unite moves a store that ends every arm of a choice, at the same address, to where the arms join.
// Arms that are left with no effects may then become selects.
// Needs: after merge.
// Guarantees: edges are unchanged; every path has the same effects in the same order.
type Unite struct {
	f     *edit.Func
	join  ir.Block
	preds []cfg.Pred
}

const (
	maxUnitedArms   = 4
	maxUnitedStores = 4 // for one join
	maxUnitedDepth  = 4 // of the computing of an address
)

// arms holds one value for each way into the join.
type arms [maxUnitedArms]ir.Value

// Run applies the pass to f.
func (u *Unite) Run(f *edit.Func) (changed bool) {
	u.f = f
	graph := f.Graph()
	hasChoice := func(pred cfg.Pred) bool { return len(f.Blocks[pred.From].Succs) > 1 }
	for _, u.join = range graph.Order {
		u.preds = graph.Preds(u.join)
		if len(u.preds) < 2 || len(u.preds) > maxUnitedArms || f.IsHeader(u.join) || slices.ContainsFunc(u.preds, hasChoice) {
			continue
		}
		for range maxUnitedStores {
			stores, ok := u.lastStores()
			if !ok {
				break
			}
			u.move(stores)
			changed = true
		}
	}
	return changed
}

// lastStores returns the last instruction of each arm that is not total, if they can be one store.
func (u *Unite) lastStores() (stores arms, ok bool) {
	f := u.f
	for i, pred := range u.preds {
		insts := f.Blocks[pred.From].Insts
		at := len(insts) - 2
		for at >= 0 && f.Op(insts[at]).IsTotal() {
			at--
		}
		if at < 0 {
			return stores, false
		}
		stores[i] = insts[at]
		in, first := &f.Insts[stores[i]], &f.Insts[stores[0]]
		if !in.Op.IsStore() || in.Op != first.Op || in.Aux != first.Aux || f.Type(in.Args[1]) != f.Type(first.Args[1]) {
			return stores, false
		}
	}
	return stores, u.areAlike(u.operands(stores, 0), maxUnitedDepth)
}

func (u *Unite) operands(insts arms, index int) (operands arms) {
	for i := range u.preds {
		operands[i] = u.f.Insts[insts[i]].Args[index]
	}
	return operands
}

func (u *Unite) areSame(values arms) bool {
	return !slices.ContainsFunc(values[:len(u.preds)], func(v ir.Value) bool { return v != values[0] })
}

// areAlike reports whether the values are one, or are computed in the same way from values that are.
func (u *Unite) areAlike(values arms, depth int) bool {
	if u.areSame(values) {
		return true
	}
	first := &u.f.Insts[values[0]]
	for _, v := range values[:len(u.preds)] {
		if in := &u.f.Insts[v]; depth == 0 || !in.Op.IsTotal() || in.Op != first.Op || in.Type != first.Type || in.Aux != first.Aux {
			return false
		}
	}
	for i := range first.Op.Arity() {
		if !u.areAlike(u.operands(values, i), depth-1) {
			return false
		}
	}
	return true
}

func (u *Unite) move(stores arms) {
	f := u.f
	rest := f.Reopen(u.join)
	f.For(stores[0])
	store := f.Insts[stores[0]]
	store.Args = [3]ir.Value{u.common(u.operands(stores, 0)), u.common(u.operands(stores, 1))}
	f.Emit(store)
	for _, v := range rest {
		f.Keep(v)
	}
	for i, pred := range u.preds {
		arm := &f.Blocks[pred.From]
		arm.Insts = slices.DeleteFunc(arm.Insts, func(v ir.Value) bool { return v == stores[i] })
	}
}

// common returns a value in the join that equals that of whichever arm was taken.
func (u *Unite) common(values arms) ir.Value {
	f := u.f
	switch {
	case u.areSame(values):
		return values[0]
	case u.areAlike(values, maxUnitedDepth):
		in := f.Insts[values[0]]
		for i := range in.Op.Arity() {
			in.Args[i] = u.common(u.operands(values, i))
		}
		return f.Emit(in)
	}
	for i, pred := range u.preds {
		edge := pred.Edge(f.Func)
		edge.Args = f.Grow(edge.Args, values[i])
	}
	return f.AddParam(u.join, f.Type(values[0]))
}
