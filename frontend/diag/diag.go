// Package diag collects errors and warnings about a program and shows them, as text or as JSON.
// The wording is the caller's; positions and source lines come from package source.
package diag

import (
	"cmp"
	"fmt"
	"slices"
	"sync"

	"sx/frontend/source"
)

// Severity says whether a diagnostic stops the build.
type Severity uint8

// The severities.
const (
	Error Severity = iota
	Warning
)

func (s Severity) String() string {
	if s == Warning {
		return "warning"
	}
	return "error"
}

// A Diagnostic is one problem: its place, what is wrong, and what helps to put it right.
type Diagnostic struct {
	Severity Severity
	Span     source.Span // zero if the problem has no place
	Message  string
	Notes    []Note
	Hints    []string
}

// A Note is a fact that explains a diagnostic, usually about another place.
type Note struct {
	Span    source.Span
	Message string
}

// Errorf returns an error that is in no list yet.
func Errorf(span source.Span, format string, args ...any) *Diagnostic {
	return &Diagnostic{Severity: Error, Span: span, Message: fmt.Sprintf(format, args...)}
}

// Warningf returns a warning that is in no list yet.
func Warningf(span source.Span, format string, args ...any) *Diagnostic {
	return &Diagnostic{Severity: Warning, Span: span, Message: fmt.Sprintf(format, args...)}
}

// Note adds a note and returns d.
func (d *Diagnostic) Note(span source.Span, format string, args ...any) *Diagnostic {
	d.Notes = append(d.Notes, Note{span, fmt.Sprintf(format, args...)})
	return d
}

// Hint adds a way out and returns d.
func (d *Diagnostic) Hint(format string, args ...any) *Diagnostic {
	d.Hints = append(d.Hints, fmt.Sprintf(format, args...))
	return d
}

// MaxShown is how many errors, and how many warnings, a List hands out.
const MaxShown = 50

// A List gathers diagnostics and drops repeats, such as one fault met in each instance of a generic.
// The zero List is ready, and a List is safe for concurrent use.
type List struct {
	mu       sync.Mutex
	items    []*Diagnostic
	seen     map[identity]bool
	reported int
}

type identity struct {
	start   source.Pos
	message string
}

// Errorf adds an error and returns it, for notes and hints.
func (l *List) Errorf(span source.Span, format string, args ...any) *Diagnostic {
	return l.Add(Errorf(span, format, args...))
}

// Warningf adds a warning and returns it, for notes and hints.
func (l *List) Warningf(span source.Span, format string, args ...any) *Diagnostic {
	return l.Add(Warningf(span, format, args...))
}

// Add adds d, unless the list has the same message at the same place, and returns d.
func (l *List) Add(d *Diagnostic) *Diagnostic {
	l.mu.Lock()
	defer l.mu.Unlock()
	if d.Severity == Error {
		l.reported++
	}
	if id := (identity{d.Span.Start, d.Message}); !l.seen[id] {
		if l.seen == nil {
			l.seen = map[identity]bool{}
		}
		l.seen[id] = true
		l.items = append(l.items, d)
	}
	return d
}

// ErrorCount returns how many errors were reported. It counts repeats,
// so that comparing it before and after a piece of work tells whether that work failed.
func (l *List) ErrorCount() int {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.reported
}

// HasErrors reports whether any error was reported.
func (l *List) HasErrors() bool { return l.ErrorCount() > 0 }

// Diagnostics returns what to show, in source order: the first MaxShown of each severity.
// The last one shown has a note of how many were left out.
func (l *List) Diagnostics() []*Diagnostic {
	l.mu.Lock()
	all := slices.Clone(l.items)
	l.mu.Unlock()
	slices.SortStableFunc(all, func(a, b *Diagnostic) int { return cmp.Compare(a.Span.Start, b.Span.Start) })

	var shown []*Diagnostic
	var count, last [Warning + 1]int
	for _, d := range all {
		if count[d.Severity]++; count[d.Severity] <= MaxShown {
			last[d.Severity] = len(shown)
			shown = append(shown, d)
		}
	}
	for severity, total := range count {
		if total > MaxShown {
			noted := *shown[last[severity]]
			noted.Notes = slices.Clip(noted.Notes)
			shown[last[severity]] = noted.Note(source.Span{}, "only the first %d of %d %ss are shown", MaxShown, total, Severity(severity))
		}
	}
	return shown
}

// HasErrors reports whether any of the diagnostics is an error.
func HasErrors(diagnostics []*Diagnostic) bool {
	return slices.ContainsFunc(diagnostics, func(d *Diagnostic) bool { return d.Severity == Error })
}
