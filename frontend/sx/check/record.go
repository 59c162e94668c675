package check

import (
	"maps"
	"slices"
	"strings"

	"sx/frontend/source"
	"sx/frontend/sx/syntax"
	"sx/frontend/sx/typed"
	"sx/frontend/sx/types"
)

// A Recorder notes what the names in the user's files mean, for an editor.
// The zero Recorder is ready; a nil one notes nothing. Generic code is noted once for each instance.
type Recorder struct {
	Uses       []Use                   // every name, where it is declared and where it is used
	Scopes     []Scope                 // every block that declares something, inner ones first
	Selections []Selection             // every place after a dot, even if the name is missing
	TopLevel   map[*source.File][]Name // what each file's top level can name, nearest first

	pending []func(*checker) // describing a name must not resolve anything, so it waits for the end
}

// NameKind is the sort of thing that a name stands for.
type NameKind uint8

// The kinds of name.
const (
	VariableName NameKind = iota
	ConstantName
	FunctionName
	TypeName
	ModuleName
	FieldName
	VariantName
)

// A Name describes a declaration.
type Name struct {
	Text     string
	Kind     NameKind
	Declared source.Span // of the name in its declaration; zero if it is predeclared
	Type     *types.Type // of a value; for a TypeName the type itself; nil if there is none or it is unknown
	Detail   string      // a function's signature as written, or a constant's value
}

// A Use is one occurrence of a name.
type Use struct {
	Span source.Span
	Name
}

// A Scope lists the names that a block declares. Each is visible from its declaration on.
type Scope struct {
	Span  source.Span
	Names []Name
}

// A Selection lists the names that could stand at Span, after a dot.
type Selection struct {
	Span    source.Span
	Members []Name
}

func (r *Recorder) later(describe func(*checker)) { r.pending = append(r.pending, describe) }

// name notes the declaration of sym.
func (r *Recorder) name(sym *symbol) { r.use(sym.span, sym, nil) }

// use notes an occurrence of sym, whose value there, if not nil, may have a narrower type.
func (r *Recorder) use(span source.Span, sym *symbol, value typed.Expr) {
	if r == nil {
		return
	}
	r.later(func(c *checker) {
		name := c.describe(sym)
		if sym.local != nil && value != nil && !bad(value) {
			name.Type = value.Type()
		}
		r.Uses = append(r.Uses, Use{span, name})
	})
}

// part notes an occurrence of a field or variant of the type whole.
func (r *Recorder) part(name *syntax.Ident, whole, t *types.Type) {
	if r == nil {
		return
	}
	r.later(func(c *checker) {
		described := Name{Text: name.Name, Kind: FieldName, Type: t}
		for _, member := range c.describeMembers(whole) {
			if member.Text == name.Name {
				described = member
			}
		}
		r.Uses = append(r.Uses, Use{name.Span(), described})
	})
}

// scope notes the names from innermost back to, but not including, outer.
func (r *Recorder) scope(innermost, outer *symbol, span source.Span) {
	if r == nil || innermost == outer {
		return
	}
	r.later(func(c *checker) {
		scope := Scope{Span: span}
		for sym := innermost; sym != outer; sym = sym.outer {
			scope.Names = append(scope.Names, c.describe(sym))
		}
		r.Scopes = append(r.Scopes, scope)
	})
}

// selection notes that a member of x is named at span.
func (r *Recorder) selection(span source.Span, x typed.Expr) {
	if r == nil {
		return
	}
	r.later(func(c *checker) {
		var members []Name
		switch x := x.(type) {
		case *namespace:
			members = c.describeAll(exportedSymbols(x.module))
		case *typed.TypeValue:
			members = slices.DeleteFunc(c.describeMembers(x.Value), func(n Name) bool { return n.Kind == FieldName })
		default:
			t := x.Type()
			if t.Kind == types.KindPointer {
				t = t.Elem
			}
			members = c.describeMembers(t)
		}
		r.Selections = append(r.Selections, Selection{span, members})
	})
}

