package interp

import (
	"cmp"
	"encoding/binary"
	"slices"

	"sx/ir"
)

// Object is one piece of memory: a symbol, a stack slot or a block of the heap.
type Object struct {
	Sym   ir.Sym // 0 unless it is a symbol
	Size  int64
	Bytes []byte // nil while it cannot be used: a function, data not yet touched, or something freed

	base    int64
	onStack bool
	gone    bool
	// pointers marks where a pointer was stored, so that results can be turned into static data
	// whatever their type. It has an entry for each markUnit bytes, or is empty.
	pointers []bool
}

// Gone reports whether the object has been freed, or its function has returned.
func (o *Object) Gone() bool { return o.gone }

// Addresses fit in 32 bits on every target, and those of the heap are never used twice.
const (
	stackStart = 1 << 20
	heapStart  = 1 << 30
	heapEnd    = 1<<32 - stackStart

	alignment      = 16 // of every object; as many bytes lie free between two of them
	markUnit       = 4
	objectOverhead = 96 // what an object costs the host, beyond its bytes
)

type memory struct {
	pointerSize int
	addressMask int64
	inUse       int64

	symbols  []*symbolPage // by Sym
	heap     []*Object     // the symbols too; by address
	heapTop  int64
	freed    int       // how many of heap are gone
	stack    []*Object // by address; those from depth on are kept for reuse
	depth    int
	stackTop int64
}

func newMemory(pointerSize int) memory {
	mask := int64(^uint64(0) >> (64 - 8*pointerSize))
	return memory{pointerSize: pointerSize, addressMask: mask, heapTop: heapStart, stackTop: stackStart}
}

func footprint(size int64) int64 { return (size + 2*alignment - 1) &^ (alignment - 1) }

func (o *Object) start() Value { return Value{Bits: o.base, object: o} }

// reserve counts bytes against the limit.
func (m *Machine) reserve(bytes int64) {
	if uint64(bytes) > uint64(m.Limits.Memory-m.inUse) {
		m.failf("it needs more than %d MiB of memory", m.Limits.Memory>>20)
	}
	m.inUse += bytes
}

func (m *Machine) newHeapObject(size int64) *Object {
	o := &Object{Size: size, base: m.heapTop}
	if size > heapEnd-m.heapTop {
		m.failf("it allocated more than %d GiB in all", (heapEnd-heapStart)>>30+1)
	}
	m.heapTop += footprint(size)
	m.heap = append(m.heap, o)
	return o
}

// Allocate returns a pointer to new, zeroed bytes of the heap.
func (m *Machine) Allocate(size int64) Value {
	m.reserve(size)
	m.reserve(objectOverhead)
	m.spend((size + 16*objectOverhead) / 64)
	o := m.newHeapObject(size)
	o.Bytes = make([]byte, size)
	return o.start()
}

// Free releases what Allocate gave. It ignores null.
func (m *Machine) Free(p Value) {
	o, offset := p.Target()
	switch {
	case p.Bits == 0:
		return
	case o == nil || o.gone:
		m.failf("it freed memory that is not in use")
	case offset != 0 || o.Sym != 0 || o.onStack:
		m.failf("it freed a pointer that was not allocated")
	}
	m.inUse -= o.Size + objectOverhead
	o.Bytes, o.pointers, o.gone = nil, nil, true
	if m.freed++; 2*m.freed > len(m.heap) {
		m.heap, m.freed = slices.DeleteFunc(m.heap, (*Object).Gone), 0
	}
}

// Address returns the address of a symbol.
func (m *Machine) Address(s ir.Sym) Value {
	page := int(s / symbolsInPage)
	if page >= len(m.symbols) {
		m.symbols = append(m.symbols, make([]*symbolPage, page+1-len(m.symbols))...)
	}
	if m.symbols[page] == nil {
		m.symbols[page] = new(symbolPage)
	}
	object := &m.symbols[page][s%symbolsInPage]
	if *object == nil {
		*object = m.newHeapObject(m.module.Symbol(s).Size)
		(*object).Sym = s
	}
	return (*object).start()
}

// pushSlot puts an object on the stack. Its bytes are zeroed, so that runs repeat exactly.
func (m *Machine) pushSlot(size int64) {
	m.reserve(size)
	m.spend(1 + size/64)
	if m.depth == len(m.stack) {
		m.stack = append(m.stack, &Object{onStack: true})
	}
	o := m.stack[m.depth]
	o.Size, o.base, o.gone = size, m.stackTop, false
	o.Bytes, o.pointers = append(o.Bytes[:0], make([]byte, size)...), o.pointers[:0]
	m.depth++
	if m.stackTop += footprint(size); m.stackTop > heapStart {
		m.failf("it ran out of stack")
	}
}

func (m *Machine) popSlots(depth int) {
	const keep = 1 << 10 // larger storage is not held on to, as it no longer counts against the limit
	for m.depth > depth {
		m.depth--
		o := m.stack[m.depth]
		m.inUse -= o.Size
		if m.stackTop, o.gone, o.Bytes = o.base, true, o.Bytes[:0]; o.Size > keep {
			o.Bytes, o.pointers = nil, nil
		}
	}
}

