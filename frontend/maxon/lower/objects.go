package lower

import (
	"encoding/binary"
	"slices"

	"sx/frontend/counted"
	"sx/frontend/maxon/typed"
	"sx/frontend/source"
	"sx/ir"
)

// fieldSize is the room that any value takes in an object, on every target.
const fieldSize = 8

// The fields of a function value.
const (
	codeField = iota
	destructorField
	firstCaptureField
)

func fieldOffset(index int) int64 { return counted.ObjectHeader + fieldSize*int64(index) }

// newObject makes an object that takes over the references among its fields.
func (l *lowerer) newObject(fields ...ir.Value) ir.Value {
	object := l.CallRuntime("new_object", l.Long(fieldOffset(len(fields))))
	for i, v := range fields {
		l.Store(object, fieldOffset(i), v)
	}
	return object
}

func (l *lowerer) construct(n *typed.Node) ir.Value {
	if n.Type.Kind == typed.Union && len(n.Args) == 1 && !n.Type.Plain.Compared { // nothing in it can change
		ordinal := n.Args[0].Int
		return l.static(ordinal, func() ir.Sym { return l.counter.StaticObject("case", words(ordinal), nil) })
	}
	fields, pending := make([]ir.Value, len(n.Args)), l.owned.Mark()
	for i, arg := range n.Args {
		fields[n.Position(i)] = l.value(arg)
		l.own(fields[n.Position(i)], arg.Type) // in case a later one throws
	}
	l.owned.Forget(pending)
	return l.newObject(fields...)
}

// static returns the address of the one static object for a key.
func (l *lowerer) static(key any, declare func() ir.Sym) ir.Value {
	if l.statics[key] == 0 {
		l.statics[key] = declare()
	}
	return l.Address(l.statics[key], 0)
}

func words(values ...int64) (bytes []byte) {
	for _, v := range values {
		bytes = binary.LittleEndian.AppendUint64(bytes, uint64(v))
	}
	return bytes
}

// staticString returns a String, as rt/maxon/strings.sx lays it out, that nothing may change or keep.
func (l *lowerer) staticString(text string) ir.Value {
	return l.static(text, func() ir.Sym {
		return l.counter.StaticObject("string", words(int64(len(text)), 0, 0), []ir.Reloc{{Offset: 2 * fieldSize, Sym: l.Runtime.String(text)}})
	})
}

func (l *lowerer) closure(fn *typed.Func) ir.Value {
	code := l.function(fn)
	if len(fn.Captures) == 0 {
		return l.static(fn, func() ir.Sym { return l.counter.StaticObject("function", words(0, 0), []ir.Reloc{{Sym: code}}) })
	}
	destroy := l.defineDestructor(destructorKey{closure: fn}, fn.Name, func(object ir.Value) {
		for i, v := range fn.Captures {
			if needsCell(v) {
				l.counter.Release(l.Load(ir.Ptr, object, fieldOffset(firstCaptureField+i)), l.cellDestructor(v.Type))
			} else {
				l.releaseFields(object, firstCaptureField+i, v.Type)
			}
		}
	})
	fields := []ir.Value{l.Address(code, 0), l.Address(destroy, 0)}
	for _, v := range fn.Captures {
		if cell := l.variables[v].cell; cell != 0 {
			l.counter.Retain(cell)
			fields = append(fields, cell)
		} else {
			fields = append(fields, l.retained(l.readVariable(v), v.Type))
		}
	}
	return l.newObject(fields...)
}

// openCaptures borrows the variables of the present closure from its object.
func (l *lowerer) openCaptures(object ir.Value) {
	for i, v := range l.fn.Captures {
		if offset := fieldOffset(firstCaptureField + i); needsCell(v) {
			l.variables[v] = l.cellVariable(l.Load(ir.Ptr, object, offset))
		} else {
			l.variables[v] = variable{value: l.Load(v.Type.Held(), object, offset)}
		}
	}
}

// destructorKey has one field set, or none for the destructor that all boxes share.
type destructorKey struct {
	object, cell *typed.Type
	closure      *typed.Func
}

var destructorSignature = &ir.Signature{Params: []ir.Type{ir.Ptr}}

// defineDestructor returns a function that empties an object and frees it.
func (l *lowerer) defineDestructor(key destructorKey, name string, empty func(object ir.Value)) ir.Sym {
	if l.destructors[key] == 0 {
		l.destructors[key] = l.define(name+".destroy", source.Pos(l.Pos), destructorSignature, func(params []ir.Value) {
			empty(params[0])
			l.CallRuntime("free_object", params[0])
			l.Return()
		})
	}
	return l.destructors[key]
}

// destructor returns what to call when the last reference to a t has gone.
func (l *lowerer) destructor(t *typed.Type) ir.Sym {
	switch t = t.Plain; {
	case t.Kind == typed.String:
		return l.Runtime.Function("free_string")
	case t.Kind == typed.Function:
		return l.Runtime.Function("destroy_function")
	case t.IsBox():
		return l.defineDestructor(destructorKey{}, "box", func(box ir.Value) {
			payloads := map[int64][]*typed.Type{}
			for _, boxed := range l.program.Boxed {
				payloads[boxed.Tag] = []*typed.Type{boxed}
			}
			l.releasePayload(box, payloads)
		})
	case t.Kind == typed.Union:
		return l.defineDestructor(destructorKey{object: t}, t.Name, func(union ir.Value) {
			payloads := map[int64][]*typed.Type{}
			for i, option := range t.Cases {
				payloads[int64(i)] = option.Payload
			}
			l.releasePayload(union, payloads)
		})
	case t.Finaliser == nil && !slices.ContainsFunc(t.Fields, (*typed.Type).IsCounted):
		return l.Runtime.Function("free_object")
	}
	return l.defineDestructor(destructorKey{object: t}, t.Name, func(object ir.Value) {
		if t.Finaliser != nil {
			l.Call(l.function(t.Finaliser), object)
		}
		l.releaseFields(object, 0, t.Fields...)
	})
}

func (l *lowerer) cellDestructor(content *typed.Type) ir.Sym {
	return l.defineDestructor(destructorKey{cell: content}, "cell", func(cell ir.Value) { l.releaseFields(cell, 0, content) })
}

func (l *lowerer) releaseFields(object ir.Value, first int, types ...*typed.Type) {
	for i, t := range types {
		if t.IsCounted() {
			l.release(l.Load(ir.Ptr, object, fieldOffset(first+i)), t)
		}
	}
}

// releasePayload releases the fields that a union or box has for its tag.
func (l *lowerer) releasePayload(object ir.Value, payloads map[int64][]*typed.Type) {
	var tags []int64
	var targets []ir.Block
	for tag, types := range payloads {
		if slices.ContainsFunc(types, (*typed.Type).IsCounted) {
			tags, targets = append(tags, tag), append(targets, l.Block())
		}
	}
	if tags == nil {
		return
	}
	slices.Sort(tags)
	done := l.Block()
	l.Switch(l.Load(ir.I64, object, fieldOffset(typed.TagField)), tags, targets, done)
	for i, tag := range tags {
		l.Enter(targets[i])
		l.releaseFields(object, typed.PayloadField, payloads[tag]...)
		l.Jump(done)
	}
	l.Enter(done)
}
