// Package lower builds the IR of an XE program whose types have been inferred. A value of one kind
// travels unboxed; the tests that a type leaves open, and all reference counting, are added here.
package lower

import (
	"strings"

	"sx/frontend"
	"sx/frontend/counted"
	"sx/frontend/xe/infer"
	"sx/frontend/xe/syntax"
	"sx/ir"
)

// lowerer builds one instance after another, as calls reach them.
type lowerer struct {
	frontend.Builder
	objects *counted.Emitter
	checked bool // indexes are checked against their range
	symbols map[*infer.Instance]ir.Sym
	waiting []*infer.Instance
	lists   map[string]ir.Sym // the constant ones, by their items' bytes

	instance *infer.Instance
	slots    []ir.Value // by Variable.ID
	owned    *counted.Owned
	loop     loopTargets
}

// Program adds the scripts and all that they call to the runtime's module. It returns a main
// function that runs them in order.
func Program(scripts []*infer.Instance, runtime frontend.Runtime, checked bool) ir.Sym {
	b := frontend.NewBuilder(runtime)
	l := &lowerer{
		Builder: b, objects: counted.NewEmitter(b.Builder, runtime), owned: counted.NewOwned(b.Builder), checked: checked,
		symbols: map[*infer.Instance]ir.Sym{}, lists: map[string]ir.Sym{},
	}
	start := scripts[len(scripts)-1].Function.Name.Span.Start
	main := l.Module.Declare(&ir.Symbol{Name: "main", Pos: ir.Pos(start), Sig: &ir.Signature{}})
	l.Start(main)
	l.CallRuntime("prepare_characters")
	for _, script := range scripts {
		l.Call(l.symbol(script))
	}
	l.objects.CheckObjects()
	l.Return()
	l.Finish()

	for i := 0; i < len(l.waiting); i++ {
		l.function(l.waiting[i])
	}
	return main
}

// symbol returns the function for an instance. It takes its arguments, and its caller owns the result.
func (l *lowerer) symbol(in *infer.Instance) ir.Sym {
	if l.symbols[in] == 0 {
		sig := &ir.Signature{Results: []ir.Type{representation(in.Result)}}
		var types []string
		for _, t := range in.Params {
			sig.Params, types = append(sig.Params, representation(t)), append(types, t.String())
		}
		name := in.Function.Name
		l.symbols[in] = l.Module.Declare(&ir.Symbol{
			Name: name.Text + "(" + strings.Join(types, ",") + ")", Pos: ir.Pos(name.Span.Start), Sig: sig,
		})
		l.waiting = append(l.waiting, in)
	}
	return l.symbols[in]
}

func (l *lowerer) function(in *infer.Instance) {
	l.instance, l.slots = in, make([]ir.Value, in.Function.VariableCount)
	for i, arg := range l.Start(l.symbols[in]) {
		l.declare(in.Function.Params[i], value{arg, in.Params[i], true})
	}
	if l.statements(in.Function.Body); l.Reachable() {
		l.leave(l.constant(0))
	}
	l.owned.Forget(0)
	l.Finish()
}

// leave returns an owned value from the function.
func (l *lowerer) leave(result value) { l.owned.Return(l.as(result, l.instance.Result)) }

// at makes e the place of the instructions and runtime errors that follow.
func (l *lowerer) at(e *syntax.Expr) { l.Pos = ir.Pos(e.Span.Start) }
