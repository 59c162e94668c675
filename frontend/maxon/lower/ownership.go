package lower

import (
	"slices"

	"sx/frontend/maxon/typed"
	"sx/ir"
)

// A function borrows its arguments and returns a reference that its caller owns. Borrowing needs no
// count while the reference's holder is sure to keep it: a variable that is never assigned always
// does, and any other place does for as long as no code runs that overwrites a reference.

// effect is how far code may go in dropping references that it does not own.
type effect uint8

const (
	harmless effect = iota + 1
	overwritesLocal
	overwritesShared // a field, an element, a global, or a variable that another function can see
)

func (l *lowerer) effectOf(n *typed.Node) effect {
	if len(n.Args) == 0 && n.Kind != typed.Call && n.Kind != typed.Static {
		return harmless
	}
	if known := l.effects[n]; known != 0 {
		return known
	}
	l.effects[n] = overwritesShared // what a recursive call is taken to do
	worst := harmless
	switch {
	case n.Kind == typed.Invoke:
		worst = overwritesShared
	case n.Kind == typed.Assign && n.Args[0].Type.IsCounted():
		if worst = overwritesShared; n.Args[0].Kind == typed.Local && !isShared(n.Args[0].Var) {
			worst = overwritesLocal
		}
	case n.Kind == typed.Call && !l.keepsReferences(n.Func), n.Kind == typed.Static && n.Global.Lazy && !l.keepsReferences(n.Global.Init):
		worst = overwritesShared
	}
	for _, arg := range n.Args {
		worst = max(worst, l.effectOf(arg))
	}
	l.effects[n] = worst
	return worst
}

func isShared(v *typed.Var) bool { return v.Lent || v.Captured || v.ByReference }

// keepsReferences reports whether a call of fn leaves every reference of its caller's where it was.
func (l *lowerer) keepsReferences(fn *typed.Func) bool {
	if fn.Extern == "#take" || fn.Extern == "#release" {
		return !fn.Owner.Args[0].IsCounted()
	}
	return fn.Extern != "" || l.effectOf(fn.Body) < overwritesShared
}

func (l *lowerer) allHarmless(nodes []*typed.Node) bool {
	return !slices.ContainsFunc(nodes, func(n *typed.Node) bool { return l.effectOf(n) != harmless })
}

// borrow evaluates an operand, which is good until the present scope is closed. undisturbed says
// that no reference is overwritten before then.
func (l *lowerer) borrow(n *typed.Node, undisturbed bool) ir.Value {
	if !l.Reachable() {
		return l.Zero(n.Type.Held())
	}
	safe := undisturbed || !n.Type.IsCounted()
	switch {
	case n.Kind == typed.Local && (safe || !n.Var.Assigned || !isShared(n.Var)):
		// A variable of its own is assigned only by a statement, which no operand outlasts.
		return l.readVariable(n.Var)
	case n.Kind == typed.Field && safe, n.Kind == typed.Static && safe:
		defer l.moveTo(n)()
		base, offset := l.locate(n, true)
		return l.Load(n.Type.Held(), base, offset)
	case n.Kind == typed.Call && n.Func.Extern == "#load" && safe:
		return l.loadSlot(n.Func.Owner.Args[0], l.slotAddress(n.Func, l.borrow(n.Args[0], true), l.value(n.Args[1])))
	}
	v := l.value(n)
	l.own(v, n.Type)
	return v
}

// own has the present scope release v.
func (l *lowerer) own(v ir.Value, t *typed.Type) {
	if t.IsCounted() {
		l.owned.Add(func() { l.release(v, t) })
	}
}

// retained adds a reference to v, if it is one, and returns it.
func (l *lowerer) retained(v ir.Value, t *typed.Type) ir.Value {
	if t.IsCounted() {
		l.counter.Retain(v)
	}
	return v
}

func (l *lowerer) release(v ir.Value, t *typed.Type) {
	if t.IsCounted() && l.Reachable() {
		l.counter.Release(v, l.destructor(t))
	}
}

func (l *lowerer) releaseUnlessEmpty(v ir.Value, t *typed.Type) {
	if t.IsCounted() && l.Reachable() {
		l.If(l.BinaryInt(ir.Ne, v, 0), func() { l.release(v, t) })
	}
}

// discard evaluates n for its effects.
func (l *lowerer) discard(n *typed.Node) { l.release(l.value(n), n.Type) }
