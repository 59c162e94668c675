package syntax

import (
	"strings"

	"sx/frontend/diag"
	"sx/frontend/source"
)

// An input is text to be parsed, with the means to name a place in it and report an error there.
type input struct {
	text   string
	base   source.Pos
	origin []source.Pos // of each offset, when text is the decoded hole of a format string
	errors *diag.List

	faults    []source.Pos             // where the errors are
	errorLine struct{ start, end int } // from the last error to just past the end of its line
}

func (in *input) pos(offset int) source.Pos {
	if in.origin != nil {
		return in.origin[offset]
	}
	return in.base + source.Pos(offset)
}

func (in *input) span(start, end int) source.Span {
	return source.Span{Start: in.pos(start), End: in.pos(end)}
}

// errorAt reports an error between two offsets. A second error on one line is dropped,
// as it nearly always follows from the first.
func (in *input) errorAt(start, end int, format string, args ...any) *diag.Diagnostic {
	if in.errorLine.start <= start && start < in.errorLine.end {
		return dropped()
	}
	in.faults = append(in.faults, in.pos(start))
	in.errorLine.start, in.errorLine.end = start, in.lineEnd(start)+1
	return in.errors.Errorf(in.span(start, end), format, args...)
}

func (in *input) failed() bool { return len(in.faults) > 0 }

// dropped returns a diagnostic that takes notes and hints and is never shown.
func dropped() *diag.Diagnostic { return new(diag.Diagnostic) }

func (in *input) lineEnd(offset int) int {
	if length := strings.IndexByte(in.text[offset:], '\n'); length >= 0 {
		return offset + length
	}
	return len(in.text)
}

// indentation returns the width of the blanks directly before an offset.
func (in *input) indentation(offset int) int {
	const tabWidth = 4
	width := 0
	for ; offset > 0; offset-- {
		switch in.text[offset-1] {
		case ' ':
			width++
		case '\t':
			width += tabWidth
		default:
			return width
		}
	}
	return width
}

// abridged shortens source text for quoting in a message.
func abridged(text string) string {
	const limit = 40
	if len(text) <= limit {
		return text
	}
	return strings.ToValidUTF8(text[:limit], "") + "..."
}
