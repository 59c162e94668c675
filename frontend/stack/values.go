package stack

import "sx/ir"

// What is done to a whole value goes by its type: inline for a struct, and through a function
// made for the type for an array, which may hold arrays of itself.

type helperKey struct {
	job string
	t   *typ
}

func (l *lowerer) arrayHelper(job string, t *typ, params int, results []ir.Type, body func(params []ir.Value)) ir.Sym {
	sig := &ir.Signature{Results: results}
	for range params {
		sig.Params = append(sig.Params, ir.Ptr)
	}
	return l.helper(helperKey{job, t}, job+t.name, sig, body)
}

func (l *lowerer) load(parts []part, p ir.Value) []ir.Value {
	values := make([]ir.Value, len(parts))
	for i, part := range parts {
		if part.typ.kind >= stringKind {
			values[i] = l.Load(ir.Ptr, p, part.offset)
		} else {
			values[i] = l.LoadNumber(part.typ.Number, p, part.offset)
		}
	}
	return values
}

func (l *lowerer) store(parts []part, p ir.Value, values []ir.Value) {
	for i, part := range parts {
		if part.typ.kind >= stringKind {
			l.Store(p, part.offset, values[i])
		} else {
			l.StoreNumber(part.typ.Number, p, part.offset, values[i])
		}
	}
}

// loadItem borrows an element of an array of type t.
func (l *lowerer) loadItem(t *typ, array, index ir.Value) []ir.Value {
	return l.load(t.element.parts, l.counts.Item(array, index, t.element.size))
}

func (l *lowerer) storeItem(t *typ, array, index ir.Value, item []ir.Value) {
	l.store(t.element.parts, l.counts.Item(array, index, t.element.size), item)
}

func (l *lowerer) eachItem(t *typ, array ir.Value, body func(index ir.Value, item []ir.Value)) {
	l.For(l.Long(0), l.counts.Length(array), func(i ir.Value) { body(i, l.loadItem(t, array, i)) })
}

func (l *lowerer) retain(t *typ, v []ir.Value) []ir.Value {
	for i, p := range t.parts {
		if p.typ.isCounted() {
			l.counts.Retain(v[i])
		}
	}
	return v
}

func (l *lowerer) release(t *typ, v []ir.Value) {
	for i, p := range t.parts {
		if p.typ.isCounted() {
			l.counts.Release(v[i], l.destroyer(p.typ))
		}
	}
}

func (l *lowerer) destroyer(t *typ) ir.Sym {
	switch {
	case t.kind == stringKind:
		return l.Runtime.Function("free_text")
	case !t.element.holdsCounted():
		return l.Runtime.Function("free_object")
	}
	return l.arrayHelper("destroy", t, 1, nil, func(params []ir.Value) {
		l.eachItem(t, params[0], func(_ ir.Value, item []ir.Value) { l.release(t.element, item) })
		l.CallRuntime("free_object", params[0])
		l.Return()
	})
}

// itemRetainer is the address of a function that retains each element of an array, or null.
func (l *lowerer) itemRetainer(t *typ) ir.Value {
	if !t.element.holdsCounted() {
		return l.Zero(ir.Ptr)
	}
	return l.Address(l.arrayHelper("retain", t, 1, nil, func(params []ir.Value) {
		l.eachItem(t, params[0], func(_ ir.Value, item []ir.Value) { l.retain(t.element, item) })
		l.Return()
	}), 0)
}

func (l *lowerer) equal(t *typ, x, y []ir.Value) ir.Value {
	all := l.Bool(true)
	for i, p := range t.parts {
		var same ir.Value
		switch p.typ.kind {
		case stringKind:
			same = l.CallRuntime("texts_equal", x[i], y[i])
		case arrayKind:
			same = l.Call(l.arrayComparer(p.typ), x[i], y[i])[0]
		default:
			same = l.Binary(p.typ.Op(ir.Eq), x[i], y[i])
		}
		all = l.Binary(ir.And, same, all)
	}
	return all
}

func (l *lowerer) arrayComparer(t *typ) ir.Sym {
	return l.arrayHelper("equal", t, 2, []ir.Type{ir.I32}, func(params []ir.Value) {
		x, y := params[0], params[1]
		require := func(holds ir.Value) {
			l.If(l.BinaryInt(ir.Eq, holds, 0), func() { l.Return(l.Bool(false)) })
		}
		require(l.Binary(ir.Eq, l.counts.Length(x), l.counts.Length(y)))
		l.eachItem(t, x, func(i ir.Value, item []ir.Value) { require(l.equal(t.element, item, l.loadItem(t, y, i))) })
		l.Return(l.Bool(true))
	})
}

func (l *lowerer) writeText(w ir.Value, text string) {
	bytes, length := l.StringArgs(text)
	l.CallRuntime("write_string", w, bytes, length)
}

// write prints a value to one of the runtime's writers.
func (l *lowerer) write(w ir.Value, t *typ, v []ir.Value) {
	switch {
	case t.kind == structKind:
		separator := t.decl.name.text + "{"
		for i, field := range t.fields {
			l.writeText(w, separator+t.decl.fields[i]+":")
			start, end := t.fieldParts(i)
			l.write(w, field, v[start:end])
			separator = " "
		}
		if len(t.fields) == 0 {
			l.writeText(w, separator)
		}
		l.writeText(w, "}")
	case t.kind == arrayKind:
		l.Call(l.arrayWriter(t), w, v[0])
	case t.kind >= stringKind:
		l.CallRuntime("write_text", w, v[0])
	case t.kind == charKind:
		l.CallRuntime("write_code_point", w, v[0])
	case t.kind == boolKind:
		l.CallRuntime("write_bool", w, v[0])
	case t.Float:
		l.CallRuntime("write_"+t.name, w, v[0])
	case t.Signed:
		l.CallRuntime("write_signed", w, l.Resize(v[0], ir.I64, true))
	default:
		l.CallRuntime("write_unsigned", w, l.Resize(v[0], ir.I64, false))
	}
}

func (l *lowerer) arrayWriter(t *typ) ir.Sym {
	return l.arrayHelper("write", t, 2, nil, func(params []ir.Value) {
		w := params[0]
		l.writeText(w, "[")
		l.eachItem(t, params[1], func(i ir.Value, item []ir.Value) {
			l.If(l.BinaryInt(ir.Ne, i, 0), func() { l.writeText(w, " ") })
			l.write(w, t.element, item)
		})
		l.writeText(w, "]")
		l.Return()
	})
}
