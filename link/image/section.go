package image

import (
	"encoding/binary"
	"fmt"

	"sx/link/object"
)

// Section is a run of bytes that is placed as a whole: symbols of one kind, or a table that a
// format makes for its loader.
type Section struct {
	Size, Align  uint64
	Addr, Offset uint64      // in memory and in the file; set by Cursor.Place
	Symbols      []object.ID // by rising address
	Unstored     bool        // it starts as zeros, and takes no room in the file
}

// End is the address just past the section.
func (s *Section) End() uint64 { return s.Addr + s.Size }

// Fill copies a table into the room that was set aside for it.
func (s *Section) Fill(file, table []byte) {
	if uint64(len(table)) != s.Size {
		panic(fmt.Sprintf("link: a table of %d bytes was given room for %d", len(table), s.Size))
	}
	copy(file[s.Offset:], table)
}

// Cursor is the next free place in memory and in the file.
type Cursor struct{ Addr, Offset uint64 }

// Place puts sections one after another.
func (c *Cursor) Place(sections ...*Section) {
	for _, s := range sections {
		offset := c.Offset
		if s.Size > 0 {
			c.Skip(RoundUp(c.Addr, s.Align) - c.Addr)
		}
		s.Addr, s.Offset = c.Addr, c.Offset
		if c.Skip(s.Size); s.Unstored {
			s.Offset, c.Offset = offset, offset
		}
	}
}

// Skip leaves a gap in both memory and the file.
func (c *Cursor) Skip(size uint64) {
	c.Addr += size
	c.Offset += size
}

// RoundUp returns the least multiple of align, a power of two, that is not below n.
func RoundUp(n, align uint64) uint64 { return (n + align - 1) &^ (align - 1) }

// Pad appends zeros until the length is a multiple of align.
func Pad(b []byte, align uint64) []byte {
	return append(b, make([]byte, RoundUp(uint64(len(b)), align)-uint64(len(b)))...)
}

// Append appends records of fixed size, such as the headers that package debug/elf declares, in
// the little-endian order of every target.
func Append(b []byte, records ...any) []byte {
	for _, record := range records {
		var err error
		if b, err = binary.Append(b, binary.LittleEndian, record); err != nil {
			panic(err)
		}
	}
	return b
}

// Strings is a table of NUL-terminated names. A format starts it with the prefix that it needs.
type Strings []byte

// Add appends a name and returns its offset.
func (t *Strings) Add(name string) uint32 {
	offset := len(*t)
	*t = append(append(*t, name...), 0)
	return uint32(offset)
}
