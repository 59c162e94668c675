package check

import (
	"slices"

	"sx/frontend/maxon/syntax"
	"sx/frontend/maxon/typed"
)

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
// No value has an open type: the argument's own type must say how that is bound.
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
	if wanted = slices.Compact(slices.Clone(wanted)); len(wanted) == 1 && !b.about(wanted[0]).open {
		return wanted[0]
	}
	return nil
}
