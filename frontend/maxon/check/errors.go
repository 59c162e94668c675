package check

import (
	"slices"

	"sx/frontend/maxon/syntax"
	"sx/frontend/maxon/typed"
	"sx/frontend/source"
)

// catcher is a try block, with the types that have been thrown to it.
type catcher struct {
	label  *typed.Label
	thrown []*typed.Type
}

func throws(x *typed.Node) *typed.Type {
	if x.Kind != typed.Call {
		return nil
	}
	return x.Func.Throws
}

// route sends an error of type t from x, a call or a throw, to the try block around it or else to the caller.
func (b *body) route(x *typed.Node, t *typed.Type, at source.Span) *typed.Node {
	switch declared := b.fn.Throws; {
	case b.catcher != nil:
		if x.Label = b.catcher.label; !slices.Contains(b.catcher.thrown, t) {
			b.catcher.thrown = append(b.catcher.thrown, t)
		}
	case declared == nil:
		b.errorf(at, "`%s` is thrown here, in a function that does not throw", t).
			Hint("handle it with `otherwise`, or declare `throws %s`", t)
	case !alike(declared, t):
		b.errorf(at, "`%s` is thrown here, in a function that throws `%s`", t, declared)
	default:
		b.mix(declared, t)
	}
	return x
}

// coveredCall is the last call of the postfix chain after a `try`.
type coveredCall struct {
	written *syntax.Node
	call    *typed.Node
}

// checkTried leaves the call x to its `try` if it has one, and otherwise checks that it needs none.
func (b *body) checkTried(x *typed.Node, n *syntax.Node) *typed.Node {
	switch t := throws(x); {
	case b.covered != nil && b.covered.written == n:
		b.covered.call = x
	case t == nil:
	case b.catcher != nil:
		b.route(x, t, n.Span)
	case x.Func.Name == "set" && x.Func.Owner != nil && b.fromLibrary(x.Func.Owner):
		x.Label = &typed.Label{Error: t}
		return b.handled(b.void, x.Label, x, nil, b.node(typed.Panic, b.never, b.textConstant("index out of bounds")))
	default:
		b.errorf(n.Span, "`%s` can throw `%s`, so the call needs `try`", x.Func.Name, t).Hint("write `try … otherwise …`")
	}
	return x
}

// tried checks what follows `try`. It returns its value and the call that throws, which is nil after an error.
func (b *body) tried(n *syntax.Node) (x, call *typed.Node) {
	covered, outer := &coveredCall{written: n}, b.covered
	for covered.written.Kind == syntax.Member {
		covered.written = covered.written.X
	}
	if covered.written.Kind != syntax.Call {
		return b.fail(n.Span, "`try` must be followed by a call"), nil
	}
	reported := b.diagnostics.ErrorCount()
	b.covered = covered
	x = b.expression(n, nil)
	b.covered = outer
	switch {
	case x.Type == b.invalid || b.diagnostics.ErrorCount() > reported && throws(covered.call) == nil:
		return b.bad(), nil
	case throws(covered.call) == nil:
		return b.fail(n.Span, "this call cannot throw, so it takes no `try`"), nil
	}
	return x, covered.call
}

// attempt is tried for a call that has its own handler, which is at the label.
func (b *body) attempt(n *syntax.Node) (*typed.Node, *typed.Label) {
	x, call := b.tried(n)
	if call == nil {
		return x, &typed.Label{Error: b.invalid}
	}
	call.Label = &typed.Label{Error: throws(call)}
	return x, call.Label
}

// handled runs code, and if that throws to label, handler with the error in v, which may be nil.
func (b *body) handled(t *typed.Type, label *typed.Label, code *typed.Node, v *typed.Var, handler *typed.Node) *typed.Node {
	x := b.node(typed.Block, b.joined(t, code, handler), code, handler)
	if x.Label, x.Var = label, v; v == nil {
		x.Var = &typed.Var{Type: label.Error}
	}
	return x
}

// bindError brings the error of a handler into scope, if it has been given a name.
func (b *body) bindError(name syntax.Ident, label *typed.Label) *local {
	if name.Text == "" {
		name.Text = "_"
	}
	return b.bind(&typed.Var{Name: name.Text, Type: label.Error}, name, varRole)
}

