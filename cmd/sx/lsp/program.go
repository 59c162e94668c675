package lsp

import (
	"cmp"
	"slices"

	"sx"
	"sx/frontend/source"
	"sx/frontend/sx/check"
)

// A program is one run of the checker.
type program struct {
	*sx.Result
	Names  *check.Recorder // nil until a request needs them: noting them doubles the time of a check
	entry  string
	sorted []check.Use // remembers uses
}

// file returns nil if the program does not reach path.
func (p *program) file(path string) *source.File {
	for _, f := range p.Files.Files() {
		if f.Path == path {
			return f
		}
	}
	return nil
}

// written follows a span in generated text back to the code that produced it.
func (p *program) written(span source.Span) (*source.File, source.Span) {
	f := p.Files.File(span.Start)
	for f != nil && f.Origin.Start != source.NoPos {
		span = f.Origin
		f = p.Files.File(span.Start)
	}
	return f, span
}

// uses lists the names in source order, once for each thing that they stand for. One name can
// stand for several: in generic code, and as the `x` of `.{ x }`, where the variable comes first.
func (p *program) uses() []check.Use {
	if p.sorted == nil {
		order := func(a, b check.Use) int {
			return cmp.Or(cmp.Compare(a.Span.Start, b.Span.Start), cmp.Compare(a.Kind, b.Kind), cmp.Compare(a.Declared.Start, b.Declared.Start))
		}
		all := slices.Clone(p.Names.Uses)
		for _, u := range p.Names.Uses { // the parameters of a generic type are noted only where they are used
			if f := p.Files.File(u.Declared.Start); f != nil && f.Path != "" && (u.Kind == check.TypeName || u.Kind == check.ConstantName) {
				all = append(all, check.Use{Span: u.Declared, Name: u.Name})
			}
		}
		// What the checker looks up on its own account, such as the `context` of a push, is not in the text.
		p.sorted = slices.DeleteFunc(all, func(u check.Use) bool { return u.Text == "" || p.Files.Text(u.Span) != u.Text })
		slices.SortStableFunc(p.sorted, order)
		p.sorted = slices.CompactFunc(p.sorted, func(a, b check.Use) bool { return order(a, b) == 0 })
	}
	return p.sorted
}

// useAt returns the name that touches pos, or nil.
func (p *program) useAt(pos source.Pos) *check.Use {
	uses := p.uses()
	i, _ := slices.BinarySearchFunc(uses, pos, func(u check.Use, pos source.Pos) int { return cmp.Compare(u.Span.End, pos) })
	if i < len(uses) && uses[i].Span.Contains(pos) {
		return &uses[i]
	}
	return nil
}

// visible lists the names in scope at the cursor, nearest first. A shadowed one comes later.
func (c cursor) visible() (names []check.Name) {
	for _, scope := range c.Names.Scopes {
		if !scope.Span.Contains(c.pos) {
			continue
		}
		for _, name := range scope.Names {
			if name.Declared.End < c.pos {
				names = append(names, name)
			}
		}
	}
	return append(names, c.Names.TopLevel[c.file]...)
}

// A site is a place that means the same in every program, unlike a source.Pos.
type site struct {
	file   string // a path on the disk, or a name in the library
	offset int
}

func (p *program) site(pos source.Pos) site {
	f := p.Files.File(pos)
	if f == nil {
		return site{}
	}
	return site{cmp.Or(f.Path, f.Name), f.Offset(pos)}
}
