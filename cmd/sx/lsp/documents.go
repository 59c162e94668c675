package lsp

import (
	"maps"
	"strings"

	protocol "github.com/tliron/glsp/protocol_3_16"

	"sx/frontend/diag"
	"sx/frontend/source"
	"sx/frontend/sx/format"
	"sx/frontend/sx/syntax"
)

// A document is a file that is open in the editor, whose text counts instead of the disk's.
type document struct {
	uri     string // as the editor spells it
	version int32
	text    string
}

func (s *server) didOpen(p protocol.DidOpenTextDocumentParams) {
	d := p.TextDocument
	s.open[pathOf(d.URI)] = &document{d.URI, d.Version, d.Text}
	s.changed()
}

func (s *server) didChange(p protocol.DidChangeTextDocumentParams) {
	path := pathOf(p.TextDocument.URI)
	d := s.open[path]
	if d == nil {
		return
	}
	for _, change := range p.ContentChanges {
		switch change := change.(type) {
		case protocol.TextDocumentContentChangeEvent:
			d.text = replaced(d.text, *change.Range, change.Text)
		case protocol.TextDocumentContentChangeEventWhole:
			d.text = change.Text
		}
	}
	d.version = p.TextDocument.Version
	// A file that could not be read is not among its program's files, so failed programs go too.
	maps.DeleteFunc(s.programs, func(_ string, p *program) bool { return p.file(path) != nil || p.Failed() })
	s.diagnoseSoon()
}

func replaced(text string, r protocol.Range, with string) string {
	start := offsetOf(text, r.Start)
	return text[:start] + with + text[max(start, offsetOf(text, r.End)):]
}

func (s *server) didClose(p protocol.DidCloseTextDocumentParams) {
	path := pathOf(p.TextDocument.URI)
	s.publish(path, nil)
	delete(s.open, path)
	s.changed()
}

// sxFile reads a document by itself, without its imports. It is nil unless the document is sx.
func (w *workspace) sxFile(uri string) *source.File {
	path := pathOf(uri)
	if !isSX(path) {
		return nil
	}
	files := source.NewSet()
	if d := w.open[path]; d != nil {
		files.Overlay(path, d.text)
	}
	f, _ := files.Load(path) // why a file cannot be read is among its diagnostics
	return f
}

func parse(f *source.File) *syntax.File { return syntax.Parse(f, new(diag.List)) }

// formatting replaces the lines from the first that changes to the last, so the cursor mostly stays.
// A file with a syntax error is left alone quietly, since editors format on every save.
func (s *server) formatting(p protocol.DocumentFormattingParams) ([]protocol.TextEdit, error) {
	f := s.sxFile(p.TextDocument.URI)
	if f == nil {
		return nil, nil
	}
	var diagnostics diag.List
	text, err := format.File(f, &diagnostics)
	switch {
	case diagnostics.HasErrors() || text == f.Text:
		return nil, nil
	case err != nil:
		return nil, refusal(codeRequestFailed, "cannot format %s: %v", f.Name, err)
	}
	was, now := strings.SplitAfter(f.Text, "\n"), strings.SplitAfter(text, "\n")
	start, end := 0, len(f.Text)
	for len(was) > 0 && len(now) > 0 && was[0] == now[0] {
		start, was, now = start+len(was[0]), was[1:], now[1:]
	}
	for len(was) > 0 && len(now) > 0 && was[len(was)-1] == now[len(now)-1] {
		end, was, now = end-len(was[len(was)-1]), was[:len(was)-1], now[:len(now)-1]
	}
	return []protocol.TextEdit{{Range: rangeOf(f, f.Span(start, end)), NewText: strings.Join(now, "")}}, nil
}
