package check

import (
	"sx/frontend/source"
	"sx/frontend/sx/syntax"
	"sx/frontend/sx/typed"
	"sx/frontend/sx/types"
)

// An entity is something that a name can mean but that is not a value. It passes through the
// checker as a typed.Expr and never reaches the tree.
type entity struct{}

func (entity) Type() *types.Type { return types.Void }
func (entity) Pos() source.Pos   { return source.NoPos }
func (entity) isEntity()         {}

func isEntity(x typed.Expr) bool {
	_, ok := x.(interface{ isEntity() })
	return ok
}

type (
	// A namespace is the meaning of `name :: #import "path"`.
	namespace struct {
		entity
		module *module
	}
	// A library is the meaning of `name :: #library "name"`.
	library struct {
		entity
		name string
	}
)

// A declaration is a top-level name, or a member of a type, that has not been resolved yet.
type declaration struct {
	env        env
	constant   bool
	inProgress bool
	typ, value syntax.Expr // each optional
	qualifier  string      // of a member: its type's name and a dot

	unpack *syntax.Unpack // of one of `a, b := tuple`
	whole  *symbol
	part   int
}

// maxResolving bounds a chain of declarations of which each needs the next.
const maxResolving = 10_000

// resolve finds the meaning of a symbol that is not a variable.
func (c *checker) resolve(sym *symbol) typed.Expr {
	if sym.value != nil {
		return sym.value
	}
	d := sym.pending
	if d.inProgress {
		c.reportCycle(sym)
		return invalid
	}
	if len(c.resolving) > maxResolving {
		c.report(sym.span, "`%s` ends a chain of more than %d declarations that need each other", sym.name, maxResolving)
		return invalid
	}
	d.inProgress = true
	c.resolving = append(c.resolving, sym)
	sym.value = c.meaning(sym, d)
	c.resolving = c.resolving[:len(c.resolving)-1]
	d.inProgress = false
	c.Recorder.name(sym)
	return sym.value
}

func (c *checker) meaning(sym *symbol, d *declaration) (x typed.Expr) {
	if d.constant && d.typ == nil && d.whole == nil {
		if c.briefly(d.env, func(b *body) { x = b.definition(sym, d.qualifier+sym.name, d.value) }); x != nil {
			return x
		}
	}
	b := c.newBody(d.env)
	b.outlives = true
	switch {
	case d.whole != nil:
		return b.unpackedGlobal(sym, d)
	case d.constant:
		return b.topConstant(sym, d)
	}
	return b.topVariable(sym, d)
}

// definition is the meaning of `name :: e` if e is a function, a type literal, an import or their
// like, and otherwise nil. It does not look inside e, so definitions can refer to each other.
func (b *body) definition(sym *symbol, name string, e syntax.Expr) typed.Expr {
	switch e := e.(type) {
	case *syntax.Func:
		if e.Builtin {
			return b.builtinFunction(sym, e)
		}
		return b.newFunction(name, sym.span, e)
	case *syntax.StructType, *syntax.EnumType:
		return b.typeLiteral(e, name, sym.span)
	case *syntax.Import:
		if m := b.importModule(b.module, e); m != nil {
			return &namespace{module: m}
		}
		return invalid
	case *syntax.Library:
		return &library{name: e.Name.Value}
	case *syntax.Ufcs:
		target := b.entity(e.Target, nil)
		if !bad(target) && !isCallable(target) {
			return b.fail(e.Target.Span(), "`ufcs` needs a function")
		}
		return target
	}
	return nil
}

func (b *body) topConstant(sym *symbol, d *declaration) typed.Expr {
	s := b.stage(func() typed.Expr { return b.constantValue(d.typ, d.value) })
	if x := b.constantMeaning(sym, s); x != nil {
		return x
	}
	if s.outside.exists() {
		return b.notConstant(s.outside)
	}
	g := b.newGlobal(sym, s.value.Type(), true)
	g.adopt(b, s)
	g.Initialiser, g.state = g.initialiser, finished
	return g.ref()
}

// constantValue checks the right side of `name : typ : value`, which may be an entity.
func (b *body) constantValue(typ, value syntax.Expr) typed.Expr {
	if typ != nil {
		return b.coerce(value, b.storedType(typ))
	}
	x := b.entity(value, nil)
	if isLiteral(x) || isEntity(x) {
		return x
	}
	return b.settle(x, value.Span())
}

