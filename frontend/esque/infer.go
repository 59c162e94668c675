package esque

import (
	"slices"

	"sx/frontend/diag"
	"sx/frontend/scan"
	"sx/frontend/source"
	"sx/ir"
)

// infer checks an expression. hint, which may be nil, is the element type that the context would
// like; it only settles literals early, and whether the result fits is for the caller to see.
func (b *body) infer(e expr, hint *scalar) *term {
	if b.diagnostics.ErrorCount() > diag.MaxShown {
		return poisoned() // no more would be shown, and each suggestion costs a search
	}
	t := b.inferKind(e, hint)
	if t.pos == source.NoPos {
		t.pos = e.Span().Start
	}
	if t.typ.isTensor() {
		b.tensors = append(b.tensors, t)
	}
	return t
}

func (b *body) inferKind(e expr, hint *scalar) *term {
	switch e := e.(type) {
	case *literalExpr:
		return b.literal(e, false, hint)
	case *nameExpr:
		return b.reference(e)
	case *callExpr:
		return b.call(e, hint)
	case *tensorExpr:
		return b.tensor(e, hint)
	case *blockExpr:
		return b.block(e, hint)
	case *letExpr:
		return b.let(e)
	case *returnExpr:
		return b.leave(e)
	case *ifExpr:
		return b.ifElse(e, hint)
	case *matchExpr:
		return b.match(e, hint)
	case *prefixExpr:
		return b.prefix(e, hint)
	case *binaryExpr:
		return b.binary(e, hint)
	case *castExpr:
		return b.cast(e)
	case *indexExpr:
		return b.index(e, hint)
	case *foldExpr:
		return b.fold(e, hint)
	}
	return b.failf(e.Span(), "a lambda can only be the function of a fold, `tabulate`, `scan`, `iterate`, `iterate_until` or `each`")
}

// expect checks an expression that must have a type.
func (b *body) expect(e expr, want typ) *term { return b.fit(b.infer(e, want.elem()), want, e) }

func (b *body) fit(t *term, want typ, e expr) *term {
	if unify(t.typ, want) {
		return t
	}
	for block, ok := e.(*blockExpr); ok && block.value != nil; block, ok = e.(*blockExpr) {
		e = block.value
	}
	d := b.errorf(e.Span(), "expected %s, found %s", want, t.typ)
	if t.typ.of == unit {
		d.Hint("a block that ends in a statement, or an `if` with no `else`, gives unit")
	}
	hintConversion(d, t.typ, want)
	return poisoned()
}

// hintConversion says how to make two types agree, if they differ only in their kind of number.
func hintConversion(d *diag.Diagnostic, got, want typ) {
	isIntegerLiteral := func(t typ) bool { return t.elem().open && t.elem().isInteger() }
	switch {
	case !slices.Equal(got.dims, want.dims) || !got.elem().isNumber() || !want.elem().isNumber():
	case isIntegerLiteral(got) || isIntegerLiteral(want):
		d.Hint("an integer literal never becomes a float; write it with a point, as in `1.0`")
	default:
		d.Hint("nothing converts implicitly; use `as %s`", want)
	}
}

// unusable returns what stands for an operation on args if one of them is in error or never
// gives a value, else nil.
func unusable(args ...*term) *term {
	if i := slices.IndexFunc(args, func(t *term) bool { return t.typ.fitsAll() }); i >= 0 {
		return &term{kind: sequenceTerm, typ: args[i].typ, args: args[:i+1]}
	}
	return nil
}

// literal is a number whose bits have to wait until its type is final.
type literal struct {
	term   *term
	number scan.Number
	span   source.Span
}

func (b *body) literal(e *literalExpr, negative bool, hint *scalar) *term {
	switch {
	case e.token.kind == stringToken:
		return &term{kind: stringTerm, typ: plain(text), text: e.token.text}
	case e.token.kind == symbolToken:
		return truth(e.token.is("true"))
	}
	t := &term{typ: plain(scalarNamed(e.token.suffix))}
	if t.typ.of == nil {
		if t.typ.of = openLike(i32); e.token.number.Float {
			t.typ.of = openLike(f32)
		}
		if hint != nil {
			unify(t.typ, plain(hint))
		}
	}
	number := e.token.number
	number.Negative = negative
	b.literals = append(b.literals, literal{t, number, e.span})
	return t
}

func truth(holds bool) *term {
	if holds {
		return &term{typ: plain(boolean), bits: 1}
	}
	return &term{typ: plain(boolean)}
}

func (b *body) encode(l literal) {
	s := l.term.typ.elem()
	bits, fits := l.number.Encode(s.Number)
	if l.term.bits = bits; !fits {
		d := b.errorf(l.span, "this literal does not fit in %s", s.name)
		if !s.Float {
			d.Hint("%s holds %d to %d; a suffix such as `_i64` chooses another type", s.name, s.Min(), s.Max())
		}
	}
}

