// Package image is the part of linking that every executable format shares. New keeps what the
// entry reaches and packs it into sections; a format then gives each section an address and each
// import a slot; and Write copies the sections into the file with their relocations applied.
package image

import (
	"cmp"
	"fmt"
	"slices"

	"sx/ir/target"
	"sx/link/object"
)

// Options are the choices that a user has about linking.
type Options struct {
	Debug       bool     // describe the program to debuggers and profilers
	LibraryDirs []string // folders in which to look for a library's real file name
}

// Image is the reachable part of an Object, sorted into sections.
type Image struct {
	*object.Object

	Code      Section
	Stubs     Section // one jump for each of Imports, in order
	Constants Section // read-only data with no absolute address in it
	Tables    Section // read-only data that a loader must adjust when it moves the image
	Data      Section
	Zeroed    Section

	Imports []Import // distinct, sorted by library and name

	places []place // by symbol ID
}

// place says where a reachable symbol lies.
type place struct {
	section *Section
	offset  uint64
}

const (
	// maxContents leaves room for a format's own tables within 32-bit signed file offsets.
	maxContents = 1<<31 - 1<<26
	// maxZeroed fits the smallest address space in use, the 39 bits of some arm64 kernels.
	maxZeroed = 1 << 38
)

// New sorts what o's entry reaches into sections, which have sizes but no addresses yet.
func New(o *object.Object) (*Image, error) {
	own := *o // whose symbols are ours to fill in
	own.Symbols = slices.Clone(o.Symbols)
	m := &Image{Object: &own, Zeroed: Section{Unstored: true}, places: make([]place, len(o.Symbols))}
	var imports []object.ID
	var callTable *object.Symbol
	for _, id := range reachable(o) {
		s := &m.Symbols[id]
		if s.Size() > maxZeroed {
			return nil, fmt.Errorf("%s is too large: it takes %d bytes, and the limit is %d", describe(s), s.Size(), uint64(maxZeroed))
		}
		switch s.Kind {
		case object.Import:
			imports = append(imports, id)
			continue
		case object.ThisCall:
			s.Kind, s.Bytes = object.Code, thisCall(o.Target.Arch)
		case object.CallTable:
			s.Kind, callTable = object.ReadOnly, s
		}
		section := m.sectionFor(s)
		section.Symbols = append(section.Symbols, id)
	}

	m.pack(&m.Code)
	if callTable != nil {
		m.fillCallTable(callTable)
	}

	// The strictest alignment goes first, to save padding. Large zeroed arrays go last, so that
	// they put nothing else out of the code's reach.
	for _, section := range []*Section{&m.Constants, &m.Tables, &m.Data} {
		slices.SortStableFunc(section.Symbols, func(a, b object.ID) int {
			return cmp.Compare(m.alignment(b), m.alignment(a))
		})
		m.pack(section)
	}
	slices.SortStableFunc(m.Zeroed.Symbols, func(a, b object.ID) int {
		return cmp.Compare(o.Symbols[a].Zeros, o.Symbols[b].Zeros)
	})
	m.pack(&m.Zeroed)
	if err := m.addStubs(imports); err != nil {
		return nil, err
	}

	if contents := m.Code.Size + m.Constants.Size + m.Tables.Size + m.Data.Size; contents > maxContents {
		return nil, fmt.Errorf("the program is too large: its code and data take %d bytes, and the limit is %d", contents, maxContents)
	}
	if m.Zeroed.Size > maxZeroed {
		return nil, fmt.Errorf("the program is too large: its zeroed data takes %d bytes, and the limit is %d", m.Zeroed.Size, uint64(maxZeroed))
	}
	return m, nil
}

// reachable lists symbols depth first from the entry. That order owes nothing to their IDs, and
// puts a function near its first caller.
func reachable(o *object.Object) []object.ID {
	var order []object.ID
	seen := make([]bool, len(o.Symbols))
	for stack := []object.ID{o.Entry}; len(stack) > 0; {
		id := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		if seen[id] {
			continue
		}
		seen[id] = true
		order = append(order, id)
		for _, r := range slices.Backward(o.Symbols[id].Relocs) {
			if !seen[r.Target] {
				stack = append(stack, r.Target)
			}
		}
	}
	return order
}

func (m *Image) sectionFor(s *object.Symbol) *Section {
	absolute := slices.ContainsFunc(s.Relocs, func(r object.Reloc) bool { return r.Kind == object.Abs64 })
	switch {
	case s.Kind == object.Code && !absolute:
		return &m.Code
	case s.Kind == object.ReadOnly && !absolute:
		return &m.Constants
	case s.Kind == object.ReadOnly:
		return &m.Tables
	case s.Kind == object.Data:
		return &m.Data
	case s.Kind == object.Zeroed && len(s.Relocs) == 0:
		return &m.Zeroed
	}
	panic(fmt.Sprintf("link: %s is undefined, or has a relocation that its kind (%d) forbids", describe(s), s.Kind))
}

// filled lists the sections whose bytes come from symbols.
func (m *Image) filled() []*Section { return []*Section{&m.Code, &m.Constants, &m.Tables, &m.Data} }

func (m *Image) alignment(id object.ID) uint64 {
	s := &m.Symbols[id]
	if s.Align > object.MaxAlign || s.Align&(s.Align-1) != 0 {
		panic(fmt.Sprintf("link: %s has alignment %d", describe(s), s.Align))
	}
	if s.Kind == object.Code && m.Target.Arch == target.ARM64 {
		return max(uint64(s.Align), 4)
	}
	return max(uint64(s.Align), 1)
}

// pack gives each symbol an offset in the section. An empty symbol takes one byte, so that its
// address is its own and lies inside the image.
func (m *Image) pack(section *Section) {
	section.Align = 1
	for _, id := range section.Symbols {
		align := m.alignment(id)
		offset := RoundUp(section.Size, align)
		m.places[id] = place{section, offset}
		section.Size = offset + max(m.Symbols[id].Size(), 1)
		section.Align = max(section.Align, align)
	}
}

// Address is where a reachable symbol lies, once its section has been placed.
func (m *Image) Address(id object.ID) uint64 {
	p := m.places[id]
	return p.section.Addr + p.offset
}

// describe names a symbol in a message.
func describe(s *object.Symbol) string {
	if s.Name == "" {
		return "an unnamed symbol"
	}
	return "`" + s.Name + "`"
}
