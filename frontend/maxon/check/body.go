package check

import (
	"sx/frontend/maxon/syntax"
	"sx/frontend/maxon/typed"
	"sx/frontend/source"
)

// body is the state of checking one function.
type body struct {
	*checker
	fn      *function
	in      *context
	outer   *body        // of a closure
	at      source.Span  // given to new nodes
	locals  []*local     // in scope, the newest last
	targets []*target    // the loops and matches around
	covered *coveredCall // by the innermost `try`, or nil
	catcher *catcher     // the try block around, or nil

	origins map[*typed.Node]*local // the variable that a node reads, if the program named it

	setsGlobal bool // the function is the initialiser of a top-level variable

	presets     map[*entity]*typed.Var // fields that a static function sets through self
	presetReads []presetRead
}

func (c *checker) newBody(fn *function) *body {
	return &body{checker: c, fn: fn, in: fn.in, at: source.Span{Start: fn.Pos, End: fn.Pos}, origins: map[*typed.Node]*local{}}
}

func (b *body) source(n *syntax.Node) string { return b.in.file.Source.Slice(n.Span) }

// moveTo gives new nodes the position of n, until its result is called.
func (b *body) moveTo(n *syntax.Node) func() {
	outer := b.at
	b.at = n.Span
	return func() { b.at = outer }
}
