// Package pe writes Windows console executables, with the imports, base relocations and unwind
// data that the loader and the C library need.
package pe

import (
	"debug/pe"
	"fmt"

	"sx/ir/target"
	"sx/link/dwarf"
	"sx/link/image"
	"sx/link/object"
)

const (
	imageBase    = 0x140000000
	maxImageSize = 1<<31 - 1<<28 // Windows refuses an image of nearly 2 GiB
	pageSize     = 4 << 10
	fileAlign    = 512
	stackReserve = 16 << 20 // frames are larger here than on Linux and macOS, which give 8 MiB

	dosHeaderSize      = 64
	fileHeaderSize     = 4 + 20 // with the signature
	optionalHeaderSize = 240
	sectionHeaderSize  = 40
	maxSections        = 5 // without those for debuggers

	readable = pe.IMAGE_SCN_CNT_INITIALIZED_DATA | pe.IMAGE_SCN_MEM_READ
)

// executable is a file in the making.
type executable struct {
	*image.Image
	imports     *imports
	unwind      *unwind
	relocations image.Section

	cursor   image.Cursor
	sections []pe.SectionHeader32
	numbers  map[*image.Section]int // the PE section that holds each part, counted from 1
}

// Link returns the executable for o.
func Link(o *object.Object, options image.Options) ([]byte, error) {
	m, err := image.New(o)
	if err != nil {
		return nil, err
	}
	e := &executable{Image: m, numbers: map[*image.Section]int{}}
	if e.imports, err = newImports(m, options.LibraryDirs); err != nil {
		return nil, err
	}
	if e.unwind, err = newUnwind(m); err != nil {
		return nil, err
	}

	sections := uint64(maxSections)
	if options.Debug {
		sections += uint64(len(dwarf.Names))
	}
	headersSize := image.RoundUp(dosHeaderSize+fileHeaderSize+optionalHeaderSize+sections*sectionHeaderSize, fileAlign)
	e.cursor = image.Cursor{Addr: imageBase + pageSize, Offset: headersSize}
	e.addSection(".text", pe.IMAGE_SCN_CNT_CODE|pe.IMAGE_SCN_MEM_READ|pe.IMAGE_SCN_MEM_EXECUTE, &m.Code, &m.Stubs)
	// The loader lifts the protection of read-only pages while it binds and relocates them.
	e.addSection(".rdata", readable, &e.imports.slots, &m.Tables, &m.Constants, &e.unwind.records,
		&e.imports.directory, &e.imports.lookups, &e.imports.names)
	e.addSection(".data", readable|pe.IMAGE_SCN_MEM_WRITE, &m.Data, &m.Zeroed)
	e.addSection(".pdata", readable, &e.unwind.index)
	relocations := baseRelocations(m.Pointers(&m.Tables, &m.Data))
	e.relocations = image.Section{Size: uint64(len(relocations)), Align: 4}
	e.addSection(".reloc", readable|pe.IMAGE_SCN_MEM_DISCARDABLE, &e.relocations)
	var debug *debugInfo
	if options.Debug {
		debug = e.addDebugSections()
	}
	if size := e.cursor.Addr - imageBase; size > maxImageSize {
		return nil, fmt.Errorf("the program is too large for Windows: it takes %d bytes of memory, and the limit is %d", size, maxImageSize)
	}

	file := make([]byte, e.cursor.Offset)
	e.imports.write(file)
	e.unwind.write(file)
	e.relocations.Fill(file, relocations)
	if err := m.Write(file); err != nil {
		return nil, err
	}
	header := e.fileHeader()
	if options.Debug {
		file = e.writeDebugInfo(debug, file, &header)
	}
	dos := [dosHeaderSize]byte{0: 'M', 1: 'Z', 0x18: dosHeaderSize, 0x3c: dosHeaderSize} // where its own tables and ours begin
	copy(file, image.Append(nil, dos, []byte("PE\x00\x00"), header, e.optionalHeader(headersSize), e.sections))
	return file, nil
}

// rva is an address relative to the image, the form that PE tables use.
func rva(addr uint64) uint32 { return uint32(addr - imageBase) }

