package check

import (
	"sx/frontend/diag"
	"sx/frontend/source"
	"sx/frontend/sx/syntax"
	"sx/frontend/sx/typed"
	"sx/frontend/sx/types"
)

// A symbol is a declared name: a variable of a function, or else something with a fixed meaning.
type symbol struct {
	name string
	span source.Span

	value   typed.Expr   // the meaning, once resolved; nil for a variable
	pending *declaration // how to find it
	rival   *symbol      // another import that has this name

	local *typed.Local // of a variable
	owner *body
	born  int32 // the owner's clock at the declaration
	role  role
	used  bool

	private, library bool

	// The names declared inside functions and types form a chain, innermost first. Links never
	// change, so a declaration that is checked later keeps its scope by keeping one pointer.
	outer    *symbol
	block    int32
	length   int32
	shortcut *shortcut
}

// A role says what may be done with a variable.
type role uint8

const (
	variable      role = iota
	parameter          // or any other binding that may go unused
	pack               // a variadic parameter
	fixed              // a `::` with a run-time value, or a loop's counter
	element            // of a for loop: the local holds its address
	frozenElement      // the same, of a constant array
)

// A shortcut indexes a stretch of a long chain, so that lookups in it stay quick.
type shortcut struct {
	names  map[string]*symbol
	length int32
	outer  *symbol
}

const (
	shortcutLength = 64
	shortcutRatio  = 8 // one in so many is so many times as long, which makes a lookup logarithmic
)

// An env is everything that gives meaning to the names at one place in the program.
type env struct {
	names    *symbol
	module   *module
	siblings *siblings
	origin   *origin // nil outside generic code
}

// Siblings are the methods of a type, or the functions and types of a block. They can name each
// other in any order, but only where no other scope has the name.
type siblings struct {
	names map[string]*symbol
	outer *siblings
	owner *body // with block, the scope that they belong to
	block int32
}

// link puts sym at the head of the chain.
func (e *env) link(sym *symbol) {
	sym.outer, sym.length = e.names, 1
	if e.names != nil {
		sym.length += e.names.length
	}
	if sym.length%shortcutLength == 0 {
		sym.index(shortcutLength)
		// Only a symbol that the chain has left well behind is likely to repay a long shortcut.
		if behind := sym.shortcut.outer; behind != nil {
			stretch := int32(shortcutLength)
			for behind.length%(stretch*shortcutRatio) == 0 {
				stretch *= shortcutRatio
			}
			if stretch > behind.shortcut.length {
				behind.index(stretch)
			}
		}
	}
	e.names = sym
}

// index gives sym a shortcut over the next length symbols of its chain, itself included.
func (sym *symbol) index(length int32) {
	cut := &shortcut{names: make(map[string]*symbol, length), length: length, outer: sym}
	for range length {
		if cut.names[cut.outer.name] == nil {
			cut.names[cut.outer.name] = cut.outer
		}
		cut.outer = cut.outer.outer
	}
	sym.shortcut = cut
}

// bind gives a generic parameter its value.
func (e *env) bind(name *syntax.Ident, value typed.Expr) {
	e.link(&symbol{name: name.Name, span: name.Span(), value: value})
}

// inChain finds a name among those declared inside functions and types.
func (e *env) inChain(name string) *symbol {
	for sym := e.names; sym != nil; {
		if cut := sym.shortcut; cut != nil {
			if found := cut.names[name]; found != nil {
				return found
			}
			sym = cut.outer
		} else if sym.name == name {
			return sym
		} else {
			sym = sym.outer
		}
	}
	return nil
}

// lookup finds what a name means here, or nil.
func (b *body) lookup(name string) *symbol {
	if sym := b.inChain(name); sym != nil {
		return sym
	}
	if sym := b.visibleIn(b.module, name); sym != nil {
		return sym
	}
	for group := b.siblings; group != nil; group = group.outer {
		if sym := group.names[name]; sym != nil {
			return sym
		}
	}
	return nil
}

// A scope is what entering a block saves.
type scope struct {
	names    *symbol
	siblings *siblings
	block    int32
}

func (b *body) enter() scope {
	outer := scope{b.names, b.siblings, b.block}
	b.block = b.tick()
	return outer
}

// leave ends the scope whose text is span.
func (b *body) leave(outer scope, span source.Span) {
	b.Recorder.scope(b.names, outer.names, span)
	b.names, b.siblings, b.block = outer.names, outer.siblings, outer.block
}

// declare adds a name to the innermost scope.
func (b *body) declare(name *syntax.Ident) *symbol {
	sym := b.slabs.symbols.New()
	sym.name, sym.span, sym.block, sym.owner, sym.born = name.Name, name.Span(), b.block, b, b.tick()
	if sym.name == "_" || sym.name == "" {
		return sym
	}
	if earlier := b.inChain(sym.name); earlier != nil && earlier.owner == b && earlier.block == b.block {
		b.redeclared(sym.name, sym.span, earlier.span)
	}
	b.link(sym)
	return sym
}

// declareVariable adds a variable to the innermost scope.
func (b *body) declareVariable(name *syntax.Ident, t *types.Type, role role) *symbol {
	sym := b.declare(name)
	sym.role, sym.local = role, b.newLocal(t, sym)
	sym.local.IsAlias = sym.isAlias()
	b.Recorder.name(sym)
	return sym
}

// namesInScope lists the candidates for a misspelt name, until errors are too many to be shown.
func (b *body) namesInScope() []string {
	if b.Diagnostics.ErrorCount() > diag.MaxShown {
		return []string{}
	}
	names := symbolNames(b.topLevelSymbols(b.module))
	for sym := b.names; sym != nil; sym = sym.outer {
		names = append(names, sym.name)
	}
	return names
}

func symbolNames(symbols []*symbol) []string {
	names := make([]string, len(symbols))
	for i, sym := range symbols {
		names[i] = sym.name
	}
	return names
}
