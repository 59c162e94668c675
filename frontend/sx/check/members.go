package check

import (
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"sx/frontend/sx/syntax"
	"sx/frontend/sx/typed"
	"sx/frontend/sx/types"
)

// A variantName is a variant that has a payload, named without one.
// It can be called with its payload, compared with a value, or be a pattern.
type variantName struct {
	entity
	enum  *types.Type
	index int
}

func (b *body) selector(e *syntax.Selector) typed.Expr {
	if e.Optional {
		return b.chained(b.optionalOperand(e.X, "`?.`"), e, func(x typed.Expr) typed.Expr { return b.member(x, e) })
	}
	oldest := b.oldest
	x := b.entity(e.X, nil)
	if continuesChain(e, x) {
		return b.chained(x, e, func(x typed.Expr) typed.Expr { return b.member(x, e) })
	}
	if x = b.member(x, e); typed.IsConstant(x) {
		b.oldest = oldest // the length of an array does not need the array
	}
	return x
}

// member is x.name, where x may be a module, a type or a value.
func (b *body) member(x typed.Expr, e *syntax.Selector) typed.Expr {
	x = b.base(x, e)
	if found := b.findMember(x, e.Name); found != nil {
		return found
	}
	return b.noMember(x, e.Name, nil)
}

// base prepares what is left of a dot.
func (b *body) base(x typed.Expr, e *syntax.Selector) typed.Expr {
	if _, isModule := x.(*namespace); !isModule {
		x = b.value(x, nil, e.X.Span())
	}
	b.Recorder.selection(e.Name.Span(), x)
	return x
}

// findMember is nil if x has no member of that name.
func (b *body) findMember(x typed.Expr, name *syntax.Ident) typed.Expr {
	if bad(x) || name.Name == "" {
		return invalid
	}
	switch x := x.(type) {
	case *namespace:
		if sym := b.exportedBy(x.module, name.Name); sym != nil {
			return b.named(sym, name.Span())
		}
		return nil
	case *typed.TypeValue:
		return b.staticMember(x.Value, name)
	}
	t := x.Type()
	if t.Kind == types.KindPointer {
		x, t = deref(x), t.Elem
	}
	found := b.part(x, name.Name)
	if found != nil {
		b.Recorder.part(name, t, found.Type())
	} else if n := b.nominals[t]; n != nil && n.broken {
		return invalid
	}
	return found
}

// part is the field, element, lane or payload of x that has a name, or nil.
func (b *body) part(x typed.Expr, name string) typed.Expr {
	t := x.Type()
	if text, ok := x.(*typed.String); ok && name == "len" {
		return b.s64(int64(len(text.Value)))
	}
	switch t.Kind {
	case types.KindArray, types.KindVector:
		return b.arrayPart(x, name)
	case types.KindTuple:
		if i, err := strconv.Atoi(name); err == nil && i < len(t.Members()) {
			return b.field(x, i)
		}
	}
	for i, f := range t.Members() {
		if f.Name == name && f.Type != nil {
			return b.field(x, i)
		}
		if f.Name == "" && t.Kind != types.KindTuple {
			if promoted := b.part(b.field(x, i), name); promoted != nil {
				return promoted
			}
		}
	}
	return nil
}

func (b *body) arrayPart(x typed.Expr, name string) typed.Expr {
	t := x.Type()
	switch {
	case name == "len" && typed.HasEffects(x):
		return b.then(sequence{x}, b.s64(t.Len))
	case name == "len":
		return b.s64(t.Len)
	case name == "ptr" && t.Kind == types.KindArray:
		return retyped(b.addressOf(b.lasting(x)), b.types.ManyPointer(t.Elem))
	case len(name) == 1 && t.Kind == types.KindVector:
		if lane := int64(strings.Index("xyzwrgba", name)); lane >= 0 && lane%4 < t.Len {
			return &typed.Index{Node: node(t.Elem, x.Pos()), X: x, Index: b.s64(lane % 4), InRange: true}
		}
	}
	return nil
}

// staticMember is a variant, a method or constant, or a limit of the type t; nil if there is none.
func (b *body) staticMember(t *types.Type, name *syntax.Ident) typed.Expr {
	if n := b.nominals[t]; n != nil && n.members[name.Name] != nil {
		return b.named(n.members[name.Name], name.Span())
	}
	isMin, isMax := name.Name == "min", name.Name == "max"
	switch {
	case t.Kind == types.KindEnum:
		return b.findVariant(t, name)
	case t.Kind == types.KindInt && isMin:
		return b.integer(t, uint64(t.Number().Min()))
	case t.Kind == types.KindInt && isMax:
		return b.integer(t, t.Number().Max())
	case t.Kind == types.KindFloat && (isMin || isMax):
		limit := math.MaxFloat64
		if t == types.F32 {
			limit = math.MaxFloat32
		}
		if isMin {
			limit = -limit
		}
		return float(t, limit)
	}
	return nil
}