// addSection places parts as one PE section, which is left out if they are all empty.
func (e *executable) addSection(name string, flags uint32, parts ...*image.Section) {
	c := &e.cursor
	start := *c
	for _, part := range parts {
		c.Place(part)
		e.numbers[part] = len(e.sections) + 1
	}
	if *c == start {
		return
	}
	c.Offset = image.RoundUp(c.Offset, fileAlign)
	h := pe.SectionHeader32{
		VirtualAddress: rva(start.Addr), VirtualSize: uint32(c.Addr - start.Addr),
		SizeOfRawData: uint32(c.Offset - start.Offset), Characteristics: flags,
	}
	if h.SizeOfRawData > 0 {
		h.PointerToRawData = uint32(start.Offset)
	}
	copy(h.Name[:], name)
	e.sections = append(e.sections, h)
	c.Addr = image.RoundUp(c.Addr, pageSize)
}

func (e *executable) fileHeader() pe.FileHeader {
	return pe.FileHeader{
		Machine:              machineOf(e.Target.Arch),
		NumberOfSections:     uint16(len(e.sections)),
		SizeOfOptionalHeader: optionalHeaderSize,
		Characteristics:      pe.IMAGE_FILE_EXECUTABLE_IMAGE | pe.IMAGE_FILE_LARGE_ADDRESS_AWARE,
	}
}

func machineOf(arch target.Arch) uint16 {
	if arch == target.ARM64 {
		return pe.IMAGE_FILE_MACHINE_ARM64
	}
	return pe.IMAGE_FILE_MACHINE_AMD64
}

func (e *executable) optionalHeader(headersSize uint64) pe.OptionalHeader64 {
	text := e.sections[0]
	h := pe.OptionalHeader64{
		Magic:                 0x20b, // PE32+
		SizeOfCode:            text.SizeOfRawData,
		SizeOfInitializedData: uint32(e.cursor.Offset-headersSize) - text.SizeOfRawData,
		AddressOfEntryPoint:   rva(e.Address(e.Entry)),
		BaseOfCode:            text.VirtualAddress,
		ImageBase:             imageBase,
		SectionAlignment:      pageSize,
		FileAlignment:         fileAlign,
		SizeOfImage:           rva(e.cursor.Addr),
		SizeOfHeaders:         uint32(headersSize),
		Subsystem:             pe.IMAGE_SUBSYSTEM_WINDOWS_CUI,

		// From 6.3 on, the loader insists on a load configuration with a stack cookie.
		MajorOperatingSystemVersion: 6, MinorOperatingSystemVersion: 1,
		MajorSubsystemVersion: 6, MinorSubsystemVersion: 1,

		DllCharacteristics: pe.IMAGE_DLLCHARACTERISTICS_DYNAMIC_BASE | pe.IMAGE_DLLCHARACTERISTICS_HIGH_ENTROPY_VA |
			pe.IMAGE_DLLCHARACTERISTICS_NX_COMPAT | pe.IMAGE_DLLCHARACTERISTICS_TERMINAL_SERVER_AWARE,

		SizeOfStackReserve: stackReserve, SizeOfStackCommit: pageSize,
		SizeOfHeapReserve: 1 << 20, SizeOfHeapCommit: pageSize,
	}
	h.NumberOfRvaAndSizes = uint32(len(h.DataDirectory))
	h.DataDirectory[pe.IMAGE_DIRECTORY_ENTRY_IMPORT] = directoryEntry(&e.imports.directory)
	h.DataDirectory[pe.IMAGE_DIRECTORY_ENTRY_IAT] = directoryEntry(&e.imports.slots)
	h.DataDirectory[pe.IMAGE_DIRECTORY_ENTRY_EXCEPTION] = directoryEntry(&e.unwind.index)
	h.DataDirectory[pe.IMAGE_DIRECTORY_ENTRY_BASERELOC] = directoryEntry(&e.relocations)
	return h
}

// directoryEntry is all zero for an empty table: the loader refuses an address with no size.
func directoryEntry(s *image.Section) pe.DataDirectory {
	if s.Size == 0 {
		return pe.DataDirectory{}
	}
	return pe.DataDirectory{VirtualAddress: rva(s.Addr), Size: uint32(s.Size)}
}

// baseRelocations lists the pointers in blocks, one for each page that has any.
func baseRelocations(pointers []image.Pointer) []byte {
	const dir64, blockHeaderSize = 10, 8
	var table []byte
	for len(pointers) > 0 {
		page := pointers[0].Addr &^ (pageSize - 1)
		var entries []uint16
		for ; len(pointers) > 0 && pointers[0].Addr < page+pageSize; pointers = pointers[1:] {
			entries = append(entries, dir64<<12|uint16(pointers[0].Addr-page))
		}
		if len(entries)%2 != 0 {
			entries = append(entries, 0) // does nothing, and keeps blocks aligned to 4
		}
		table = image.Append(table, rva(page), uint32(blockHeaderSize+2*len(entries)), entries)
	}
	return table
}
