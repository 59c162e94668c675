package lower

import (
	"bytes"
	"cmp"
	"math"
	"path/filepath"
	"slices"

	"sx/frontend/sx/typed"
	"sx/frontend/sx/types"
	"sx/ir"
)

// blob is static data apart from any module. It is the Value of a typed.Static, and what such a
// value points to.
type blob struct {
	bytes    []byte // what lies past them is zero
	pointers []pointer
	heap     bool // it is memory that compile-time code allocated, which the program may free
}

// heapAlign is the alignment of what malloc gives.
const heapAlign = 16

type pointer struct {
	offset int64
	to     key
	addend int64
}

// put writes the low size bytes of n.
func (b *blob) put(offset, size int64, n uint64) {
	if missing := int(offset+size) - len(b.bytes); missing > 0 {
		b.bytes = append(b.bytes, make([]byte, missing)...)
	}
	for i := range size {
		b.bytes[offset+i] = byte(n >> (8 * i))
	}
}

func (b *blob) point(offset int64, to key, addend int64) {
	b.pointers = append(b.pointers, pointer{offset, to, addend})
}

// putView writes a string or slice of type t.
func (b *blob) putView(offset int64, t *types.Type, to key, addend int64, length int) {
	b.point(offset, to, addend)
	b.put(offset+t.Fields()[types.LenField].Offset, 8, uint64(length))
}

// constantData returns the bytes of a constant node.
func constantData(e typed.Expr) *blob {
	b, size := new(blob), e.Type().Size()
	switch e := e.(type) {
	case *typed.Zero:
	case *typed.Int:
		b.put(0, size, e.Value)
	case *typed.Float:
		if size == 4 {
			b.put(0, size, uint64(math.Float32bits(float32(e.Value))))
		} else {
			b.put(0, size, math.Float64bits(e.Value))
		}
	case *typed.String:
		b.putView(0, e.T, stringKey(e.Value), 0, len(e.Value))
	case *typed.TypeValue:
		b.point(0, typeInfoKey{e.Value}, 0)
	case *typed.FuncRef:
		b.point(0, entryKey(e.Func), 0)
	case *typed.Static:
		return e.Value.(*blob)
	default:
		panic(unexpected(e))
	}
	return b
}

func globalData(g *typed.Global) *blob {
	b := new(blob)
	switch text, isString := g.Value.(*typed.String); {
	case g.Value == nil:
	case isString && !g.Constant && text.Value != "":
		// It may be what cstring or format gave, so the program may write it and free it.
		b.putView(0, text.T, &blob{bytes: []byte(text.Value + "\x00"), heap: true}, 0, len(text.Value))
	default:
		return constantData(g.Value)
	}
	return b
}

func (l *Lowerer) defineData(symbol *ir.Symbol, k key) {
	var b *blob
	switch k := k.(type) {
	case *blob:
		b = k
	case stringKey:
		b = &blob{bytes: []byte(k)}
	case constantKey:
		b = constantData(k.e)
	case globalKey:
		b = globalData(k.g)
	case typeInfoKey:
		b = l.typeInfo(k.t)
	case fileNamesKey:
		b = &blob{bytes: l.fileNames()}
		symbol.Size = max(symbol.Size, int64(len(b.bytes)))
	}
	symbol.Bytes, symbol.Relocs = bytes.TrimRight(b.bytes, "\x00"), nil
	for _, p := range b.pointers {
		symbol.Relocs = append(symbol.Relocs, ir.Reloc{Offset: p.offset, Sym: l.symbol(p.to), Addend: p.addend})
	}
	slices.SortFunc(symbol.Relocs, func(a, b ir.Reloc) int { return cmp.Compare(a.Offset, b.Offset) })
}

// fileNames lists the files that a Location can name, each ended by a NUL.
func (l *Lowerer) fileNames() (names []byte) {
	for _, file := range l.Files.Files() {
		if file.Origin.Start == 0 {
			names = append(names, filepath.ToSlash(file.Name)...)
		}
		names = append(names, 0)
	}
	return names
}
