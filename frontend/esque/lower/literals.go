package lower

import (
	"slices"

	"sx/frontend/esque/typed"
	"sx/ir"
	"sx/ir/eval"
)

// scalarsOf flattens a literal, if it is written out down to its scalars.
func scalarsOf(t *typed.Term, found []*typed.Term) (all []*typed.Term, ok bool) {
	if !t.Type.IsTensor() {
		return append(found, t), true
	}
	ok = t.Kind == typed.Tensor
	for i := 0; ok && i < len(t.Args); i++ {
		found, ok = scalarsOf(t.Args[i], found)
	}
	return found, ok
}

func (l *lowerer) tensorLiteral(t *typed.Term, dst ir.Value) ir.Value {
	s := t.Type.Elem()
	scalars, flat := scalarsOf(t, nil)
	if !flat {
		dst = l.roomUnless(dst, t.Type)
		for i, row := range t.Args {
			l.held(row, l.Offset(dst, int64(i)*row.Type.Size()))
		}
		return dst
	}

	// What is constant is known as bytes; the rest goes into whole vectors, as that is how it will be read.
	size, lanes := int(s.Size()), s.Vector().Lanes()
	bytes := make([]byte, len(scalars)*size)
	for i, scalar := range scalars {
		for j := range size {
			if scalar.Kind == typed.Constant {
				bytes[i*size+j] = byte(scalar.Bits >> (8 * j))
			}
		}
	}
	if !slices.ContainsFunc(scalars, func(t *typed.Term) bool { return t.Kind != typed.Constant }) {
		return l.static(bytes)
	}
	dst = l.roomUnless(dst, t.Type)
	at := 0
	for ; at+lanes <= len(scalars); at += lanes {
		vector := l.VectorConst(s.Vector(), eval.Bytes(bytes[at*size:]))
		for lane, scalar := range scalars[at : at+lanes] {
			if scalar.Kind != typed.Constant {
				vector = l.Insert(vector, lane, l.held(scalar, 0))
			}
		}
		l.Store(dst, int64(at*size), vector)
	}
	for ; at < len(scalars); at++ {
		l.StoreNumber(s.Number, dst, int64(at*size), l.held(scalars[at], 0))
	}
	return dst
}

func (l *lowerer) static(bytes []byte) ir.Value {
	literal := &ir.Symbol{Name: "literal", Kind: ir.Constant, Size: int64(len(bytes)), Align: ir.VectorSize, Bytes: bytes}
	return l.Address(l.Module.Declare(literal), 0)
}
