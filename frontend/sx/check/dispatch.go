package check

import (
	"slices"

	"sx/frontend/source"
	"sx/frontend/sx/syntax"
	"sx/frontend/sx/typed"
	"sx/frontend/sx/types"
)

// In the arm of a match on a Type, a call with an argument `cast(type) value` becomes a chain of
// tests, with one copy of the call for each type that the program boxes and that selects the arm.
// A copy may box further types, so the chains grow until checking has nothing more to add.

// boxes is what a program puts into an Any.
type boxes struct {
	boxed      []*types.Type
	isBoxed    map[*types.Type]bool
	opened     int  // boxed[:opened] have had their fields boxed
	reflects   bool // field_value is applied to an Any, so the fields of any boxed type can be boxed
	dispatches []*dispatch
}

func (c *checker) noteBoxed(t *types.Type) {
	if c.isBoxed == nil {
		c.isBoxed = map[*types.Type]bool{}
	}
	if !c.isBoxed[t] && t != c.types.Any && t != types.Invalid {
		c.isBoxed[t], c.boxed = true, append(c.boxed, t)
	}
}

// noteFieldsBoxed notes what field_value can make of a t.
func (c *checker) noteFieldsBoxed(t *types.Type) {
	if hasLength(t) {
		c.noteBoxed(t.Elem)
		return
	}
	for _, f := range t.Members() {
		if f.Type != nil {
			c.noteBoxed(f.Type)
		}
	}
}

// categories are the names that a pattern has for kinds of types, which TypeKind spells alike.
var categories = map[string]types.Kind{
	"int": types.KindInt, "float": types.KindFloat, "bool": types.KindBool, "string": types.KindString,
	"struct": types.KindStruct, "enum": types.KindEnum, "vector": types.KindVector, "array": types.KindArray,
	"slice": types.KindSlice, "pointer": types.KindPointer, "type": types.KindType,
}

func isCategory(name string) bool { return name == "union" || categories[name] != types.KindInvalid }

func inCategory(t *types.Type, category string) bool {
	return t.Kind == categories[category] || category == "pointer" && t.IsPointer()
}

func (m *matching) categoryPattern(name *syntax.Ident) pattern {
	p := pattern{variant: -1, category: name.Name}
	m.claim(name.Name, name)
	if name.Name == "union" {
		p.test = m.fail(name.Span(), "`union` is not a category of types")
	} else if t, isConstant := m.subject.value.(*typed.TypeValue); isConstant {
		p.test = m.boolean(inCategory(t.Value, name.Name))
	} else {
		if m.kind == nil {
			m.kind = m.temporary(&m.before, m.callCore("kind_of", m.subject.span, m.subject.value))
		}
		variants := m.kind.Type().Members()
		index := slices.IndexFunc(variants, func(v types.Field) bool { return v.Name == name.Name })
		p.test = m.operate(typed.Eq, m.kind, m.integer(m.kind.Type(), uint64(variants[index].Value)), name.Span().Start)
	}
	return p
}

// A typeArm is an arm of a match on a Type that encloses the current expression.
type typeArm struct {
	matching *matching
	arm      *arm
	outer    *typeArm
	// Within one copy of a call, the text of a run-time type, and the type that it is.
	text  string
	bound *types.Type
}

// selects reports whether the match takes this arm for t.
func (ta *typeArm) selects(t *types.Type) bool {
	for _, a := range ta.matching.arms {
		for _, p := range a.patterns {
			if p.exact == t || p.category != "" && inCategory(t, p.category) {
				return a == ta.arm
			}
		}
	}
	return ta.arm == ta.matching.rest && t.Kind != types.KindUnion
}

// dispatchedType is the type that a cast stands for in the current copy of a call, or nil.
func (b *body) dispatchedType(e *syntax.Cast) *types.Type {
	for ta := b.typeArm; ta != nil; ta = ta.outer {
		if ta.bound != nil && ta.text == b.Files.Text(e.Type.Span()) {
			return ta.bound
		}
	}
	return nil
}

// runtimeCast finds a receiver or an argument that casts to a type not known until run time.
func (b *body) runtimeCast(callee syntax.Expr, args []syntax.Expr) *syntax.Cast {
	if b.typeArm == nil {
		return nil
	}
	if method, ok := callee.(*syntax.Selector); ok {
		args = append([]syntax.Expr{method.X}, args...)
	}
	for _, arg := range args {
		cast, ok := syntax.Unparen(arg).(*syntax.Cast)
		if ok && b.dispatchedType(cast) == nil && b.isRuntimeType(cast.Type) {
			return cast
		}
	}
	return nil
}

func (b *body) isRuntimeType(e syntax.Expr) bool {
	return b.stage(func() typed.Expr { return b.expr(e, nil) }).outside.exists()
}

