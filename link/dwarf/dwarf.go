// Package dwarf describes a laid-out Image to debuggers and profilers, in DWARF 4. It returns the
// contents of sections, and where they go in the file is the business of each format.
//
// Each source file is a unit that claims to be Objective-C. That is C to a debugger, which can then
// print its values; but given C itself, or a file that is not a unit's own, gdb goes by the file's
// extension, and takes .sx for assembly.
// Addresses are those of the image at its preferred place, so nothing needs relocating.
package dwarf

import (
	"cmp"
	"encoding/binary"
	"slices"

	"sx/link/image"
	"sx/link/object"
)

// Names are those of the sections, less the prefix that a format puts on them.
var Names = [...]string{"debug_abbrev", "debug_info", "debug_ranges", "debug_line", "debug_frame"}

// Sections returns the contents of each section in Names. None is empty.
// Needs: m has its addresses, and its functions have Source.Lines and a prologue only at their entry.
func Sections(m *image.Image) [len(Names)][]byte {
	w := &writer{image: m, entries: entries{codes: map[string]byte{}}}
	for file, symbols := range symbolsByFile(m) {
		if len(symbols.functions)+len(symbols.globals) > 0 {
			w.writeUnit(uint32(file), symbols)
		}
	}
	return [...][]byte{w.abbreviations(), w.bytes, w.ranges, w.lines, frameTable(m)}
}

// writer holds the sections that every unit adds to.
type writer struct {
	image *image.Image
	entries
	ranges, lines []byte
}

// fileSymbols are those that one file declares.
type fileSymbols struct{ functions, globals []object.ID }

// symbolsByFile counts a function that is in no file as one of the first.
func symbolsByFile(m *image.Image) []fileSymbols {
	files := make([]fileSymbols, max(1, len(m.Files)))
	for _, id := range m.Code.Symbols {
		file := &files[sourceOf(&m.Symbols[id]).Declared.File]
		file.functions = append(file.functions, id)
	}
	for _, id := range slices.Concat(m.Constants.Symbols, m.Tables.Symbols, m.Data.Symbols, m.Zeroed.Symbols) {
		if source := m.Symbols[id].Source; source != nil {
			file := &files[source.Declared.File]
			file.globals = append(file.globals, id)
		}
	}
	return files
}

func sourceOf(s *object.Symbol) *object.Source { return cmp.Or(s.Source, new(object.Source)) }

const (
	version     = 4
	addressSize = 8
)

// withLength returns contents after their length, as most of DWARF's records start.
func withLength(contents []byte) []byte {
	return append(binary.LittleEndian.AppendUint32(nil, uint32(len(contents))), contents...)
}

func appendString(b []byte, s string) []byte { return append(append(b, s...), 0) }
