package syntax

import "sx/frontend/source"

// A Piece is a part of a format string: text, or a hole for a value.
type Piece struct {
	Span source.Span
	Text string // with escapes and doubled braces decoded; empty for a hole
	Hole bool
	X    Expr  // of `{X}`; nil for `{}`, which takes the next argument
	Spec *Spec // nil if the hole has no specifier
}

// A Spec is the `[0][width][.precision][kind]` after the colon of a hole.
type Spec struct {
	Span      source.Span
	Zero      bool
	Width     int
	Precision int  // -1 if there is none
	Kind      byte // 'd', 'x', 'X', 'b', 'o', or 0 if there is none
}
