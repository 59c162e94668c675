package check

import (
	"sx/frontend/maxon/typed"
)

// dispatcher is a method of an interface type. The whole program is known, so its body is a switch
// over the types that are ever boxed, with a direct call for each.
type dispatcher struct {
	*body
	choice *typed.Node
	seen   int // how many of the boxed types it has considered
	direct *function
}

func (c *checker) noteBoxed(t *typed.Type) {
	if about := c.about(t); !about.boxed && !about.abstract && !t.IsBox() {
		about.boxed = true
		c.program.Boxed = append(c.program.Boxed, t)
	}
}

// checkDispatchable reports a call through an interface that the actual type could not answer.
func (b *body) checkDispatchable(fn *function) {
	if fn.Owner == nil || fn.Owner.Kind != typed.Interface {
		return
	}
	if !fn.hasSelf && fn.decl.Body == nil {
		b.errorf(b.at, "`%s` is static, so it must be called on a type that implements `%s`", fn.Name, fn.Owner)
	}
	for _, param := range fn.decl.Params {
		if fn.hasSelf && len(param.Type.Path) == 1 && param.Type.Path[0].Text == "Self" {
			b.errorf(b.at, "`%s` takes a `Self`, so it cannot be called through the interface `%s`", fn.Name, fn.Owner)
		}
	}
}

func (c *checker) addDispatcher(fn *function) {
	b := c.newBody(fn)
	b.at = fn.blame
	choice := b.node(typed.Switch, c.never, b.field(b.read(fn.Params[0]), typed.TagField, c.integer))
	fn.Body = choice
	c.dispatchers = append(c.dispatchers, &dispatcher{body: b, choice: choice})
}

// extendDispatchers adds arms for the types that have been boxed since it last ran, and reports
// whether there were any.
func (c *checker) extendDispatchers() (extended bool) {
	for _, d := range c.dispatchers {
		for ; d.seen < len(c.program.Boxed); d.seen++ {
			if t := c.program.Boxed[d.seen]; c.conforms(t, d.fn.Owner) {
				c.blame, extended = d.at, true
				addArm(d.choice, d.arm(t), t.Tag)
			}
		}
	}
	return extended
}

// undispatched returns the extension's method as it is written, with the interface for Self.
func (d *dispatcher) undispatched() *function {
	if d.direct == nil {
		d.direct = d.functionOf(&entity{Decl: d.fn.decl, in: d.fn.in, bindings: d.fn.entity.bindings})
		d.direct.needed, d.direct.blame = true, d.fn.blame
		d.pendingLibrary = append(d.pendingLibrary, d.direct)
	}
	return d.direct
}

func (d *dispatcher) arm(t *typed.Type) *typed.Node {
	actual, args := d.implementation(t, d.fn), d.readAll(d.fn.Params)
	args[0] = d.field(args[0], typed.PayloadField, t)
	if d.fn.decl.Body != nil && (actual == nil || d.cost(actual.Result, d.fn.Result) == impossible) {
		// An extension's signature holds Self, as `Array with Self` does, so the box itself must be that.
		actual, args[0] = d.undispatched(), d.read(d.fn.Params[0])
	}
	if actual == nil {
		return d.fail(d.at, "`%s` has no `%s` that can be used here", t, d.fn.Name)
	}
	x := d.call(actual, args...)
	for i, param := range d.fn.params() {
		d.loans = append(d.loans, handOn(param, x.Func.Params[1+i]))
	}
	if thrown := x.Func.Throws; thrown != nil && thrown != d.fn.Throws {
		if d.fn.Throws == nil || !d.canCarry(d.fn.Throws, thrown) {
			return d.fail(d.at, "the `%s` of `%s` throws `%s`, which that of `%s` does not", d.fn.Name, t, thrown, d.fn.Owner)
		}
		d.noteBoxed(thrown)
	}
	return d.giveBack(d.convert(x, d.fn.Result, d.at))
}
