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
	if fn != nil && b.isOpen(fn) {
		fn = b.bindOpen(fn, args, n)
	}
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
		if l := b.origins[receiver]; l != nil && l.role == letRole && !b.in.trusted && fn.in.file.Library && slices.Contains(changesReceiver, fn.Name) {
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
