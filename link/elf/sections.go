package elf

import (
	"debug/elf"

	"sx/link/dwarf"
	"sx/link/image"
)

// sectionTable gathers section headers, and appends to the file the sections that are not loaded.
type sectionTable struct {
	file    []byte
	headers []elf.Section64
	names   image.Strings
	index   map[*image.Section]uint32
}

// appendSections appends the section headers, and with debug the sections for debuggers.
func (e *executable) appendSections(file []byte, header *elf.Header64, debug bool) []byte {
	t := &sectionTable{file: file, headers: make([]elf.Section64, 1), names: image.Strings{0}, index: map[*image.Section]uint32{}}
	e.describeLoaded(t)
	if debug {
		for i, contents := range dwarf.Sections(e.Image) {
			t.appendContents(elf.Section64{Name: t.names.Add("." + dwarf.Names[i]), Type: uint32(elf.SHT_PROGBITS), Addralign: 1}, contents)
		}
		e.appendSymbols(t)
	}
	// The table of section names holds its own.
	name := t.names.Add(".shstrtab")
	header.Shstrndx = uint16(len(t.headers))
	t.appendContents(elf.Section64{Name: name, Type: uint32(elf.SHT_STRTAB), Addralign: 1}, t.names)

	file = image.Pad(t.file, 8)
	header.Shoff, header.Shnum, header.Shentsize = uint64(len(file)), uint16(len(t.headers)), sectionHeaderSize
	return image.Append(file, t.headers)
}

// describeLoaded adds a header for each loaded section, by rising address.
func (e *executable) describeLoaded(t *sectionTable) {
	const code, writable = elf.SHF_EXECINSTR, elf.SHF_WRITE
	if d := e.dynamic; d == nil {
		t.describe(".rodata", elf.SHT_PROGBITS, 0, &e.Constants)
		t.describe(".rodata.rel", elf.SHT_PROGBITS, 0, &e.Tables)
		t.describe(".text", elf.SHT_PROGBITS, code, &e.Code)
	} else {
		t.describe(".interp", elf.SHT_PROGBITS, 0, &d.interpreter)
		t.describe(".hash", elf.SHT_HASH, 0, &d.hash)
		t.describe(".dynsym", elf.SHT_DYNSYM, 0, &d.symbols)
		t.describe(".dynstr", elf.SHT_STRTAB, 0, &d.strings)
		t.describe(".gnu.version", elf.SHT_GNU_VERSYM, 0, &d.versions)
		t.describe(".gnu.version_r", elf.SHT_GNU_VERNEED, 0, &d.versionNeeds)
		t.describe(".rela.dyn", elf.SHT_RELA, 0, &d.relocations)
		t.describe(".rodata", elf.SHT_PROGBITS, 0, &e.Constants)
		t.describe(".text", elf.SHT_PROGBITS, code, &e.Code)
		t.describe(".plt", elf.SHT_PROGBITS, code, &e.Stubs)
		t.describe(".dynamic", elf.SHT_DYNAMIC, writable, &d.entries)
		t.describe(".got", elf.SHT_PROGBITS, writable, &d.slots)
		t.describe(".data.rel.ro", elf.SHT_PROGBITS, writable, &e.Tables)

		t.connect(&d.hash, &d.symbols, 4, 0)
		t.connect(&d.symbols, &d.strings, symbolSize, 1) // only the null symbol is local
		t.connect(&d.versions, &d.symbols, 2, 0)
		t.connect(&d.versionNeeds, &d.strings, 0, uint32(d.versionedFiles))
		t.connect(&d.relocations, &d.symbols, relocationSize, 0)
		t.connect(&d.entries, &d.strings, dynamicEntrySize, 0)
	}
	t.describe(".data", elf.SHT_PROGBITS, writable, &e.Data)
	t.describe(".bss", elf.SHT_NOBITS, writable, &e.Zeroed)
}

// describe adds the header of a loaded section, unless that is empty.
func (t *sectionTable) describe(name string, kind elf.SectionType, flags elf.SectionFlag, s *image.Section) {
	if s.Size == 0 {
		return
	}
	t.index[s] = uint32(len(t.headers))
	t.headers = append(t.headers, elf.Section64{
		Name: t.names.Add(name), Type: uint32(kind), Flags: uint64(flags | elf.SHF_ALLOC),
		Addr: s.Addr, Off: s.Offset, Size: s.Size, Addralign: s.Align,
	})
}

// connect completes the header of a table whose entries refer to another.
func (t *sectionTable) connect(table, other *image.Section, entrySize uint64, info uint32) {
	if i, ok := t.index[table]; ok {
		h := &t.headers[i]
		h.Link, h.Entsize, h.Info = t.index[other], entrySize, info
	}
}

func (t *sectionTable) appendContents(h elf.Section64, contents []byte) {
	t.file = image.Pad(t.file, h.Addralign)
	h.Off, h.Size = uint64(len(t.file)), uint64(len(contents))
	t.file = append(t.file, contents...)
	t.headers = append(t.headers, h)
}

// appendSymbols adds a symbol table. Every symbol is local, since names may repeat.
func (e *executable) appendSymbols(t *sectionTable) {
	symbols, names := make([]elf.Sym64, 1), image.Strings{0}
	for _, s := range e.Names() {
		kind := elf.STT_OBJECT
		if s.IsCode {
			kind = elf.STT_FUNC
		}
		symbols = append(symbols, elf.Sym64{
			Name: names.Add(s.Name), Info: elf.ST_INFO(elf.STB_LOCAL, kind),
			Shndx: uint16(t.index[s.Section]), Value: s.Addr, Size: s.Size,
		})
	}
	t.appendContents(elf.Section64{
		Name: t.names.Add(".symtab"), Type: uint32(elf.SHT_SYMTAB), Addralign: 8, Entsize: symbolSize,
		Link: uint32(len(t.headers) + 1), Info: uint32(len(symbols)),
	}, image.Append(nil, symbols))
	t.appendContents(elf.Section64{Name: t.names.Add(".strtab"), Type: uint32(elf.SHT_STRTAB), Addralign: 1}, names)
}
