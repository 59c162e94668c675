package check

import (
	"math"
	"slices"
	"strconv"

	"sx/frontend/maxon/syntax"
	"sx/frontend/maxon/typed"
	"sx/frontend/source"
	"sx/ir"
	"sx/ir/eval"
)

// body is the state of checking one function. This file has its ways of making nodes.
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

func plural(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return strconv.Itoa(n) + " " + noun
}

func (b *body) node(kind typed.Kind, t *typed.Type, args ...*typed.Node) *typed.Node {
	return &typed.Node{Kind: kind, Type: t, Args: args, Pos: b.at.Start}
}

// bad stands for an expression whose error has been reported.
func (b *body) bad() *typed.Node { return b.constant(b.invalid, 0) }

func (b *body) fail(span source.Span, format string, args ...any) *typed.Node {
	b.errorf(span, format, args...)
	return b.bad()
}

func (b *body) constant(t *typed.Type, bits int64) *typed.Node {
	x := b.node(typed.Const, t)
	x.Int = bits
	return x
}

func (b *body) intConstant(n int64) *typed.Node { return b.constant(b.integer, n) }

func (b *body) floatConstant(x float64) *typed.Node {
	return b.constant(b.float, int64(math.Float64bits(x)))
}

func floatOf(x *typed.Node) float64 { return math.Float64frombits(uint64(x.Int)) }

func (b *body) textConstant(text string) *typed.Node {
	x := b.node(typed.Text, b.text)
	x.Text = text
	return x
}

func (b *body) read(v *typed.Var) *typed.Node {
	x := b.node(typed.Local, v.Type)
	x.Var = v
	return x
}

func (b *body) readAll(vars []*typed.Var) (reads []*typed.Node) {
	for _, v := range vars {
		reads = append(reads, b.read(v))
	}
	return reads
}

func (b *body) field(object *typed.Node, index int, t *typed.Type) *typed.Node {
	x := b.node(typed.Field, t, object)
	x.Int = int64(index)
	return x
}

func (b *body) declaration(v *typed.Var, value ...*typed.Node) *typed.Node {
	x := b.node(typed.Declare, b.void, value...)
	x.Var = v
	return x
}

// temporary returns the declaration of a nameless variable that holds x, and a node that reads it.
func (b *body) temporary(x *typed.Node) (declare, read *typed.Node) {
	v := &typed.Var{Type: x.Type}
	return b.declaration(v, x), b.read(v)
}

func (b *body) assignment(place, x *typed.Node) *typed.Node {
	if place.Kind == typed.Local {
		place.Var.Assigned = true
	}
	return b.node(typed.Assign, b.void, place, x)
}

// sequence has the value of its last step.
func (b *body) sequence(steps ...*typed.Node) *typed.Node {
	return b.node(typed.Sequence, steps[len(steps)-1].Type, steps...)
}

// statements has no value, and control gets past it if it gets past every step.
func (b *body) statements(steps ...*typed.Node) *typed.Node {
	if slices.ContainsFunc(steps, func(step *typed.Node) bool { return step.Type == b.never }) {
		return b.node(typed.Sequence, b.never, steps...)
	}
	return b.node(typed.Sequence, b.void, steps...)
}

// retype gives x a type that is held in the same way, or with Void discards it.
func (b *body) retype(x *typed.Node, t *typed.Type) *typed.Node {
	if x.Kind == typed.Const && t.HasValues() {
		return b.constant(t, x.Int)
	}
	return b.node(typed.Sequence, t, x)
}

// joined is the type of a choice between branches that each give t or do not finish.
func (b *body) joined(t *typed.Type, branches ...*typed.Node) *typed.Type {
	if slices.ContainsFunc(branches, func(x *typed.Node) bool { return x.Type != b.never }) {
		return t
	}
	return b.never
}

func (b *body) choose(t *typed.Type, condition, yes, no *typed.Node) *typed.Node {
	if condition.Kind == typed.Const && yes.Kind == typed.Const && no.Kind == typed.Const {
		return [2]*typed.Node{no, yes}[condition.Int&1]
	}
	return b.node(typed.If, b.joined(t, yes, no), condition, yes, no)
}

func (b *body) both(x, y *typed.Node) *typed.Node {
	return b.choose(b.boolean, x, y, b.constant(b.boolean, 0))
}

func (b *body) either(x, y *typed.Node) *typed.Node {
	return b.choose(b.boolean, x, b.constant(b.boolean, 1), y)
}