func (b *body) findVariant(enum *types.Type, name *syntax.Ident) typed.Expr {
	index := slices.IndexFunc(enum.Members(), func(v types.Field) bool { return v.Name == name.Name })
	if index < 0 {
		if b.nominals[enum].broken || name.Name == "" {
			return invalid
		}
		return nil
	}
	var x typed.Expr
	switch v := enum.Members()[index]; {
	case v.Type != nil:
		x = &variantName{enum: enum, index: index}
	case enum.IsTagged():
		x = &typed.Variant{Node: node(enum, name.Span().Start), Index: index}
	default:
		x = b.integer(enum, uint64(v.Value))
	}
	b.Recorder.part(name, enum, x.Type())
	return x
}

func (b *body) enumLit(e *syntax.EnumLit, want *types.Type) typed.Expr {
	t := expected(want)
	switch {
	case t == types.Invalid:
		return invalid
	case t == nil:
		b.errorf(e.Span(), "nothing here says which enum `.%s` belongs to", e.Name.Name).
			Hint("name the enum: `Enum.%s`", e.Name.Name)
		return invalid
	case t.Kind == types.KindPointer && t.Elem.Kind == types.KindEnum:
		t = t.Elem
	case t.Kind != types.KindEnum:
		return b.fail(e.Span(), "expected %s, found the variant `.%s`", firm(want), e.Name.Name)
	}
	b.Recorder.selection(e.Name.Span(), typeValue(t))
	if x := b.findVariant(t, e.Name); x != nil {
		return x
	}
	return b.noMember(typeValue(t), e.Name, nil)
}

// noMember reports that x has no such member. Others are further names that could have been meant.
func (b *body) noMember(x typed.Expr, name *syntax.Ident, others []string) typed.Expr {
	if module, ok := x.(*namespace); ok {
		if b.mayBeLost(name.Name) {
			return invalid
		}
		d := b.errorf(name.Span(), "the module has no `%s`", name.Name)
		if !explainPrivate(d, module.module.reachable(false), name.Name) {
			d.Suggest(name.Name, symbolNames(exportedSymbols(module.module)))
		}
		return invalid
	}
	t, what := x.Type(), "field"
	if static, ok := x.(*typed.TypeValue); ok {
		if t, what = static.Value, "member"; t.Kind == types.KindEnum {
			what = "variant"
		}
	} else if others != nil {
		what = "field or function"
	}
	d := b.errorf(name.Span(), "%s has no %s `%s`", t, what, name.Name)
	if t.Kind == types.KindPointer {
		t = t.Elem
	}
	n, names := b.nominals[t], b.memberNames(t)
	switch {
	case t.Kind == types.KindOptional:
		d.Hint("it may be null: test it with `if`, or use `?.` or `!`")
	case n != nil && n.members[name.Name] != nil:
		d.Hint("it belongs to the type: write `%s.%s`, or call it", t, name.Name)
	case t.Kind == types.KindEnum && slices.Contains(names, name.Name):
		d.Hint("the variant `.%s` has no payload", name.Name)
	case name.Name == "len" && viewField(t) != "":
		d.Hint("write `.%s.len`", viewField(t))
	case others != nil && !slices.Contains(others, name.Name) && b.importHint(name.Name) != "":
		d.Hint("%s", b.importHint(name.Name))
	default:
		if d.Suggest(name.Name, append(names, others...)); len(d.Hints) == 0 && len(names) > 0 {
			d.Hint("it has %s", listed(quoted(names)))
		}
	}
	if n != nil && !n.env.module.library {
		d.Note(n.span, "%s is declared here", t)
	}
	return invalid
}

// viewField names the first slice in a struct, which is what a container such as List is walked by.
func viewField(t *types.Type) string {
	for _, f := range t.Members() {
		if t.Kind == types.KindStruct && f.Type.Kind == types.KindSlice {
			return f.Name
		}
	}
	return ""
}

func (c *checker) memberNames(t *types.Type) (names []string) {
	switch t.Kind {
	case types.KindArray:
		return []string{"len"}
	case types.KindVector:
		return append(strings.Split("xyzw"[:min(t.Len, 4)], ""), "len")
	}
	for _, f := range t.Members() {
		if f.Name != "" {
			names = append(names, f.Name)
		} else if t.Kind != types.KindTuple {
			names = append(names, c.memberNames(f.Type)...)
		}
	}
	if n := c.nominals[t]; n != nil {
		names = append(names, slices.Sorted(maps.Keys(n.members))...)
	}
	return names
}
