// Package dwarf describes a laid-out Image to debuggers and profilers, in DWARF 4. It returns the
// contents of sections, and where they go in the file is the business of each format.
//
// The whole program is one unit that claims to be C, whose values every debugger can print.
// Addresses are those of the image at its preferred place, so nothing needs relocating.
package dwarf

import (
	"encoding/binary"

	"sx/link/image"
	"sx/link/object"
)

// Names are those of the sections, less the prefix that a format puts on them.
var Names = [...]string{"debug_abbrev", "debug_info", "debug_ranges", "debug_line", "debug_frame"}

// Sections returns the contents of each section in Names. None is empty.
// Needs: m has its addresses, and its functions have Source.Lines and a prologue only at their entry.
func Sections(m *image.Image) [len(Names)][]byte {
	u := describeUnit(m)
	return [...][]byte{u.abbreviations(), u.bytes, u.ranges, lineTable(m), frameTable(m)}
}

const (
	version     = 4
	addressSize = 8
)

// fileNumber is how DWARF refers to an element of Object.Files.
func fileNumber(p object.Position) uint64 { return uint64(p.File) + 1 }

// withLength returns contents after their length, as most of DWARF's records start.
func withLength(contents []byte) []byte {
	return append(binary.LittleEndian.AppendUint32(nil, uint32(len(contents))), contents...)
}

func appendString(b []byte, s string) []byte { return append(append(b, s...), 0) }

// appendSigned appends an SLEB128.
func appendSigned(b []byte, n int64) []byte {
	for ; n < -64 || n >= 64; n >>= 7 {
		b = append(b, byte(n)|0x80)
	}
	return append(b, byte(n)&0x7f)
}
