package lower

import (
	"slices"

	"sx/frontend"
	"sx/frontend/esque/typed"
	"sx/ir"
	"sx/ir/eval"
)

// value is the result of a term. A tensor is either in memory, at v, or a recipe for its elements.
// Operations on elements combine recipes, and only what consumes one runs a loop: that is fusion.
// A recipe cannot fail or print, so that nobody can tell when it runs.
type value struct {
	v ir.Value

	element func(index ir.Value) ir.Value // builds the element at an index into the flattened tensor
	vector  func(index ir.Value) ir.Value // builds as many as fill a vector; may be nil
	cost    int                           // the operations that one element takes
}

// maxCost is where a recipe is run into memory instead. A variable that is used twice doubles
// the cost of what uses it, so without a limit a chain of them would grow exponentially.
const maxCost = 24

func (l *lowerer) element(t typed.Type, v value, index ir.Value) ir.Value {
	if v.element != nil {
		return v.element(index)
	}
	return l.LoadNumber(t.Elem().Number, l.Element(v.v, index, t.Elem().Size()), 0)
}

func (v value) hasVectors() bool { return v.element == nil || v.vector != nil }

func (l *lowerer) vector(t typed.Type, v value, index ir.Value) ir.Value {
	if v.element != nil {
		return v.vector(index)
	}
	return l.Load(t.Elem().Vector(), l.Element(v.v, index, t.Elem().Size()), 0)
}

// inMemory returns the address of a tensor: dst, unless that is 0.
func (l *lowerer) inMemory(t typed.Type, v value, dst ir.Value) ir.Value {
	if v.element == nil {
		if dst == 0 || dst == v.v {
			return v.v
		}
		l.Copy(dst, v.v, l.Long(t.Size()))
		return dst
	}
	dst = l.roomUnless(dst, t)
	s, done := t.Elem(), int64(0)
	if lanes := int64(s.Vector().Lanes()); v.vector != nil {
		done = t.Count() / lanes * lanes
		l.stride(0, done, lanes, func(i ir.Value) { l.Store(l.Element(dst, i, s.Size()), 0, v.vector(i)) })
	}
	l.stride(done, t.Count(), 1, func(i ir.Value) { l.StoreNumber(s.Number, l.Element(dst, i, s.Size()), 0, v.element(i)) })
	return dst
}

// stride runs body for every step-th index from start up to end, which a whole number of steps reach.
func (l *lowerer) stride(start, end, step int64, body func(index ir.Value)) {
	switch turns := (end - start) / step; turns {
	case 0:
	case 1:
		body(l.Long(start))
	default:
		l.For(l.Long(0), l.Long(turns), func(turn ir.Value) { body(l.plus(l.times(turn, step), start)) })
	}
}

func (l *lowerer) plus(index ir.Value, n int64) ir.Value {
	if known, ok := l.IntValue(index); ok {
		return l.Long(known + n)
	}
	return l.BinaryInt(ir.Add, index, n)
}

func (l *lowerer) times(index ir.Value, n int64) ir.Value {
	if known, ok := l.IntValue(index); ok {
		return l.Long(known * n)
	}
	return l.BinaryInt(ir.Mul, index, n)
}

// elementwise is arithmetic or a conversion, of scalars or of tensors.
func (l *lowerer) elementwise(t *typed.Term, args []value, dst ir.Value) value {
	operands, to := t.Args[0].Type, t.Type.Elem()
	from := operands.Elem()
	onScalars := func(x [2]ir.Value) ir.Value {
		if t.Kind == typed.Cast {
			return l.Cast(x[0], from.Number, to.Number)
		}
		return l.arithmetic(t, x[0], x[1])
	}
	gather := func(part func(value) ir.Value) (x [2]ir.Value) {
		for i, arg := range args {
			x[i] = part(arg)
		}
		return x
	}
	if !t.Type.IsTensor() {
		return value{v: onScalars(gather(func(arg value) ir.Value { return arg.v }))}
	}

	result := value{cost: 1, element: func(i ir.Value) ir.Value {
		return onScalars(gather(func(arg value) ir.Value { return l.element(operands, arg, i) }))
	}}
	op := from.Op(t.Op)
	if t.Kind == typed.Cast && from.Number == typed.I32.Number && to.Number == typed.F32.Number {
		op = ir.SToF
	}
	if op.Supports(to.Vector()) && !slices.ContainsFunc(args, func(arg value) bool { return !arg.hasVectors() }) {
		result.vector = func(i ir.Value) ir.Value {
			x := gather(func(arg value) ir.Value { return l.vector(operands, arg, i) })
			return l.Emit(ir.Inst{Op: op, Type: to.Vector(), Args: [3]ir.Value{x[0], x[1]}})
		}
	}
	for _, arg := range args {
		result.cost += arg.cost
	}
	if result.cost > maxCost || frontend.CanFail(t.Op, from.Number) {
		return value{v: l.inMemory(t.Type, result, dst)}
	}
	return result
}

func (l *lowerer) countUp(first int64) value {
	var lanes eval.Bytes
	for lane := range ir.I32x4.Lanes() {
		lanes = eval.WithLane(ir.I32x4, lanes, lane, int64(lane))
	}
	element := func(i ir.Value) ir.Value { return l.Resize(l.plus(i, first), ir.I32, true) }
	return value{cost: 1, element: element, vector: func(i ir.Value) ir.Value {
		return l.Binary(ir.Add, l.Convert(ir.Splat, ir.I32x4, element(i)), l.VectorConst(ir.I32x4, lanes))
	}}
}

func (l *lowerer) tabulate(t *typed.Term, dst ir.Value) value {
	element := t.Type.Inner(1)
	cost := quietCost(t.F.Body)
	switch {
	case cost <= maxCost && !t.F.Params[0].Used:
		x := l.held(t.F.Body, 0)
		splat := l.Convert(ir.Splat, element.Elem().Vector(), x)
		return value{element: func(ir.Value) ir.Value { return x }, vector: func(ir.Value) ir.Value { return splat }}
	case cost <= maxCost:
		recipe := l.tabulated(t)
		recipe.cost = cost
		return recipe
	case !element.IsTensor():
		return value{v: l.inMemory(t.Type, l.tabulated(t), dst)}
	}
	dst = l.roomUnless(dst, t.Type)
	l.repeat(l.Long(t.Type.Dims[0]), func(i ir.Value) {
		l.invoke(t.F, l.Element(dst, i, element.Size()), l.Resize(i, ir.I32, true))
	})
	return value{v: dst}
}

// tabulated is the recipe for a tabulate of scalars. It is only as quiet as its lambda.
func (l *lowerer) tabulated(t *typed.Term) value {
	return value{element: func(i ir.Value) ir.Value {
		mark := l.markScratch()
		defer l.releaseScratch(mark)
		return l.invoke(t.F, 0, l.Resize(i, ir.I32, true))
	}}
}

// quietCost counts the operations of a term on scalars. It is above maxCost for any term that
// could fail, print, loop or call.
func quietCost(t *typed.Term) int {
	switch t.Kind {
	case typed.Constant, typed.Read, typed.Let, typed.Sequence, typed.If, typed.Arithmetic, typed.Cast, typed.Compare:
		if t.Type.IsTensor() || t.Kind == typed.Arithmetic && frontend.CanFail(t.Op, t.Type.Elem().Number) {
			break
		}
		cost := min(len(t.Args), 1)
		for _, arg := range t.Args {
			if cost += quietCost(arg); cost > maxCost {
				break
			}
		}
		return cost
	}
	return maxCost + 1
}
