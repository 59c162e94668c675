package format

import "sx/frontend/sx/syntax"

// A placement says whether a token starts a line, and how far it is indented if it does.
type placement struct {
	wish wish
	role role
	// owner is the token whose line this one is indented from: the start of the construct,
	// which for `if a and⏎b {` is not the line of the brace.
	owner int
}

// A wish overrides the author's choice of a line break before a token.
type wish uint8

const (
	asWritten wish = iota
	ownLine
	sameLine
)

type role uint8

const (
	continuation role = iota // one level inside the line on which its item starts
	item                     // starts a statement, member or element, one level inside its owner
	frame                    // a bracket or an `else`, level with its owner
)

// topLevel owns the items of a file.
const topLevel = -1

func (l *layout) planLines() {
	for i := range l.tokens {
		if t := &l.tokens[i]; t.closes() {
			t.placement = placement{role: frame, owner: t.partner}
		}
	}
	l.items(l.tree.Decls, topLevel, true)
	l.tokens[len(l.tokens)-1].placement = placement{ownLine, item, topLevel}
	syntax.Inspect(l.tree, l.placeNode)
}

func (l *layout) placeNode(n syntax.Node) bool {
	switch n := n.(type) {
	case *syntax.Block:
		l.braced(n, n.Stmts)
	case *syntax.StructType:
		l.attach(n, n)
		l.braced(n, n.Members)
	case *syntax.EnumType:
		l.attach(n, n)
		l.braced(n, n.Members)
	case *syntax.Match:
		l.attach(n, n)
		l.braced(n, n.Arms)
	case *syntax.Arm:
		if len(n.Body) > 0 {
			start := l.first(n.Body[0])
			l.items(n.Body, l.first(n), l.spansLines(start-1, start))
		}
	case *syntax.If:
		l.attachBlock(n, n.Then)
		l.attachBlock(n, n.Else)
		if n.Else != nil {
			l.placeElse(n)
		}
	case *syntax.While:
		l.attach(n, n.Body)
	case *syntax.For:
		l.attach(n, n.Body)
	case *syntax.Push:
		l.attach(n, n.Body)
	case *syntax.Func:
		l.attachBlock(n, n.Body)
	}
	return true
}

// placeElse joins an `else` to a brace that ends a block of several lines. Any other may start a line,
// and is level with an `if` that starts a statement or follows such an `else`.
func (l *layout) placeElse(n *syntax.If) {
	start, word := l.first(n), &l.tokens[l.first(n.Else)-1]
	switch {
	case !n.Inline && l.spansLines(l.first(n.Then), l.last(n.Then)):
		word.placement = placement{sameLine, frame, start}
	case l.tokens[start].role == item, l.tokens[start-1].Text == "else" && l.tokens[start-1].role == frame:
		word.placement = placement{asWritten, frame, start}
	}
}

// attach keeps the braces that end body on the line of their header.
func (l *layout) attach(header, body syntax.Node) {
	closer := &l.tokens[l.last(body)]
	closer.owner = l.first(header)
	if closer.partner != closer.owner {
		l.tokens[closer.partner].placement = placement{sameLine, frame, closer.owner}
	}
}

func (l *layout) attachBlock(header, body syntax.Node) {
	if _, ok := body.(*syntax.Block); ok {
		l.attach(header, body)
	}
}

// braced lays out the braces that end n: all on one line, or with a line for each item.
func (l *layout) braced(n syntax.Node, items []syntax.Stmt) {
	end := l.last(n)
	closer := &l.tokens[end]
	tall := l.spansLines(closer.partner, end)
	if tall {
		closer.wish = ownLine
	}
	l.items(items, closer.owner, tall)
}

func (l *layout) items(items []syntax.Stmt, owner int, tall bool) {
	place := placement{asWritten, item, owner}
	if tall {
		place.wish = ownLine
	}
	for _, s := range items {
		l.tokens[l.first(s)].placement = place
		if choice, ok := s.(*syntax.Conditional); ok {
			l.items(choice.Then, owner, tall)
			l.items(choice.Else, owner, tall)
			if choice.ElsePos != 0 {
				l.tokens[l.at(choice.ElsePos)].placement = place
			}
			l.tokens[l.last(s)].placement = place
		}
	}
}

// spansLines reports whether the author put two tokens on different lines.
func (l *layout) spansLines(from, to int) bool {
	f := l.tree.Source
	return f.Line(l.tokens[from].Span.Start) != f.Line(l.tokens[to].Span.Start)
}