func (b *body) negation(x *typed.Node) *typed.Node {
	return b.binary(ir.Xor, x, b.constant(b.boolean, 1))
}

func addArm(choice, arm *typed.Node, values ...int64) {
	choice.Args, choice.Arms = append(choice.Args, arm), append(choice.Arms, typed.Arm{Values: values})
}

// labelled is code that a Leave can cut short.
func (b *body) labelled(label *typed.Label, inside *typed.Node) *typed.Node {
	x := b.node(typed.Block, inside.Type, inside)
	if x.Label = label; label.Used {
		x.Type = b.void
	}
	return x
}

func (b *body) leave(label *typed.Label) *typed.Node {
	x := b.node(typed.Leave, b.never)
	x.Label, label.Used = label, true
	return x
}

func (b *body) leaveUnless(condition *typed.Node, label *typed.Label) *typed.Node {
	return b.choose(b.void, condition, b.statements(), b.leave(label))
}

func (b *body) require(condition *typed.Node, message string) *typed.Node {
	x := b.node(typed.Require, b.void, condition)
	x.Text = message
	return x
}

func (b *body) unary(op ir.Op, t *typed.Type, x *typed.Node) *typed.Node {
	return b.operation(typed.Unary, op, t, x)
}

func (b *body) binary(op ir.Op, x, y *typed.Node) *typed.Node {
	if op.IsComparison() {
		return b.operation(typed.Binary, op, b.boolean, x, y)
	}
	return b.operation(typed.Binary, op, x.Type, x, y)
}

// operation folds what it can, so that a global made of literals is a constant.
func (b *body) operation(kind typed.Kind, op ir.Op, t *typed.Type, args ...*typed.Node) *typed.Node {
	first, last := args[0], args[len(args)-1]
	if first.Type.Kind == typed.Float && op < ir.SToF {
		op = ir.Number{Float: true}.Op(op)
	}
	if first.Kind == typed.Const && last.Kind == typed.Const && t.HasValues() && first.Type.HasValues() {
		if bits, ok := eval.Scalar(op, t.Held(), first.Type.Held(), first.Int, last.Int); ok {
			return b.constant(t, bits)
		}
	}
	x := b.node(kind, t, args...)
	x.Op = op
	return x
}

// call makes a call whose arguments, self included, are in order and alike to its parameters.
func (b *body) call(fn *function, args ...*typed.Node) *typed.Node {
	b.checkDispatchable(fn)
	b.need(fn, b.at)
	for i, arg := range args {
		b.mix(arg.Type, fn.Params[i].Type)
	}
	return b.callFunc(fn.Func, args...)
}

func (b *body) callFunc(fn *typed.Func, args ...*typed.Node) *typed.Node {
	x := b.node(typed.Call, fn.Result, args...)
	x.Func = fn
	return x
}

// send calls the method of x that takes these arguments, with no conversion.
func (b *body) send(x *typed.Node, name string, args ...*typed.Node) *typed.Node {
	return b.callExactly(x.Type, name, false, append([]*typed.Node{x}, args...))
}

func (b *body) sendStatic(t *typed.Type, name string, args ...*typed.Node) *typed.Node {
	return b.callExactly(t, name, true, args)
}

func (b *body) callExactly(t *typed.Type, name string, static bool, args []*typed.Node) *typed.Node {
	types := typesOf(args)
	if t == b.invalid || slices.Contains(types, b.invalid) {
		return b.bad()
	}
	if !static {
		types = types[1:]
	}
	fn := b.method(t, name, static, types...)
	if fn == nil {
		return b.fail(b.at, "`%s` has no `%s` that can be used here", t, name)
	}
	return b.call(fn, args...)
}

// ask is send for a method that the language calls by itself, and which must therefore give a result and not throw.
func (b *body) ask(result *typed.Type, x *typed.Node, name string, args ...*typed.Node) *typed.Node {
	answer := b.send(x, name, args...)
	if answer.Type != b.invalid && (!alike(answer.Type, result) || answer.Func.Throws != nil) {
		return b.fail(b.at, "the `%s` of `%s` must return `%s` and not throw, to be used here", name, x.Type, result)
	}
	return b.convert(answer, result, b.at)
}

func typesOf(nodes []*typed.Node) (types []*typed.Type) {
	for _, x := range nodes {
		types = append(types, x.Type)
	}
	return types
}