func (r *Recorder) finish(c *checker) {
	if r == nil {
		return
	}
	for _, describe := range r.pending {
		describe(c)
	}
	inLibrary := func(span source.Span) bool {
		m := c.moduleOf[c.Files.File(span.Start)]
		return m == nil || m.library
	}
	r.Uses = slices.DeleteFunc(r.Uses, func(u Use) bool { return inLibrary(u.Span) })
	r.Scopes = slices.DeleteFunc(r.Scopes, func(s Scope) bool { return inLibrary(s.Span) })
	r.Selections = slices.DeleteFunc(r.Selections, func(s Selection) bool { return inLibrary(s.Span) })
	r.pending, r.TopLevel = nil, map[*source.File][]Name{}
	for _, m := range c.modules {
		if !m.library {
			r.TopLevel[m.file] = c.describeAll(c.topLevelSymbols(m))
		}
	}
	c.Recorder = nil
}

func (c *checker) describeAll(symbols []*symbol) []Name {
	names := make([]Name, len(symbols))
	for i, sym := range symbols {
		names[i] = c.describe(sym)
	}
	return names
}

func (c *checker) describeMembers(t *types.Type) (names []Name) {
	if t.Kind == types.KindArray || t.Kind == types.KindVector {
		return []Name{{Text: "len", Kind: FieldName, Type: types.S64}}
	}
	n := c.nominals[t]
	for i, f := range t.Members() {
		name := Name{Text: f.Name, Kind: FieldName, Type: f.Type}
		if n != nil {
			name.Declared = n.fields[i].span
		}
		if t.Kind == types.KindEnum {
			name.Kind = VariantName
		}
		if f.Name != "" {
			names = append(names, name)
		} else if n != nil {
			names = append(names, c.describeMembers(f.Type)...)
		}
	}
	if n != nil {
		for _, name := range slices.Sorted(maps.Keys(n.members)) {
			names = append(names, c.describe(n.members[name]))
		}
	}
	return names
}

func (c *checker) describe(sym *symbol) Name {
	name := Name{Text: sym.name, Kind: ConstantName, Declared: sym.span}
	if sym.local != nil {
		name.Kind, name.Type = VariableName, sym.valueType()
		return name
	}
	if sym.pending != nil {
		c.describeWritten(&name, sym.pending)
	}
	switch x := sym.value.(type) {
	case nil, *builtin:
	case *function:
		name.Kind, name.Detail = FunctionName, c.signatureText(x.syntax)
		if x.plain != nil {
			name.Type = x.plain.fn.Type
		}
	case *family:
		name.Kind = TypeName
	case *namespace, *library:
		name.Kind = ModuleName
	case *typed.TypeValue:
		name.Kind, name.Type = TypeName, x.Value
	case *intLiteral:
		name.Type, name.Detail = c.defaultType(x), x.big().String()
	case *floatLiteral:
		name.Type, name.Detail = c.defaultType(x), spellConstant(float(types.F64, x.rounded(types.F64)))
	case *typed.Int, *typed.Float, *typed.String:
		name.Type, name.Detail = x.Type(), spellConstant(x)
	default:
		name.Type = x.Type()
	}
	return name
}

// describeWritten says what the text of a declaration shows, for one that nothing has resolved.
func (c *checker) describeWritten(name *Name, d *declaration) {
	if !d.constant {
		name.Kind = VariableName
		return
	}
	switch e := d.value.(type) {
	case *syntax.Func:
		name.Kind, name.Detail = FunctionName, c.signatureText(e)
	case *syntax.StructType, *syntax.EnumType:
		name.Kind = TypeName
	case *syntax.Import:
		name.Kind = ModuleName
	}
}

func (c *checker) signatureText(e *syntax.Func) string {
	params := make([]string, len(e.Params))
	for i, p := range e.Params {
		params[i] = c.Files.Text(p.Span())
	}
	text := "(" + strings.Join(params, ", ") + ")"
	if e.Result != nil {
		text += " -> " + c.Files.Text(e.Result.Span())
	}
	return text
}
