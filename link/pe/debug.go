package pe

import (
	"debug/pe"
	"encoding/binary"
	"fmt"

	"sx/link/dwarf"
	"sx/link/image"
)

// debugInfo is what gdb, lldb and objdump read: DWARF sections and a COFF symbol table.
type debugInfo struct {
	contents [len(dwarf.Names)][]byte
	sections [len(dwarf.Names)]image.Section
	names    image.Strings // of sections and symbols; the table begins with its size
}

// addDebugSections places the DWARF, once all else has its address.
func (e *executable) addDebugSections() *debugInfo {
	d := &debugInfo{contents: dwarf.Sections(e.Image), names: make(image.Strings, 4)}
	for i, name := range dwarf.Names {
		d.sections[i] = image.Section{Size: uint64(len(d.contents[i])), Align: 1}
		// A name of more than eight bytes is given by its offset among the strings.
		e.addSection(fmt.Sprint("/", d.names.Add("."+name)), readable|pe.IMAGE_SCN_MEM_DISCARDABLE, &d.sections[i])
	}
	return d
}

// writeDebugInfo fills the DWARF sections, and appends the symbol table and its strings.
func (e *executable) writeDebugInfo(d *debugInfo, file []byte, header *pe.FileHeader) []byte {
	for i := range d.sections {
		d.sections[i].Fill(file, d.contents[i])
	}
	const functionType, staticClass = 0x20, 3
	var symbols []pe.COFFSymbol
	for _, s := range e.Names() {
		number := e.numbers[s.Section]
		symbol := pe.COFFSymbol{
			Value:         rva(s.Addr) - e.sections[number-1].VirtualAddress,
			SectionNumber: int16(number),
			StorageClass:  staticClass,
		}
		if s.IsCode {
			symbol.Type = functionType
		}
		binary.LittleEndian.PutUint32(symbol.Name[4:], d.names.Add(s.Name)) // after four zeros, an offset in names
		symbols = append(symbols, symbol)
	}
	binary.LittleEndian.PutUint32(d.names, uint32(len(d.names)))
	header.PointerToSymbolTable, header.NumberOfSymbols = uint32(len(file)), uint32(len(symbols))
	return append(image.Append(file, symbols), d.names...)
}
