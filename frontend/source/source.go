// Package source reads and decodes source files and gives every byte of them a position.
// It knows no language: what the text means is the business of a front end.
package source

import (
	"fmt"
	"slices"
	"strings"
	"sync"
	"unicode/utf8"
)

// A Pos names one byte, or the end, of one file in a Set.
// Within a file, positions are consecutive, so p+1 is the next byte.
type Pos uint32

// NoPos is the position of something that is in no file.
const NoPos Pos = 0

// A Span is the text from Start up to, but not including, End. The zero Span is nowhere.
type Span struct{ Start, End Pos }

// To returns the span from the start of s to the end of last.
func (s Span) To(last Span) Span { return Span{s.Start, last.End} }

// Contains reports whether p is in s or at its end, where a cursor still touches it.
func (s Span) Contains(p Pos) bool { return s.Start <= p && p <= s.End }

// A Position is a Pos as a person reads it. Lines and columns count from 1; a column counts code points.
type Position struct {
	File         *File // nil for NoPos
	Line, Column int
}

// String returns "file:line:column", or "-" for no position.
func (p Position) String() string {
	if p.File == nil {
		return "-"
	}
	return fmt.Sprintf("%s:%d:%d", p.File.Name, p.Line, p.Column)
}

// A File is one decoded text in a Set. Its fields never change.
type File struct {
	Name   string // for messages: the path as it was first spelled, cleaned
	Path   string // absolute, links resolved; empty unless the file is from the disk
	Text   string // without a byte order mark, and with LF for CRLF
	Base   Pos    // the position of Text[0]
	Index  int    // the place in Set.Files, from 0
	Origin Span   // for generated text, the code that produced it

	findLines  sync.Once // most files of most builds are never asked for a line
	lineStarts []uint32
}

// Pos returns the position of a byte offset in the text.
func (f *File) Pos(offset int) Pos { return f.Base + Pos(offset) }

// Offset returns the byte offset of a position in the file.
func (f *File) Offset(p Pos) int { return int(p - f.Base) }

// Span returns the span between two byte offsets.
func (f *File) Span(start, end int) Span { return Span{f.Pos(start), f.Pos(end)} }

// Slice returns the text of a span, cut short at the end of the file.
func (f *File) Slice(s Span) string {
	end := min(f.Offset(max(s.Start, s.End)), len(f.Text))
	return f.Text[f.Offset(s.Start):end]
}

// LineCount returns the number of lines, counting the empty one after a final newline.
func (f *File) LineCount() int { return len(f.lines()) }

// Line returns the number of the line that holds p.
func (f *File) Line(p Pos) int {
	index, atStart := slices.BinarySearch(f.lines(), uint32(p-f.Base))
	if atStart {
		return index + 1
	}
	return index
}

// LineStart returns the position at which a line begins.
func (f *File) LineStart(line int) Pos { return f.Base + Pos(f.lines()[line-1]) }

// LineText returns a line without its newline.
func (f *File) LineText(line int) string {
	text, _, _ := strings.Cut(f.Text[f.lines()[line-1]:], "\n")
	return text
}

// Position returns the line and column of p.
func (f *File) Position(p Pos) Position {
	line := f.Line(p)
	before := f.Slice(Span{f.LineStart(line), p})
	return Position{f, line, utf8.RuneCountInString(before) + 1}
}

func (f *File) lines() []uint32 {
	f.findLines.Do(func() {
		f.lineStarts = make([]uint32, 1, strings.Count(f.Text, "\n")+1)
		for start := 0; ; {
			length := strings.IndexByte(f.Text[start:], '\n')
			if length < 0 {
				return
			}
			start += length + 1
			f.lineStarts = append(f.lineStarts, uint32(start))
		}
	})
	return f.lineStarts
}
