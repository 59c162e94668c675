package dwarf

import (
	"debug/dwarf"
	"encoding/binary"

	"sx/link/leb"
)

// entries writes the tree of .debug_info. An entry is begun, given attributes and ended; its
// abbreviation is whatever shape it then turns out to have.
type entries struct {
	bytes []byte

	shape  []byte // of the current entry, as in .debug_abbrev
	shapes []byte // all that are distinct, each after its code
	codes  map[string]byte
	codeAt int // where the current entry's code goes
}

// The forms of attributes.
const (
	formAddress       = 0x01
	formString        = 0x08
	formSigned        = 0x0d
	formUnsigned      = 0x0f
	formReference     = 0x13
	formSectionOffset = 0x17
	formExpression    = 0x18
	formFlagPresent   = 0x19
)

// begin starts an entry.
func (e *entries) begin(tag dwarf.Tag) {
	e.codeAt, e.bytes = len(e.bytes), append(e.bytes, 0)
	e.shape = append(leb.AppendUnsigned(e.shape[:0], uint64(tag)), 0)
}

// end completes an entry that has no children.
func (e *entries) end() {
	code, known := e.codes[string(e.shape)]
	if !known {
		if code = byte(len(e.codes) + 1); code > 0x7f {
			panic("dwarf: an abbreviation's code needs more than one byte")
		}
		e.codes[string(e.shape)] = code
		e.shapes = append(append(append(e.shapes, code), e.shape...), 0, 0)
	}
	e.bytes[e.codeAt] = code
}

// endParent completes an entry whose children follow it, up to endChildren.
func (e *entries) endParent(hasChildren bool) {
	if hasChildren {
		e.shape[1] = 1 // every tag that we use takes one byte
	}
	e.end()
}

func (e *entries) endChildren(hasChildren bool) {
	if hasChildren {
		e.bytes = append(e.bytes, 0)
	}
}

func (e *entries) abbreviations() []byte { return append(e.shapes, 0) }

func (e *entries) attribute(name dwarf.Attr, form uint64) {
	e.shape = leb.AppendUnsigned(e.shape, uint64(name), form)
}

func (e *entries) flag(name dwarf.Attr) { e.attribute(name, formFlagPresent) }

// text leaves out an attribute that would be empty.
func (e *entries) text(name dwarf.Attr, s string) {
	if s != "" {
		e.attribute(name, formString)
		e.bytes = appendString(e.bytes, s)
	}
}

func (e *entries) unsigned(name dwarf.Attr, n uint64) {
	e.attribute(name, formUnsigned)
	e.bytes = leb.AppendUnsigned(e.bytes, n)
}

func (e *entries) signed(name dwarf.Attr, n int64) {
	e.attribute(name, formSigned)
	e.bytes = leb.AppendSigned(e.bytes, n)
}

// offset adds a formReference or a formSectionOffset.
func (e *entries) offset(name dwarf.Attr, form uint64, offset uint32) {
	e.attribute(name, form)
	e.bytes = binary.LittleEndian.AppendUint32(e.bytes, offset)
}

func (e *entries) expression(name dwarf.Attr, code []byte) {
	e.attribute(name, formExpression)
	e.bytes = append(leb.AppendUnsigned(e.bytes, uint64(len(code))), code...)
}

func (e *entries) address(name dwarf.Attr, address uint64) {
	e.attribute(name, formAddress)
	e.bytes = binary.LittleEndian.AppendUint64(e.bytes, address)
}

// extent says that the entry's code is size bytes at an address.
func (e *entries) extent(address, size uint64) {
	e.address(dwarf.AttrLowpc, address)
	e.unsigned(dwarf.AttrHighpc, size)
}
