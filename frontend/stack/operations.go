package stack

import (
	"slices"

	"sx/ir"
)

// operation is the step of a word, being lowered.
type operation struct {
	*lowerer
	*step
}

type emitter = func(*operation) []ir.Value

func (o *operation) scalar(i int) ir.Value { return o.value(o.in[i])[0] }

// wide is an integer operand as an I64, and any other as it is.
func (o *operation) wide(i int) ir.Value {
	if t := o.in[i].typ; t.isInteger() {
		return o.Resize(o.scalar(i), ir.I64, t.Signed)
	}
	return o.scalar(i)
}

func (o *operation) allWide() (args []ir.Value) {
	for i := range o.in {
		args = append(args, o.wide(i))
	}
	return args
}

// calling is a word that is a function of the runtime; failing is one that also takes a location.
func calling(name string) emitter {
	return func(o *operation) []ir.Value { return one(o.CallRuntime(name, o.allWide()...)) }
}

func failing(name string) emitter {
	return func(o *operation) []ir.Value { return one(o.CallRuntime(name, append(o.allWide(), o.Location())...)) }
}

// inF64 calls a function of the runtime on floats of either width.
func (o *operation) inF64(name string) ir.Value {
	return o.CallInF64(name, o.in[0].typ.Number, o.values(o.in)...)
}

func arithmetic(op ir.Op) emitter {
	return func(o *operation) []ir.Value {
		n, y := o.in[0].typ.Number, ir.Value(0)
		if len(o.in) > 1 {
			y = o.scalar(1)
		}
		return one(o.Calculate(op, n, o.scalar(0), y))
	}
}

func (o *operation) power() []ir.Value {
	n := o.in[0].typ.Number
	if n.Float {
		return one(o.inF64("float_power"))
	}
	if n.Signed {
		o.Require(o.Binary(ir.LeS, o.Long(0), o.wide(1)), "negative exponent")
	}
	return one(o.Cast(o.CallRuntime("integer_power", o.allWide()...), o.i64.Number, n))
}

func ordering(name string) emitter {
	return func(o *operation) []ir.Value {
		n, x, y, op := o.in[0].typ.Number, o.scalar(0), o.scalar(1), ir.LtS
		if o.in[0].typ.kind == stringKind {
			n, x, y = o.i64.Number, o.CallRuntime("compare_texts", x, y), o.Long(0)
		}
		if len(name) == 2 {
			op = ir.LeS
		}
		if name[0] == '>' {
			x, y = y, x
		}
		return one(o.Arithmetic(op, n, x, y))
	}
}

// equality compares with 0 whether the operands are equal.
func equality(op ir.Op) emitter {
	return func(o *operation) []ir.Value {
		return one(o.BinaryInt(op, o.equal(o.in[0].typ, o.value(o.in[0]), o.value(o.in[1])), 0))
	}
}

// logic combines two conditions, or one with false.
func logic(op ir.Op) emitter {
	return func(o *operation) []ir.Value {
		y := o.Bool(false)
		if len(o.in) > 1 {
			y = o.truth(o.in[1])
		}
		return one(o.Binary(op, o.truth(o.in[0]), y))
	}
}

// extreme gives the second operand if the one numbered less is below the one numbered more.
func extreme(more, less int) emitter {
	return func(o *operation) []ir.Value {
		below := o.Arithmetic(ir.LtS, o.in[0].typ.Number, o.scalar(less), o.scalar(more))
		return one(o.Select(below, o.scalar(1), o.scalar(0)))
	}
}

func (o *operation) abs() []ir.Value {
	n, x := o.in[0].typ.Number, o.scalar(0)
	if n.Float {
		return one(o.Unary(ir.FAbs, x))
	}
	return one(o.Select(o.Arithmetic(ir.LtS, n, x, o.Zero(n.Type())), o.Arithmetic(ir.Neg, n, x, 0), x))
}

func (o *operation) cast() []ir.Value {
	return one(o.Cast(o.scalar(0), o.in[0].typ.Number, o.out[0].typ.Number))
}

func (o *operation) parse() []ir.Value {
	n := o.out[0].typ.Number
	if n.Float {
		return one(o.Cast(o.CallRuntime("text_to_float", o.scalar(0), o.Location()), o.f64.Number, n))
	}
	return one(o.Resize(o.CallRuntime("text_to_integer", o.scalar(0), o.Long(-n.Min()), o.Long(int64(n.Max())), o.Location()), n.Type(), false))
}

