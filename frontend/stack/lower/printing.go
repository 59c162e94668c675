package lower

import (
	"sx/frontend/stack/typed"
	"sx/ir"
)

func (o *operation) print() []ir.Value {
	w := o.CallRuntime("begin_print")
	o.write(w, o.In[0].Type, o.value(o.In[0]))
	o.CallRuntime("end_line", w)
	return nil
}

func (o *operation) toText() []ir.Value {
	w := o.CallRuntime("begin_text")
	o.write(w, o.In[0].Type, o.value(o.In[0]))
	return one(o.CallRuntime("end_text", w))
}

func (l *lowerer) writeText(w ir.Value, text string) {
	bytes, length := l.StringArgs(text)
	l.CallRuntime("write_string", w, bytes, length)
}

// write prints a value to one of the runtime's writers.
func (l *lowerer) write(w ir.Value, t *typed.Type, v []ir.Value) {
	switch {
	case t.Kind == typed.Struct:
		separator := t.Decl.Name.Text + "{"
		for i, field := range t.Fields {
			l.writeText(w, separator+t.Decl.Fields[i]+":")
			start, end := t.FieldParts(i)
			l.write(w, field, v[start:end])
			separator = " "
		}
		if len(t.Fields) == 0 {
			l.writeText(w, separator)
		}
		l.writeText(w, "}")
	case t.Kind == typed.Array:
		l.Call(l.arrayWriter(t), w, v[0])
	case !t.IsScalar():
		l.CallRuntime("write_text", w, v[0])
	case t.Kind == typed.Char:
		l.CallRuntime("write_code_point", w, v[0])
	case t.Kind == typed.Bool:
		l.CallRuntime("write_bool", w, v[0])
	case t.Float:
		l.CallRuntime("write_"+t.Name, w, v[0])
	case t.Signed:
		l.CallRuntime("write_signed", w, l.Resize(v[0], ir.I64, true))
	default:
		l.CallRuntime("write_unsigned", w, l.Resize(v[0], ir.I64, false))
	}
}

func (l *lowerer) arrayWriter(t *typed.Type) ir.Sym {
	return l.arrayHelper("write", t, 2, nil, func(params []ir.Value) {
		w := params[0]
		l.writeText(w, "[")
		l.eachItem(t, params[1], func(i ir.Value, item []ir.Value) {
			l.If(l.BinaryInt(ir.Ne, i, 0), func() { l.writeText(w, " ") })
			l.write(w, t.Element, item)
		})
		l.writeText(w, "]")
		l.Return()
	})
}
