package check

import (
	"sx/frontend/source"
	"sx/frontend/sx/syntax"
	"sx/frontend/sx/typed"
	"sx/frontend/sx/types"
)

// target checks the left side of an assignment. A narrowed variable stands for the whole optional
// if it is to be replaced, and for its payload if it is to be updated.
func (b *body) target(e syntax.Expr, replaced bool) typed.Expr {
	var sym *symbol
	if name, ok := syntax.Unparen(e).(*syntax.Ident); ok {
		sym = b.lookup(name.Name)
	}
	used := sym != nil && sym.used
	x := b.entity(e, nil)
	if sym != nil && replaced {
		sym.used, x = used, b.declaredOptional(x)
	}
	switch text := b.text(e.Span()); {
	case bad(x):
	case sym != nil && sym.isAlias():
		b.errorf(e.Span(), "cannot assign to `%s`, the element of a for loop", text).
			Hint("take the index too, and assign to `items[index]`")
	case b.isFrozen(x) || sym != nil && sym.local == nil && !typed.IsPlace(x):
		d := b.errorf(e.Span(), "cannot assign to `%s`, which is a constant", text)
		if sym != nil && sym.span.Start != source.NoPos {
			d.Note(sym.span, "`%s` is declared here", sym.name)
		}
	case liesInLiteral(x):
		b.errorf(e.Span(), "cannot assign to `%s`, which is part of a constant string", text).Hint("store the string in a variable first")
	case !typed.IsPlace(x):
		b.errorf(e.Span(), "cannot assign to `%s`, which is a value and not a variable", text)
	default:
		return x
	}
	return invalid
}

func isBlank(e syntax.Expr) bool {
	name, ok := e.(*syntax.Ident)
	return ok && name.Name == "_"
}

func (b *body) assign(stmt *syntax.Assign) typed.Expr {
	at := stmt.Span().Start
	if stmt.Op == syntax.Set && isBlank(stmt.Target) {
		return b.statements(sequence{b.settled(stmt.Value)}, at)
	}
	target := b.target(stmt.Target, stmt.Op == syntax.Set)
	t := target.Type()
	if stmt.Op == syntax.Set {
		value := b.coerce(stmt.Value, t)
		b.forget(b.variableIn(target))
		return b.store(target, value, at)
	}
	o := operator{stmt.Op, stmt.OpPos}
	old := operand{&typed.Old{Node: node(t, at)}, stmt.Target, stmt.Target.Span()}
	var value typed.Expr
	if o.isShift() {
		value = b.shift(o, old, b.operand(stmt.Value, types.S64), t)
	} else {
		value = b.arithmetic(o, old, b.beside(o, old.value, stmt.Value, t), t)
	}
	return b.store(target, b.convert(value, t, stmt.Span()), at)
}

func (b *body) assignAll(stmt *syntax.MultiAssign) typed.Expr {
	result := &typed.AssignAll{Node: node(types.Void, stmt.Span().Start)}
	hints := make([]*types.Type, len(stmt.Targets))
	result.Targets = make([]typed.Expr, len(stmt.Targets))
	for i, e := range stmt.Targets {
		if !isBlank(e) {
			result.Targets[i] = b.target(e, true)
			hints[i] = result.Targets[i].Type()
		}
	}
	var first, before sequence // first computes a tuple to take apart, once the targets are located
	values := b.assignedValues(&first, stmt, hints)
	for i, value := range values {
		if hints[i] == nil {
			value.value = b.settle(value.value, value.span)
			result.Targets[i] = b.temporary(&before, anyValue(value.typ()))
		}
		target := result.Targets[i]
		b.forget(b.variableIn(target))
		result.Values = append(result.Values, b.then(first, b.convert(value.value, target.Type(), value.span)))
		first = nil
	}
	for i := range result.Values {
		b.noteWrite(result.Targets[i], &result.Values[i])
	}
	return b.then(before, result)
}

// assignedValues checks the right side of `a, b = …`. It is empty if the counts differ.
func (b *body) assignedValues(s *sequence, stmt *syntax.MultiAssign, hints []*types.Type) (values []operand) {
	written := stmt.Values
	if tuple, ok := written[0].(*syntax.Tuple); ok && len(written) == 1 && len(tuple.Elems) == len(hints) {
		written = nil
		for _, element := range tuple.Elems {
			written = append(written, element.Value)
		}
	}
	if len(written) == len(hints) {
		for i, e := range written {
			values = append(values, b.operand(e, hints[i]))
		}
	} else if tuple := b.expr(written[0], nil); b.unpacks(tuple, len(written), len(hints), stmt.Span()) {
		for _, element := range b.elements(s, tuple) {
			values = append(values, operand{value: element, span: written[0].Span()})
		}
	}
	return values
}
