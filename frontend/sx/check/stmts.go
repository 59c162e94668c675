package check

import (
	"fmt"
	"slices"

	"sx/frontend/diag"
	"sx/frontend/source"
	"sx/frontend/sx/syntax"
	"sx/frontend/sx/typed"
	"sx/frontend/sx/types"
)

func (b *body) blockExpr(e *syntax.Block, want *types.Type) typed.Expr {
	return b.scoped(e.Stmts, e.Span(), want)
}

// scoped checks statements in a scope of their own. The last one gives the value, if it is an expression.
func (b *body) scoped(stmts []syntax.Stmt, span source.Span, want *types.Type) typed.Expr {
	outer, defers := b.enter(), len(b.deferred)
	s := make(sequence, 0, len(stmts))
	value := b.stmts(&s, stmts, want)
	for _, deferred := range b.deferred[defers:] {
		b.narrowed = b.narrowed.surviving(deferred, source.NoPos)
	}
	b.deferred = b.deferred[:defers]
	b.leave(outer, span)

	if value == nil {
		return b.statements(s, span.Start)
	}
	for _, stmt := range s {
		if stmt.Type() == types.NoReturn {
			return b.statements(append(s, b.dropped(value, span)), span.Start)
		}
	}
	if t := expectedKind(want, types.KindSlice); t != nil && b.converts(value, t) {
		value = b.convert(value, t, span) // a view of the array itself, not of the block's copy
	}
	return b.then(s, value)
}

// stmts adds statements to s, and returns the value of the last instead if there is one and it is wanted.
func (b *body) stmts(s *sequence, stmts []syntax.Stmt, want *types.Type) (value typed.Expr) {
	stmts = b.conditions.Active(stmts)
	for i, stmt := range stmts {
		wanted := types.Void
		if i == len(stmts)-1 {
			wanted = want
		}
		switch stmt := stmt.(type) {
		case *syntax.Insert:
			code, ok := b.inserted(stmt)
			if value = b.stmts(s, code, wanted); !ok {
				b.incomplete = true
				s.add(anyValue(types.NoReturn)) // it may have returned
			}
		case syntax.Expr:
			if value = b.expr(stmt, wanted); wanted == types.Void {
				s.add(b.dropped(value, stmt.Span()))
				if value.Type() == types.NoReturn && b.origin != nil {
					return nil // after `if T == string { return …; }`, the rest is for the other types
				}
				value = nil
			}
		default:
			b.stmt(s, stmt)
		}
	}
	return value
}

// dropped is x as a statement.
func (b *body) dropped(x typed.Expr, span source.Span) typed.Expr {
	switch {
	case isLiteral(x):
		return b.statements(nil, span.Start)
	case x.Type().Kind == types.KindUntyped:
		return b.settle(x, span)
	}
	return x
}

// tailSpan is the text that gives a statement its value.
func tailSpan(s syntax.Stmt) source.Span {
	for {
		block, ok := s.(*syntax.Block)
		if !ok || len(block.Stmts) == 0 {
			return s.Span()
		}
		s = block.Stmts[len(block.Stmts)-1]
	}
}

// tail is the node that gives x its value.
func tail(x typed.Expr) typed.Expr {
	if block, ok := x.(*typed.Block); ok && block.Value != nil {
		return tail(block.Value)
	}
	return x
}

func (b *body) stmt(s *sequence, stmt syntax.Stmt) {
	switch stmt := stmt.(type) {
	case *syntax.Decl:
		if stmt.Const || stmt.Type == nil && hasNoType(stmt.Value) {
			b.localConstant(s, stmt.Name, stmt.Type, stmt.Value)
		} else {
			s.add(b.localVariable(stmt))
		}
	case *syntax.Unpack:
		b.unpack(s, stmt)
	case *syntax.Assign:
		s.add(b.assign(stmt))
	case *syntax.MultiAssign:
		s.add(b.assignAll(stmt))
	case *syntax.Return:
		s.add(b.returnStmt(stmt))
	case *syntax.Break:
		s.add(b.breakStmt(stmt))
	case *syntax.Continue:
		s.add(b.continueStmt(stmt))
	case *syntax.Defer:
		s.add(b.deferStmt(stmt))
	case *syntax.Push:
		s.add(b.push(stmt))
	case *syntax.Error:
		b.errorf(stmt.Span(), "%s", stmt.Message.Value)
		s.add(anyValue(types.NoReturn))
	default:
		panic(fmt.Sprintf("check: unexpected statement %T", stmt))
	}
}

