package check

import (
	"maps"
	"slices"

	"sx/frontend/diag"
	"sx/frontend/source"
	"sx/frontend/xe/syntax"
)

const anyCount = -1

var builtins = map[string]struct {
	op    syntax.Op
	arity int
	usage string
}{
	"print":   {syntax.Print, anyCount, ""},
	"input":   {syntax.Input, 1, `input("prompt")`},
	"length":  {syntax.Length, 1, "length(value)"},
	"type":    {syntax.TypeOf, 1, "type(value)"},
	"convert": {syntax.Convert, 2, `convert(value, "number")`},
}

// resolver binds the names of one function, in source order.
type resolver struct {
	*module
	diagnostics *diag.List
	function    *syntax.Function
	outer       map[string]*syntax.Variable // the top-level variables, which a function cannot see

	inScope []binding
	byName  map[string]*syntax.Variable
	ended   map[string]*syntax.Variable // the last of each name whose block is over
	loops   int
}

type binding struct{ variable, shadowed *syntax.Variable }

func resolve(m *module, diagnostics *diag.List) {
	one := func(f *syntax.Function, outer map[string]*syntax.Variable) *resolver {
		r := &resolver{
			module: m, diagnostics: diagnostics, function: f, outer: outer,
			byName: map[string]*syntax.Variable{}, ended: map[string]*syntax.Variable{},
		}
		r.parameters()
		r.statements(f.Body)
		return r
	}
	topLevel := one(m.tree.Script, nil).byName
	for _, f := range m.tree.Functions {
		if !f.Broken {
			one(f, topLevel)
		}
	}
}

func (r *resolver) parameters() {
	for _, param := range r.function.Params {
		if r.byName[param.Text] != nil {
			r.diagnostics.Errorf(param.Span, "parameter '%s' is already defined", param.Text)
		}
		r.declare(param)
	}
}

func (r *resolver) declare(v *syntax.Variable) {
	v.ID, v.Slot = r.function.VariableCount, len(r.inScope)
	r.function.VariableCount++
	r.inScope = append(r.inScope, binding{v, r.byName[v.Text]})
	r.byName[v.Text] = v
}

// block resolves statements in a scope of their own, which starts with first unless that is nil.
func (r *resolver) block(first *syntax.Variable, body []syntax.Stmt) {
	start := len(r.inScope)
	if first != nil {
		r.declare(first)
	}
	r.statements(body)
	for _, b := range slices.Backward(r.inScope[start:]) {
		name := b.variable.Text
		r.byName[name], r.ended[name] = b.shadowed, b.variable
		if b.shadowed == nil {
			delete(r.byName, name)
		}
	}
	r.inScope = r.inScope[:start]
}

func (r *resolver) statements(body []syntax.Stmt) {
	for _, s := range body {
		r.statement(s)
	}
}

func (r *resolver) statement(s syntax.Stmt) {
	switch s := s.(type) {
	case *syntax.Assign:
		r.expr(s.Value)
		if s.Variable = r.byName[s.Name.Text]; s.Variable == nil {
			s.Variable, s.Declares = &syntax.Variable{Name: s.Name}, true
			r.declare(s.Variable)
		}
	case *syntax.Evaluate:
		r.expr(s.Value)
	case *syntax.Return:
		if r.function == r.tree.Script {
			r.diagnostics.Errorf(s.Keyword, "return can only be used inside a function")
		}
		r.expr(s.Value)
	case *syntax.Jump:
		if r.loops == 0 {
			r.diagnostics.Errorf(s.Keyword.Span, "%s can only be used inside a loop", s.Keyword.Text)
		}
	case *syntax.If:
		for _, arm := range s.Arms {
			r.expr(arm.Condition)
			r.block(nil, arm.Body)
		}
		r.block(nil, s.Else)
	case *syntax.Loop:
		r.expr(s.Subject)
		r.loops++
		r.block(s.Variable, s.Body)
		r.loops--
	}
}

func (r *resolver) expr(e *syntax.Expr) {
	e.ID = r.function.ExprCount
	r.function.ExprCount++
	switch e.Op {
	case syntax.Read:
		if e.Variable = r.byName[e.Text]; e.Variable == nil {
			r.undefinedVariable(e.Text, e.Span)
		}
	case syntax.Call:
		r.call(e)
	}
	for _, operand := range e.Operands {
		r.expr(operand)
	}
}

func (r *resolver) undefinedVariable(name string, at source.Span) {
	d := r.diagnostics.Errorf(at, "undefined variable '%s'", name)
	_, isBuiltin := builtins[name]
	switch {
	case r.ended[name] != nil:
		d.Note(r.ended[name].Span, "this '%s' lasts only to the end of its block", name).
			Hint("assign it before that block")
	case r.outer[name] != nil:
		d.Note(r.outer[name].Span, "a function cannot see this top-level variable").Hint("pass it as an argument")
	case isBuiltin || r.visible[name] != nil:
		d.Hint("a function is not a value; call it, as in `%s(…)`", name)
	case r.isWorthSuggesting():
		d.Suggest(name, append(slices.Collect(maps.Keys(r.byName)), "true", "false"))
	}
}

// isWorthSuggesting keeps a file of many names and many mistakes from taking quadratic time.
func (r *resolver) isWorthSuggesting() bool { return r.diagnostics.ErrorCount() <= 2*diag.MaxShown }

func (r *resolver) call(e *syntax.Expr) {
	if builtin, ok := builtins[e.Text]; ok {
		if e.Op = builtin.op; builtin.arity != anyCount && builtin.arity != len(e.Operands) {
			r.wrongCount(e, builtin.arity).Hint("call it as `%s`", builtin.usage)
		}
		return
	}
	switch e.Callee = r.visible[e.Text]; {
	case e.Callee == nil:
		if !r.partial {
			r.undefinedFunction(e.Text, e.Span)
		}
	case !e.Callee.Broken && len(e.Callee.Params) != len(e.Operands):
		r.wrongCount(e, len(e.Callee.Params)).Note(e.Callee.Name.Span, "'%s' is defined here", e.Text)
	}
}

// foreignNames are what other languages call the things that XE's built-ins do.
var foreignNames = map[string]string{
	"len": "length(value)", "str": `convert(value, "text")`, "bool": `convert(value, "boolean")`,
	"int": `convert(value, "number")`, "float": `convert(value, "number")`,
}

func (r *resolver) undefinedFunction(name string, at source.Span) {
	d := r.diagnostics.Errorf(at, "undefined function '%s'", name)
	switch {
	case r.byName[name] != nil:
		d.Note(r.byName[name].Span, "this '%s' is a variable, which cannot be called", name)
	case foreignNames[name] != "":
		d.Hint("did you mean `%s`?", foreignNames[name])
	case r.isWorthSuggesting():
		d.Suggest(name, slices.AppendSeq(slices.Collect(maps.Keys(r.visible)), maps.Keys(builtins)))
	}
}

func (r *resolver) wrongCount(call *syntax.Expr, want int) *diag.Diagnostic {
	return r.diagnostics.Errorf(call.Span, "function '%s' expects %s, got %d", call.Text, diag.Count(want, "argument"), len(call.Operands))
}
