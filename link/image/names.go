package image

// Named is an entry for a symbol table.
type Named struct {
	Name       string
	Section    *Section
	Addr, Size uint64
	IsCode     bool
}

// Names lists the placed symbols that have a name, and the stubs as `name$stub`.
func (m *Image) Names() []Named {
	var names []Named
	for _, section := range append(m.filled(), &m.Zeroed) {
		for _, id := range section.Symbols {
			if s := &m.Symbols[id]; s.Name != "" {
				names = append(names, Named{s.Name, section, m.Address(id), s.Size(), section == &m.Code})
			}
		}
	}
	for i, imported := range m.Imports {
		names = append(names, Named{imported.Name + "$stub", &m.Stubs, m.Stubs.Addr + uint64(i)*m.StubSize(), m.StubSize(), true})
	}
	return names
}
