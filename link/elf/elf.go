// Package elf writes Linux executables. A program with no imports is static and has a fixed
// address; one with imports is position independent, and glibc's loader starts it.
//
// Segments follow one another in the file with no padding. Each begins on a fresh page of
// memory, at the address that agrees with its file offset.
package elf

import (
	"debug/elf"

	"sx/ir/target"
	"sx/link/image"
	"sx/link/object"
)

// machine holds what differs between architectures.
type machine struct {
	id          elf.Machine
	maxPage     uint64 // the largest page size that a kernel may use
	interpreter string
	multiarch   string // Debian's name for its library folders
	relative    uint32 // the relocation that adds the load address
	bind        uint32 // the relocation that stores a symbol's address
}

var machines = map[target.Arch]machine{
	target.X64: {
		elf.EM_X86_64, 4 << 10, "/lib64/ld-linux-x86-64.so.2", "x86_64-linux-gnu",
		uint32(elf.R_X86_64_RELATIVE), uint32(elf.R_X86_64_GLOB_DAT),
	},
	target.ARM64: {
		elf.EM_AARCH64, 64 << 10, "/lib/ld-linux-aarch64.so.1", "aarch64-linux-gnu",
		uint32(elf.R_AARCH64_RELATIVE), uint32(elf.R_AARCH64_GLOB_DAT),
	},
}

const (
	staticBase = 0x400000
	minPage    = 4 << 10

	headerSize        = 64
	programHeaderSize = 56
	sectionHeaderSize = 64
	symbolSize        = elf.Sym64Size
	relocationSize    = 24
	dynamicEntrySize  = 16
)

// executable is a file in the making.
type executable struct {
	*image.Image
	machine  machine
	dynamic  *dynamic // nil in a static program
	segments []elf.Prog64
}

// Link returns the executable for o.
func Link(o *object.Object, options image.Options) ([]byte, error) {
	m, err := image.New(withStartup(o))
	if err != nil {
		return nil, err
	}
	e := &executable{Image: m, machine: machines[o.Target.Arch]}
	header := e.header()
	var size uint64
	if len(m.Imports) == 0 {
		header.Type, size = uint16(elf.ET_EXEC), e.layOutStatic()
	} else {
		bindings, err := bind(m, options.LibraryDirs)
		if err != nil {
			return nil, err
		}
		e.dynamic = newDynamic(m, e.machine, bindings)
		header.Type, size = uint16(elf.ET_DYN), e.layOutDynamic()
	}

	file := make([]byte, size)
	if err := m.Write(file); err != nil {
		return nil, err
	}
	if e.dynamic != nil {
		e.dynamic.write(file)
	}
	// No loader reads section headers, but tools find a program's imports through them.
	if options.Debug || e.dynamic != nil {
		file = e.appendSections(file, &header, options.Debug)
	}
	header.Entry, header.Phnum = m.Address(m.Entry), uint16(len(e.segments))
	copy(file, image.Append(nil, header, e.segments))
	return file, nil
}

func (e *executable) header() elf.Header64 {
	h := elf.Header64{
		Machine: uint16(e.machine.id), Version: uint32(elf.EV_CURRENT),
		Ehsize: headerSize, Phoff: headerSize, Phentsize: programHeaderSize,
	}
	copy(h.Ident[:], elf.ELFMAG)
	h.Ident[elf.EI_CLASS] = byte(elf.ELFCLASS64)
	h.Ident[elf.EI_DATA] = byte(elf.ELFDATA2LSB)
	h.Ident[elf.EI_VERSION] = byte(elf.EV_CURRENT)
	return h
}

// layOutStatic places every section, lists the segments and returns the size of the file.
func (e *executable) layOutStatic() uint64 {
	start := image.Cursor{Addr: staticBase}
	c := start
	c.Skip(headerSize + e.countSegments(2)*programHeaderSize)
	c.Place(&e.Constants, &e.Tables, &e.Code)
	e.addSegment(elf.PT_LOAD, elf.PF_R|elf.PF_X, start, c, e.machine.maxPage)
	return e.layOutWritable(c)
}

// layOutDynamic is layOutStatic for a program with imports.
func (e *executable) layOutDynamic() uint64 {
	d := e.dynamic
	var start, c image.Cursor
	c.Skip(headerSize)
	programHeaders := image.Section{Size: e.countSegments(7) * programHeaderSize, Align: 8}
	c.Place(&programHeaders, &d.interpreter, &d.hash, &d.symbols, &d.strings, &d.versions, &d.versionNeeds, &d.relocations)
	c.Place(&e.Constants, &e.Code, &e.Stubs)
	e.addSectionSegment(elf.PT_PHDR, elf.PF_R, &programHeaders)
	e.addSectionSegment(elf.PT_INTERP, elf.PF_R, &d.interpreter)
	e.addSegment(elf.PT_LOAD, elf.PF_R|elf.PF_X, start, c, e.machine.maxPage)

	c.Addr += e.machine.maxPage
	start = c
	c.Place(&d.entries, &d.slots, &e.Tables)
	e.AssignSlots(&d.slots)
	e.addSegment(elf.PT_LOAD, elf.PF_R|elf.PF_W, start, c, e.machine.maxPage)
	e.addSectionSegment(elf.PT_DYNAMIC, elf.PF_R|elf.PF_W, &d.entries)
	// The loader makes this segment read-only after relocating it, but only in whole pages.
	pageEnd := image.Cursor{Addr: image.RoundUp(c.Addr, minPage), Offset: c.Offset}
	e.addSegment(elf.PT_GNU_RELRO, elf.PF_R, start, pageEnd, 1)
	return e.layOutWritable(c)
}

// layOutWritable ends either layout with the variables and the stack.
func (e *executable) layOutWritable(c image.Cursor) uint64 {
	if e.hasVariables() {
		c.Addr += e.machine.maxPage
		start := c
		c.Place(&e.Data, &e.Zeroed)
		e.addSegment(elf.PT_LOAD, elf.PF_R|elf.PF_W, start, c, e.machine.maxPage)
	}
	// Without this header the stack would be executable.
	e.addSegment(elf.PT_GNU_STACK, elf.PF_R|elf.PF_W, image.Cursor{}, image.Cursor{}, 16)
	return c.Offset
}

func (e *executable) hasVariables() bool { return e.Data.Size+e.Zeroed.Size > 0 }

// countSegments adds the variables' segment, if any, to those that a layout always has.
func (e *executable) countSegments(always uint64) uint64 {
	if e.hasVariables() {
		return always + 1
	}
	return always
}

func (e *executable) addSegment(kind elf.ProgType, flags elf.ProgFlag, start, end image.Cursor, align uint64) {
	e.segments = append(e.segments, elf.Prog64{
		Type: uint32(kind), Flags: uint32(flags), Align: align,
		Off: start.Offset, Filesz: end.Offset - start.Offset,
		Vaddr: start.Addr, Paddr: start.Addr, Memsz: end.Addr - start.Addr,
	})
}

func (e *executable) addSectionSegment(kind elf.ProgType, flags elf.ProgFlag, s *image.Section) {
	start, end := image.Cursor{Addr: s.Addr, Offset: s.Offset}, image.Cursor{Addr: s.End(), Offset: s.Offset + s.Size}
	e.addSegment(kind, flags, start, end, s.Align)
}