func (b *body) try(n *syntax.Node, want *typed.Type) *typed.Node {
	if n.Y == nil {
		x, call := b.tried(n.X)
		if call != nil {
			b.route(call, throws(call), n.Span)
		}
		return x
	}
	x, label := b.attempt(n.X)
	defer b.scope()()
	caught := b.bindError(n.Name, label)
	if want == b.void || x.Type == b.void {
		return b.handled(b.void, label, x, caught.Var, b.optional(n.Y))
	}
	var fallback *typed.Node
	switch n.Y.Kind {
	case syntax.Ignore:
		return b.fail(n.Y.Span, "`otherwise ignore` is only for a statement: a value is needed here")
	case syntax.Block:
		if fallback = b.block(n.Y); fallback.Type != b.never {
			b.errorf(n.Y.Name.Span, "a value is needed, so this block must leave, by `return`, `throw`, `break`, `continue` or `panic`")
		}
	default:
		fallback = b.branch(n.Y, x.Type)
		if want != nil && want.IsBox() && b.cost(fallback.Type, x.Type) == impossible {
			x = b.convert(x, want, n.X.Span)
		}
		if fallback.Type != b.never {
			fallback = b.convert(fallback, x.Type, n.Y.Span)
		}
	}
	return b.handled(x.Type, label, x, caught.Var, fallback)
}

// ifTry checks `if try f()` and `if let v = try f()`.
func (b *body) ifTry(n *syntax.Node) *typed.Node {
	x, label := b.attempt(n.X.X)
	endScope := b.scope()
	steps := []*typed.Node{x}
	if n.Bind != nil && x.Type == b.void {
		steps = b.receive(n.Bind, b.noValue(n.X))
	} else if n.Bind != nil {
		steps = b.receive(n.Bind, x)
	}
	success := b.statements(append(steps, b.block(n.Y))...)
	endScope()
	defer b.scope()()
	caught := b.bindError(n.Name, label)
	return b.handled(b.void, label, success, caught.Var, b.optional(n.Z))
}

func (b *body) tryBlock(n *syntax.Node) *typed.Node {
	outer, inner, reported := b.catcher, &catcher{label: &typed.Label{Error: b.invalid}}, b.diagnostics.ErrorCount()
	b.catcher = inner
	code := b.block(n.X)
	b.catcher = outer
	switch {
	case b.diagnostics.ErrorCount() > reported:
	case len(inner.thrown) == 0:
		b.errorf(n.X.Name.Span, "nothing in this `try` block can throw")
	case len(inner.thrown) == 1:
		inner.label.Error = inner.thrown[0]
	case slices.ContainsFunc(inner.thrown, (*typed.Type).IsBox):
		inner.label.Error = b.commonBox(inner.thrown)
	default:
		inner.label.Error = b.intern(typed.Type{Kind: typed.Errors, Args: inner.thrown}, nil, n.Span)
	}
	for _, t := range inner.thrown {
		if inner.label.Error.IsBox() {
			b.noteBoxed(t)
		}
	}
	defer b.scope()()
	caught := b.bindError(n.Name, inner.label)
	caught.caught = true
	return b.handled(b.void, inner.label, code, caught.Var, b.optional(n.Y))
}

const notThrowable = "`%s` cannot be thrown: it is not an enum or union that implements `Error`"

func (c *checker) isThrowable(t *typed.Type) bool {
	return c.is(t, "Error") && slices.Contains([]typed.TypeKind{typed.Enum, typed.Union, typed.Interface, typed.Opaque}, t.Kind)
}

// canCarry reports whether an error of type thrown can travel as a box. The library's Error also
// takes the errors of a program that declares its own.
func (c *checker) canCarry(box, thrown *typed.Type) bool {
	return box.IsBox() && (c.isLibrary(box, "Error") || c.conforms(thrown, box))
}

// commonBox returns the interface, among the types thrown, that can carry them all; or else Error.
func (c *checker) commonBox(thrown []*typed.Type) *typed.Type {
	for _, box := range thrown {
		if !slices.ContainsFunc(thrown, func(t *typed.Type) bool { return !c.canCarry(box, t) }) {
			return box
		}
	}
	return c.libraryType("Error")
}

func (b *body) throw(n *syntax.Node) *typed.Node {
	x := b.value(n.X, nil)
	throw := b.node(typed.Throw, b.never, x)
	if !b.isThrowable(x.Type) {
		b.errorf(n.X.Span, notThrowable, x.Type)
		return throw
	}
	return b.route(throw, x.Type, n.Span)
}
