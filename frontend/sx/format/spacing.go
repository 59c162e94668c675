package format

import (
	"strings"

	"sx/frontend/sx/syntax"
)

// planSpacing marks the tokens that follow their neighbour directly. All others get one space.
func (l *layout) planSpacing() {
	for i := 1; i < len(l.tokens); i++ {
		l.tokens[i].tight = alwaysTight(l.tokens[i-1].Text, l.tokens[i].Text)
	}
	syntax.Inspect(l.tree, l.spaceNode)
	for i := 1; i < len(l.tokens); i++ {
		if wouldFuse(&l.tokens[i-1], &l.tokens[i]) {
			l.tokens[i].tight = false
		}
	}
}

// alwaysTight covers the tokens that mean one thing wherever they are.
func alwaysTight(left, right string) bool {
	switch left {
	case "(", "[", ".", "?.", "..", "..=", "$":
		return true
	case "{":
		return right == "}"
	}
	return right == ":" || endsPhrase(right)
}

func endsPhrase(text string) bool { return text == "," || text == ";" || text == ")" || text == "]" }

// wouldFuse reports whether two tokens need the space between them to stay two, as in `- - -x`.
func wouldFuse(left, right *token) bool {
	if left.Span.End == right.Span.Start || right.Text == "" {
		return false
	}
	next := right.Text[0]
	return strings.IndexByte("-?:.", next) >= 0 && left.Text[len(left.Text)-1] == next
}

func (l *layout) spaceNode(n syntax.Node) bool {
	switch n := n.(type) {
	case *syntax.Unary:
		if l.tokens[l.first(n)].Class == syntax.Punctuation {
			l.prefix(n, n.X)
		}
	case *syntax.PointerType:
		l.prefix(n, n.Elem)
	case *syntax.OptionalType:
		l.prefix(n, n.Elem)
	case *syntax.SliceType:
		l.prefix(n, n.Elem)
	case *syntax.ArrayType:
		l.tokens[l.first(n.Elem)].tight = true
	case *syntax.Cast, *syntax.Predicate:
		l.tokens[l.first(n)+1].tight = true
	case *syntax.FuncType:
		if n.Closure {
			l.tokens[l.first(n)+1].tight = true
		}
	case *syntax.Call:
		l.suffix(n.Callee)
	case *syntax.Index:
		l.suffix(n.X)
	case *syntax.Slice:
		l.suffix(n.X)
		l.suffix(n.Low)
	case *syntax.Range:
		l.suffix(n.Low)
	case *syntax.Selector:
		l.suffix(n.X)
	case *syntax.Deref:
		l.suffix(n.X)
	case *syntax.Unwrap:
		l.suffix(n.X)
	case *syntax.StructLit:
		l.suffix(n.Type)
	case *syntax.ArrayLit:
		l.suffix(n.Type)
	case *syntax.Decl:
		if n.Const && n.Type != nil { // the second colon of `N: u8 : 1` stands for an `=`
			l.tokens[l.last(n.Type)+1].tight = false
		}
	}
	return true
}

// prefix closes up n as far as the start of its operand.
func (l *layout) prefix(n, operand syntax.Node) {
	for i := l.first(operand); i > l.first(n); i-- {
		l.tokens[i].tight = true
	}
}

// suffix attaches the next token to an operand, if there is one.
func (l *layout) suffix(operand syntax.Expr) {
	if operand != nil {
		l.tokens[l.last(operand)+1].tight = true
	}
}
