package format

import (
	"strings"

	"github.com/rivo/uniseg"

	"sx/frontend/source"
	"sx/frontend/sx/syntax"
)

const indentation = "    "

// A printer writes the tokens and comments of a layout in order.
type printer struct {
	*layout
	comments []syntax.Comment // those still to be written
	written  source.Pos       // the end of the last token or comment
	previous string           // its text
	lines    []line
	levels   []int     // of the line that each token so far is on
	brackets []bracket // those that are open, after one that stands for the file
}

type line struct {
	level   int
	code    []byte
	comment string // a `//` comment after the code
}

type bracket struct {
	opener    int
	list      bool // it holds elements, not statements, from a new line on; so each is an item
	continued int  // the level of the further lines of the current item
}

func (l *layout) print() string {
	p := printer{
		layout: l, comments: l.tree.Comments, written: l.tree.Source.Base,
		levels: make([]int, len(l.tokens)), brackets: []bracket{{opener: topLevel}},
	}
	for i := range l.tokens {
		p.token(i)
	}
	return joinLines(p.lines)
}

func (p *printer) token(i int) {
	t, inside := &p.tokens[i], &p.brackets[len(p.brackets)-1]
	if inside.list && t.role == continuation && (i-1 == inside.opener || p.tokens[i-1].Text == ",") {
		t.role, t.owner = item, inside.opener
	}
	level := inside.continued
	if t.role != continuation {
		level = p.levelFrom(t.placement)
	}

	commented, broken := p.commentsBefore(t, level)
	breaks := p.breaksBefore(t.Span.Start)
	switch {
	case t.Text == "":
		return
	case t.wish == sameLine && !commented:
		breaks = 0
	case t.wish == ownLine && !broken:
		breaks = max(breaks, 1)
	}
	if t.closes() {
		breaks = min(breaks, 1)
	}
	if t.Text == "#if" || t.Text == "#else" || t.Text == "#endif" {
		level = 0
	}
	p.separate(breaks, level, t.tight && !commented || endsPhrase(t.Text))
	p.write(t.Text, t.Span)

	p.levels[i] = p.current().level
	if t.role == item {
		inside.continued = p.levels[i] + 1
	}
	if t.opens() {
		list := p.spansLines(i, i+1) && p.tokens[i+1].role != item
		p.brackets = append(p.brackets, bracket{i, list, inside.continued})
	} else if t.closes() {
		p.brackets = p.brackets[:len(p.brackets)-1]
	}
}

func (p *printer) levelFrom(place placement) int {
	switch {
	case place.owner == topLevel:
		return 0
	case place.role == item:
		return p.levels[place.owner] + 1
	}
	return p.levels[place.owner]
}

// commentsBefore writes the comments that lead up to t, which belongs at level.
// It reports whether there were any, and whether any began a line.
func (p *printer) commentsBefore(t *token, level int) (commented, broken bool) {
	for len(p.comments) > 0 && p.comments[0].Span.Start < t.Span.Start {
		c := p.comments[0]
		p.comments = p.comments[1:]
		breaks, own := p.breaksBefore(c.Span.Start), level
		if t.closes() || breaks > 0 && p.endsArm(c, t) {
			own++
		}
		p.separate(breaks, own, p.previous == "(" || p.previous == "[")
		if strings.HasPrefix(c.Text, "/*") {
			p.write(c.Text, c.Span)
		} else {
			p.current().comment = strings.TrimRight(c.Text, " \t\r")
			p.written, p.previous = c.Span.End, c.Text
		}
		commented, broken = true, broken || breaks > 0
	}
	return commented, broken
}

// endsArm reports whether a comment between two arms of a match belongs to the first.
// Only the author's indentation can tell.
func (p *printer) endsArm(c syntax.Comment, next *token) bool {
	f := p.tree.Source
	if next.role != item || next.Text != "case" && next.Text != "else" || p.previous == "{" {
		return false
	}
	margin := func(at source.Pos) string { return f.Slice(source.Span{Start: f.LineStart(f.Line(at)), End: at}) }
	arm := margin(next.Span.Start)
	return strings.TrimSpace(arm) == "" && len(margin(c.Span.Start)) > len(arm)
}

// breaksBefore counts the author's line breaks since the last thing written. Two are a blank line,
// which is the most that is kept, and none is kept at the start of a bracket.
func (p *printer) breaksBefore(next source.Pos) int {
	breaks := strings.Count(p.tree.Source.Slice(source.Span{Start: p.written, End: next}), "\n")
	if p.previous == "{" || p.previous == "(" || p.previous == "[" {
		return min(breaks, 1)
	}
	return min(breaks, 2)
}

// separate starts a line at level if there are breaks, or else leaves a space unless tight.
func (p *printer) separate(breaks, level int, tight bool) {
	switch {
	case len(p.lines) == 0 || breaks == 1:
		p.lines = append(p.lines, line{level: level})
	case breaks == 2:
		p.lines = append(p.lines, line{}, line{level: level})
	case !tight:
		p.current().code = append(p.current().code, ' ')
	}
}

func (p *printer) current() *line { return &p.lines[len(p.lines)-1] }

func (p *printer) write(text string, span source.Span) {
	p.current().code = append(p.current().code, text...)
	p.written, p.previous = span.End, text
}

// joinLines gives the text, with the comments at the ends of neighbouring lines in one column.
func joinLines(lines []line) string {
	var out strings.Builder
	for len(lines) > 0 {
		count, column := 0, 0
		for count < len(lines) && lines[count].aligns() && lines[count].level == lines[0].level {
			column = max(column, lines[count].width())
			count++
		}
		for _, l := range lines[:max(count, 1)] {
			out.WriteString(strings.Repeat(indentation, l.level))
			out.WriteString(l.text())
			if len(l.code) > 0 && l.comment != "" {
				out.WriteString(strings.Repeat(" ", max(column-l.width(), 0)+1))
			}
			out.WriteString(l.comment + "\n")
		}
		lines = lines[max(count, 1):]
	}
	return out.String()
}

func (l line) text() string { return strings.TrimSuffix(string(l.code), " ") }
func (l line) width() int   { return uniseg.StringWidth(l.text()) }

// aligns reports whether l has a comment after code, none of which is a token of several lines.
func (l line) aligns() bool {
	return len(l.code) > 0 && l.comment != "" && !strings.Contains(l.text(), "\n")
}
