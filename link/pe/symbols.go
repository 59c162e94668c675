package pe

import (
	"debug/pe"
	"encoding/binary"

	"sx/link/image"
)

// appendSymbols appends a COFF symbol table and its strings, which gdb, lldb and objdump read.
func (e *executable) appendSymbols(file []byte, header *pe.FileHeader) []byte {
	const functionType, staticClass = 0x20, 3
	var symbols []pe.COFFSymbol
	names := make(image.Strings, 4) // the table begins with its size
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
		binary.LittleEndian.PutUint32(symbol.Name[4:], names.Add(s.Name)) // after four zeros, an offset in names
		symbols = append(symbols, symbol)
	}
	binary.LittleEndian.PutUint32(names, uint32(len(names)))
	header.PointerToSymbolTable, header.NumberOfSymbols = uint32(len(file)), uint32(len(symbols))
	return append(image.Append(file, symbols), names...)
}
