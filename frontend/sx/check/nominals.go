package check

import (
	"sx/frontend/source"
	"sx/frontend/sx/syntax"
	"sx/frontend/sx/typed"
	"sx/frontend/sx/types"
)

// A nominal is the declaration behind a struct, union or enum.
type nominal struct {
	symbol  // its name and place, for the report of a cycle
	typ     *types.Type
	syntax  syntax.Expr // a StructType or an EnumType
	items   []syntax.Stmt
	env     env                // of its members
	members map[string]*symbol // methods and constants
	fields  []fieldDecl        // one for each of typ.Members
	state   progress
	broken  bool // members are missing because of an error
}

type fieldDecl struct {
	span    source.Span
	initial *initial // nil without a default
}

// A family is a generic struct or enum.
type family struct {
	entity
	name      string
	span      source.Span
	syntax    syntax.Expr
	params    []*syntax.Param
	env       env
	instances map[string]*types.Type
}

// typeLiteral is the meaning of `struct {…}`, `union {…}` or `enum {…}`: a new type, or a family.
func (b *body) typeLiteral(e syntax.Expr, name string, span source.Span) typed.Expr {
	_, params, _ := partsOfType(e)
	if name == "" {
		name = b.anonymousName(e)
	}
	if len(params) > 0 {
		return &family{name: name, span: span, syntax: e, params: params, env: b.env, instances: map[string]*types.Type{}}
	}
	depth := 0
	if b.origin != nil {
		depth = b.origin.typeDepth
	}
	return typeValue(b.declareNominal(e, name, span, b.env, depth))
}

func partsOfType(e syntax.Expr) (kind types.Kind, params []*syntax.Param, members []syntax.Stmt) {
	if enum, ok := e.(*syntax.EnumType); ok {
		return types.KindEnum, enum.Params, enum.Members
	}
	s := e.(*syntax.StructType)
	if s.Union {
		return types.KindUnion, s.Params, s.Members
	}
	return types.KindStruct, s.Params, s.Members
}

// anonymousName names a type after the function that returns it, or else after its keyword.
func (b *body) anonymousName(e syntax.Expr) string {
	if b.result == types.Meta {
		return b.fn.Name
	}
	switch kind, _, _ := partsOfType(e); kind {
	case types.KindEnum:
		return "enum"
	case types.KindUnion:
		return "union"
	}
	return "struct"
}

func (c *checker) declareNominal(e syntax.Expr, name string, span source.Span, outer env, depth int) *types.Type {
	kind, _, items := partsOfType(e)
	n := &nominal{typ: c.types.Declare(kind, name, depth), syntax: e, items: c.conditions.Active(items), env: outer}
	n.name, n.span = name, span
	if enum, ok := e.(*syntax.EnumType); ok {
		n.typ.Flags = enum.Flags
	}
	c.nominals[n.typ] = n
	var members []*symbol
	for _, item := range n.items {
		if d, ok := item.(*syntax.Decl); ok {
			members = append(members, c.declareMember(n, d))
		}
	}
	for _, sym := range members {
		sym.pending.env = n.env
	}
	if !outer.module.library {
		c.later(func() { c.checkNominal(n, members) })
	}
	return n.typ
}

func (c *checker) declareMember(n *nominal, d *syntax.Decl) *symbol {
	sym := &symbol{name: d.Name.Name, span: d.Name.Span(), private: d.Private}
	sym.pending = &declaration{constant: true, typ: d.Type, value: d.Value, qualifier: n.name + "."}
	if n.members == nil {
		n.members = map[string]*symbol{}
		n.env.siblings = &siblings{names: n.members, outer: n.env.siblings}
	}
	if earlier := n.members[sym.name]; earlier != nil {
		c.redeclared(sym.name, sym.span, earlier.span)
	}
	n.members[sym.name] = sym
	// A method named `print` must not hide the prelude's from the other methods.
	if _, isMethod := d.Value.(*syntax.Func); !isMethod {
		n.env.link(sym)
	}
	return sym
}

// checkNominal checks the parts of a user's type that no use of it may reach.
// The methods of a generic instance are left until they are called: they need not suit every one.
func (c *checker) checkNominal(n *nominal, members []*symbol) {
	for i, f := range n.typ.Fields() { // laying out goes depth first, and so soon meets the limit on a type that grows
		if d := n.fields[i].initial; d != nil {
			c.newBody(d.env).useDefault(d, f.Type)
		}
	}
	if n.env.origin == nil {
		for _, sym := range members {
			c.checkDeclared(c.resolve(sym))
		}
	}
}

// Define implements types.Definer.
func (c *checker) Define(t *types.Type) {
	n := c.nominals[t]
	if n.state == underway {
		if !n.broken {
			c.reportCycle(&n.symbol)
		}
		n.broken = true
		return
	}
	n.state = underway
	faults := c.faults()
	c.resolving = append(c.resolving, &n.symbol)
	c.briefly(n.env, func(b *body) {
		d := definition{body: b, nominal: n, fields: make([]types.Field, 0, len(n.items))}
		n.fields = make([]fieldDecl, 0, len(n.items))
		if enum, ok := n.syntax.(*syntax.EnumType); ok {
			d.enum(enum)
		} else {
			d.structure()
		}
		d.reportRepeats()
	})
	c.resolving = c.resolving[:len(c.resolving)-1]
	n.state, c.brokenTypes = finished, c.brokenTypes || n.broken || c.faults() > faults
}

// ContainsItself implements types.Definer.
func (c *checker) ContainsItself(cycle []*types.Type) {
	c.brokenTypes = true
	closer := c.nominals[cycle[0]]
	if closer.broken {
		return
	}
	closer.broken = true
	var ring []*symbol
	for _, t := range cycle {
		if n := c.nominals[t]; n != nil {
			ring = append(ring, &n.symbol)
		}
	}
	c.reportRing(ring, "`%s` contains itself, so it has no size").Hint("hold a pointer in place of one of these values")
}

// TooLarge implements types.Definer.
func (c *checker) TooLarge(t *types.Type) {
	c.brokenTypes = true
	span := c.written[t]
	if n := c.nominals[t]; n != nil {
		span = n.span
	}
	c.report(span, "%s is too large: a type can have at most %d bytes", t, types.MaxSize)
}
