package image

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"slices"
	"strings"

	"sx/ir/target"
	"sx/link/object"
)

// Import is a function of a shared library. The program reaches it through a stub, which jumps
// to the address that the loader has put in a slot.
type Import struct {
	Library, Name string
	Slot          uint64 // the slot's address, a multiple of 8; set by the format
}

// SlotSize is the size and alignment of a slot.
const SlotSize = 8

// NotIn is the error for an import that the library at path does not offer.
func (i Import) NotIn(path string) error {
	return fmt.Errorf("library %q has no function `%s` (looked in %s)", i.Library, i.Name, path)
}

// ImportsByLibrary visits each name that #library gave, with its run of Imports.
func (m *Image) ImportsByLibrary(yield func(string, []Import) bool) {
	for rest := m.Imports; len(rest) > 0; {
		count := 1
		for count < len(rest) && rest[count].Library == rest[0].Library {
			count++
		}
		if !yield(rest[0].Library, rest[:count]) {
			return
		}
		rest = rest[count:]
	}
}

// Library is the shared library that a #library name stands for.
type Library struct {
	File    string          // the name or path that the loader is asked for
	Path    string          // of the copy at hand, if any
	Exports map[string]bool // of that copy, as C spells them; nil if there are none to go by
}

// Check returns an error if the copy at hand lacks one of the imports.
func (l *Library) Check(imports []Import) error {
	for _, imported := range imports {
		if l.Exports != nil && !l.Exports[imported.Name] {
			return imported.NotIn(l.Path)
		}
	}
	return nil
}

// NewSlots returns a section with room for a slot for each import.
func (m *Image) NewSlots() Section {
	return Section{Size: uint64(len(m.Imports)) * SlotSize, Align: SlotSize}
}

// AssignSlots gives the imports, in order, the slots of such a section once it is placed.
func (m *Image) AssignSlots(slots *Section) {
	for i := range m.Imports {
		m.Imports[i].Slot = slots.Addr + uint64(i)*SlotSize
	}
}

// StubSize is the size of one stub.
func (m *Image) StubSize() uint64 {
	if m.Target.Arch == target.ARM64 {
		return 12
	}
	return 6
}

// addStubs gives one stub to all the symbols that name the same function.
func (m *Image) addStubs(ids []object.ID) error {
	slices.SortFunc(ids, func(a, b object.ID) int {
		x, y := &m.Symbols[a], &m.Symbols[b]
		return cmp.Or(cmp.Compare(x.Library, y.Library), cmp.Compare(x.Name, y.Name))
	})
	m.Stubs.Align = 4
	for _, id := range ids {
		next := Import{Library: m.Symbols[id].Library, Name: m.Symbols[id].Name}
		if next.Library == "" || next.Name == "" || strings.ContainsRune(next.Library+next.Name, 0) {
			return fmt.Errorf("cannot import %q from library %q: a name is empty or holds a NUL", next.Name, next.Library)
		}
		if len(m.Imports) == 0 || m.Imports[len(m.Imports)-1] != next {
			m.Imports = append(m.Imports, next)
			m.Stubs.Size += m.StubSize()
		}
		m.places[id] = place{&m.Stubs, m.Stubs.Size - m.StubSize()}
	}
	return nil
}

// writeStub writes the stub that lies at addr, and reports whether it can reach its slot.
func (m *Image) writeStub(stub []byte, addr, slot uint64) bool {
	if m.Target.Arch == target.X64 {
		stub[0], stub[1] = 0xff, 0x25 // jmp [rip + slot]
		return patch(stub[2:], object.Rel32, addr+2, slot-4)
	}
	binary.LittleEndian.PutUint32(stub[0:], 0x90000010) // adrp x16, slot
	binary.LittleEndian.PutUint32(stub[4:], 0xf9400210) // ldr x16, [x16, slot]
	binary.LittleEndian.PutUint32(stub[8:], 0xd61f0200) // br x16
	return patch(stub, object.Page21, addr, slot) && patch(stub[4:], object.Low12, addr+4, slot)
}
