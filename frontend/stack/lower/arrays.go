package lower

import (
	"slices"

	"sx/frontend/stack/typed"
	"sx/ir"
)

func (o *operation) makeArray() []ir.Value {
	t := o.Out[0].Type
	if t.Element.IsScalar() && !slices.ContainsFunc(o.In, func(c *typed.Cell) bool { return !c.Literal }) {
		var bytes []byte
		for _, element := range o.In {
			for i := range t.Element.Size {
				bytes = append(bytes, byte(element.Bits>>(8*i)))
			}
		}
		return one(o.Address(o.counts.StaticBuffer(len(o.In), bytes, nil), 0))
	}
	array := o.CallRuntime("new_buffer", o.Long(int64(len(o.In))), o.Long(t.Element.Size))
	for i, element := range o.In {
		o.storeItem(t, array, o.Long(int64(i)), o.value(element))
	}
	return one(array)
}

func (o *operation) emptyArray() []ir.Value {
	return one(o.CallRuntime("empty_array", o.scalar(0), o.Long(o.Out[0].Type.Element.Size)))
}

func (o *operation) length() []ir.Value {
	if o.In[0].Type.Kind == typed.String {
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
	t := o.In[0].Type
	return o.retain(t.Element, o.loadItem(t, o.scalar(0), o.wide(1)))
}

func (o *operation) at() []ir.Value {
	o.checkIndex()
	return o.item()
}

// withArray calls a function of the runtime, and tells it about the first operand's elements.
func (o *operation) withArray(name string, args ...ir.Value) ir.Value {
	t := o.In[0].Type
	return o.CallRuntime(name, append(args, o.Long(t.Element.Size), o.itemRetainer(t))...)
}

func onArray(name string) emitter {
	return func(o *operation) []ir.Value { return one(o.withArray(name, o.allWide()...)) }
}

func (o *operation) slice() []ir.Value {
	return one(o.withArray("slice_array", append(o.allWide(), o.Location())...))
}

func (o *operation) append() []ir.Value {
	array := o.withArray("lengthen_array", o.scalar(0))
	o.storeItem(o.In[0].Type, array, o.BinaryInt(ir.Sub, o.counts.Length(array), 1), o.value(o.In[1]))
	return one(array)
}

func (o *operation) put() []ir.Value {
	o.checkIndex()
	t, array := o.In[0].Type, o.withArray("reserve_buffer", o.scalar(0), o.Long(0))
	o.release(t.Element, o.loadItem(t, array, o.wide(1)))
	o.storeItem(t, array, o.wide(1), o.value(o.In[2]))
	return one(array)
}

func (o *operation) sum() []ir.Value {
	const widest = 8
	n, total := o.Out[0].Type.Number, o.NewSlot(widest, widest)
	o.Store(total, 0, o.Zero(n.Type()))
	o.eachItem(o.In[0].Type, o.scalar(0), func(_ ir.Value, item []ir.Value) {
		o.Store(total, 0, o.Binary(n.Op(ir.Add), o.Load(n.Type(), total, 0), item[0]))
	})
	return one(o.Extend(n, o.Load(n.Type(), total, 0)))
}
