package image

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"slices"

	"sx/ir/target"
	"sx/link/object"
)

// Write copies every section into file and applies the relocations. All sections must have been
// placed, and all slots chosen.
func (m *Image) Write(file []byte) error {
	if m.Target.Arch == target.X64 {
		// Gaps between functions trap: int3 here, and zeros are udf on arm64.
		code := file[m.Code.Offset:][:m.Code.Size]
		for i := range code {
			code[i] = 0xcc
		}
	}
	for _, section := range m.filled() {
		for _, id := range section.Symbols {
			if err := m.writeSymbol(file[section.Offset+m.places[id].offset:], id); err != nil {
				return err
			}
		}
	}
	for i, imported := range m.Imports {
		offset := uint64(i) * m.StubSize()
		if !m.writeStub(file[m.Stubs.Offset+offset:], m.Stubs.Addr+offset, imported.Slot) {
			return fmt.Errorf("the program is too large: its code cannot reach the import `%s`", imported.Name)
		}
	}
	return nil
}

func (m *Image) writeSymbol(room []byte, id object.ID) error {
	s, addr := &m.Symbols[id], m.Address(id)
	room = room[:copy(room, s.Bytes)]
	for _, r := range s.Relocs {
		from, to := addr+uint64(r.Offset), m.Address(r.Target)+uint64(r.Addend)
		if !patch(room[r.Offset:], r.Kind, from, to) {
			return fmt.Errorf("the program is too large: %s cannot reach %s, which is %d bytes away",
				describe(s), describe(&m.Symbols[r.Target]), max(from, to)-min(from, to))
		}
	}
	return nil
}

// patch makes the field at address from refer to address to, and reports whether that is in range.
func patch(field []byte, kind object.RelocKind, from, to uint64) bool {
	distance := int64(to - from)
	switch kind {
	case object.Abs64:
		binary.LittleEndian.PutUint64(field, to)
		return true
	case object.Rel32:
		binary.LittleEndian.PutUint32(field, uint32(distance))
		return fits(distance, 32)
	case object.Call26:
		setBits(field, 0, 26, uint32(scaleDown(uint64(distance), 2)))
		return fits(distance, 28)
	case object.Page21:
		pages := int64(to)>>12 - int64(from)>>12
		setBits(field, 29, 2, uint32(pages))
		setBits(field, 5, 19, uint32(pages>>2))
		return fits(pages, 21)
	case object.Low12:
		setBits(field, 10, 12, uint32(scaleDown(to&0xfff, offsetScale(binary.LittleEndian.Uint32(field)))))
		return true
	}
	panic(fmt.Sprintf("link: unknown relocation kind %d", kind))
}

// offsetScale is the log2 of the unit in which an arm64 instruction counts its 12-bit immediate.
func offsetScale(instruction uint32) uint32 {
	switch {
	case instruction&0x7fc00000 == 0x11000000: // add
		return 0
	case instruction&0x3f800000 == 0x3d800000: // ldr or str of a q register
		return 4
	case instruction&0x3b000000 == 0x39000000: // any other load or store, whose top bits give its size
		return instruction >> 30
	}
	panic(fmt.Sprintf("link: instruction %#08x has no 12-bit offset to relocate", instruction))
}

func scaleDown(n uint64, scale uint32) uint64 {
	if n&(1<<scale-1) != 0 {
		panic(fmt.Sprintf("link: a relocated offset, %#x, is not a multiple of %d", n, 1<<scale))
	}
	return n >> scale
}

func fits(n int64, bits uint) bool { return n>>(bits-1) == 0 || n>>(bits-1) == -1 }

func setBits(instruction []byte, shift, width uint, value uint32) {
	mask := uint32(1<<width-1) << shift
	binary.LittleEndian.PutUint32(instruction, binary.LittleEndian.Uint32(instruction)&^mask|value<<shift&mask)
}

// Pointer is an absolute address stored in the image, which a loader adjusts if it moves the image.
type Pointer struct {
	Addr  uint64 // where it is stored
	Value uint64
}

// Pointers lists the absolute addresses in the given placed sections, by rising Addr.
func (m *Image) Pointers(sections ...*Section) []Pointer {
	var pointers []Pointer
	for _, section := range sections {
		for _, id := range section.Symbols {
			for _, r := range m.Symbols[id].Relocs {
				if r.Kind == object.Abs64 {
					pointers = append(pointers, Pointer{m.Address(id) + uint64(r.Offset), m.Address(r.Target) + uint64(r.Addend)})
				}
			}
		}
	}
	slices.SortFunc(pointers, func(a, b Pointer) int { return cmp.Compare(a.Addr, b.Addr) })
	return pointers
}
