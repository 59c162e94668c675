package lower

import (
	"sx/frontend/xe/infer"
	"sx/frontend/xe/syntax"
	"sx/ir"
)

// expr evaluates e to a value of its inferred type. If that is borrowed, it comes from static data
// or from the variable that e reads or indexes.
func (l *lowerer) expr(e *syntax.Expr) value {
	l.at(e)
	v, t := l.operation(e), l.instance.TypeOf(e)
	if t == infer.Never {
		l.Unreachable()
	}
	return l.retyped(v, t)
}

func (l *lowerer) operation(e *syntax.Expr) value {
	switch e.Op {
	case syntax.NumberLiteral:
		return l.constant(e.Number)
	case syntax.BooleanLiteral:
		return boolean(l.Bool(e.IsTrue()))
	case syntax.TextLiteral:
		return l.staticText(e.Text)
	case syntax.ListLiteral:
		return l.list(e)
	case syntax.Read:
		return l.load(e.Variable)
	case syntax.Call:
		return l.invoke(e)
	case syntax.Index:
		return l.index(e)
	case syntax.Add:
		return l.add(e)
	case syntax.LogicalAnd, syntax.LogicalOr:
		return l.logic(e)
	}
	operands := l.borrowAll(e)
	result := l.primitive(e, operands)
	l.release(operands...)
	return result
}

// primitive computes what needs its operands only while it runs.
func (l *lowerer) primitive(e *syntax.Expr, x []value) value {
	switch e.Op {
	case syntax.Negate:
		return number(l.Unary(ir.FNeg, l.expect(x[0], infer.Number, "unary '-'").bits))
	case syntax.LogicalNot:
		return boolean(l.not(l.truth(x[0])))
	case syntax.Equal:
		return boolean(l.equal(x[0], x[1]))
	case syntax.NotEqual:
		return boolean(l.not(l.equal(x[0], x[1])))
	case syntax.Print:
		return l.print(x)
	case syntax.Input:
		return ownedText(l.CallRuntime("read_answer", l.box(x[0]), l.Location()))
	case syntax.Length:
		return number(l.Convert(ir.SToF, ir.F64, l.length(l.expect(x[0], infer.Counted, "length()"))))
	case syntax.TypeOf:
		return l.typeName(x[0])
	case syntax.Convert:
		return l.convert(e, x[0], x[1])
	}
	user := "operator '" + e.Text + "'"
	a := l.expect(x[0], infer.Number, user)
	b := l.expect(x[1], infer.Number, user)
	return l.arithmetic(e.Op, a.bits, b.bits)
}

func (l *lowerer) arithmetic(op syntax.Op, a, b ir.Value) value {
	switch op {
	case syntax.Subtract:
		return number(l.Binary(ir.FSub, a, b))
	case syntax.Multiply:
		return number(l.Binary(ir.FMul, a, b))
	case syntax.Divide:
		l.Require(l.truth(number(b)), "division by zero")
		return number(l.Binary(ir.FDiv, a, b))
	case syntax.Modulo:
		return number(l.CallRuntime("modulo", a, b, l.Location()))
	case syntax.Less:
		return boolean(l.Binary(ir.FLt, a, b))
	case syntax.LessOrEqual:
		return boolean(l.Binary(ir.FLe, a, b))
	case syntax.Greater:
		return boolean(l.Binary(ir.FLt, b, a))
	case syntax.GreaterOrEqual:
		return boolean(l.Binary(ir.FLe, b, a))
	}
	panic("xe: an operator is not lowered")
}

func (l *lowerer) invoke(e *syntax.Expr) value {
	operands, callee := l.takeAll(e.Operands), l.instance.Callee(e)
	if callee == nil {
		return value{bits: l.Zero(ir.I64), typ: infer.Never}
	}
	l.at(e)
	args := make([]ir.Value, len(operands))
	for i, operand := range operands {
		args[i] = l.as(operand, callee.Params[i])
	}
	return value{l.Call(l.symbol(callee), args...)[0], callee.Result, true}
}

func (l *lowerer) print(args []value) value {
	if len(args) == 0 {
		args = []value{l.staticText("")}
	}
	for i, arg := range args {
		end := ' '
		if i == len(args)-1 {
			end = '\n'
		}
		l.CallRuntime("print_argument", l.box(arg), l.Int(ir.I32, int64(end)))
	}
	return l.constant(0)
}

func (l *lowerer) typeName(v value) value {
	name := l.staticText("list")
	for _, kind := range []infer.Type{infer.Text, infer.Boolean, infer.Number} {
		name.bits = l.Select(l.is(v, kind), l.staticText(kind.String()).bits, name.bits)
	}
	return name
}

// convert is given its target by inference, if that is a literal.
func (l *lowerer) convert(e *syntax.Expr, v, target value) value {
	switch t := l.instance.TypeOf(e); t {
	case infer.Number:
		if v.typ == t {
			return v
		}
		return number(l.CallRuntime("convert_to_number", l.box(v), l.Location()))
	case infer.Boolean:
		return boolean(l.truth(v))
	case infer.Text:
		return ownedText(l.CallRuntime("printed", l.box(v)))
	}
	return value{l.CallRuntime("convert_value", l.box(v), l.box(target), l.Location()), infer.Any, true}
}
