package check

import (
	"math"
	"slices"

	"sx/frontend/maxon/typed"
	"sx/frontend/source"
	"sx/ir"
	"sx/ir/eval"
)

// These make the nodes of the typed tree, at the position being checked.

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
