package check

import (
	"sx/frontend/sx/syntax"
	"sx/frontend/sx/typed"
	"sx/frontend/sx/types"
)

// What a context expects reaches into an expression, to type the parts that have no type of their own:
// `.red`, `xx n`, `1 << n`, `n * 0.5`, a generic call on literals. It must never change what an
// operation means. So an operand is not narrowed to the type of the one beside it, nor made a float.

// expected is the type that a literal should take to become a value of type want, or nil.
func expected(want *types.Type) *types.Type {
	want = firm(want)
	for want != nil && want.Kind == types.KindOptional {
		want = want.Elem
	}
	if want == nil || want.Kind == types.KindAny || !hasValue(want) {
		return nil
	}
	return want
}

// expectedKind is expected if that is of the given kind, else nil.
func expectedKind(want *types.Type, kind types.Kind) *types.Type {
	if want = expected(want); want != nil && want.Kind == kind {
		return want
	}
	return nil
}

// ofOperand is what to expect of an operand, where want is expected of the result or stands beside it.
// In `x: f64 = n / max(1, 2)` the call must still give an integer.
func ofOperand(want *types.Type) *types.Type {
	switch want {
	case types.F32:
		return types.F32IfFloat
	case types.F64:
		return types.F64IfFloat
	}
	return want
}

func sparesIntegers(want *types.Type) bool {
	return want == types.F32IfFloat || want == types.F64IfFloat
}

// firm undoes ofOperand.
func firm(want *types.Type) *types.Type {
	if sparesIntegers(want) {
		return want.Elem
	}
	return want
}

// hintFrom is what the other operand says about the type of e, where want is expected of the result.
func hintFrom(o operator, other typed.Expr, e syntax.Expr, want *types.Type) *types.Type {
	if v, ok := other.(*variantName); ok {
		return v.enum
	}
	t := other.Type()
	if t.Kind == types.KindOptional && t.Elem.Kind == types.KindInt {
		t = t.Elem
	}
	switch _, isList := syntax.Unparen(e).(*syntax.ArrayLit); {
	case t.Kind == types.KindUntyped || !hasValue(t) || t.Kind == types.KindTuple && !o.token.IsComparison():
		return want
	case t.Kind == types.KindVector && !isList:
		return t.Elem
	case !t.IsNumber() || isAutoCast(e):
		return t
	case want != nil && want.IsNumber() && widens(t, want) && (want.Kind == types.KindInt || !o.isBitwise()):
		return want
	case t.Kind == types.KindFloat || o.isBitwise() || t == want || t == types.U64 || t == types.S64:
		return t
	case openness(e, deepestOpenness) == number:
		return t
	}
	return types.S64 // neither `byte < 1 << n` nor `byte < square(20)` may be computed in a byte
}

func isAutoCast(e syntax.Expr) bool {
	unary, ok := syntax.Unparen(e).(*syntax.Unary)
	return ok && unary.Op == syntax.AutoCast
}

// needsContext reports whether e takes its type from what is expected of it.
// Such an operand is checked after the one beside it.
func needsContext(e syntax.Expr) bool { return openness(e, deepestOpenness) == open }

// How far the text of an expression leaves its type to the context.
const (
	closed = iota
	number // a literal, which adapts whenever it is checked
	open
)

// deepestOpenness keeps a long sum from being walked once for each of its terms.
const deepestOpenness = 16

func openness(e syntax.Expr, depth int) int {
	switch e := syntax.Unparen(e).(type) {
	case *syntax.IntLit, *syntax.FloatLit:
		return number
	case *syntax.EnumLit, *syntax.Tuple, *syntax.Undefined:
		return open
	case *syntax.StructLit:
		if e.Type == nil {
			return open
		}
	case *syntax.ArrayLit:
		if e.Type == nil {
			return open
		}
	case *syntax.Call:
		if _, isVariant := e.Callee.(*syntax.EnumLit); isVariant {
			return open
		}
	case *syntax.Unary:
		if e.Op == syntax.AutoCast {
			return open
		} else if e.Op == syntax.Sub || e.Op == syntax.BitNot {
			return openness(e.X, depth)
		}
	case *syntax.Binary:
		return binaryOpenness(e, depth-1)
	}
	return closed
}

func binaryOpenness(e *syntax.Binary, depth int) int {
	if depth == 0 || e.Op < syntax.Add || e.Op > syntax.Shr {
		return closed
	}
	right := openness(e.Y, depth)
	if isShift := e.Op == syntax.Shl || e.Op == syntax.Shr; isShift && right != number {
		right = open // `1 << n` has the type that is expected of it
	}
	if right == closed {
		return closed
	}
	if left := openness(e.X, depth); left != closed {
		return max(left, right)
	}
	return closed
}
