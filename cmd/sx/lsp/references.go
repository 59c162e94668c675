package lsp

import (
	"slices"

	protocol "github.com/tliron/glsp/protocol_3_16"

	"sx/frontend/source"
	"sx/frontend/sx/check"
)

func (s *server) definition(p protocol.DefinitionParams) (*protocol.Location, error) {
	if c, use := s.nameAt(p.TextDocumentPositionParams); use != nil {
		if location, ok := s.location(c.program, use.Declared); ok {
			return &location, nil
		}
	}
	return nil, nil
}

func (s *server) references(p protocol.ReferenceParams) (locations []protocol.Location, _ error) {
	c, use := s.nameAt(p.TextDocumentPositionParams)
	if use == nil || use.Declared.Start == source.NoPos {
		return nil, nil
	}
	for _, r := range s.search(c, use).references {
		if location, ok := s.location(r.program, r.Span); ok && (p.Context.IncludeDeclaration || r.Span != r.Declared) {
			locations = append(locations, location)
		}
	}
	return locations, nil
}

// findings are all the uses of one declaration.
type findings struct {
	declared   site
	reach      source.Span // of a local name, the scope that it is in; zero for any other
	programs   []*program  // those that can see the declaration
	references []reference // each place once, however many programs share its file
}

type reference struct {
	program *program
	check.Use
}

// search finds the uses of what use names: in its own program, and in the others of the workspace.
func (w *workspace) search(c cursor, use *check.Use) *findings {
	found := &findings{declared: c.site(use.Declared.Start), programs: []*program{c.program}}
	declares := func(name check.Name) bool { return name.Declared == use.Declared }
	if i := slices.IndexFunc(c.Names.Scopes, func(s check.Scope) bool { return slices.ContainsFunc(s.Names, declares) }); i >= 0 {
		found.reach = c.Names.Scopes[i].Span
	} else {
		for _, p := range w.programsMentioning(use.Text) {
			if p != c.program && slices.ContainsFunc(p.Files.Files(), func(f *source.File) bool { return p.site(f.Base).file == found.declared.file }) {
				found.programs = append(found.programs, w.withNames(p))
			}
		}
	}
	seen := map[site]bool{}
	for _, p := range found.programs {
		for _, u := range p.uses() {
			if u.Text == use.Text && p.site(u.Declared.Start) == found.declared && !seen[p.site(u.Span.Start)] {
				seen[p.site(u.Span.Start)] = true
				found.references = append(found.references, reference{p, u})
			}
		}
	}
	return found
}
