package lsp

import (
	"slices"
	"time"

	protocol "github.com/tliron/glsp/protocol_3_16"

	"sx/frontend/diag"
	"sx/frontend/source"
)

// typingPause is long enough for edits that queued up during a check to arrive before the next.
const typingPause = 5 * time.Millisecond

// changed forgets all that was known, for an event after which any file may differ.
func (s *server) changed() {
	s.programs = nil
	s.diagnoseSoon()
}

func (s *server) diagnoseSoon() {
	if s.pause == nil {
		s.pause = time.AfterFunc(typingPause, s.diagnose)
	} else {
		s.pause.Reset(typingPause)
	}
}

// diagnose publishes the diagnostics of each open file and of the files that it imports, in any language.
func (s *server) diagnose() {
	s.busy.Lock()
	defer s.busy.Unlock()
	defer s.survive(new(error))
	if s.stage != running {
		return
	}
	found := map[string][]protocol.Diagnostic{}
	for path := range s.published {
		found[path] = nil
	}
	open := slices.DeleteFunc(s.openPaths(), isLibraryCopy)
	for _, path := range open {
		for file, diagnostics := range s.diagnosticsOf(s.programOf(path)) {
			if file == path || s.open[file] == nil {
				found[file] = diagnostics
			}
		}
		if _, ok := found[path]; !ok {
			found[path] = nil
		}
	}
	for path, diagnostics := range found {
		s.publish(path, diagnostics)
	}
}

func (s *server) publish(path string, diagnostics []protocol.Diagnostic) {
	params := protocol.PublishDiagnosticsParams{URI: s.uriOf(path), Diagnostics: diagnostics}
	if d := s.open[path]; d != nil {
		params.Version = new(uint32(d.version))
	}
	if s.published[path] = true; len(diagnostics) == 0 {
		params.Diagnostics = []protocol.Diagnostic{} // null would not clear them
		delete(s.published, path)
	}
	s.notify("textDocument/publishDiagnostics", params)
}

// diagnosticsOf sorts a program's diagnostics by path. What has no place is shown at the top of the entry.
func (s *server) diagnosticsOf(p *program) map[string][]protocol.Diagnostic {
	byPath := map[string][]protocol.Diagnostic{}
	all := p.Diagnostics
	if p.Err != nil {
		all = append(slices.Clip(all), diag.Errorf(source.Span{}, "%v", p.Err))
	}
	for _, d := range all {
		path, shown := p.entry, s.describeDiagnostic(p, d)
		if f, span := p.userPlace(d); f != nil {
			path, shown.Range = f.Path, rangeOf(f, span)
		}
		byPath[path] = append(byPath[path], shown)
	}
	return byPath
}

// userPlace is the first place that d names in the user's own files: a fault found inside the
// library is shown at the call that led there.
func (p *program) userPlace(d *diag.Diagnostic) (*source.File, source.Span) {
	for _, place := range append([]diag.Note{{Span: d.Span}}, d.Notes...) {
		if f, span := p.written(place.Span); f != nil && f.Path != "" {
			return f, span
		}
	}
	return nil, source.Span{}
}

func (s *server) describeDiagnostic(p *program, d *diag.Diagnostic) protocol.Diagnostic {
	shown := protocol.Diagnostic{Source: new("sx"), Severity: new(protocol.DiagnosticSeverityError), Message: d.Message}
	if d.Severity == diag.Warning {
		shown.Severity = new(protocol.DiagnosticSeverityWarning)
	}
	for _, note := range d.Notes {
		if location, ok := s.location(p, note.Span); ok {
			shown.RelatedInformation = append(shown.RelatedInformation, protocol.DiagnosticRelatedInformation{Location: location, Message: note.Message})
		} else {
			shown.Message += "\nnote: " + note.Message
		}
	}
	for _, hint := range d.Hints {
		shown.Message += "\nhint: " + hint
	}
	return shown
}