// constantMeaning is what a `::` name means if its value can be had at compile time, else nil.
func (b *body) constantMeaning(sym *symbol, s staged) typed.Expr {
	x := s.value
	if ref, ok := x.(*typed.GlobalRef); ok && ref.Global.Constant {
		return x
	}
	if !isKnown(x) && !s.outside.exists() {
		if !s.faulty {
			x = b.speculate(s)
		}
		if s.faulty || x == invalid {
			// The name has no value, but keeps its type for the checks that follow.
			g := b.newGlobal(sym, s.value.Type(), true)
			g.faulty, g.state = true, finished
			return g.ref()
		}
	}
	if x == nil || !isKnown(x) {
		return nil
	}
	switch x.(type) {
	case *typed.Static, *typed.Zero:
		return b.constantGlobal(sym, x)
	}
	return x
}

func (b *body) topVariable(sym *symbol, d *declaration) typed.Expr {
	if d.typ != nil {
		return b.newGlobal(sym, b.storedType(d.typ), false).ref()
	}
	s := b.stage(func() typed.Expr { return b.settled(d.value) })
	g := b.newGlobal(sym, s.value.Type(), false)
	g.adopt(b, s)
	return g.ref()
}

func (b *body) unpackedGlobal(sym *symbol, d *declaration) typed.Expr {
	s := b.stage(func() typed.Expr {
		whole := b.named(d.whole, sym.span)
		if !b.unpacks(whole, len(d.unpack.Values), len(d.unpack.Names), d.unpack.Span()) {
			return invalid
		}
		return b.field(whole, d.part)
	})
	if d.constant {
		if x := b.constantMeaning(sym, s); x != nil {
			return x
		}
	}
	g := b.newGlobal(sym, s.value.Type(), d.constant)
	g.adopt(b, s)
	return g.ref()
}

// localConstant checks `name :: value` in a function. A value that needs the running program
// makes it a variable that cannot be assigned.
func (b *body) localConstant(out *sequence, name *syntax.Ident, typ, value syntax.Expr) {
	if typ == nil && b.localDefinition(name, value) {
		return
	}
	outlives := b.outlives
	b.outlives = outlives || b.isTable(value)
	s := b.stage(func() typed.Expr { return b.constantValue(typ, value) })
	x := b.constantMeaning(&symbol{name: name.Name, span: name.Span()}, s)
	if b.outlives = outlives; x != nil {
		sym := b.declare(name)
		sym.value = x
		b.Recorder.name(sym)
		return
	}
	out.add(b.initialise(b.declareVariable(name, s.value.Type(), fixed).local, s.value, name.Span().Start))
}

// isTable reports whether e is a list literal with no call or variable in it. As a constant that is
// static data even if it is a slice, like one at the top level.
func (b *body) isTable(e syntax.Expr) bool {
	_, holds := e.(*syntax.ArrayLit)
	syntax.Inspect(e, func(n syntax.Node) bool {
		switch n := n.(type) {
		case *syntax.Call:
			holds = false
		case *syntax.Ident:
			sym := b.inChain(n.Name)
			holds = holds && (sym == nil || sym.local == nil)
		}
		return holds
	})
	return holds
}

// localDefinition declares a function or type in a block, in a scope that holds its own name.
func (b *body) localDefinition(name *syntax.Ident, value syntax.Expr) bool {
	switch value.(type) {
	case *syntax.Func, *syntax.StructType, *syntax.EnumType:
	case *syntax.Import, *syntax.Library, *syntax.Ufcs:
		x := b.definition(&symbol{name: name.Name, span: name.Span()}, name.Name, value)
		b.declare(name).value = x
		return true
	default:
		return false
	}
	if b.siblings == nil || b.siblings.owner != b || b.siblings.block != b.block {
		b.siblings = &siblings{names: map[string]*symbol{}, outer: b.siblings, owner: b, block: b.block}
	}
	sym := b.declare(name)
	sym.value = b.definition(sym, sym.name, value)
	b.siblings.names[sym.name] = sym
	b.Recorder.name(sym)
	if !b.module.library {
		b.checkDeclared(sym.value)
	}
	return true
}
