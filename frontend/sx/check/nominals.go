package check

import (
	"math/bits"
	"slices"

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
	for i, f := range n.typ.Members() {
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

// A definition collects the fields or variants of a nominal.
type definition struct {
	body    *body
	nominal *nominal
	fields  []types.Field
}

func (d *definition) add(f types.Field, decl fieldDecl) {
	d.fields, d.nominal.fields = append(d.fields, f), append(d.nominal.fields, decl)
}

func (d *definition) reportRepeats() {
	taken := map[string]source.Span{}
	for name, member := range d.nominal.members {
		taken[name] = member.span
	}
	for i, f := range d.fields {
		names, span := []string{f.Name}, d.nominal.fields[i].span
		if f.Name == "" {
			names = d.body.memberNames(f.Type)
		}
		for _, name := range names {
			if earlier, repeated := taken[name]; repeated && name != "_" {
				d.body.redeclared(name, span, earlier)
			}
			taken[name] = span
		}
	}
}

// other handles a member that is neither a field nor a variant.
func (d *definition) other(item syntax.Stmt) {
	switch item := item.(type) {
	case *syntax.Error:
		d.body.errorf(item.Span(), "%s", item.Message.Value)
	case *syntax.Bad:
		d.nominal.broken = true
	}
}

func (d *definition) structure() {
	for _, item := range d.nominal.items {
		switch item := item.(type) {
		case *syntax.Field:
			d.field(item)
		case *syntax.Using:
			d.using(item)
		default:
			d.other(item)
		}
	}
	d.nominal.typ.SetFields(d.fields)
}

func (d *definition) field(item *syntax.Field) {
	b := d.body
	t := b.storedType(item.Type)
	var value *initial
	if _, undefined := item.Default.(*syntax.Undefined); item.Default != nil && !undefined {
		value = &initial{syntax: item.Default, env: b.env}
		if d.nominal.typ.Kind == types.KindUnion {
			b.errorf(item.Default.Span(), "the fields of a union share their memory, so none can have a default")
		}
	}
	if len(item.Names) == 0 {
		d.add(types.Field{Type: t}, fieldDecl{span: item.Span()})
	}
	for _, name := range item.Names {
		d.add(types.Field{Name: name.Name, Type: t}, fieldDecl{name.Span(), value})
		b.Recorder.part(name, d.nominal.typ, t)
	}
}

func (d *definition) using(item *syntax.Using) {
	base := d.body.typeExpr(item.Type)
	if base.Kind != types.KindStruct {
		if base != types.Invalid {
			d.body.errorf(item.Type.Span(), "#using needs a struct, not %s", base)
		}
		d.nominal.broken = true
		return
	}
	from := d.body.nominals[base]
	for i, f := range base.Members() {
		d.add(types.Field{Name: f.Name, Type: f.Type}, fieldDecl{item.Span(), from.fields[i].initial})
	}
	d.nominal.broken = d.nominal.broken || from.broken
}

func (d *definition) enum(e *syntax.EnumType) {
	b := d.body
	tag, frame, room := d.backing(e)
	next := uint64(0)
	if e.Flags {
		next = 1
	}
	overflowed := false
	for _, item := range d.nominal.items {
		v, ok := item.(*syntax.Variant)
		if !ok {
			d.other(item)
			continue
		}
		if v.Value != nil {
			if n, ok := b.constant(v.Value, tag).(*typed.Int); ok {
				next = n.Value
			}
		} else if overflowed {
			b.errorf(v.Name.Span(), "the value of `.%s` does not fit in %s", v.Name.Name, tag)
		}
		f := types.Field{Name: v.Name.Name, Type: d.payload(v, e.Flags, room), Value: int64(next)}
		d.add(f, fieldDecl{span: v.Name.Span()})
		b.Recorder.part(v.Name, d.nominal.typ, d.nominal.typ)
		if overflowed = next == tag.Number().Max(); e.Flags {
			next = 1 << bits.Len64(next)
			overflowed = next == 0 || next > tag.Number().Max()
		} else {
			next++
		}
	}

	d.nominal.typ.SetVariants(d.fields, tag, frame)
}

// payload is nil for a variant without one. Room, if not nil, is the type that it must fit in.
func (d *definition) payload(v *syntax.Variant, flags bool, room *types.Type) *types.Type {
	if v.Payload == nil {
		return nil
	}
	b := d.body
	t := b.typeExpr(v.Payload)
	switch {
	case !hasValue(t):
		return nil
	case flags:
		b.errorf(v.Payload.Span(), "the variants of a flags enum cannot have payloads")
		return nil
	case room != nil && t.Size() > room.Size():
		b.errorf(v.Payload.Span(), "%s needs %d bytes, but the layout's payload has %d", t, t.Size(), room.Size())
	}
	return t
}

// backing finds an enum's tag type and, if it has a layout struct, that and its payload's type.
func (d *definition) backing(e *syntax.EnumType) (tag, frame, room *types.Type) {
	if e.Backing == nil {
		return types.S64, nil, nil
	}
	b := d.body
	t := b.typeExpr(e.Backing)
	fieldType := func(name string) *types.Type {
		if i := slices.IndexFunc(t.Members(), func(f types.Field) bool { return f.Name == name }); i >= 0 {
			return t.Members()[i].Type
		}
		return types.Void
	}
	switch span := e.Backing.Span(); {
	case t.Kind == types.KindInt:
		return t, nil, nil
	case t == types.Invalid:
	case t.Kind != types.KindStruct || e.Flags:
		b.errorf(span, "an enum is backed by an integer type, or if it is not flags by a layout struct; not by %s", t)
	case fieldType("tag").Kind != types.KindInt:
		b.errorf(span, "a layout struct needs an integer field named `tag`")
	case fieldType("payload").Kind != types.KindArray:
		b.errorf(span, "a layout struct needs an array field named `payload`")
	default:
		return fieldType("tag"), t, fieldType("payload")
	}
	return types.S64, nil, nil
}
