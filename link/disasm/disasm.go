// Package disasm lists the functions of an Object as assembly, between the lines of source that
// they come from. The decoding is that of golang.org/x/arch, which shares nothing with our encoders.
package disasm

import (
	"fmt"
	"slices"
	"strings"

	"sx/ir/target"
	"sx/link/image"
	"sx/link/object"
)

// instruction is one decoded instruction of a function.
type instruction struct {
	size int
	text string
}

// A decoder reads the instruction at an offset. Offsets in its text count from the start of the function.
type decoder func(f *function, offset int) instruction

var decoders = map[target.Arch]decoder{target.X64: decodeX64, target.ARM64: decodeARM64}

// List returns the listing of all the functions that the entry reaches, first those that hold any
// of the user's code. lineText gives the text of a position's line.
// Needs: the functions have Source.Lines.
func List(o *object.Object, lineText func(object.Position) string) ([]byte, error) {
	m, err := image.New(o)
	if err != nil {
		return nil, err
	}
	var own, library []byte
	for _, id := range m.Code.Symbols {
		if f := (function{Symbol: &m.Symbols[id], object: m.Object}); f.holdsUserCode() {
			own = f.appendListing(own, lineText)
		} else {
			library = f.appendListing(library, lineText)
		}
	}
	return append(own, library...)[1:], nil // with no empty line before the first
}

type function struct {
	*object.Symbol
	object *object.Object
}

func (f *function) lines() []object.Line {
	if f.Source == nil {
		return nil
	}
	return f.Source.Lines
}

func (f *function) holdsUserCode() bool {
	return slices.ContainsFunc(f.lines(), func(l object.Line) bool { return l.Line != 0 && !f.object.Files[l.File].Library })
}

func (f *function) appendListing(b []byte, lineText func(object.Position) string) []byte {
	b = fmt.Appendf(b, "\n%s:\n", f.Name)
	decode, lines := decoders[f.object.Target.Arch], f.lines()
	var shown object.Position
	for offset := 0; offset < len(f.Bytes); {
		for ; len(lines) > 0 && int(lines[0].Offset) <= offset; lines = lines[1:] {
			if at := lines[0].Position; at.Line != 0 && (at.Line != shown.Line || at.File != shown.File) {
				b, shown = fmt.Appendf(b, "  ; %s:%d  %s\n", f.object.Files[at.File].Name, at.Line, strings.TrimSpace(lineText(at))), at
			}
		}
		in := decode(f, offset)
		b = fmt.Appendf(b, "  %6x  %-22x  %s\n", offset, f.Bytes[offset:][:in.size], in.text)
		offset += in.size
	}
	return b
}

// relocIn returns the relocation within size bytes at an offset, or nil.
func (f *function) relocIn(offset, size int) *object.Reloc {
	i, _ := slices.BinarySearchFunc(f.Relocs, offset, func(r object.Reloc, offset int) int { return int(r.Offset) - offset })
	if i == len(f.Relocs) || int(f.Relocs[i].Offset) >= offset+size {
		return nil
	}
	return &f.Relocs[i]
}

// name spells the address that lies some bytes into a symbol. A function's constants have no name of their own.
func (f *function) name(id object.ID, bytes int64) string {
	name := f.object.Symbols[id].Name
	if name == "" {
		name = f.Name + ".constants"
	}
	if bytes != 0 {
		name += fmt.Sprintf("%+#x", bytes)
	}
	return name
}
