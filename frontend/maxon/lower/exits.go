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

func (l *lowerer) leave(label *typed.Label, args ...ir.Value) {
	l.owned.Jump(l.exits[label].block, l.exits[label].owned, args...)
}

func (l *lowerer) giveBack(n *typed.Node) {
	var results []ir.Value
	switch {
	case len(n.Args) > 0 && l.owned.IsShared(0):
		results = append(results, l.value(n.Args[0]))
	case len(n.Args) > 0:
		results = append(results, l.handOn(n.Args[0], 0))
	}
	if l.fn.Throws != nil {
		results = append(results, l.Zero(l.fn.Throws.Held()))
	}
	l.owned.Return(results...)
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
		l.owned.Return(l.Zero(l.fn.Result.Held()), err)
	} else {
		l.owned.Return(err)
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
