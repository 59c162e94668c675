package lower

import (
	"sx/frontend/sx/types"
	"sx/ir"
)

// shape says how values of a type are held: as a few IR values, or else in memory.
type shape struct {
	inMemory bool
	count    int
	parts    [ir.MaxResults]part
}

// part is one IR value of a shape.
type part struct {
	offset int64
	size   int64 // in memory, which may be less than the type's
	signed bool
	typ    ir.Type
}

func (s *shape) list() []part { return s.parts[:s.count] }

func shapeOf(t *types.Type) *shape {
	s := new(shape)
	if !flatten(t, 0, s.add) {
		*s = shape{inMemory: true}
	}
	return s
}

func (s *shape) add(p part) bool {
	if s.count == len(s.parts) {
		return false
	}
	s.parts[s.count] = p
	s.count++
	return true
}

// flatten offers add each part of a t that lies at offset. It is false if add refuses one, or if
// t must have an address: it is indexed, or holds different things at different times.
func flatten(t *types.Type, offset int64, add func(part) bool) bool {
	if p, ok := scalarPart(t); ok {
		p.offset = offset
		return add(p)
	}
	switch t.Kind {
	case types.KindVoid, types.KindNoReturn:
		return true
	case types.KindOptional:
		return flatten(t.Elem, offset, add) && (t.IsBareOptional() || flatten(types.Bool, offset+t.TagOffset(), add))
	case types.KindVector:
		for at := int64(0); at < t.Size(); at += ir.VectorSize {
			if !add(chunkPart(t, offset+at)) {
				return false
			}
		}
		return true
	case types.KindStruct, types.KindTuple, types.KindString, types.KindSlice, types.KindClosure:
		for _, field := range t.Fields() {
			if field.Type.Size() > 0 && !flatten(field.Type, offset+field.Offset, add) {
				return false
			}
		}
		return true
	}
	return false
}

// scalarPart describes t if it is one number or one address.
func scalarPart(t *types.Type) (p part, ok bool) {
	p.size = t.Size()
	switch t.Kind {
	case types.KindInt, types.KindBool:
		if p.typ, p.signed = ir.I32, t.Signed; p.size == 8 {
			p.typ = ir.I64
		}
	case types.KindFloat:
		if p.typ = ir.F32; p.size == 8 {
			p.typ = ir.F64
		}
	case types.KindPointer, types.KindManyPointer, types.KindFunc, types.KindType:
		p.typ = ir.Ptr
	case types.KindEnum:
		if !t.IsTagged() {
			return scalarPart(t.Tag())
		}
	case types.KindOptional:
		if t.IsBareOptional() {
			return scalarPart(t.Elem)
		}
	}
	return p, p.typ != ir.Void
}

// scalarType is the IR type of a t that is one number or one address.
func scalarType(t *types.Type) ir.Type {
	p, _ := scalarPart(t)
	return p.typ
}

// chunkPart is the part of a vector type at offset: all of it, or 16 bytes of a longer one.
func chunkPart(t *types.Type, offset int64) part {
	return part{offset: offset, size: min(t.Size(), ir.VectorSize), typ: t.Elem.Number().Vector()}
}

// signature is how sx code calls a function or closure of type t. A result in memory goes where
// the first parameter points; a closure's environment comes next. An argument in memory is the
// address of a copy, which the callee owns.
func signature(t *types.Type, closure bool) *ir.Signature {
	sig := new(ir.Signature)
	result := shapeOf(t.Result)
	for _, p := range result.list() {
		sig.Results = append(sig.Results, p.typ)
	}
	if result.inMemory {
		sig.Params = append(sig.Params, ir.Ptr)
	}
	if closure {
		sig.Params = append(sig.Params, ir.Ptr)
	}
	for _, param := range t.Params {
		s := shapeOf(param)
		if s.inMemory {
			sig.Params = append(sig.Params, ir.Ptr)
		}
		for _, p := range s.list() {
			sig.Params = append(sig.Params, p.typ)
		}
	}
	return sig
}
