package lower

import (
	"sx/frontend/sx/typed"
	"sx/frontend/sx/types"
	"sx/ir"
)

// C sees a scalar as itself and any other value as a record; a value with no bytes is not passed.

func isText(t *types.Type) bool { return t.Kind == types.KindString || t.Sentinel }

// cSignature is how C calls a function of type t. With bareText, a string is just its pointer.
// The details are left out if the signature says it all, and then it is also our own.
func cSignature(t *types.Type, bareText bool) *ir.Signature {
	sig, c := new(ir.Signature), &ir.CDetails{Variadic: t.Variadic}
	plain := !t.Variadic
	add := func(t ir.Type, param ir.CParam) {
		sig.Params, c.Params = append(sig.Params, t), append(c.Params, param)
		plain = plain && param == ir.CParam{}
	}
	if p, isScalar := scalarPart(t.Result); isScalar {
		sig.Results = []ir.Type{p.typ}
	} else if t.Result.Size() > 0 {
		c.Result = record(t.Result)
		add(ir.Ptr, ir.CParam{})
	}
	plain = plain && c.Result == nil && (t.Result.Size() > 0 || !shapeOf(t.Result).inMemory)
	for _, param := range t.Params {
		switch {
		case bareText && isText(param):
			add(ir.Ptr, ir.CParam{})
		case param.Size() > 0:
			add(cParam(param))
		default:
			plain = false
		}
	}
	if c.Fixed = len(sig.Params); !plain {
		sig.C = c
	}
	return sig
}

func cParam(t *types.Type) (ir.Type, ir.CParam) {
	switch p, isScalar := scalarPart(t); {
	case !isScalar:
		return ir.Ptr, ir.CParam{Record: record(t)}
	case p.size < 4:
		return p.typ, ir.CParam{Size: int(p.size)}
	default:
		return p.typ, ir.CParam{}
	}
}

func record(t *types.Type) *ir.Record {
	r := &ir.Record{Size: int(t.Size()), Align: int(t.Align())}
	if r.Size <= ir.MaxRecordInRegisters {
		recordBuilder{r, map[placed]bool{}}.add(t, 0)
	}
	return r
}

type recordBuilder struct {
	*ir.Record
	added map[placed]bool // nested unions may hold the same thing in very many ways
}

type placed struct {
	t      *types.Type
	offset int64
}

func (r recordBuilder) add(t *types.Type, offset int64) {
	if r.added[placed{t, offset}] {
		return
	}
	r.added[placed{t, offset}] = true
	add := func(p part) bool {
		r.Fields = append(r.Fields, ir.Field{Offset: int(p.offset), Size: int(p.size), Type: p.typ})
		return true
	}
	_, isScalar := scalarPart(t)
	switch {
	case t.Size() == 0:
	case isScalar || t.Kind == types.KindVector && t.Size() >= ir.VectorSize:
		flatten(t, offset, add)
	case t.Kind == types.KindArray || t.Kind == types.KindVector:
		for i := range t.Len {
			r.add(t.Elem, offset+i*t.Elem.Size())
		}
	case t.Kind == types.KindOptional:
		if r.add(t.Elem, offset); !t.IsBareOptional() {
			r.add(types.Bool, offset+t.TagOffset())
		}
	default:
		if t.Kind == types.KindEnum {
			r.add(t.Tag(), offset+t.TagOffset())
			r.addPadding(t, offset)
		}
		for _, field := range t.Fields() {
			if field.Type != nil {
				r.add(field.Type, offset+field.Offset)
			}
		}
	}
}

// addPadding makes integers of the words of an enum that its layout struct adds around the tag and
// the payloads, so that they travel too.
func (r recordBuilder) addPadding(t *types.Type, offset int64) {
	end := t.TagOffset() + t.Tag().Size()
	for _, variant := range t.Fields() {
		if variant.Type != nil {
			end = max(end, variant.Offset+variant.Type.Size())
		}
	}
	for at := types.AlignUp(end, t.Align()); at < t.Size(); at++ {
		r.add(types.U8, offset+at)
	}
}

// callC calls by C's convention. The arguments past t's parameters have the types of extra.
func (f *function) callC(t *types.Type, callee ir.Value, args []value, extra []typed.Expr, dst value) value {
	sig := cSignature(t, false)
	var list []ir.Value
	pass := func(t *types.Type, arg value) {
		if _, isScalar := scalarPart(t); isScalar {
			list = append(list, arg.parts[0])
		} else if t.Size() > 0 {
			list = append(list, f.pointer(f.spill(t, arg)))
		}
	}
	_, scalarResult := scalarPart(t.Result)
	if !scalarResult && t.Result.Size() > 0 {
		if !f.shape(t.Result).inMemory {
			dst = f.temporary(t.Result)
		}
		list = append(list, f.pointer(dst))
	}
	for i, param := range t.Params {
		pass(param, args[i])
	}
	for i, arg := range extra {
		if arg.Type().Size() > 0 {
			passedAs, detail := cParam(arg.Type())
			sig.Params, sig.C.Params = append(sig.Params, passedAs), append(sig.C.Params, detail)
			pass(arg.Type(), args[len(t.Params)+i])
		}
	}
	results := f.CallIndirect(sig, callee, list...)
	if scalarResult {
		return scalar(f.fromC(t.Result, results[0]))
	}
	return f.load(t.Result, dst)
}

// fromC extends a narrow integer, whose upper bits C leaves unspecified.
func (f *function) fromC(t *types.Type, x ir.Value) ir.Value {
	if t == types.Bool {
		t = types.U8
	}
	if f.Type(x) == ir.Ptr {
		return x
	}
	return f.Extend(t.Number(), x)
}

// cEntry is the body of a function that C can call in place of fn.
func (f *function) cEntry(fn *typed.Func, params []ir.Value, bareText bool) {
	t := fn.Type
	next := func() (param ir.Value) {
		param, params = params[0], params[1:]
		return param
	}
	_, scalarResult := scalarPart(t.Result)
	dst := f.temporary(t.Result)
	if !scalarResult && t.Result.Size() > 0 {
		dst = at(next())
	}
	args := make([]value, len(t.Params))
	for i, param := range t.Params {
		switch _, isScalar := scalarPart(param); {
		case isScalar:
			args[i] = scalar(f.fromC(param, next()))
		case bareText && isText(param):
			args[i] = f.measure(next())
		case param.Size() > 0:
			args[i] = at(next())
		default:
			args[i] = f.temporary(param)
		}
	}
	result := f.callDirect(fn, args, dst)
	if scalarResult {
		f.Return(result.parts[0])
		return
	}
	if result.address == 0 {
		f.store(t.Result, dst, result)
	}
	f.Return()
}

// measure makes a string of a C string, or an empty one of null.
func (f *function) measure(text ir.Value) value {
	head, scan, more, done := f.Block(), f.Block(ir.I64), f.Block(), f.Block(ir.I64)
	isNull, zero := f.Block(), f.Int(ir.I64, 0)
	f.Branch(f.BinaryInt(ir.Ne, text, 0), head, isNull)
	f.Enter(isNull)
	f.Jump(done, zero)
	f.Enter(head)
	f.Jump(scan, zero)
	f.Enter(scan)
	length, end := f.Params(scan)[0], f.Block()
	f.Branch(f.LoadAs(ir.Load8U, ir.I32, f.Element(text, length, 1), 0), more, end)
	f.Enter(more)
	f.Jump(scan, f.BinaryInt(ir.Add, length, 1))
	f.Enter(end)
	f.Jump(done, length)
	f.Enter(done)
	return pair(text, f.Params(done)[0])
}
