package check

import (
	"cmp"
	"math"

	"sx/frontend/source"
	"sx/frontend/sx/typed"
	"sx/frontend/sx/types"
	"sx/ir"
	"sx/ir/eval"
)

// Folding computes with typed constants as the running program would.
// It leaves alone a division by zero, which is an error only if it is reached.

func isComparison(op typed.Op) bool { return typed.Eq <= op && op <= typed.Ge }

func holds[T cmp.Ordered](op typed.Op, x, y T) bool {
	switch op {
	case typed.Eq:
		return x == y
	case typed.Ne:
		return x != y
	case typed.Lt:
		return x < y
	case typed.Le:
		return x <= y
	case typed.Gt:
		return x > y
	}
	return x >= y
}

// foldWords applies an operator from Add to Shr to integers of type t. A divisor is not zero.
func foldWords(op typed.Op, t *types.Type, x, y uint64) uint64 {
	n := t.Number()
	held := n.Type()
	if held == ir.I32 {
		x, y = types.S32.Wrap(x), types.S32.Wrap(y)
	}
	result, _ := eval.Scalar(n.Op(op.IR()), held, held, int64(x), int64(y))
	return t.Wrap(uint64(result))
}

func foldFloats(op typed.Op, x, y float64) float64 {
	switch op {
	case typed.Add:
		return x + y
	case typed.Sub:
		return x - y
	case typed.Mul:
		return x * y
	}
	return x / y
}

// operate builds x op y for operands that suit the operator, or computes it.
func (c *checker) operate(op typed.Op, x, y typed.Expr, at source.Pos) typed.Expr {
	if bad(x) || bad(y) {
		return invalid
	}
	if folded := c.fold(op, x, y); folded != nil {
		return folded
	}
	e := c.binaries.New()
	e.Node, e.Op, e.X, e.Y = node(x.Type(), at), op, x, y
	if isComparison(op) {
		e.T = types.Bool
	}
	return e
}

func (c *checker) fold(op typed.Op, x, y typed.Expr) typed.Expr {
	switch x := x.(type) {
	case *typed.Int:
		if op == typed.AndThen || op == typed.OrElse {
			if (x.Value != 0) == (op == typed.OrElse) {
				return x
			}
			return y
		}
		if y, ok := y.(*typed.Int); ok {
			return c.foldInts(op, x, y)
		}
	case *typed.Float:
		if y, ok := y.(*typed.Float); ok && isComparison(op) {
			return c.boolean(holds(op, x.Value, y.Value))
		} else if ok {
			return float(x.T, foldFloats(op, x.Value, y.Value))
		}
	case *typed.String:
		if y, ok := y.(*typed.String); ok {
			return c.boolean(holds(op, x.Value, y.Value))
		}
	case *typed.TypeValue:
		if y, ok := y.(*typed.TypeValue); ok {
			return c.boolean(holds(op, x.Value.ID, y.Value.ID))
		}
	}
	return nil
}

func (c *checker) foldInts(op typed.Op, x, y *typed.Int) typed.Expr {
	switch t := x.T.Numeric(); {
	case isComparison(op) && t.Signed:
		return c.boolean(holds(op, int64(x.Value), int64(y.Value)))
	case isComparison(op):
		return c.boolean(holds(op, x.Value, y.Value))
	case y.Value == 0 && (op == typed.Div || op == typed.Rem):
		return nil
	default:
		return c.integer(x.T, foldWords(op, t, x.Value, y.Value))
	}
}

// operateOn builds or computes Neg, Complement or Not.
func (c *checker) operateOn(op typed.Op, x typed.Expr) typed.Expr {
	switch x := x.(type) {
	case *typed.Int:
		if op == typed.Neg {
			return c.integer(x.T, x.T.Wrap(-x.Value))
		}
		return c.integer(x.T, x.T.Numeric().Wrap(^x.Value))
	case *typed.Float:
		return float(x.T, -x.Value)
	}
	if bad(x) {
		return invalid
	}
	return &typed.Unary{Node: node(x.Type(), x.Pos()), Op: op, X: x}
}

// renumber converts between scalars that are numbers underneath, or computes the conversion.
func (c *checker) renumber(x typed.Expr, to *types.Type) typed.Expr {
	from := x.Type()
	n, isConstant := x.(*typed.Int)
	f, isConstantFloat := x.(*typed.Float)
	switch {
	case from == to || bad(x):
		return x
	case isConstantFloat && to.Kind == types.KindFloat:
		return float(to, f.Value)
	case isConstantFloat:
		return c.integer(to, saturate(f.Value, to))
	case from.Kind == types.KindFloat && to.Kind == types.KindFloat:
		return converted(typed.FloatToFloat, x, to)
	case from.Kind == types.KindFloat:
		return converted(typed.FloatToInt, x, to)
	case isConstant && to.Kind == types.KindFloat:
		exact := intLiteral{magnitude: n.Value}
		if from.Signed {
			exact = *c.smallLiteral(int64(n.Value))
		}
		return float(to, exact.rounded(to))
	case to.Kind == types.KindFloat:
		return converted(typed.IntToFloat, x, to)
	case isConstant && to.Numeric().Kind == types.KindInt:
		return c.integer(to, to.Numeric().Wrap(n.Value))
	}
	return converted(typed.IntToInt, x, to)
}

// saturate truncates value to the range of the integer type t.
func saturate(value float64, t *types.Type) uint64 {
	switch {
	case math.IsNaN(value):
		return 0
	case value <= float64(t.Number().Min()):
		return uint64(t.Number().Min())
	case value >= float64(t.Number().Max()):
		return t.Number().Max()
	case value < 0:
		return uint64(int64(value))
	}
	return uint64(value)
}
