// Package format lays sx source out in the one standard style. It changes only the blanks between
// tokens: it adds and removes no token, and never wraps or joins the lines of an expression.
// Reading and writing files is the caller's job.
//
// The tree says what each token needs (spacing.go, lines.go), and one walk over the tokens and
// comments writes them (printer.go).
package format

import (
	"errors"
	"reflect"
	"slices"
	"sort"
	"strings"

	"sx/frontend/diag"
	"sx/frontend/source"
	"sx/frontend/sx/syntax"
)

// ErrSyntax is the result for a file whose syntax errors have been added to the diagnostics.
var ErrSyntax = errors.New("it has syntax errors")

// File returns the formatted text of f. The parser heeds some line breaks, so the text is parsed
// again, and handed out only if it has the same tokens in the same tree.
func File(f *source.File, diagnostics *diag.List) (string, error) {
	before := parse(f, diagnostics)
	if before == nil {
		return "", ErrSyntax
	}
	before.planSpacing()
	before.planLines()
	text := before.print()
	if text != f.Text {
		again, err := source.NewSet().Add(f.Name, text)
		if err != nil {
			return "", err
		}
		if after := parse(again, new(diag.List)); after == nil || !before.sameCode(after) {
			return "", errors.New("the standard layout would change its meaning; please report this with the source")
		}
	}
	// Reading a file takes one CR from before each LF, so one that is part of a string needs another.
	return strings.ReplaceAll(text, "\r\n", "\r\r\n"), nil
}

// A layout is a parsed file and the plan for each of its tokens, which are known by their indexes.
type layout struct {
	tree   *syntax.File
	tokens []token
}

type token struct {
	syntax.Word
	partner int  // of a bracket: the one that matches it
	tight   bool // no space comes before it
	placement
}

// parse returns nil for a file with syntax errors.
func parse(f *source.File, diagnostics *diag.List) *layout {
	before := diagnostics.ErrorCount()
	l := &layout{tree: syntax.Parse(f, diagnostics)}
	if diagnostics.ErrorCount() > before {
		return nil
	}
	words := syntax.Words(f)
	l.tokens = make([]token, len(words))
	var open []int
	for i, word := range words {
		t := &l.tokens[i]
		t.Word = word
		if t.opens() {
			open = append(open, i)
		} else if t.closes() {
			t.partner, open = open[len(open)-1], open[:len(open)-1]
			l.tokens[t.partner].partner = i
		}
	}
	return l
}

func (t *token) opens() bool  { return t.Text == "(" || t.Text == "[" || t.Text == "{" }
func (t *token) closes() bool { return t.Text == ")" || t.Text == "]" || t.Text == "}" }

// at returns the token that holds p, or else the next one.
func (l *layout) at(p source.Pos) int {
	return sort.Search(len(l.tokens)-1, func(i int) bool { return l.tokens[i].Span.End > p })
}

func (l *layout) first(n syntax.Node) int { return l.at(n.Span().Start) }
func (l *layout) last(n syntax.Node) int  { return l.at(n.Span().End - 1) }

func (l *layout) sameCode(other *layout) bool {
	return slices.EqualFunc(l.tokens, other.tokens, func(a, b token) bool { return a.Text == b.Text }) &&
		slices.Equal(l.outline(), other.outline())
}

// An extent is a node reduced to its kind and its tokens.
type extent struct {
	kind        reflect.Type
	first, last int
}

func (l *layout) outline() (nodes []extent) {
	for _, item := range l.tree.Decls {
		syntax.Inspect(item, func(n syntax.Node) bool {
			nodes = append(nodes, extent{reflect.TypeOf(n), l.first(n), l.last(n)})
			return true
		})
	}
	return nodes
}