// pointerAt returns an address as a pointer into the object that it lies in or just past.
func (m *Machine) pointerAt(address int64) Value {
	objects := m.heap
	if address &= m.addressMask; address < heapStart {
		objects = m.stack[:m.depth]
	}
	after, _ := slices.BinarySearchFunc(objects, address+1, func(o *Object, address int64) int { return cmp.Compare(o.base, address) })
	if after > 0 && address-objects[after-1].base <= objects[after-1].Size {
		return Value{Bits: address, object: objects[after-1]}
	}
	return Value{Bits: address}
}

// Read returns the size bytes at p, which stay part of the machine's memory.
func (m *Machine) Read(p Value, size int64) []byte {
	if o := p.object; o != nil && size >= 0 {
		if offset := p.Bits - o.base; offset >= 0 && offset <= int64(len(o.Bytes))-size {
			return o.Bytes[offset : offset+size]
		}
	}
	return m.readSlowly(p, size)
}

func (m *Machine) readSlowly(p Value, size int64) []byte {
	switch o, offset := p.Target(); {
	case size == 0:
		return nil
	case o == nil && uint64(p.Bits) < stackStart:
		m.failf("it followed a null pointer")
	case o == nil || o.gone:
		m.failf("it used memory that is not allocated, or no longer")
	case size < 0 || offset < 0 || offset > o.Size-size:
		m.failf("it used %d bytes at offset %d of an object of %d bytes", size, offset, o.Size)
	}
	m.loadSymbol(p.object)
	return m.Read(p, size)
}

// loadSymbol gives data its contents, on first use.
func (m *Machine) loadSymbol(o *Object) {
	if m.Prepare != nil {
		m.Fail(m.Prepare(o.Sym))
	}
	symbol := m.module.Symbol(o.Sym)
	m.reserve(o.Size)
	o.Bytes = make([]byte, o.Size)
	copy(o.Bytes, symbol.Bytes)
	for _, reloc := range symbol.Relocs {
		target := m.Address(reloc.Sym).Plus(reloc.Addend).Bytes()
		copy(o.Bytes[reloc.Offset:], target[:m.pointerSize])
		o.markPointer(reloc.Offset)
	}
	if m.Initialise != nil {
		m.Fail(m.Initialise(o.Sym))
	}
}

// Write is Read for bytes that the caller is about to replace.
func (m *Machine) Write(p Value, size int64) []byte {
	bytes := m.Read(p, size)
	if size == 0 {
		return nil
	}
	o, offset := p.Target()
	if o.Sym != 0 && m.module.Symbol(o.Sym).Kind == ir.Constant {
		m.failf("it wrote to constant data")
	}
	if len(o.pointers) > 0 {
		clear(o.pointers[offset/markUnit : (offset+size-1)/markUnit+1])
	}
	return bytes
}

func (o *Object) markPointer(offset int64) {
	if len(o.pointers) == 0 {
		o.pointers = append(o.pointers, make([]bool, o.Size/markUnit+1)...)
	}
	o.pointers[offset/markUnit] = offset%markUnit == 0
}

// Pointers returns the offsets at which o holds pointers, in ascending order.
func (o *Object) Pointers() (offsets []int64) {
	for i, marked := range o.pointers {
		if marked {
			offsets = append(offsets, int64(i)*markUnit)
		}
	}
	return offsets
}

// Load returns the value of type t at p.
func (m *Machine) Load(t ir.Type, p Value) Value {
	size := t.Size(m.pointerSize)
	bytes := m.Read(p, int64(size))
	var bits int64
	switch {
	case t.IsVector():
		return Vector([ir.VectorSize]byte(bytes))
	case t == ir.I32:
		bits = int64(int32(binary.LittleEndian.Uint32(bytes)))
	case size == 4:
		bits = int64(binary.LittleEndian.Uint32(bytes))
	default:
		bits = int64(binary.LittleEndian.Uint64(bytes))
	}
	if t == ir.Ptr && bits != 0 {
		return m.pointerAt(bits)
	}
	return Int(bits)
}

// store writes the low size bytes of x at p.
func (m *Machine) store(p Value, size int, x Value) {
	bytes := x.Bytes()
	copy(m.Write(p, int64(size)), bytes[:size])
	if x.object != nil {
		p.object.markPointer(p.Bits - p.object.base)
	}
}

// Copy copies size bytes, which may overlap, and with them the knowledge of where pointers are.
func (m *Machine) Copy(to, from Value, size int64) {
	source := m.Read(from, size)
	if m.spend(size / 16); size == 0 {
		return
	}
	var moved []int64
	if o, start := from.Target(); len(o.pointers) > 0 {
		for at := (start + markUnit - 1) &^ (markUnit - 1); at+int64(m.pointerSize) <= start+size; at += markUnit {
			if o.pointers[at/markUnit] {
				moved = append(moved, at-start)
			}
		}
	}
	copy(m.Write(to, size), source)
	o, start := to.Target()
	for _, at := range moved {
		o.markPointer(start + at)
	}
}

// A symbolPage holds the objects of some symbols. Many short runs may share a large module, and each
// pays only for the pages that it touches.
type symbolPage [symbolsInPage]*Object

const symbolsInPage = 256
