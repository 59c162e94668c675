package lower

import (
	"sx/frontend/counted"
	"sx/frontend/maxon/typed"
	"sx/ir"
)

// variable is where a Var lives: a value if it never changes, and otherwise memory at an address. One
// that changes and that a closure captures is the only field of a counted cell.
type variable struct {
	value, address, cell ir.Value
	movable              bool // it owns a reference that nothing else can reach through it
	since                counted.Mark
}

func needsCell(v *typed.Var) bool { return v.Assigned && v.Captured }

func (l *lowerer) cellVariable(cell ir.Value) variable {
	return variable{cell: cell, address: l.Offset(cell, fieldOffset(0))}
}

// create makes a variable that owns its first value.
func (l *lowerer) create(v *typed.Var, first ir.Value) {
	at := variable{value: first, movable: v.Type.IsCounted(), since: l.owned.Mark()}
	switch {
	case needsCell(v):
		cell := l.newObject(first)
		l.variables[v] = l.cellVariable(cell)
		l.owned.Add(func() { l.counter.Release(cell, l.cellDestructor(v.Type)) })
		return
	case v.Assigned:
		at.address = l.NewSlot(fieldSize, fieldSize)
		l.Store(at.address, 0, first)
	}
	if l.variables[v] = at; v.Type.IsCounted() {
		l.owned.Add(func() {
			if l.moving != v {
				l.releaseContent(v, l.readVariable(v))
			}
		})
	}
}

// createCopy makes a variable that starts with what another, at an address, holds.
func (l *lowerer) createCopy(v *typed.Var, address ir.Value) {
	l.create(v, l.retained(l.Load(v.Type.Held(), address, 0), v.Type))
}

func (l *lowerer) releaseContent(v *typed.Var, content ir.Value) {
	if v.StartsEmpty {
		l.releaseUnlessEmpty(content, v.Type)
	} else {
		l.release(content, v.Type)
	}
}

// declare makes a variable. undisturbed says that no reference is overwritten while it lives.
func (l *lowerer) declare(n *typed.Node, undisturbed bool) {
	defer l.moveTo(n)()
	switch v := n.Var; {
	case v.StartsEmpty:
		l.create(v, l.Zero(v.Type.Held()))
	case v.Type.IsCounted() && !v.Assigned && (undisturbed && n.Args[0].Kind <= typed.Field || n.Args[0].Kind == typed.Local && !n.Args[0].Var.Assigned):
		l.variables[v] = variable{value: l.borrow(n.Args[0], true)}
	default:
		l.create(v, l.value(n.Args[0]))
	}
}

// receive makes a variable of a parameter.
func (l *lowerer) receive(v *typed.Var, arg ir.Value) {
	switch {
	case v.ByReference && v.Captured:
		l.variables[v] = l.cellVariable(l.Offset(arg, -fieldOffset(0))) // lend has seen to it that there is one
	case v.ByReference:
		l.variables[v] = variable{address: arg}
	case v.Assigned:
		l.create(v, l.retained(arg, v.Type))
	default:
		l.variables[v] = variable{value: arg}
	}
}

func (l *lowerer) readVariable(v *typed.Var) ir.Value {
	if at := l.variables[v]; at.address != 0 {
		return l.Load(v.Type.Held(), at.address, 0)
	}
	return l.variables[v].value
}

// locate returns the memory of a place, which is good until the present scope is closed.
func (l *lowerer) locate(place *typed.Node, undisturbed bool) (base ir.Value, offset int64) {
	switch place.Kind {
	case typed.Local:
		return l.variables[place.Var].address, 0
	case typed.Field:
		return l.borrow(place.Args[0], undisturbed), fieldOffset(int(place.Int))
	}
	g := l.global(place.Global)
	if place.Global.Lazy {
		l.If(l.BinaryInt(ir.Eq, l.Load(ir.I32, l.Address(g.data, 0), isSetOffset), 0), func() { l.Call(g.initialise) })
	}
	return l.Address(g.data, 0), 0
}

func (l *lowerer) assign(place, source *typed.Node) {
	defer l.owned.Close(l.owned.Mark())
	base, offset := l.locate(place, l.effectOf(source) == harmless)
	v := l.value(source)
	if place.Kind == typed.Local && place.Var.StartsEmpty {
		l.releaseContent(place.Var, l.readVariable(place.Var))
		l.Store(base, offset, v)
	} else {
		l.replace(base, offset, v, place.Type)
	}
}

// replace stores an owned value, and then releases what was there.
func (l *lowerer) replace(base ir.Value, offset int64, v ir.Value, t *typed.Type) {
	if t.IsCounted() {
		defer l.release(l.Load(ir.Ptr, base, offset), t)
	}
	l.Store(base, offset, v)
}
