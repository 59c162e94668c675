package lower

import (
	"sx/frontend/counted"
	"sx/frontend/maxon/typed"
	"sx/ir"
)

// exit is where a Label leads, and how much is still owned there.
type exit struct {
	block ir.Block
	owned counted.Mark
}

// maxOwnReleases is the most releases that an exit has to itself, where the optimiser sees what
// it carries. Longer ones share their code, or that would grow as objects times exits.
const maxOwnReleases = 8

// way is a chain of blocks that each release one thing, on the way to a label or out of the function.
type way struct {
	label   *typed.Label
	carried []ir.Value
}

// hold has the present scope call release on each way out of it.
func (l *lowerer) hold(release func()) {
	var links map[*typed.Label]ir.Block
	l.owned.Add(func() {
		if w := l.way; w != nil && l.Reachable() {
			if link, written := links[w.label]; written {
				l.Jump(link, w.carried...)
				return
			}
			if links == nil {
				links = map[*typed.Label]ir.Block{}
			}
			links[w.label] = l.extend(w)
		}
		if l.Reachable() {
			release()
		}
	})
}

// extend continues in a new block of w.
func (l *lowerer) extend(w *way) ir.Block {
	var types []ir.Type
	for _, v := range w.carried {
		types = append(types, l.Type(v))
	}
	link := l.Block(types...)
	l.Jump(link, w.carried...)
	l.Enter(link)
	w.carried = l.Params(link)
	return link
}

func (l *lowerer) isLong(since counted.Mark) bool { return l.owned.Mark()-since > maxOwnReleases }

// depart releases all that has been owned since a mark, and returns the values that it carried past that.
func (l *lowerer) depart(label *typed.Label, since counted.Mark, carried []ir.Value) []ir.Value {
	w := &way{label, carried}
	if l.isLong(since) {
		l.way = w
	}
	l.owned.Unwind(since)
	l.way = nil
	return w.carried
}

func (l *lowerer) leave(label *typed.Label, args ...ir.Value) {
	l.jump(l.exits[label].block, l.depart(label, l.exits[label].owned, args)...)
}

func (l *lowerer) leaveFunction(results ...ir.Value) { l.Return(l.depart(nil, 0, results)...) }

func (l *lowerer) giveBack(n *typed.Node) {
	var results []ir.Value
	switch {
	case len(n.Args) > 0 && l.isLong(0):
		results = append(results, l.value(n.Args[0]))
	case len(n.Args) > 0:
		results = append(results, l.handOn(n.Args[0], 0))
	}
	if l.fn.Throws != nil {
		results = append(results, l.Zero(l.fn.Throws.Held()))
	}
	l.leaveFunction(results...)
	l.moving = nil
}

// handOn evaluates the result of all that was owned since a mark. If that is a variable which ends
// here, its reference is not counted but marked as moving.
func (l *lowerer) handOn(n *typed.Node, since counted.Mark) ir.Value {
	if at := l.variables[n.Var]; n.Kind == typed.Local && at.movable && at.since >= since && l.Reachable() {
		l.moving = n.Var
		return l.readVariable(n.Var)
	}
	return l.value(n)
}

// closeWith ends a scope whose result is n.
func (l *lowerer) closeWith(n *typed.Node, scope counted.Mark) ir.Value {
	v := l.handOn(n, scope)
	l.owned.Close(scope)
	l.moving = nil
	return v
}

// raise takes an owned error to a label, or else to the caller. Between functions an enum travels
// as its ordinal plus one, so that zero is no error.
func (l *lowerer) raise(err ir.Value, t *typed.Type, label *typed.Label) {
	wanted := l.fn.Throws
	if label != nil {
		wanted = label.Error
	}
	if wanted == nil { // the end of a `for`, which asks only whether
		l.release(err, t)
		l.leave(label)
		return
	}
	if wanted.IsBox() && !t.IsBox() {
		err = l.newObject(l.Long(t.Tag), err)
	}
	if label != nil {
		l.leave(label, err)
		return
	}
	if wanted.Kind == typed.Enum {
		err = l.BinaryInt(ir.Add, err, 1)
	}
	if l.fn.Result.HasValues() {
		l.leaveFunction(l.Zero(l.fn.Result.Held()), err)
	} else {
		l.leaveFunction(err)
	}
}

// checkError goes on only if a call's last result says that it did not throw.
func (l *lowerer) checkError(err ir.Value, t *typed.Type, label *typed.Label) {
	failed, fine := l.Block(), l.Block()
	l.Branch(l.BinaryInt(ir.Ne, err, 0), failed, fine)
	if l.Enter(failed); t.Kind == typed.Enum {
		err = l.BinaryInt(ir.Sub, err, 1)
	}
	l.raise(err, t, label)
	l.Enter(fine)
}
