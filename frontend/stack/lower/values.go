package lower

import (
	"slices"

	"sx/frontend/stack/typed"
	"sx/ir"
)

// What is done to a whole value goes by its type: inline for a struct, and through a function
// made for the type for an array, which may hold arrays of itself.

type helperKey struct {
	job string
	t   *typed.Type
}

func (l *lowerer) arrayHelper(job string, t *typed.Type, params int, results []ir.Type, body func(params []ir.Value)) ir.Sym {
	sig := &ir.Signature{Results: results}
	for range params {
		sig.Params = append(sig.Params, ir.Ptr)
	}
	return l.helper(helperKey{job, t}, job+t.Name, sig, body)
}

func (l *lowerer) load(parts []typed.Part, p ir.Value) []ir.Value {
	values := make([]ir.Value, len(parts))
	for i, part := range parts {
		if !part.Type.IsScalar() {
			values[i] = l.Load(ir.Ptr, p, part.Offset)
		} else {
			values[i] = l.LoadNumber(part.Type.Number, p, part.Offset)
		}
	}
	return values
}

func (l *lowerer) store(parts []typed.Part, p ir.Value, values []ir.Value) {
	for i, part := range parts {
		if !part.Type.IsScalar() {
			l.Store(p, part.Offset, values[i])
		} else {
			l.StoreNumber(part.Type.Number, p, part.Offset, values[i])
		}
	}
}

// loadItem borrows an element of an array of type t.
func (l *lowerer) loadItem(t *typed.Type, array, index ir.Value) []ir.Value {
	return l.load(t.Element.Parts, l.counts.Item(array, index, t.Element.Size))
}

func (l *lowerer) storeItem(t *typed.Type, array, index ir.Value, item []ir.Value) {
	l.store(t.Element.Parts, l.counts.Item(array, index, t.Element.Size), item)
}

func (l *lowerer) eachItem(t *typed.Type, array ir.Value, body func(index ir.Value, item []ir.Value)) {
	l.For(l.Long(0), l.counts.Length(array), func(i ir.Value) { body(i, l.loadItem(t, array, i)) })
}

func (l *lowerer) retain(t *typed.Type, v []ir.Value) []ir.Value {
	for i, p := range t.Parts {
		if p.Type.IsCounted() {
			l.counts.Retain(v[i])
		}
	}
	return v
}

func (l *lowerer) release(t *typed.Type, v []ir.Value) {
	for i, p := range t.Parts {
		if p.Type.IsCounted() {
			l.counts.Release(v[i], l.destroyer(p.Type))
		}
	}
}

func (l *lowerer) destroyer(t *typed.Type) ir.Sym {
	switch {
	case t.Kind == typed.String:
		return l.Runtime.Function("free_text")
	case !t.Element.HoldsCounted():
		return l.Runtime.Function("free_object")
	}
	return l.arrayHelper("destroy", t, 1, nil, func(params []ir.Value) {
		l.eachItem(t, params[0], func(_ ir.Value, item []ir.Value) { l.release(t.Element, item) })
		l.CallRuntime("free_object", params[0])
		l.Return()
	})
}

// itemRetainer is the address of a function that retains each element of an array, or null.
func (l *lowerer) itemRetainer(t *typed.Type) ir.Value {
	if !t.Element.HoldsCounted() {
		return l.Zero(ir.Ptr)
	}
	return l.Address(l.arrayHelper("retain", t, 1, nil, func(params []ir.Value) {
		l.eachItem(t, params[0], func(_ ir.Value, item []ir.Value) { l.retain(t.Element, item) })
		l.Return()
	}), 0)
}

func (l *lowerer) equal(t *typed.Type, x, y []ir.Value) ir.Value {
	all := l.Bool(true)
	for i, p := range t.Parts {
		var same ir.Value
		switch p.Type.Kind {
		case typed.String:
			same = l.CallRuntime("texts_equal", x[i], y[i])
		case typed.Array:
			same = l.Call(l.arrayComparer(p.Type), x[i], y[i])[0]
		default:
			same = l.Binary(p.Type.Op(ir.Eq), x[i], y[i])
		}
		all = l.Binary(ir.And, same, all)
	}
	return all
}

func (l *lowerer) arrayComparer(t *typed.Type) ir.Sym {
	return l.arrayHelper("equal", t, 2, []ir.Type{ir.I32}, func(params []ir.Value) {
		x, y := params[0], params[1]
		require := func(holds ir.Value) {
			l.If(l.BinaryInt(ir.Eq, holds, 0), func() { l.Return(l.Bool(false)) })
		}
		require(l.Binary(ir.Eq, l.counts.Length(x), l.counts.Length(y)))
		l.eachItem(t, x, func(i ir.Value, item []ir.Value) { require(l.equal(t.Element, item, l.loadItem(t, y, i))) })
		l.Return(l.Bool(true))
	})
}

func (o *operation) makeStruct() []ir.Value { return o.values(o.In) }

func (o *operation) get() []ir.Value {
	t, whole := o.In[0].Type, o.value(o.In[0])
	for i, field := range t.Fields {
		if start, end := t.FieldParts(i); i != o.Field {
			o.release(field, whole[start:end])
		}
	}
	start, end := t.FieldParts(o.Field)
	return whole[start:end]
}

func (o *operation) set() []ir.Value {
	t, whole := o.In[0].Type, o.value(o.In[0])
	start, end := t.FieldParts(o.Field)
	o.release(t.Fields[o.Field], whole[start:end])
	return slices.Concat(whole[:start], o.value(o.In[1]), whole[end:])
}
