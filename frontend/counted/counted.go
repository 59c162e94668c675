// Package counted emits reference counting for the objects, buffers and texts of rt/shared, and
// lays out static ones. What an object holds, and so how to destroy it, is the front end's business.
//
// The language's runtime file must import rt/shared/counted.sx, and text.sx if it uses texts.
package counted

import (
	"encoding/binary"

	"sx/frontend"
	"sx/ir"
)

// The layouts of Object, Buffer and Text in rt/shared, which are the same on every target.
const (
	ObjectHeader = 8  // the offset of an object's first field
	BufferHeader = 24 // the offset of a buffer's first item
	TextHeader   = 40 // the offset of a text's first byte

	referencesOffset = 0
	lengthOffset     = 8
	charactersOffset = 24
)

// immortal is the count that a static object starts with: more than a program can drop.
const immortal int64 = 1 << 62

// Emitter adds counting to the functions that a builder writes.
type Emitter struct {
	b       *ir.Builder
	runtime frontend.Runtime
	texts   map[string]ir.Sym
}

// NewEmitter returns an emitter that writes through b.
func NewEmitter(b *ir.Builder, runtime frontend.Runtime) *Emitter {
	return &Emitter{b: b, runtime: runtime, texts: map[string]ir.Sym{}}
}

// Retain adds a reference to an object.
func (e *Emitter) Retain(object ir.Value) { e.count(object, 1) }

// Release gives up a reference to an object, and after the last passes the object to destroy.
// That is the runtime's free_object or free_text, or a function that releases what the object
// holds and then calls free_object.
func (e *Emitter) Release(object ir.Value, destroy ir.Sym) {
	e.b.If(e.b.BinaryInt(ir.Eq, e.count(object, -1), 0), func() { e.b.Call(destroy, object) })
}

func (e *Emitter) count(object ir.Value, change int64) ir.Value {
	references := e.b.BinaryInt(ir.Add, e.b.Load(ir.I64, object, referencesOffset), change)
	e.b.Store(object, referencesOffset, references)
	return references
}

// Length returns the number of items in a buffer, or of bytes in a text.
func (e *Emitter) Length(buffer ir.Value) ir.Value { return e.b.Load(ir.I64, buffer, lengthOffset) }

// Characters returns the number of characters in a text.
func (e *Emitter) Characters(text ir.Value) ir.Value { return e.b.Load(ir.I64, text, charactersOffset) }

// Item returns the address of a buffer's item. The index is an I64 and is not checked.
func (e *Emitter) Item(buffer, index ir.Value, itemSize int64) ir.Value {
	return e.b.Offset(e.b.Element(buffer, index, itemSize), BufferHeader)
}

// CheckObjects belongs at the end of main, when all has been released. Under Job.CountObjects it
// fails on a leak or a double free; otherwise it does nothing.
func (e *Emitter) CheckObjects() { e.b.Call(e.runtime.Function("check_objects")) }

// StaticObject declares an object that is never freed. It is retained and released like any other,
// but a release with no retain before it is harmless too. The offsets of relocs count from the
// start of fields.
func (e *Emitter) StaticObject(name string, fields []byte, relocs []ir.Reloc) ir.Sym {
	bytes := append(words(immortal), fields...)
	return e.b.Module.Declare(&ir.Symbol{
		Name: name, Kind: ir.Variable, Size: int64(len(bytes)), Align: 8,
		Bytes: bytes, Relocs: shifted(relocs, ObjectHeader),
	})
}

// StaticBuffer declares a static buffer of length items. The offsets of relocs count from the
// start of items.
func (e *Emitter) StaticBuffer(length int, items []byte, relocs []ir.Reloc) ir.Sym {
	fields := append(words(length, length), items...)
	return e.StaticObject("buffer", fields, shifted(relocs, BufferHeader-ObjectHeader))
}

// StaticText returns the one static text with the given bytes.
func (e *Emitter) StaticText(text string) ir.Sym {
	if e.texts[text] == 0 {
		characters := 0
		for _, c := range []byte(text) {
			if c&0xC0 != 0x80 {
				characters++
			}
		}
		e.texts[text] = e.StaticObject("text", append(words(len(text), len(text), characters, 0), text...), nil)
	}
	return e.texts[text]
}

func words[T int | int64](values ...T) (bytes []byte) {
	for _, v := range values {
		bytes = binary.LittleEndian.AppendUint64(bytes, uint64(v))
	}
	return bytes
}

func shifted(relocs []ir.Reloc, by int64) (moved []ir.Reloc) {
	for _, reloc := range relocs {
		reloc.Offset += by
		moved = append(moved, reloc)
	}
	return moved
}
