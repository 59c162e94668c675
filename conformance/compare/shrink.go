package compare

import (
	"context"
	"slices"
	"strings"

	"sx/frontend/diag"
	"sx/frontend/source"
	"sx/frontend/sx/syntax"
)

// Shrink makes sx source as short as it can before ctx ends, while it stays interesting. It knows
// only the syntax tree: it drops a node, or puts a constant or one of the node's parts in its place.
func Shrink(ctx context.Context, text string, interesting func(string) bool) string {
	s := shrinker{ctx, text, interesting}
	for {
		before := s.text
		// Whole statements go first, as each takes many expressions with it.
		for _, sweep := range []func(*node){s.dropStatements, s.dropStatements, s.simplify} {
			if root := parse(s.text); root != nil {
				sweep(root)
			}
		}
		if s.text == before {
			return s.text
		}
	}
}

// A shrinker visits outer nodes before inner ones, and the last first. So the uses of a name go
// before its declaration, and an edit leaves the nodes still to come where they were.
type shrinker struct {
	ctx         context.Context
	text        string
	interesting func(string) bool
}

// node is where a part of the syntax tree lies in the text.
type node struct {
	start, end  int
	isStatement bool
	parts       []*node
}

// replace makes an edit if it shortens the text and keeps it interesting.
func (s *shrinker) replace(start, end int, with string) bool {
	if len(with) >= end-start || s.ctx.Err() != nil {
		return false
	}
	edited := s.text[:start] + with + s.text[end:]
	if parse(edited) == nil || !s.interesting(edited) {
		return false
	}
	s.text = edited
	return true
}

// dropStatements takes twice as many at once after each success.
func (s *shrinker) dropStatements(n *node) {
	for left, run := len(n.parts), 1; left > 0; {
		first, last := n.parts[max(left-run, 0)], n.parts[left-1]
		switch {
		case first.isStatement && last.isStatement && s.drop(first.start, last.end):
			left, run = left-run, 2*run
		case run > 1:
			run = 1
		default:
			s.dropStatements(last)
			left--
		}
	}
}

// drop removes statements with their semicolon, and their line if nothing else is on it.
func (s *shrinker) drop(start, end int) bool {
	if strings.HasPrefix(s.text[end:], ";") {
		end++
	}
	if before := strings.TrimRight(s.text[:start], " "); strings.HasSuffix(before, "\n") && strings.HasPrefix(s.text[end:], "\n") {
		start, end = len(before), end+1
	}
	return s.replace(start, end, "")
}

func (s *shrinker) simplify(n *node) {
	if strings.HasPrefix(s.text[n.end:], ", ") && s.replace(n.start, n.end+len(", "), "") {
		return
	}
	var simpler []string
	if !n.isStatement {
		simpler = []string{"0", "1", "true"}
	}
	for _, part := range n.parts {
		for _, inner := range append([]*node{part}, part.parts...) {
			simpler = append(simpler, s.text[inner.start:inner.end])
		}
	}
	if slices.ContainsFunc(simpler, func(with string) bool { return s.replace(n.start, n.end, with) }) {
		return
	}
	for _, part := range slices.Backward(n.parts) {
		s.simplify(part)
	}
}

// parse returns the tree of text, or nil if it has errors.
func parse(text string) *node {
	file, err := source.NewSet().Add("candidate.sx", text)
	if err != nil {
		return nil
	}
	var problems diag.List
	tree := syntax.Parse(file, &problems)
	if problems.HasErrors() {
		return nil
	}
	origin := file.Span(0, 0).Start
	var convert func(n syntax.Node, inBlock bool) *node
	convert = func(n syntax.Node, inBlock bool) *node {
		_, isExpression := n.(syntax.Expr)
		_, isBlock := n.(*syntax.Block)
		converted := &node{start: int(n.Span().Start - origin), end: int(n.Span().End - origin), isStatement: inBlock || !isExpression}
		syntax.Inspect(n, func(part syntax.Node) bool {
			if part != n {
				converted.parts = append(converted.parts, convert(part, isBlock))
			}
			return part == n
		})
		return converted
	}
	return convert(tree, false)
}