// A dispatch is a call with a copy for each type, and the state that checking another copy needs.
type dispatch struct {
	body    *body
	env     env
	flow    facts
	arm     *typeArm
	text    string     // of the run-time type
	actual  typed.Expr // its value
	callee  syntax.Expr
	args    []syntax.Expr
	span    source.Span
	result  *types.Type
	rest    *typed.Expr // the end of the chain, where no copy has applied
	checked int         // boxed[:checked] have their copies
}

func (b *body) dispatch(cast *syntax.Cast, callee syntax.Expr, args []syntax.Expr, span source.Span, want *types.Type) typed.Expr {
	var s sequence
	d := &dispatch{body: b, env: b.env, flow: b.narrowed, callee: callee, args: args, span: span}
	d.text, d.actual = b.Files.Text(cast.Type.Span()), b.temporary(&s, b.coerce(cast.Type, types.Meta))
	d.arm = &typeArm{matching: b.typeArm.matching, arm: b.typeArm.arm, outer: b.typeArm}
	for ta := b.typeArm; ta != nil; ta = ta.outer {
		if b.Files.Text(ta.matching.subject.span) == d.text {
			d.arm.matching, d.arm.arm = ta.matching, ta.arm
			break
		}
	}
	for _, e := range append([]syntax.Expr{callee}, args...) {
		b.mention(e)
		b.narrowed = b.narrowed.surviving(e, source.NoPos) // the copies are checked too late to say so
	}
	b.noteUse(use{span: span}) // later copies add locals, so the call cannot move to another function
	if d.result = b.dispatchResult(callee, want); d.result == types.Invalid {
		return invalid
	}
	// The chain starts with a test that always fails, so that it has an end to grow at.
	missing := b.callCore("fail", span, b.string("cast to a type that the program never boxes"), location(span.Start))
	first := &typed.If{Node: node(d.result, span.Start), Cond: b.boolean(false), Then: missing, Else: missing}
	d.rest = &first.Else
	if b.dispatches = append(b.dispatches, d); b.fn != nil {
		b.fn.Revision++
	}
	return b.then(s, first)
}

// mention uses the variables in e, so that a closure captures them before its copies are checked.
func (b *body) mention(e syntax.Expr) {
	syntax.InspectFormats(e, func(n syntax.Node) bool {
		if name, ok := n.(*syntax.Ident); ok {
			if sym := b.inChain(name.Name); sym != nil && sym.local != nil {
				sym.used = true
				b.localOf(sym)
			}
		}
		return true
	})
}

// dispatchResult is the type that every copy's result converts to: the callee's own if that is the
// same for all, else the expected one, else Any.
func (b *body) dispatchResult(callee syntax.Expr, want *types.Type) *types.Type {
	if want == types.Void {
		return want
	}
	if name, ok := callee.(*syntax.Ident); ok {
		switch f := b.ident(name, nil).(type) {
		case *builtin:
			if f.name == "format" {
				return b.types.String
			}
		case *function:
			variables := inference{function: f, guesses: make([]guess, len(f.variables))}
			if result := f.syntax.Result; result == nil && !f.syntax.Arrow {
				return types.Void
			} else if result != nil && !variables.mentions(result, unbound) {
				return b.newBody(f.env).typeExpr(result)
			}
		}
	}
	if want == nil {
		return b.types.Any
	}
	return firm(want)
}

// extendDispatches adds the copies for newly boxed types, and reports whether there were any.
func (c *checker) extendDispatches() (grew bool) {
	for i := 0; i < len(c.dispatches); i++ {
		grew = c.dispatches[i].extend() || grew
	}
	return grew
}

func (d *dispatch) extend() (grew bool) {
	b := d.body
	if b.fn == nil || b.fn.Body == nil {
		return false // the body is still being checked
	}
	for ; b.reflects && b.opened < len(b.boxed); b.opened++ {
		b.noteFieldsBoxed(b.boxed[b.opened])
	}
	for d.checked < len(b.boxed) {
		t := b.boxed[d.checked]
		if d.checked++; d.arm.selects(t) && b.mayGenerate(d.span) {
			d.addCopy(t)
			grew = true
		}
	}
	return grew
}

func (d *dispatch) addCopy(t *types.Type) {
	b, bound := d.body, *d.arm
	bound.text, bound.bound = d.text, t
	env, narrowed, arm := b.env, b.narrowed, b.typeArm // a #run in one copy may ask for the next
	b.env, b.narrowed, b.typeArm = d.env, d.flow, &bound
	defer func() { b.env, b.narrowed, b.typeArm = env, narrowed, arm }()
	faults := b.faults()
	x := b.callExpr(d.callee, nil, d.args, d.span, d.result)
	if hasValue(d.result) {
		x = b.convert(x, d.result, d.span)
	} else {
		x = b.dropped(x, d.span)
	}
	link := &typed.If{Node: node(d.result, d.span.Start), Then: x, Else: *d.rest}
	link.Cond = b.operate(typed.Eq, d.actual, typeValue(t), d.span.Start)
	*d.rest, d.rest = link, &link.Else
	b.fn.Locals = b.locals
	b.fn.Revision++
	b.dependent.faulty = b.dependent.faulty || b.faults() > faults
}
