package check

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"sx/frontend/diag"
	"sx/frontend/source"
	"sx/frontend/sx/syntax"
	"sx/frontend/sx/typed"
	"sx/frontend/sx/types"
)

// invalid stands for any expression that has been reported.
var invalid typed.Expr = &typed.Undefined{Node: typed.Node{T: types.Invalid}}

func bad(x typed.Expr) bool { return x.Type() == types.Invalid }

// An origin is the use of a generic function or type that led to one of its instances.
type origin struct {
	name      string
	site      source.Span
	library   bool // the site is in the library
	blamed    bool // for an error in the library; further ones are the same mistake
	outer     *origin
	depth     int // the number of origins around this one
	typeDepth int // how deeply its arguments nest
}

// maxNotes is how many steps of a long chain of instances, calls or declarations an error shows.
const maxNotes = 8

// report adds an error that does not depend on generic arguments.
func (c *checker) report(span source.Span, format string, args ...any) *diag.Diagnostic {
	d := diag.Errorf(span, format, args...)
	if c.isUnparsed(span.Start) {
		c.echoes++
	} else {
		c.Diagnostics.Add(d)
	}
	return d
}

// errorf adds an error, with the chain of uses that led into generic code. An error in the
// library's generic code is the user's to fix, so it is placed at the user's call.
func (b *body) errorf(span source.Span, format string, args ...any) *diag.Diagnostic {
	from := b.origin
	if b.module.library {
		for from != nil && from.library {
			from = from.outer
		}
	}
	var d *diag.Diagnostic
	if b.module.library && from != nil {
		if from.blamed {
			b.echoes++
			return new(diag.Diagnostic)
		}
		from.blamed = true
		d = b.report(from.site, "cannot use `%s`: %s", from.name, fmt.Sprintf(format, args...))
		d.Note(span, "the library needs that here")
		from = from.outer
	} else {
		d, from = b.report(span, format, args...), b.origin
	}
	for ; from != nil; from = from.outer {
		if len(d.Notes) < maxNotes || from.outer == nil {
			d.Note(from.site, "in `%s`, needed here", from.name)
		}
	}
	return d
}

// fail reports an error and returns the expression that stands for it.
func (b *body) fail(span source.Span, format string, args ...any) typed.Expr {
	b.errorf(span, format, args...)
	return invalid
}

func (b *body) warnf(span source.Span, format string, args ...any) *diag.Diagnostic {
	d := diag.Warningf(span, format, args...)
	if !b.isUnparsed(span.Start) && !b.module.library {
		b.Diagnostics.Add(d)
	}
	return d
}

func (c *checker) redeclared(name string, span, earlier source.Span) {
	if !c.isUnparsed(earlier.Start) {
		c.report(span, "`%s` is declared twice", name).Note(earlier, "the first declaration is here")
	}
}

// undeclared reports a name that is not in scope, unless code with an error may have held it.
func (b *body) undeclared(name *syntax.Ident, want *types.Type) typed.Expr {
	modules := b.module.reachable(true)
	if b.incomplete || b.mayBeLost(name.Name) || slices.ContainsFunc(modules, func(m *module) bool { return m.incomplete }) {
		return invalid
	}
	d := b.errorf(name.Span(), "`%s` is not declared", name.Name)
	if explainPrivate(d, modules, name.Name) {
		return invalid
	}
	if hint := b.likelyMeaning(name.Name, want); hint != "" {
		d.Hint("%s", hint)
	} else {
		d.Suggest(name.Name, b.namesInScope())
	}
	return invalid
}

func explainPrivate(d *diag.Diagnostic, modules []*module, name string) bool {
	for _, m := range modules {
		if sym := m.names[name]; sym != nil && !sym.library {
			d.Note(sym.span, "this `%s` is private to its file", name)
			return true
		}
	}
	return false
}

// reportCycle reports that sym, which is in progress, is needed again.
func (c *checker) reportCycle(sym *symbol) {
	c.reportRing(c.resolving[max(slices.Index(c.resolving, sym), 0):], "`%s` depends on itself")
}

// reportRing reports declarations of which each needs the next, and the last the first.
// It starts at the earliest, so that the report is the same wherever the ring was entered.
func (c *checker) reportRing(ring []*symbol, format string) *diag.Diagnostic {
	first := slices.Index(ring, slices.MinFunc(ring, func(x, y *symbol) int { return cmp.Compare(x.span.Start, y.span.Start) }))
	ring = slices.Concat(ring[first:], ring[:first])
	d := c.report(ring[0].span, format, ring[0].name)
	for i, sym := range ring[:min(len(ring), maxNotes)] {
		if len(ring) > 1 {
			d.Note(sym.span, "`%s` needs `%s`", sym.name, ring[(i+1)%len(ring)].name)
		}
	}
	return d
}

// text quotes the user's code in a hint, if it is short enough to help.
func (c *checker) text(span source.Span) string {
	const longest = 40
	if text := c.Files.Text(span); len(text) <= longest && !strings.Contains(text, "\n") {
		return text
	}
	return "…"
}

func quoted(names []string) []string {
	list := make([]string, len(names))
	for i, name := range names {
		list[i] = "`" + name + "`"
	}
	return list
}

// listed joins names as a sentence does.
func listed(names []string) string {
	if len(names) > maxNotes {
		names = append(names[:maxNotes:maxNotes], fmt.Sprintf("%d more", len(names)-maxNotes))
	}
	if last := len(names) - 1; last > 0 {
		return strings.Join(names[:last], ", ") + " and " + names[last]
	}
	return strings.Join(names, "")
}
