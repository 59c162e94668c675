package check

import (
	"strings"

	"sx/frontend/source"
	"sx/frontend/sx/syntax"
	"sx/frontend/sx/typed"
	"sx/frontend/sx/types"
)

// A body is the state of checking one function, or the expressions of one top-level declaration.
type body struct {
	*checker
	env

	fn     *typed.Func // nil outside a function
	result *types.Type // nil while it is being inferred
	code   syntax.Expr // the text of the function
	outer  *body       // of a closure: where it captures from

	locals    []*typed.Local
	symbols   []*symbol // by Local.Index; nil for a temporary
	captured  []*symbol // what each of fn.Captures is a copy of
	dependent *dependent

	clock      int32 // orders scopes, variables and loops by when they began
	block      int32
	oldest     use // see stage
	jumps      *jumpTarget
	deferring  bool // inside a `defer`
	outlives   bool // the value being checked lasts longer than the frame that computes it
	incomplete bool // an #insert failed, so a missing name is no news
	flow
	typeArm *typeArm
}

func (c *checker) newBody(e env) *body {
	return &body{checker: c, env: e, dependent: &dependent{}}
}

// briefly lends a body for checking types and definitions, which most often leaves nothing in it
// that anything refers to. It is then used again.
func (c *checker) briefly(e env, check func(*body)) {
	b := c.spare
	if c.spare = nil; b == nil {
		b = c.newBody(e)
	}
	b.env = e
	check(b)
	if b.clock == 0 && len(b.dependent.needs) == 0 {
		c.spare = b
	}
}

func (b *body) tick() int32 {
	b.clock++
	return b.clock
}

func (b *body) newLocal(t *types.Type, sym *symbol) *typed.Local {
	local := b.slabs.locals.New()
	local.Type, local.Index = t, int32(len(b.locals))
	if sym != nil {
		local.Name, local.At = sym.name, sym.span.Start
	}
	b.locals, b.symbols = append(b.locals, local), append(b.symbols, sym)
	return local
}

// localOf is the local that holds a variable in this function, which captures it if need be.
// It is nil if the variable belongs to a function that this one cannot capture from.
func (b *body) localOf(sym *symbol) *typed.Local {
	if sym.owner == b {
		return sym.local
	}
	for i, other := range b.captured {
		if other == sym {
			return b.fn.Captures[i]
		}
	}
	if b.outer == nil || b.outer.localOf(sym) == nil {
		return nil
	}
	local := b.newLocal(sym.valueType(), sym)
	b.handOverLocal(b.outer.localOf(sym), holder{local: local})
	b.captured, b.fn.Captures = append(b.captured, sym), append(b.fn.Captures, local)
	return local
}

func (sym *symbol) isAlias() bool { return sym.role == element || sym.role == frozenElement }

// valueType is the type of a variable as the program sees it.
func (sym *symbol) valueType() *types.Type {
	if sym.isAlias() && sym.local.Type != types.Invalid {
		return sym.local.Type.Elem
	}
	return sym.local.Type
}

// variable is the place that a variable names, at its declared type.
func (b *body) variable(sym *symbol, span source.Span) typed.Expr {
	local := b.localOf(sym)
	switch {
	case local == nil:
		b.errorf(span, "cannot use the variable `%s` of an enclosing function here", sym.name).
			Note(sym.span, "`%s` is declared here", sym.name).
			Hint("pass it as an argument, or capture it with `closure(…)`")
		return invalid
	case local.Type == types.Invalid:
		return invalid
	case sym.owner != b:
		b.noteUse(use{span: span, symbol: sym})
		return b.localRef(local, span.Start)
	}
	b.noteUse(use{born: sym.born, span: span, symbol: sym})
	if sym.isAlias() {
		return deref(b.localRef(local, span.Start))
	}
	return b.localRef(local, span.Start)
}

// variableIn is the variable that x names as a whole, or nil.
func (b *body) variableIn(x typed.Expr) *symbol {
	through, isDeref := x.(*typed.Deref)
	if isDeref {
		x = through.X
	}
	ref, ok := x.(*typed.LocalRef)
	if !ok {
		return nil
	}
	if sym := b.symbols[ref.Local.Index]; sym != nil && isDeref == (sym.isAlias() && sym.owner == b) {
		return sym
	}
	return nil
}

// noteUnused leaves out generic code, where a branch that this instance skips may hold the use.
func (b *body) noteUnused() {
	if b.origin != nil || b.module.library {
		return
	}
	for _, sym := range b.symbols {
		if sym != nil && sym.owner == b && sym.role == variable && !sym.used && !strings.HasPrefix(sym.name, "_") {
			b.unused = append(b.unused, sym)
		}
	}
}

// warnUnused is silent after an error, which may have hidden a use, and about generated code.
func (c *checker) warnUnused() {
	if c.Diagnostics.HasErrors() {
		return
	}
	for _, sym := range c.unused {
		if c.Files.File(sym.span.Start).Origin.Start == source.NoPos {
			c.Diagnostics.Warningf(sym.span, "the variable `%s` is never used", sym.name).Hint("name it `_%s` if that is meant", sym.name)
		}
	}
}