// hasNoType reports whether e is a generic or variadic lambda. No function type describes one,
// so a name for it is a constant however it is declared.
func hasNoType(e syntax.Expr) bool {
	lambda, ok := e.(*syntax.Func)
	if !ok {
		return false
	}
	f := declaredFunction(lambda)
	return f.isGeneric() || f.isVariadic()
}

func (b *body) localVariable(d *syntax.Decl) typed.Expr {
	var value typed.Expr
	var t *types.Type
	if d.Type == nil {
		value = b.settled(d.Value)
		t = value.Type()
	} else {
		t = b.storedType(d.Type)
		value = b.initialValue(d.Value, t, d.Span())
	}
	return b.initialise(b.declareVariable(d.Name, t, variable).local, value, d.Span().Start)
}

// unpacks reports whether x, the first of some values, is one tuple with an element for each name.
func (b *body) unpacks(x typed.Expr, values, names int, span source.Span) bool {
	switch t := x.Type(); {
	case bad(x):
	case values != 1 || t.Kind != types.KindTuple:
		b.errorf(span, "there are %s on the left, but %s on the right", diag.Count(names, "target"), diag.Count(values, "value"))
	case len(t.Members()) != names:
		b.errorf(span, "there are %s on the left, but %s has %s", diag.Count(names, "target"), t, diag.Count(len(t.Members()), "element"))
	default:
		return true
	}
	return false
}

func (b *body) unpack(s *sequence, stmt *syntax.Unpack) {
	if stmt.Const && len(stmt.Values) == len(stmt.Names) {
		for i, name := range stmt.Names {
			b.localConstant(s, name, nil, stmt.Values[i])
		}
		return
	}
	values := make([]typed.Expr, len(stmt.Values))
	for i, e := range stmt.Values {
		values[i] = b.settled(e)
	}
	if len(values) != len(stmt.Names) {
		if b.unpacks(values[0], len(values), len(stmt.Names), stmt.Span()) {
			values = b.elements(s, values[0])
		} else {
			values = slices.Repeat([]typed.Expr{invalid}, len(stmt.Names))
		}
	}
	role := variable
	if stmt.Const {
		role = fixed
	}
	for i, name := range stmt.Names {
		s.add(b.initialise(b.declareVariable(name, values[i].Type(), role).local, values[i], name.Span().Start))
	}
}

func (b *body) deferStmt(stmt *syntax.Defer) typed.Expr {
	narrowed, jumps, deferring := b.narrowed, b.jumps, b.deferring
	if b.jumps, b.deferring = nil, true; b.code != nil {
		b.narrowed = narrowed.surviving(b.code, stmt.Span().Start)
	} else {
		b.narrowed = nil
	}
	result := &typed.Defer{Node: node(types.Void, stmt.Span().Start), Body: b.branch(stmt.Body, types.Void)}
	b.narrowed, b.jumps, b.deferring = narrowed, jumps, deferring
	b.deferred = append(b.deferred, stmt.Body)
	return result
}

func (b *body) push(stmt *syntax.Push) typed.Expr {
	span := stmt.Span()
	context := b.named(b.visibleIn(b.module, "context"), span)
	if ref, ok := context.(*typed.GlobalRef); !bad(context) && (!ok || ref.Global.Constant) {
		context = b.fail(span, "`push` needs `context` to be a global variable")
	}
	var s sequence
	value := b.temporary(&s, b.coerce(stmt.Context, context.Type()))
	saved := b.temporary(&s, context)
	s.add(b.store(context, value, span.Start))
	s.add(&typed.Defer{Node: node(types.Void, span.Start), Body: b.store(context, saved, span.Start)})
	s.add(b.blockExpr(stmt.Body, types.Void))
	return b.statements(s, span.Start)
}
