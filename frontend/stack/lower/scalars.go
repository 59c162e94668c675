package lower

import (
	"sx/frontend/stack/typed"
	"sx/ir"
)

// inF64 is a function of the runtime, on floats of either width.
func inF64(name string) emitter {
	return func(o *operation) []ir.Value { return one(o.CallInF64(name, o.In[0].Type.Number, o.values(o.In)...)) }
}

func unary(op ir.Op) emitter {
	return func(o *operation) []ir.Value { return one(o.Unary(op, o.scalar(0))) }
}

func arithmetic(op ir.Op) emitter {
	return func(o *operation) []ir.Value {
		n, y := o.In[0].Type.Number, ir.Value(0)
		if len(o.In) > 1 {
			y = o.scalar(1)
		}
		return one(o.Calculate(op, n, o.scalar(0), y))
	}
}

func (o *operation) power() []ir.Value {
	n := o.In[0].Type.Number
	if n.Float {
		return inF64("float_power")(o)
	}
	if n.Signed {
		o.Require(o.Binary(ir.LeS, o.Long(0), o.wide(1)), "negative exponent")
	}
	return one(o.Cast(o.CallRuntime("integer_power", o.allWide()...), ir.Number{Bits: 64}, n))
}

// ordering compares the operands with the given numbers.
func ordering(op ir.Op, left, right int) emitter {
	return func(o *operation) []ir.Value {
		t, x, y := o.In[0].Type, o.scalar(left), o.scalar(right)
		if t.Kind == typed.String {
			return one(o.BinaryInt(op, o.CallRuntime("compare_texts", x, y), 0))
		}
		return one(o.Arithmetic(op, t.Number, x, y))
	}
}

func equality(wanted bool) emitter {
	return func(o *operation) []ir.Value {
		equal := o.equal(o.In[0].Type, o.value(o.In[0]), o.value(o.In[1]))
		if !wanted {
			equal = o.BinaryInt(ir.Eq, equal, 0)
		}
		return one(equal)
	}
}

// logic combines two conditions, or one with false.
func logic(op ir.Op) emitter {
	return func(o *operation) []ir.Value {
		y := o.Bool(false)
		if len(o.In) > 1 {
			y = o.truth(o.In[1])
		}
		return one(o.Binary(op, o.truth(o.In[0]), y))
	}
}

// extreme gives the second operand if the one numbered less is below the one numbered more.
func extreme(less, more int) emitter {
	return func(o *operation) []ir.Value {
		below := o.Arithmetic(ir.LtS, o.In[0].Type.Number, o.scalar(less), o.scalar(more))
		return one(o.Select(below, o.scalar(1), o.scalar(0)))
	}
}

func (o *operation) abs() []ir.Value {
	n, x := o.In[0].Type.Number, o.scalar(0)
	if n.Float {
		return one(o.Unary(ir.FAbs, x))
	}
	return one(o.Select(o.Arithmetic(ir.LtS, n, x, o.Zero(n.Type())), o.Arithmetic(ir.Neg, n, x, 0), x))
}

func (o *operation) convert() []ir.Value {
	n := o.Out[0].Type.Number
	if from := o.In[0].Type; from.Kind != typed.String {
		return one(o.Cast(o.scalar(0), from.Number, n))
	}
	if n.Float {
		return one(o.CallRuntime("text_to_"+o.Out[0].Type.Name, o.scalar(0), o.Location()))
	}
	wide := o.CallRuntime("text_to_integer", o.scalar(0), o.Long(-n.Min()), o.Long(int64(n.Max())), o.Location())
	return one(o.Resize(wide, n.Type(), false))
}

func (o *operation) assert() []ir.Value {
	o.Require(o.truth(o.In[0]), "assertion failed")
	return nil
}
