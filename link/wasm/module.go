// Package wasm turns encoded functions and initial data into the bytes of a WASI module.
// It owns the map of memory and the sections, and knows no IR. There are no relocations: indexes
// and addresses are handed out as things are added, so a backend has them before it encodes.
package wasm

import (
	"errors"

	"sx/link/leb"
)

// Memory, from the bottom up: a gap that holds nothing, the shadow stack, the data, and then
// whatever the program adds by growing it.
const (
	PageSize = 1 << 16

	// StackBottom is the lowest address of anything, which keeps null apart from every object.
	StackBottom = PageSize
	StackSize   = 8 << 20
	StackTop    = StackBottom + StackSize

	// StackPointer is the index of the global that starts at StackTop and moves down.
	StackPointer = 0

	memoryLimit = 1 << 32
)

// ValueType is the encoding of a value's type.
type ValueType byte

const (
	I32  ValueType = 0x7f
	I64  ValueType = 0x7e
	F32  ValueType = 0x7d
	F64  ValueType = 0x7c
	V128 ValueType = 0x7b
)

// Module is a whole program. Its zero value is empty and ready to use.
type Module struct {
	// Funcs are numbered on from the imports: see FuncIndex.
	Funcs []Func
	// Start is the index of the function exported as _start.
	Start uint32
	// Names asks for a section that names the functions, for debuggers and backtraces.
	Names bool

	types    numbering[string] // encoded
	imports  numbering[hostFunc]
	table    numbering[uint32] // of function indexes
	dataSize int64
	data     []segment
}

// Func is a function that the module defines.
type Func struct {
	Name string
	Type uint32
	Body []byte // the declarations of its locals, its instructions and their final end
}

type hostFunc struct {
	module, name string
	typ          uint32
}

// Type returns the index of a function type.
func (m *Module) Type(params, results []ValueType) uint32 {
	const funcType = 0x60
	encoded := append(make([]byte, 0, 64), funcType)
	for _, types := range [...][]ValueType{params, results} {
		encoded = leb.AppendUnsigned(encoded, len(types))
		for _, t := range types {
			encoded = append(encoded, byte(t))
		}
	}
	return m.types.number(string(encoded))
}

// Import returns the index of a function of the host, the same each time it is asked for.
func (m *Module) Import(module, name string, typ uint32) uint32 {
	if len(m.Funcs) > 0 {
		panic("wasm: an import would renumber the functions before it")
	}
	return m.imports.number(hostFunc{module, name, typ})
}

// FuncIndex returns the index by which code calls Funcs[i].
func (m *Module) FuncIndex(i int) uint32 { return uint32(len(m.imports.items) + i) }

// FuncAddress returns the place of a function in the table, which is its address. Place 0 stays
// empty, so a call through null traps.
func (m *Module) FuncAddress(index uint32) uint32 { return 1 + m.table.number(index) }

// ErrTooMuchData is the error of a program whose data cannot be given 32-bit addresses.
var ErrTooMuchData = errors.New("the program's data does not fit in the 4 GiB that wasm32 can address")

// Reserve returns the address of new memory that starts as zeros. An alignment of 0 means 1.
func (m *Module) Reserve(size int64, align int) (uint32, error) {
	mask := int64(max(align, 1) - 1)
	address := (StackTop + m.dataSize + mask) &^ mask
	if size >= memoryLimit-address {
		return 0, ErrTooMuchData
	}
	m.dataSize = address + size - StackTop
	return uint32(address), nil
}

// Initialise gives reserved memory its first contents. Calls come in the order of their addresses.
func (m *Module) Initialise(address uint32, bytes []byte) {
	if len(m.data) > 0 && address < m.data[len(m.data)-1].end() {
		panic("wasm: data is initialised out of order")
	}
	m.data = append(m.data, segment{address, bytes})
}

// numbering gives distinct items the numbers from 0, in the order of their first mention.
type numbering[T comparable] struct {
	items   []T
	numbers map[T]uint32
}

func (n *numbering[T]) number(item T) uint32 {
	number, known := n.numbers[item]
	if !known {
		if n.numbers == nil {
			n.numbers = map[T]uint32{}
		}
		number = uint32(len(n.items))
		n.items, n.numbers[item] = append(n.items, item), number
	}
	return number
}
