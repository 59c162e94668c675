package check

import (
	"fmt"
	"slices"
	"strings"

	"sx/frontend/maxon/syntax"
	"sx/frontend/maxon/typed"
)

// callExpression checks a call. Where an error would go is for its caller to settle.
func (b *body) callExpression(n *syntax.Node) *typed.Node {
	defer b.moveTo(n)()
	if name := n.X.Text; n.X.Kind == syntax.Name && (name == "panic" || name == "sizeof") && b.lookUp(b.in.file, syntax.Ident{Text: name}) == nil {
		if name == "sizeof" {
			return b.sizeOf(n)
		}
		if len(n.List) != 1 || n.List[0].Name.Text != "" {
			return b.fail(n.Span, "`panic` takes one string")
		}
		return b.node(typed.Panic, b.never, b.expect(n.List[0].X, b.text))
	}
	m := b.resolve(n.X, true)
	if m.functions == nil {
		return b.invoke(b.valueOf(m, n.X, nil), n)
	}
	fits := func(fn *function) bool { _, fault := arrange(fn, n); return fault == nil }
	candidates := filter(m.functions, fits)
	if candidates == nil {
		candidates = filter(m.shadowed, fits)
	}
	if candidates == nil {
		return b.reportShape(m.functions, n)
	}
	fn, args := b.overload(candidates, n)
	if fn == nil {
		return b.bad()
	}
	return b.apply(fn, m.receiver, args, n)
}

// misfit is why the arguments of a call do not suit a function, whatever their types.
type misfit struct {
	at      *syntax.Node
	message string
}

// arrange returns the parameter that each argument is for.
func arrange(fn *function, n *syntax.Node) (order []int, fault *misfit) {
	count := len(fn.params())
	for i, arg := range n.List {
		label, position := arg.Name.Text, i
		if label != "" {
			for position = 0; position < count && fn.label(position) != label; {
				position++
			}
		}
		switch {
		case i >= count:
			return nil, &misfit{arg, fmt.Sprintf("too many arguments: `%s` takes %d", fn.Name, count)}
		case label != "" && i == 0:
			return nil, &misfit{arg, "the first argument takes no label"}
		case label == "" && fn.label(i) != "":
			return nil, &misfit{arg, fmt.Sprintf("this argument needs a label, such as `%s:`", fn.label(i))}
		case position == count:
			return nil, &misfit{arg, fmt.Sprintf("`%s` takes no argument labelled `%s`", fn.Name, label)}
		case slices.Contains(order, position):
			return nil, &misfit{arg, fmt.Sprintf("`%s` is given twice", label)}
		}
		order = append(order, position)
	}
	for i := range count {
		if !slices.Contains(order, i) && !fn.hasDefault(i) {
			return nil, &misfit{n, fmt.Sprintf("an argument is missing from this call of `%s`", fn)}
		}
	}
	return order, nil
}

func (b *body) reportShape(functions []*function, n *syntax.Node) *typed.Node {
	reported := b.diagnostics.ErrorCount()
	b.checkForErrors(n.List)
	switch fn := functions[0]; {
	case b.diagnostics.ErrorCount() > reported:
	case fn.in.file.Library && fn.Name == "fromName" && len(n.List) > 1:
		b.errorf(n.Span, "`fromName` with a payload is not supported")
	case fn.Owner == b.text && strings.HasPrefix(fn.Name, "trim"):
		b.errorf(n.Span, "`%s` with a `CharacterSet` is not supported", fn.Name)
	case len(functions) == 1:
		_, fault := arrange(fn, n)
		b.errorf(fault.at.Span, "%s", fault.message)
	default:
		b.reportOverloads(n, "no `%s` takes these arguments", functions)
	}
	return b.bad()
}

// checkForErrors checks the arguments of a call that has failed, but for those that need a context.
func (b *body) checkForErrors(args []*syntax.Node) {
	for _, arg := range args {
		if arg.X.Kind != syntax.Closure {
			b.expression(arg.X, nil)
		}
	}
}

func (b *body) reportOverloads(n *syntax.Node, format string, functions []*function) {
	report := b.errorf(n.Span, format, functions[0].Name)
	for _, fn := range functions {
		report.Hint("there is `%s`", fn)
	}
}

