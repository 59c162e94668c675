package check

import (
	"cmp"
	"slices"
	"strings"
	"unicode"

	"sx/frontend/source"
)

// Checking goes on after an error, and so does compile-time execution, of the code that is sound.
// Code is faulty if a fault came up while it was checked: a new error, or the echo of an old one.

// damage is what the errors so far have spoiled.
type damage struct {
	unparsed    []source.Span   // the top-level items with syntax errors, in order
	words       map[string]bool // those in their text
	echoes      int             // how often something invalid has turned up
	brokenTypes bool            // some type has no layout, so nothing can run
}

// faults never shrinks, so comparing it before and after a check tells whether that was sound.
func (c *checker) faults() int { return c.Diagnostics.ErrorCount() + c.echoes }

func (c *checker) noteUnparsed(items []source.Span) {
	separates := func(r rune) bool { return r != '_' && !unicode.IsLetter(r) && !unicode.IsDigit(r) }
	for _, item := range items {
		for _, word := range strings.FieldsFunc(c.Files.Text(item), separates) {
			c.words[word] = true
		}
	}
	c.unparsed = append(c.unparsed, items...)
	slices.SortFunc(c.unparsed, func(x, y source.Span) int { return cmp.Compare(x.Start, y.Start) })
}

// isUnparsed reports whether a place is in an item with a syntax error. Such an item is checked for
// an editor's sake, but its tree is a guess: it gets no further errors, and means nothing outside.
func (d *damage) isUnparsed(at source.Pos) bool {
	next, found := slices.BinarySearchFunc(d.unparsed, at, func(item source.Span, at source.Pos) int { return cmp.Compare(item.Start, at) })
	return found || next > 0 && at < d.unparsed[next-1].End
}

// mayBeLost reports whether a syntax error may have hidden a declaration of name.
func (d *damage) mayBeLost(name string) bool {
	return d.words[name] || d.words["import"]
}

// runnable reports whether a function or global may be lowered. A refusal is an echo.
func (c *checker) runnable(d *dependent) bool {
	if d.faulty || c.brokenTypes {
		c.echoes++
		return false
	}
	return true
}
