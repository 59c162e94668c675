package check

import (
	"slices"
	"strings"

	"sx/frontend/maxon/syntax"
	"sx/frontend/maxon/typed"
	"sx/frontend/source"
)

// function is a function whose signature is known.
type function struct {
	*typed.Func
	decl     *syntax.Decl // nil unless it has named parameters
	in       *context
	entity   *entity // nil unless it is written out
	hasSelf  bool
	defaults map[int]*typed.Func
	generate func(*body, []*typed.Node) *typed.Node // gives the result of a function that the checker writes
	versions []*function                            // of one with open parameters
	needed   bool
	blame    source.Span // where it was first needed

	rangedParams []*typed.Type // as they are written
	rangedResult *typed.Type
}

// params are the parameters after self.
func (fn *function) params() []*typed.Var {
	if fn.hasSelf {
		return fn.Params[1:]
	}
	return fn.Params
}

func (fn *function) paramTypes() (types []*typed.Type) {
	for _, param := range fn.params() {
		types = append(types, param.Type)
	}
	return types
}

// label is what a call must write before argument i; it is empty if nothing.
func (fn *function) label(i int) string {
	if i == 0 || fn.decl == nil || fn.in.file.Library && fn.Owner == nil {
		return ""
	}
	return fn.decl.Params[i].Name.Text
}

// isInternal reports whether fn is one that the library keeps to itself.
func (fn *function) isInternal() bool {
	return fn.entity != nil && fn.in.file.Library && fn.entity.Visibility == syntax.Module
}

func (fn *function) hasDefault(i int) bool { return fn.decl != nil && fn.decl.Params[i].Default != nil }

// sameSignature reports whether no call could tell two functions apart, but by a range.
func sameSignature(a, b *function) bool {
	if !allAlike(a.paramTypes(), b.paramTypes()) {
		return false
	}
	for i := range a.params() {
		if a.label(i) != b.label(i) {
			return false
		}
	}
	return true
}

func (fn *function) String() string {
	var params []string
	for i, t := range fn.paramTypes() {
		if fn.rangedParams != nil {
			t = fn.rangedParams[i]
		}
		if params = append(params, t.String()); fn.decl != nil {
			params[i] = fn.decl.Params[i].Name.Text + " " + params[i]
		}
	}
	text := fn.Name + "(" + strings.Join(params, ", ") + ")"
	if fn.decl != nil && fn.decl.Static {
		text = "static " + text
	}
	if fn.Result.HasValues() {
		text += " returns " + fn.Result.String()
	}
	if fn.Throws != nil {
		text += " throws " + fn.Throws.String()
	}
	return text
}

func (c *checker) functionOf(e *entity) *function {
	if e.function != nil {
		return e.function
	}
	fn := &function{
		Func: &typed.Func{Name: e.Name.Text, Pos: e.Name.Span.Start, Extern: e.Extern, Owner: e.in.self, Library: e.in.file.Library},
		decl: e.Decl, in: e.in, entity: e, hasSelf: e.in.self != nil && !e.Static,
	}
	if fn.hasSelf {
		fn.Params = append(fn.Params, &typed.Var{Name: "self", Type: e.in.self})
	}
	for _, param := range e.Params {
		t := c.parameterType(e, param)
		fn.Params, fn.rangedParams = append(fn.Params, &typed.Var{Name: param.Name.Text, Type: unranged(t)}), append(fn.rangedParams, t)
	}
	if fn.rangedResult = c.rangedTypeOf(e.in, e.Type); e.Type != nil && len(e.Type.Path) == 1 && e.in.params[e.Type.Path[0].Text] != nil {
		fn.rangedResult = unranged(fn.rangedResult) // a `uses` name is no alias, and a generic gives back what it was given
	}
	if fn.Result = unranged(fn.rangedResult); e.Throws != nil {
		fn.Throws = c.typeOf(e.in, e.Throws)
	}
	e.function = fn
	return fn
}

// generated returns the function of t that has a name, which generate writes when it is first called.
func (c *checker) generated(t *typed.Type, name string, result *typed.Type, params []*typed.Type, generate func(*body, []*typed.Node) *typed.Node) *function {
	about := c.about(t)
	if about.generated[name] == nil {
		fn := &function{Func: &typed.Func{Name: name, Result: result, Owner: t}, in: about.in, generate: generate}
		if fn.in == nil {
			fn.in = c.about(c.integer).in
		}
		for _, param := range params {
			fn.Params = append(fn.Params, &typed.Var{Type: param})
		}
		if about.generated == nil {
			about.generated = map[string]*function{}
		}
		about.generated[name] = fn
	}
	return about.generated[name]
}

