package check

import (
	"slices"

	"sx/frontend/esque/syntax"
	"sx/frontend/esque/typed"
	"sx/ir"
)

func nothing() *typed.Term { return &typed.Term{Type: unitType} }

func (b *body) block(e *syntax.Block, hint *typed.Scalar) *typed.Term {
	defer b.forget(len(b.declared))
	t, leaves := &typed.Term{Kind: typed.Sequence}, false
	for _, statement := range e.Statements {
		checked := b.infer(statement, nil)
		t.Args, leaves = append(t.Args, checked), leaves || checked.Type.Of == typed.Never
	}
	last := nothing()
	if e.Value != nil {
		last = b.infer(e.Value, hint)
	} else if leaves {
		last.Type = neverType
	}
	t.Type, t.Args = last.Type, append(t.Args, last)
	return t
}

func (b *body) let(e *syntax.Let) *typed.Term {
	v := new(typed.Variable)
	var value *typed.Term
	if e.Type != nil {
		v.Type = b.resolve(e.Type)
		value = b.expect(e.Value, v.Type)
	} else {
		value = b.infer(e.Value, nil)
		v.Type = value.Type
		v.Type.Settle()
	}
	b.declare(e.Name.Text, v)
	return bind(v, value)
}

func bind(v *typed.Variable, value *typed.Term) *typed.Term {
	if t := unusable(value); t != nil {
		return t
	}
	return &typed.Term{Kind: typed.Let, Type: unitType, Variable: v, Args: []*typed.Term{value}}
}

func (b *body) leave(e *syntax.Return) *typed.Term {
	if b.lambdas > 0 {
		b.errorf(e.Span(), "`return` cannot be used inside a lambda").Hint("a lambda's value is that of its last expression")
		return &typed.Term{Type: neverType}
	}
	value := nothing()
	if e.Value != nil {
		value = b.expect(e.Value, b.instance.Result)
	} else if !typed.Unify(b.instance.Result, value.Type) {
		b.errorf(e.Span(), "`return` needs a value of type %s", b.instance.Result)
	}
	return &typed.Term{Kind: typed.Return, Type: neverType, Args: []*typed.Term{value}}
}

// branch checks one of several branches, whose common type so far is in joined.
func (b *body) branch(e syntax.Expr, joined *typed.Type, hint *typed.Scalar) *typed.Term {
	if joined.Of != typed.Never {
		return b.expect(e, *joined)
	}
	t := b.infer(e, hint)
	*joined = t.Type
	return t
}

func choose(t typed.Type, cond, then, otherwise *typed.Term) *typed.Term {
	return &typed.Term{Kind: typed.If, Type: t, Args: []*typed.Term{cond, then, otherwise}}
}

func (b *body) ifElse(e *syntax.If, hint *typed.Scalar) *typed.Term {
	cond, joined := b.expect(e.Cond, boolType), neverType
	then := b.branch(e.Then, &joined, hint)
	if e.Otherwise != nil {
		otherwise := b.branch(e.Otherwise, &joined, hint)
		return choose(joined, cond, then, otherwise)
	}
	if !typed.Unify(joined, unitType) {
		b.errorf(e.Span(), "an `if` with no `else` gives unit, but its block gives %s", joined).
			Hint("add an `else`, or end the block with `;`")
		return poisoned()
	}
	return choose(unitType, cond, then, nothing())
}

// match becomes a chain of ifs on a variable that holds the subject.
func (b *body) match(e *syntax.Match, hint *typed.Scalar) *typed.Term {
	subject, joined := b.infer(e.Subject, nil), neverType
	held := &typed.Variable{Type: subject.Type, Stored: 1}
	conds, values := make([]*typed.Term, len(e.Arms)), make([]*typed.Term, len(e.Arms))
	for i, a := range e.Arms {
		outer := len(b.declared)
		if name, binds := a.Pattern.(*syntax.Name); binds {
			conds[i] = truth(true)
			b.declare(name.Name, held)
		} else {
			conds[i] = &typed.Term{Kind: typed.Compare, Op: ir.Eq, Type: boolType, Args: []*typed.Term{use(held), b.expect(a.Pattern, held.Type)}}
		}
		if a.Guard != nil {
			conds[i] = choose(boolType, conds[i], b.expect(a.Guard, boolType), truth(false))
		}
		values[i] = b.branch(a.Value, &joined, hint)
		b.forget(outer)
	}
	chain := &typed.Term{Kind: typed.NoMatch, Type: neverType, Pos: e.Span().Start}
	for i := range slices.Backward(conds) {
		chain = choose(joined, conds[i], values[i], chain)
	}
	return &typed.Term{Kind: typed.Sequence, Type: joined, Args: []*typed.Term{bind(held, subject), chain}}
}
