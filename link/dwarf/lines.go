package dwarf

import (
	"encoding/binary"
	"slices"

	"sx/link/image"
	"sx/link/leb"
	"sx/link/object"
)

// The opcodes of a line program. One from firstSpecial on advances both the address and the
// line, the line by lineBase plus less than lineRange, and adds a row.
const (
	lineExtended       = 0
	lineAdvanceAddress = 2
	lineAdvanceLine    = 3
	lineSetFile        = 4
	lineSetColumn      = 5
	lineToggleStep     = 6
	linePrologueEnd    = 10
	firstSpecial       = 13

	lineEndSequence = 1 // extended
	lineSetAddress  = 2 // extended

	lineBase, lineRange = -5, 14
)

// libraryFolder stands before the names of the compiler's own files, which are on no disk.
const libraryFolder = "/sx-library/"

func (u *unit) path(file uint32) string {
	if u.image.Files[file].Library {
		return libraryFolder + u.image.Files[file].Name
	}
	return u.image.Files[file].Name
}

// fileNumber returns the number of a position's file in the unit's line table.
func (u *unit) fileNumber(p object.Position) uint64 {
	if u.fileNumbers[p.File] == 0 {
		u.files = append(u.files, p.File)
		u.fileNumbers[p.File] = uint64(len(u.files))
	}
	return u.fileNumbers[p.File]
}

// lineTable returns the unit's part of .debug_line, with a sequence for each function.
func (u *unit) lineTable(functions []object.ID) []byte {
	var program []byte
	for _, id := range functions {
		if s := &u.image.Symbols[id]; len(sourceOf(s).Lines) > 0 {
			program = u.appendSequence(program, s, u.image.Address(id))
		}
	}
	header := image.Append(nil,
		[]int8{1, 1, 1, lineBase, lineRange, firstSpecial},          // addresses count bytes; a row starts as a place to stop
		[firstSpecial - 1]uint8{0, 1, 1, 1, 1, 0, 0, 0, 1, 0, 0, 1}, // how many operands each opcode has
		uint8(0)) // no folders
	for _, file := range u.files {
		header = append(appendString(header, u.path(file)), 0, 0, 0) // no folder, time or size
	}
	return withLength(slices.Concat(image.Append(nil, uint16(version)), withLength(append(header, 0)), program))
}

// appendSequence appends the rows of a function. A debugger stops only where the line changes, and
// where the body starts: that is the first code that is not the declaration's own.
func (u *unit) appendSequence(b []byte, function *object.Symbol, address uint64) []byte {
	b = binary.LittleEndian.AppendUint64(append(b, lineExtended, 1+addressSize, lineSetAddress), address)
	last, stops, inBody := object.Line{Origin: object.Origin{Position: object.Position{File: u.files[0], Line: 1}}}, true, false
	for i, row := range function.Source.Lines {
		startsBody := !inBody && row.Position != function.Source.Declared
		if startsBody {
			b, inBody = append(b, linePrologueEnd), true
		}
		if stops != (i == 0 || startsBody || row.Line != last.Line || row.File != last.File) {
			b, stops = append(b, lineToggleStep), !stops
		}
		if row.File != last.File {
			b = leb.AppendUnsigned(b, lineSetFile, u.fileNumber(row.Position))
		}
		if row.Column != last.Column {
			b = leb.AppendUnsigned(b, lineSetColumn, uint64(row.Column))
		}
		b, last = appendRow(b, uint64(row.Offset-last.Offset), int64(row.Line)-int64(last.Line)), row
	}
	b = leb.AppendUnsigned(b, lineAdvanceAddress, function.Size()-uint64(last.Offset))
	return append(b, lineExtended, 1, lineEndSequence)
}

// appendRow adds a row some bytes and lines after the last one.
func appendRow(b []byte, bytes uint64, lines int64) []byte {
	if lines < lineBase || lines >= lineBase+lineRange {
		b, lines = leb.AppendSigned(append(b, lineAdvanceLine), lines), 0
	}
	special := firstSpecial + uint64(lines-lineBase)
	if special+bytes*lineRange > 0xff {
		b, bytes = leb.AppendUnsigned(b, lineAdvanceAddress, bytes), 0
	}
	return append(b, byte(special+bytes*lineRange))
}
