package lower

import (
	"errors"
	"math"
	"slices"
	"strings"

	"sx/frontend/sx/typed"
	"sx/frontend/sx/types"
	"sx/ir"
	"sx/ir/interp"
)

// constant returns the value that p points to as a node, which outlives the interpreter's memory.
func (e *evaluation) constant(node typed.Node, p interp.Value) typed.Expr {
	t := node.T
	bytes := e.Read(p, t.Size())
	var bits uint64
	for i, b := range bytes[:min(len(bytes), 8)] {
		bits |= uint64(b) << (8 * i)
	}
	switch {
	case t.IsIntegral():
		return &typed.Int{Node: node, Value: t.Numeric().Wrap(bits)}
	case t == types.F32:
		return &typed.Float{Node: node, Value: float64(math.Float32frombits(uint32(bits)))}
	case t == types.F64:
		return &typed.Float{Node: node, Value: math.Float64frombits(bits)}
	case t.Kind == types.KindString:
		length := e.Load(ir.I64, p.Plus(t.Fields()[types.LenField].Offset)).Bits
		start := e.Load(ir.Ptr, p)
		if text := string(e.Read(start, length)); e.mode == typed.Required || !isBuffer(start, text) {
			return &typed.String{Node: node, Value: text}
		}
	case t == types.Meta:
		if object, _ := e.Load(ir.Ptr, p).Target(); object != nil {
			if k, ok := e.keys[object.Sym].(typeInfoKey); ok {
				return &typed.TypeValue{Node: node, Value: k.t}
			}
		}
		e.Fail(errors.New("its result is not a type"))
	}
	if !slices.ContainsFunc(bytes, func(b byte) bool { return b != 0 }) {
		return &typed.Zero{Node: node}
	}
	return &typed.Static{Node: node, Value: e.freeze(p)}
}

// isBuffer tells room that is yet to be written, as cstring gives, from a finished text.
func isBuffer(start interp.Value, text string) bool {
	object, _ := start.Target()
	return object != nil && object.Sym == 0 && strings.ContainsRune(text, 0)
}

// freezer copies a result out of the interpreter. All the heap that it reaches goes in one blob.
type freezer struct {
	*evaluation
	heap    *blob
	placed  map[*interp.Object]int64 // offsets in heap
	pending []interp.Value
}

func (e *evaluation) freeze(p interp.Value) *blob {
	z := &freezer{evaluation: e, heap: &blob{heap: true}, placed: map[*interp.Object]int64{}}
	object, _ := p.Target()
	result := &blob{bytes: slices.Clone(object.Bytes)}
	z.relocate(result, 0, p)
	for len(z.pending) > 0 {
		start := z.pending[0]
		z.pending = z.pending[1:]
		object, _ := start.Target()
		z.relocate(z.heap, z.placed[object], start)
	}
	return result
}

// relocate replaces the pointers of the object at start, whose bytes lie in b at offset.
func (z *freezer) relocate(b *blob, offset int64, start interp.Value) {
	object, _ := start.Target()
	for _, at := range object.Pointers() {
		p := z.Load(ir.Ptr, start.Plus(at))
		b.put(offset+at, int64(z.Target.PointerSize()), 0)
		switch to, addend := p.Target(); {
		case z.mode == typed.Repeated && (to == nil || to.Sym == 0):
			z.Fail(errDeclined)
		case to == nil || to.Gone():
			// It dangles. That is harmless in spare capacity or an unused payload, and no less
			// harmful elsewhere than a null.
		case to.Sym != 0:
			b.point(offset+at, z.keys[to.Sym], addend)
		default:
			b.point(offset+at, z.heap, z.place(to, p.Plus(-addend))+addend)
		}
	}
}

func (z *freezer) place(object *interp.Object, start interp.Value) int64 {
	offset, known := z.placed[object]
	if !known {
		offset = int64(len(z.heap.bytes))
		z.placed[object], z.pending = offset, append(z.pending, start)
		z.heap.bytes = append(z.heap.bytes, object.Bytes...)
		z.heap.bytes = append(z.heap.bytes, make([]byte, heapAlign-len(z.heap.bytes)%heapAlign)...)
	}
	return offset
}

// isFrozen is the body of the function with which `free` passes over the heaps that were copied so.
func (f *function) isFrozen(p ir.Value) {
	inside, address := f.Bool(false), f.Convert(ir.PtrToInt, ir.I64, p)
	for _, heap := range f.frozen {
		offset := f.Binary(ir.Sub, address, f.Convert(ir.PtrToInt, ir.I64, f.Address(heap, 0)))
		inside = f.Binary(ir.Or, inside, f.BinaryInt(ir.LtU, offset, f.Lowerer.Module.Symbol(heap).Size))
	}
	f.Return(inside)
}