func (b *body) reference(e *nameExpr) *term {
	if v := b.lookup(e.name); v != nil {
		return use(v)
	}
	if i := b.shapeIndex(e.name); i >= 0 {
		return &term{typ: plain(i32), bits: b.bound[i]}
	}
	if slices.Contains(b.functionNames(), e.name) {
		return b.failf(e.span, "`%s` is a function, and functions are not values", e.name)
	}
	b.errorf(e.span, "undefined variable `%s`", e.name).Suggest(e.name, b.declared)
	return poisoned()
}

func use(v *variable) *term {
	v.used = true
	v.stored++
	return &term{kind: variableTerm, typ: v.typ, variable: v}
}

// streamed notes that each element of t is read once, so that t need not be in memory.
func (b *body) streamed(t *term) *term {
	if t.kind == variableTerm && t.variable.lambdas == b.lambdas {
		t.variable.stored--
	}
	return t
}

func nothing() *term { return &term{typ: plain(unit)} }

func (b *body) block(e *blockExpr, hint *scalar) *term {
	defer b.forget(len(b.declared))
	t, leaves := &term{kind: sequenceTerm}, false
	for _, statement := range e.statements {
		checked := b.infer(statement, nil)
		t.args, leaves = append(t.args, checked), leaves || checked.typ.of == never
	}
	last := nothing()
	if e.value != nil {
		last = b.infer(e.value, hint)
	} else if leaves {
		last.typ = plain(never)
	}
	t.typ, t.args = last.typ, append(t.args, last)
	return t
}

func (b *body) let(e *letExpr) *term {
	v := new(variable)
	var value *term
	if e.typ != nil {
		v.typ = b.resolve(e.typ)
		value = b.expect(e.value, v.typ)
	} else {
		value = b.infer(e.value, nil)
		v.typ = value.typ
		v.typ.settle()
	}
	b.declare(e.name.text, v)
	return bind(v, value)
}

func bind(v *variable, value *term) *term {
	if t := unusable(value); t != nil {
		return t
	}
	return &term{kind: letTerm, typ: plain(unit), variable: v, args: []*term{value}}
}

func (b *body) leave(e *returnExpr) *term {
	if b.lambdas > 0 {
		b.errorf(e.span, "`return` cannot be used inside a lambda").Hint("a lambda's value is that of its last expression")
		return &term{typ: plain(never)}
	}
	value := nothing()
	if e.value != nil {
		value = b.expect(e.value, b.gives)
	} else if !unify(b.gives, value.typ) {
		b.errorf(e.span, "`return` needs a value of type %s", b.gives)
	}
	return &term{kind: returnTerm, typ: plain(never), args: []*term{value}}
}

// branch checks one of several branches, whose common type so far is in joined.
func (b *body) branch(e expr, joined *typ, hint *scalar) *term {
	if joined.of != never {
		return b.expect(e, *joined)
	}
	t := b.infer(e, hint)
	*joined = t.typ
	return t
}

func choose(t typ, cond, then, otherwise *term) *term {
	return &term{kind: ifTerm, typ: t, args: []*term{cond, then, otherwise}}
}

func (b *body) ifElse(e *ifExpr, hint *scalar) *term {
	cond, joined := b.expect(e.cond, plain(boolean)), plain(never)
	then := b.branch(e.then, &joined, hint)
	if e.otherwise != nil {
		otherwise := b.branch(e.otherwise, &joined, hint)
		return choose(joined, cond, then, otherwise)
	}
	if !unify(joined, plain(unit)) {
		b.errorf(e.span, "an `if` with no `else` gives unit, but its block gives %s", joined).Hint("add an `else`, or end the block with `;`")
		return poisoned()
	}
	return choose(plain(unit), cond, then, nothing())
}

// match becomes a chain of ifs on a variable that holds the subject.
func (b *body) match(e *matchExpr, hint *scalar) *term {
	subject, joined := b.infer(e.subject, nil), plain(never)
	held := &variable{typ: subject.typ, stored: 1}
	conds, values := make([]*term, len(e.arms)), make([]*term, len(e.arms))
	for i, a := range e.arms {
		outer := len(b.declared)
		if name, binds := a.pattern.(*nameExpr); binds {
			conds[i] = truth(true)
			b.declare(name.name, held)
		} else {
			conds[i] = &term{kind: compareTerm, op: ir.Eq, typ: plain(boolean), args: []*term{use(held), b.expect(a.pattern, held.typ)}}
		}
		if a.guard != nil {
			conds[i] = choose(plain(boolean), conds[i], b.expect(a.guard, plain(boolean)), truth(false))
		}
		values[i] = b.branch(a.value, &joined, hint)
		b.forget(outer)
	}
	chain := &term{kind: noMatchTerm, typ: plain(never), pos: e.span.Start}
	for i := range slices.Backward(conds) {
		chain = choose(joined, conds[i], values[i], chain)
	}
	return &term{kind: sequenceTerm, typ: joined, args: []*term{bind(held, subject), chain}}
}
