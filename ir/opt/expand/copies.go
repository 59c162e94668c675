package expand

import (
	"slices"

	"sx/ir"
	"sx/ir/opt/edit"
	"sx/ir/target"
)

// Copies turns a Copy or Fill of small constant size into loads and stores, and on native targets
// any other into a call of the module's function for it.
// Needs: nothing.
// Guarantees: blocks and edges are unchanged; only wasm, or a module without those functions,
// keeps a Copy or Fill.
type Copies struct {
	// SmallOnly leaves the large ones as they are, for passes that are still to come.
	SmallOnly bool
}

const (
	maxInlineCopy = 8 * ir.VectorSize // all of it is held in registers at once
	maxInlineFill = 16 * ir.VectorSize
)

// Run applies the pass to f.
func (c Copies) Run(f *edit.Func) (changed bool) {
	isBulk := func(v ir.Value) bool { return f.Op(v) == ir.Copy || f.Op(v) == ir.Fill }
	for b := range ir.Block(len(f.Blocks)) {
		if !slices.ContainsFunc(f.Blocks[b].Insts, isBulk) {
			continue
		}
		changed = true
		for _, v := range f.Reopen(b) {
			if !isBulk(v) {
				f.Keep(v)
				continue
			}
			f.For(v)
			in := f.Insts[v]
			switch size, constant := f.IntValue(in.Args[2]); {
			case constant && in.Op == ir.Copy && size <= maxInlineCopy:
				copyInline(f, in.Args[0], in.Args[1], size)
			case constant && in.Op == ir.Fill && size <= maxInlineFill:
				fillInline(f, in.Args[0], in.Args[1], size)
			case c.SmallOnly:
				f.Keep(v)
			case in.Op == ir.Copy:
				callRuntime(f, v, f.Module.Copy)
			default:
				callRuntime(f, v, f.Module.Fill)
			}
		}
	}
	return changed
}

// widest returns the type and size of the largest access that fits in a number of bytes.
func widest(left int64) (ir.Type, int64) {
	switch {
	case left >= ir.VectorSize:
		return ir.I8x16, ir.VectorSize
	case left >= 8:
		return ir.I64, 8
	case left >= 4:
		return ir.I32, 4
	}
	return ir.I32, min(left, 2)
}

// copyInline loads everything before it stores anything, since the two sides may overlap.
func copyInline(f *edit.Func, to, from ir.Value, size int64) {
	pieces := make([]ir.Value, 0, maxInlineCopy/ir.VectorSize+4)
	for offset := int64(0); offset < size; {
		t, width := widest(size - offset)
		pieces = append(pieces, f.Load(t, width, from, offset))
		offset += width
	}
	offset := int64(0)
	for _, piece := range pieces {
		_, width := widest(size - offset)
		f.Store(width, to, offset, piece)
		offset += width
	}
}

func fillInline(f *edit.Func, to, fill ir.Value, size int64) {
	var pattern ir.Value
	for offset := int64(0); offset < size; {
		t, width := widest(size - offset)
		if pattern == 0 || f.Type(pattern) != t {
			pattern = f.Repeated(t, fill)
		}
		f.Store(width, to, offset, pattern)
		offset += width
	}
}

func callRuntime(f *edit.Func, v ir.Value, callee ir.Sym) {
	if callee == 0 || f.Module.Target.Arch == target.Wasm32 {
		f.Keep(v)
		return
	}
	if callee == f.Sym {
		panic("expand: the function that implements a Copy or Fill contains one")
	}
	args := f.Insts[v].Args
	if f.Op(v) == ir.Fill {
		// The function takes a byte, which callers pass zero-extended.
		if n, ok := f.IntValue(args[1]); ok {
			args[1] = f.Int(ir.I32, n&0xff)
		} else {
			args[1] = f.BinaryInt(ir.And, args[1], 0xff)
		}
	}
	f.Emit(ir.Inst{
		Op:   ir.Call,
		Args: f.NewList(f.Address(callee, 0), args[0], args[1], args[2]),
		Aux:  f.NewSig(f.Module.Symbol(callee).Sig),
	})
}