// checkFunction checks a function that the user wrote, whether or not anything calls it.
func (c *checker) checkFunction(fn *function) {
	for i, param := range fn.decl.Params {
		sameName := func(other *syntax.Param) bool { return other.Name.Text == param.Name.Text }
		if param.Name.Text != "_" && slices.ContainsFunc(fn.decl.Params[:i], sameName) {
			c.errorf(param.Name.Span, "the parameter `%s` is declared twice", param.Name.Text)
		}
		if param.Default != nil {
			c.defaultArgument(fn, i)
		}
	}
	if t := fn.Throws; t != nil && (!c.isThrowable(t) || t.IsBox() && fn.decl.Body != nil) {
		c.errorf(fn.decl.Throws.Span, notThrowable, t)
	}
	if !fn.needed && fn.decl.Body != nil && !c.isOpen(fn) {
		fn.needed, fn.blame = true, fn.decl.Name.Span
		c.pending = append(c.pending, fn)
	}
}

// need sees to it that fn gets a body.
func (c *checker) need(fn *function, at source.Span) {
	if fn.needed || fn.Extern != "" || fn.Owner != nil && c.about(fn.Owner).abstract {
		return
	}
	fn.needed, fn.blame = true, c.blamed(at)
	if fn.in.trusted && fn.Throws != nil && !c.isThrowable(fn.Throws) { // a `uses` name may stand for any Error
		c.errorf(at, notThrowable, fn.Throws)
	}
	switch {
	case fn.hasSelf && fn.Owner.Kind == typed.Interface:
		c.addDispatcher(fn)
	case fn.generate != nil || fn.in.trusted:
		c.pendingLibrary = append(c.pendingLibrary, fn)
	case fn.decl.Body != nil:
		c.pending = append(c.pending, fn)
	}
}

func (c *checker) checkBody(fn *function) {
	c.blame = fn.blame
	b := c.newBody(fn)
	if fn.generate != nil {
		fn.Pos, b.at = fn.blame.Start, fn.blame
		fn.Body = b.giveBack(fn.generate(b, b.readAll(fn.Params)))
		return
	}
	if fn.hasSelf {
		b.locals = append(b.locals, &local{Var: fn.Params[0], role: selfRole, owner: b})
	}
	for i, param := range fn.params() {
		b.bind(param, fn.decl.Params[i].Name, parameterRole)
	}
	statements := b.block(fn.decl.Body)
	end := fn.decl.Body.Span
	end.Start = max(end.Start, end.End-source.Pos(len("end ''")+len(fn.Name)))
	if b.at = end; statements.Type != c.never {
		if fn.Result != c.void {
			c.errorf(fn.decl.Name.Span, "`%s` can reach its end without returning `%s`", fn.Name, fn.Result).
				Hint("every path must end in `return`, `throw` or `panic`")
		}
		statements = b.statements(statements, b.node(typed.Return, c.never))
	}
	fn.Body = b.withPresetFields(statements)
}

// giveBack returns x from the function.
func (b *body) giveBack(x *typed.Node) *typed.Node {
	if x.Type.HasValues() {
		return b.node(typed.Return, b.never, x)
	}
	return b.statements(x, b.node(typed.Return, b.never))
}

// define makes the function compute one expression: a default or an initialiser.
// Unless it has a result type already, it takes the expression's.
func (b *body) define(n *syntax.Node) {
	fn := b.fn
	var x *typed.Node
	if fn.Pos, b.at = n.Span.Start, n.Span; fn.Result != nil {
		x = b.expect(n, fn.Result)
	} else {
		x = b.value(n, nil)
	}
	fn.Result, fn.Body = x.Type, b.giveBack(x)
}

func (c *checker) defaultArgument(fn *function, i int) *typed.Func {
	if fn.defaults[i] == nil {
		if fn.defaults == nil {
			fn.defaults = map[int]*typed.Func{}
		}
		fn.defaults[i] = &typed.Func{Name: fn.Name + ".default", Result: fn.params()[i].Type}
		c.newBody(&function{Func: fn.defaults[i], in: fn.in}).define(fn.decl.Params[i].Default)
	}
	return fn.defaults[i]
}
