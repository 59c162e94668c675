package diag

import (
	"encoding/json"
	"io"

	"sx/frontend/source"
)

type jsonPlace struct {
	File      string `json:"file,omitempty"`
	Line      int    `json:"line,omitempty"`
	Column    int    `json:"column,omitempty"`
	EndLine   int    `json:"endLine,omitempty"`
	EndColumn int    `json:"endColumn,omitempty"`
}

type jsonNote struct {
	jsonPlace
	Message string `json:"message"`
}

type jsonDiagnostic struct {
	jsonPlace
	Severity string     `json:"severity"`
	Message  string     `json:"message"`
	Notes    []jsonNote `json:"notes,omitempty"`
	Hints    []string   `json:"hints,omitempty"`
}

// RenderJSON writes diagnostics for a tool to read, as one JSON array.
// Lines and columns are those of Render, and the end is exclusive.
func RenderJSON(w io.Writer, files *source.Set, diagnostics []*Diagnostic) error {
	entries := make([]jsonDiagnostic, len(diagnostics))
	for i, d := range diagnostics {
		entries[i] = jsonDiagnostic{placeOf(files, d.Span), d.Severity.String(), d.Message, nil, d.Hints}
		for _, note := range notesOf(files, d) {
			entries[i].Notes = append(entries[i].Notes, jsonNote{placeOf(files, note.Span), note.Message})
		}
	}
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	return encoder.Encode(entries)
}

func placeOf(files *source.Set, span source.Span) jsonPlace {
	f := files.File(span.Start)
	if f == nil {
		return jsonPlace{}
	}
	start, end := f.Position(span.Start), f.Position(span.Start+source.Pos(len(f.Slice(span))))
	return jsonPlace{f.Name, start.Line, start.Column, end.Line, end.Column}
}
