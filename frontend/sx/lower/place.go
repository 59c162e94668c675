package lower

import (
	"sx/frontend/source"
	"sx/frontend/sx/typed"
	"sx/frontend/sx/types"
	"sx/ir"
)

// locate finds e without copying it. For a place that can change, the result is that very place.
func (f *function) locate(e typed.Expr) value {
	if !f.Reachable() {
		return at(f.Zero(ir.Ptr))
	}
	switch e := e.(type) {
	case *typed.LocalRef:
		return f.locals[e.Local.Index]
	case *typed.GlobalRef:
		if e.Global.IsContext() {
			f.endSpeculation()
		}
		return at(f.addressOf(globalKey{e.Global}))
	case *typed.Static:
		return at(f.addressOf(constantKey{e}))
	case *typed.Old:
		return f.old
	case *typed.Deref:
		p := f.scalar(e.X)
		f.here(e.At)
		return at(p)
	case *typed.Field:
		whole := e.X.Type()
		return f.member(whole, f.locate(e.X), whole.Fields()[e.Index].Offset, e.T)
	case *typed.Unwrap:
		optional := f.locate(e.X)
		if e.Checked {
			f.check(f.isPresent(e.X.Type(), optional), coreFailUnwrap, e.At)
		}
		return f.member(e.X.Type(), optional, 0, e.T)
	case *typed.Index:
		return f.index(e)
	}
	return f.read(e)
}

// storage returns the memory of the place e, or of a copy if e is no place.
func (f *function) storage(e typed.Expr) value {
	if typed.IsPlace(e) {
		return f.spill(e.Type(), f.locate(e))
	}
	return f.spill(e.Type(), f.read(e))
}

// sequence returns where the elements of an array, vector, slice, string or many-pointer start,
// and their number; that of a many-pointer is 0, no value.
func (f *function) sequence(e typed.Expr, find func(typed.Expr) value) (first value, length ir.Value) {
	if t := e.Type(); t.Kind == types.KindArray || t.Kind == types.KindVector {
		return f.spill(t, find(e)), f.Int(ir.I64, t.Len)
	}
	view := f.read(e)
	return at(view.parts[types.PtrField]), view.parts[types.LenField]
}

func (f *function) index(e *typed.Index) value {
	first, length := f.sequence(e.X, f.locate)
	index := f.scalar(e.Index)
	if f.here(e.At); f.Checked && !e.InRange && !f.provablyBelow(index, length) {
		f.check(f.Binary(ir.LtU, index, length), coreFailIndex, e.At, index, length)
	}
	return f.element(first, index, e.T)
}

// provablyBelow spots the commonest indexes that need no check, a constant and a masked one,
// which saves building and then removing it.
func (f *function) provablyBelow(index, length ir.Value) bool {
	if f.Op(index) == ir.And {
		index = f.Args(index)[1]
	}
	most, bounded := f.IntValue(index)
	limit, fixed := f.IntValue(length)
	return bounded && fixed && uint64(most) < uint64(limit)
}

func (f *function) element(first value, index ir.Value, t *types.Type) value {
	if n, ok := f.IntValue(index); ok {
		return first.plus(n * t.Size())
	}
	first.address = f.Element(first.address, index, t.Size())
	return first
}

func (f *function) slice(e *typed.Slice) value {
	first, length := f.sequence(e.X, f.storage)
	low, high := f.Int(ir.I64, 0), length
	if e.Low != nil {
		low = f.scalar(e.Low)
	}
	if e.High != nil {
		high = f.scalar(e.High)
	}
	if f.here(e.At); f.Checked {
		if length == 0 {
			length = high
			f.check(f.Binary(ir.LeS, f.Int(ir.I64, 0), high), coreFailSlice, e.At, low, high, length)
		} else if e.High != nil {
			f.check(f.Binary(ir.LeU, high, length), coreFailSlice, e.At, low, high, length)
		}
		if e.Low != nil {
			f.check(f.Binary(ir.LeU, low, high), coreFailSlice, e.At, low, high, length)
		}
	}
	if e.Low != nil {
		high = f.Binary(ir.Sub, high, low)
	}
	return pair(f.pointer(f.element(first, low, e.T.Elem)), high)
}

// check ends the program with a runtime error at pos unless ok holds.
func (f *function) check(ok ir.Value, fail coreName, pos source.Pos, details ...ir.Value) {
	var args [4]ir.Value
	args[0] = f.location(pos)
	f.here(pos)
	f.Check(ok, f.core(fail), args[:1+copy(args[1:], details)]...)
}

func (f *function) location(pos source.Pos) ir.Value { return f.Int(ir.I64, f.Location(pos)) }

// Location packs a position the way the library's runtime errors take it. Inserted code has the
// position of its #insert.
func (l *Lowerer) Location(pos source.Pos) int64 {
	p := l.Files.Written(pos)
	if p.File == nil {
		return 0
	}
	const fieldBits, most = 24, 1<<24 - 1
	return int64(p.File.Index)<<(2*fieldBits) | int64(min(p.Line, most))<<fieldBits | int64(min(p.Column, most))
}

// isPresent tests the optional v of type t.
func (f *function) isPresent(t *types.Type, v value) ir.Value {
	if !t.IsBareOptional() {
		return f.loadScalar(types.Bool, f.member(t, v, t.TagOffset(), types.Bool))
	}
	return f.BinaryInt(ir.Ne, f.loadScalar(t, v), 0)
}
