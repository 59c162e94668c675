package lsp

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	protocol "github.com/tliron/glsp/protocol_3_16"

	"sx/frontend/diag"
	"sx/frontend/source"
	"sx/frontend/sx/check"
	"sx/frontend/sx/syntax"
)

// A rename is all or nothing. It is tried on a copy of each program, and refused unless every name
// there still means what it meant.
func (s *server) rename(p protocol.RenameParams) (*protocol.WorkspaceEdit, error) {
	c, use := s.nameAt(p.TextDocumentPositionParams)
	if use == nil {
		return nil, refusal(codeRequestFailed, "there is no name here that sx can rename")
	}
	edits, err := s.planRename(c, use, p.NewName)
	if err != nil {
		return nil, refusal(codeRequestFailed, "cannot rename `%s`: %v", use.Text, err)
	}
	changes := map[string][]protocol.TextEdit{}
	for path, file := range edits {
		for _, e := range file.edits {
			changes[s.uriOf(path)] = append(changes[s.uriOf(path)], protocol.TextEdit{Range: rangeOf(file.File, file.Span(e.start, e.end)), NewText: e.text})
		}
	}
	return &protocol.WorkspaceEdit{Changes: changes}, nil
}

type editedFile struct {
	*source.File
	edits []edit
}

type edit struct {
	start, end int
	text       string
}

func (w *workspace) planRename(c cursor, use *check.Use, name string) (map[string]*editedFile, error) {
	if home := c.Files.File(use.Declared.Start); home == nil || home.Path == "" || isLibraryCopy(home.Path) {
		return nil, errors.New("it is not declared in your files")
	}
	if words := syntax.Words(&source.File{Text: name}); words[0].Class != syntax.Name || words[0].Text != name {
		return nil, fmt.Errorf("`%s` is not a valid name", name)
	}
	found := w.search(c, use)
	files := map[string]*editedFile{}
	for _, r := range found.references {
		f := r.program.Files.File(r.Span.Start)
		if f.Path == "" {
			_, origin := r.program.written(r.Span)
			return nil, fmt.Errorf("the code generated at %s uses it", r.program.Files.Position(origin.Start))
		}
		text, err := r.respelled(name)
		if err != nil {
			return nil, err
		}
		if files[f.Path] == nil {
			files[f.Path] = &editedFile{File: f}
		}
		files[f.Path].edits = append(files[f.Path].edits, edit{f.Offset(r.Span.Start), f.Offset(r.Span.End), text})
	}
	texts := map[string]string{}
	for path, file := range files {
		texts[path] = file.apply()
	}
	for _, before := range found.programs {
		if err := cmp.Or(before.findUnchecked(use.Text, found.reach), sameMeaning(before, w.analyse(before.entry, texts))); err != nil {
			return nil, err
		}
	}
	return files, nil
}

// respelled is the text for a reference once it is renamed. The `x` of `.{ x }` is both a field
// and a value, and is written out so that only one of them changes.
func (r reference) respelled(name string) (string, error) {
	uses := r.program.uses()
	i, _ := slices.BinarySearchFunc(uses, r.Span.Start, func(u check.Use, p source.Pos) int { return cmp.Compare(u.Span.Start, p) })
	text := name
	for ; i < len(uses) && uses[i].Span == r.Span; i++ {
		switch other := uses[i]; {
		case other.Declared == r.Declared:
		case r.Kind == check.FieldName && other.Kind < check.FieldName:
			text = name + " = " + r.Text
		case other.Kind == check.FieldName && r.Kind < check.FieldName:
			text = r.Text + " = " + name
		default:
			return "", fmt.Errorf("the generic code at %s uses that name for something else too", r.program.Files.Position(r.Span.Start))
		}
	}
	return text, nil
}

func (f *editedFile) apply() string {
	slices.SortFunc(f.edits, func(a, b edit) int { return cmp.Compare(a.start, b.start) })
	var out strings.Builder
	written := 0
	for _, e := range f.edits {
		out.WriteString(f.Text[written:e.start] + e.text)
		written = e.end
	}
	return out.String() + f.Text[written:]
}

// findUnchecked fails if a name is spelled where the checker never looked, within reach unless
// that is zero. Nobody can tell whether such a name should change.
func (p *program) findUnchecked(name string, reach source.Span) error {
	for _, f := range p.Files.Files() {
		if f.Path == "" || !strings.Contains(f.Text, name) {
			continue
		}
		for _, at := range mentions(parse(f), name) {
			if (reach == source.Span{} || reach.Contains(at)) && p.useAt(at) == nil {
				return fmt.Errorf("sx cannot tell what it means at %s, which may be in unused generic code, under a false #if or after an error", f.Position(at))
			}
		}
	}
	return nil
}

// mentions lists where a file spells name, other than to introduce a parameter or label a tuple.
func mentions(tree *syntax.File, name string) (places []source.Pos) {
	labels := map[*syntax.Ident]bool{}
	label := func(elements []*syntax.Element) {
		for _, e := range elements {
			labels[e.Name] = true
		}
	}
	syntax.Inspect(tree, func(n syntax.Node) bool {
		switch n := n.(type) {
		case *syntax.Predicate:
			return false
		case *syntax.Param:
			labels[n.Name] = true
		case *syntax.Tuple:
			label(n.Elems)
		case *syntax.FuncType:
			label(n.Params)
		case *syntax.Ident:
			if n.Name == name && !labels[n] {
				places = append(places, n.Span().Start)
			}
		}
		return true
	})
	return places
}

func sameMeaning(before, after *program) error {
	if after.Err != nil {
		return after.Err
	}
	if was, now := errorsOf(before), errorsOf(after); len(now) > len(was) {
		fresh := slices.IndexFunc(now, func(message string) bool { return !slices.Contains(was, message) })
		return fmt.Errorf("that would be an error: %s", now[max(fresh, 0)])
	}
	if !slices.Equal(useCounts(before), useCounts(after)) {
		return errors.New("the new name would hide another, or be hidden by one")
	}
	return nil
}

func errorsOf(p *program) (messages []string) {
	for _, d := range p.Diagnostics {
		if d.Severity == diag.Error {
			messages = append(messages, d.Message)
		}
	}
	return messages
}

// useCounts says how often each declaration is used, in the order of the declarations.
func useCounts(p *program) (counts []int) {
	count := map[source.Pos]int{}
	for _, u := range p.uses() {
		count[u.Declared.Start]++
	}
	for _, declared := range slices.Sorted(maps.Keys(count)) {
		counts = append(counts, count[declared])
	}
	return counts
}