func (o *operation) assert() []ir.Value {
	o.Require(o.truth(o.in[0]), "assertion failed")
	return nil
}

func (o *operation) print() []ir.Value {
	w := o.CallRuntime("begin_print")
	o.write(w, o.in[0].typ, o.value(o.in[0]))
	o.CallRuntime("end_line", w)
	return nil
}

func (o *operation) toText() []ir.Value {
	w := o.CallRuntime("begin_text")
	o.write(w, o.in[0].typ, o.value(o.in[0]))
	return one(o.CallRuntime("end_text", w))
}

func (o *operation) makeStruct() []ir.Value { return o.values(o.in) }

func (o *operation) get() []ir.Value {
	t, whole := o.in[0].typ, o.value(o.in[0])
	for i, field := range t.fields {
		if start, end := t.fieldParts(i); i != o.field {
			o.release(field, whole[start:end])
		}
	}
	start, end := t.fieldParts(o.field)
	return whole[start:end]
}

func (o *operation) set() []ir.Value {
	t, whole := o.in[0].typ, o.value(o.in[0])
	start, end := t.fieldParts(o.field)
	o.release(t.fields[o.field], whole[start:end])
	return slices.Concat(whole[:start], o.value(o.in[1]), whole[end:])
}

func (o *operation) makeArray() []ir.Value {
	t := o.out[0].typ
	if t.element.kind < stringKind && !slices.ContainsFunc(o.in, func(c *cell) bool { return !c.literal }) {
		var bytes []byte
		for _, element := range o.in {
			for i := range t.element.size {
				bytes = append(bytes, byte(element.bits>>(8*i)))
			}
		}
		return one(o.Address(o.counts.StaticBuffer(len(o.in), bytes, nil), 0))
	}
	array := o.CallRuntime("new_buffer", o.Long(int64(len(o.in))), o.Long(t.element.size))
	for i, element := range o.in {
		o.storeItem(t, array, o.Long(int64(i)), o.value(element))
	}
	return one(array)
}

func (o *operation) emptyArray() []ir.Value {
	return one(o.CallRuntime("empty_array", o.scalar(0), o.Long(o.out[0].typ.element.size)))
}

func (o *operation) length() []ir.Value {
	if o.in[0].typ.kind == stringKind {
		return one(o.counts.Characters(o.scalar(0)))
	}
	return one(o.counts.Length(o.scalar(0)))
}

func (o *operation) checkIndex() {
	if o.checked {
		o.Require(o.Binary(ir.LtU, o.wide(1), o.counts.Length(o.scalar(0))), "index out of range")
	}
}

func (o *operation) item() []ir.Value {
	t := o.in[0].typ
	return o.retain(t.element, o.loadItem(t, o.scalar(0), o.wide(1)))
}

func (o *operation) at() []ir.Value {
	o.checkIndex()
	return o.item()
}

// withArray calls a function of the runtime, and tells it about the first operand's elements.
func (o *operation) withArray(name string, args ...ir.Value) ir.Value {
	t := o.in[0].typ
	return o.CallRuntime(name, append(args, o.Long(t.element.size), o.itemRetainer(t))...)
}

func onArray(name string) emitter {
	return func(o *operation) []ir.Value { return one(o.withArray(name, o.allWide()...)) }
}

func (o *operation) slice() []ir.Value {
	return one(o.withArray("slice_array", append(o.allWide(), o.Location())...))
}

func (o *operation) append() []ir.Value {
	array := o.withArray("lengthen_array", o.scalar(0))
	o.storeItem(o.in[0].typ, array, o.BinaryInt(ir.Sub, o.counts.Length(array), 1), o.value(o.in[1]))
	return one(array)
}

func (o *operation) put() []ir.Value {
	o.checkIndex()
	t, array := o.in[0].typ, o.withArray("reserve_buffer", o.scalar(0), o.Long(0))
	o.release(t.element, o.loadItem(t, array, o.wide(1)))
	o.storeItem(t, array, o.wide(1), o.value(o.in[2]))
	return one(array)
}

func (o *operation) sum() []ir.Value {
	n, total := o.out[0].typ.Number, o.NewSlot(referenceSize, referenceSize)
	o.Store(total, 0, o.Zero(n.Type()))
	o.eachItem(o.in[0].typ, o.scalar(0), func(_ ir.Value, item []ir.Value) {
		o.Store(total, 0, o.Binary(n.Op(ir.Add), o.Load(n.Type(), total, 0), item[0]))
	})
	return one(o.Extend(n, o.Load(n.Type(), total, 0)))
}