// overload checks the arguments and picks the candidate that needs the least converting.
func (b *body) overload(candidates []*function, n *syntax.Node) (*function, []*typed.Node) {
	wanted := make([][]*typed.Type, len(n.List)) // by argument, then by candidate
	for _, fn := range candidates {
		order, _ := arrange(fn, n)
		for i, position := range order {
			wanted[i] = append(wanted[i], fn.params()[position].Type)
		}
	}
	var args []*typed.Node
	for i, arg := range n.List {
		args = append(args, b.value(arg.X, b.sharedHint(arg.X, wanted[i])))
	}
	if len(candidates) == 1 {
		return candidates[0], args
	}
	var best []*function
	least := impossible * (len(args) + 1)
	for k, fn := range candidates {
		total, viable := 0, true
		for i, arg := range args {
			cost := b.cost(arg.Type, wanted[i][k])
			total, viable = total+cost, viable && cost != impossible
		}
		if viable && total < least {
			best, least = nil, total
		}
		if viable && total == least {
			best = append(best, fn)
		}
	}
	switch {
	case slices.Contains(typesOf(args), b.invalid):
	case len(best) == 0:
		b.reportOverloads(n, "no `%s` takes arguments of these types", candidates)
	case len(best) > 1:
		b.reportOverloads(n, "this call of `%s` is ambiguous", best)
	default:
		return best[0], args
	}
	return nil, nil
}

// sharedHint is the type to hope for in an argument: the only one that its form could have, or nil.
func (b *body) sharedHint(arg *syntax.Node, wanted []*typed.Type) *typed.Type {
	if len(wanted) > 1 {
		wanted = filter(wanted, func(t *typed.Type) bool {
			switch arg.Kind {
			case syntax.Closure:
				return t.Kind == typed.Function && len(t.Args) == len(arg.Params)
			case syntax.Array:
				return b.isLibrary(t, "Array")
			case syntax.Tuple:
				return t.Kind == typed.Tuple && len(t.Args) == len(arg.List)
			}
			return true
		})
	}
	if wanted = slices.CompactFunc(slices.Clone(wanted), alike); len(wanted) == 1 {
		return wanted[0]
	}
	return nil
}

// changesReceiver are the methods of the library that cannot be called on a `let`.
var changesReceiver = strings.Fields(`push pop set insert upsert remove removeFirst removeLast append prepend
	clear reserve resize sort sortUnstable`)

func (b *body) apply(fn *function, receiver *typed.Node, args []*typed.Node, n *syntax.Node) *typed.Node {
	x := b.call(fn)
	if b.setsGlobal && fn.Owner == nil && !fn.in.file.Library {
		b.errorf(n.Span, "the initialiser of a global cannot call the free function `%s`", fn.Name).Hint("make it a static function of a type")
	}
	first := 0
	if fn.hasSelf {
		x.Args, x.Order, first = append(x.Args, receiver), append(x.Order, 0), 1
		if l := b.origins[receiver]; l != nil && l.keyword == "let" && !b.in.trusted && fn.in.file.Library && slices.Contains(changesReceiver, fn.Name) {
			b.errorf(n.Span, "`%s` changes `%s`, which is a `let`", fn.Name, l.name.Text).Hint("declare it with `var`")
		}
	}
	order, _ := arrange(fn, n)
	for i, position := range order {
		param := fn.params()[position]
		arg := b.convertArgument(args[i], param.Type, n.List[i].X.Span)
		if l := b.origins[arg]; l != nil {
			b.loans = append(b.loans, loan{param, l, n.List[i].X.Span})
		}
		x.Args, x.Order = append(x.Args, arg), append(x.Order, first+position)
	}
	for position := range fn.params() {
		if !slices.Contains(order, position) {
			x.Args, x.Order = append(x.Args, b.callFunc(b.defaultArgument(fn, position))), append(x.Order, first+position)
		}
	}
	return x
}

// invoke checks a call of a function value.
func (b *body) invoke(f *typed.Node, n *syntax.Node) *typed.Node {
	t := f.Type
	if t.Kind != typed.Function {
		b.checkForErrors(n.List)
		return b.fail(n.X.Span, "`%s` cannot be called: it is `%s`", b.source(n.X), t)
	}
	if len(n.List) != len(t.Args) {
		return b.fail(n.Span, "this function takes %s, not %d", plural(len(t.Args), "argument"), len(n.List))
	}
	x := b.node(typed.Invoke, t.Result, f)
	for i, arg := range n.List {
		if arg.Name.Text != "" {
			b.errorf(arg.Span, "the arguments of a function value take no labels")
		}
		x.Args = append(x.Args, b.convertArgument(b.value(arg.X, t.Args[i]), t.Args[i], arg.Span))
	}
	return x
}
