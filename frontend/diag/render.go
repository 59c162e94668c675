package diag

import (
	"fmt"
	"io"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/rivo/uniseg"

	"sx/frontend/source"
)

// A style is the parameter of the terminal's escape sequence for it.
type style string

const (
	bold    style = "1"
	red     style = "1;31"
	green   style = "1;32"
	magenta style = "1;35"
	cyan    style = "1;36"
)

const (
	indent   = "    "
	tabWidth = 4
	// A long line is cut to this many bytes before, within and after the span.
	excerptReach = 100
)

// Render writes diagnostics for a person to read, in colour if asked:
//
//	main.sx:3:10: error: expected s64, found ?s64
//	    total += next;
//	             ^^^^
//	hint: it may be null; give it a default with `next ?? 0`
func Render(w io.Writer, files *source.Set, diagnostics []*Diagnostic, colour bool) error {
	r := renderer{files: files, colour: colour}
	for _, d := range diagnostics {
		tint := red
		if d.Severity == Warning {
			tint = magenta
		}
		r.entry(d.Span, d.Severity.String(), tint, d.Message)
		for _, note := range notesOf(files, d) {
			r.entry(note.Span, "note", cyan, note.Message)
		}
		for _, hint := range d.Hints {
			r.entry(source.Span{}, "hint", green, hint)
		}
	}
	_, err := io.WriteString(w, r.out.String())
	return err
}

// Text returns what Render writes without colour.
func Text(files *source.Set, diagnostics []*Diagnostic) string {
	var text strings.Builder
	_ = Render(&text, files, diagnostics, false) // a Builder cannot fail
	return text.String()
}

// notesOf returns the notes of d, after those that lead from generated text back to written code.
func notesOf(files *source.Set, d *Diagnostic) []Note {
	const mostOrigins = 8
	var notes []Note
	for f := files.File(d.Span.Start); f != nil && f.Origin.Start != source.NoPos; f = files.File(f.Origin.Start) {
		notes = notes[:min(len(notes), mostOrigins-1)] // the outermost always shows
		notes = append(notes, Note{f.Origin, "in code generated here"})
	}
	return append(notes, d.Notes...)
}

type renderer struct {
	out    strings.Builder
	files  *source.Set
	colour bool
}

func (r *renderer) paint(s style, text string) string {
	if !r.colour {
		return text
	}
	return "\x1b[" + string(s) + "m" + text + "\x1b[0m"
}

func (r *renderer) entry(span source.Span, label string, tint style, message string) {
	f := r.files.File(span.Start)
	if f != nil {
		r.out.WriteString(r.paint(bold, printable(f.Position(span.Start).String())+":") + " ")
	}
	fmt.Fprintf(&r.out, "%s %s\n", r.paint(tint, label+":"), printable(message))
	if f != nil {
		line, margin, width := excerpt(f, span)
		fmt.Fprintf(&r.out, "%s%s\n%s%*s%s\n", indent, line, indent, margin, "", r.paint(tint, strings.Repeat("^", width)))
	}
}

// excerpt returns the first line of a span as shown, and the cells before and under its carets.
func excerpt(f *source.File, span source.Span) (line string, margin, width int) {
	number := f.Line(span.Start)
	text := f.LineText(number)
	start := int(span.Start - f.LineStart(number))
	end := min(start+len(f.Slice(span)), len(text))
	from, to := runeStart(text, start-excerptReach), runeStart(text, min(end, start+excerptReach)+excerptReach)
	end = min(end, to)
	if from > 0 {
		line = "..."
	}
	line = expandTabs(line, text[from:start])
	margin = uniseg.StringWidth(line)
	line = expandTabs(line, text[start:end])
	width = max(uniseg.StringWidth(line)-margin, 1)
	line = expandTabs(line, text[end:to])
	if to < len(text) {
		line += "..."
	}
	return line, margin, width
}

// runeStart returns the offset within text nearest to i that does not split a character.
func runeStart(text string, i int) int {
	i = min(max(i, 0), len(text))
	for back := 1; back < utf8.UTFMax && 0 < i && i < len(text) && !utf8.RuneStart(text[i]); back++ {
		i--
	}
	return i
}

// expandTabs appends text to line with spaces for tabs, so that carets line up in any terminal.
func expandTabs(line, text string) string {
	for i, piece := range strings.Split(printable(text), "\t") {
		if i > 0 {
			line += strings.Repeat(" ", tabWidth-uniseg.StringWidth(line)%tabWidth)
		}
		line += piece
	}
	return line
}

// printable replaces invalid UTF-8, and characters that would command the terminal or reorder the line.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if r != '\t' && r != '\n' && unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r) {
			return utf8.RuneError
		}
		return r
	}, text)
}
