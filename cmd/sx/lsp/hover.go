package lsp

import (
	"slices"
	"strings"

	protocol "github.com/tliron/glsp/protocol_3_16"

	"sx/frontend/source"
	"sx/frontend/sx/check"
	"sx/frontend/sx/types"
)

// nameAt returns the name under the cursor, or nil.
func (w *workspace) nameAt(at protocol.TextDocumentPositionParams) (cursor, *check.Use) {
	c, ok := w.cursorAt(at)
	if !ok {
		return c, nil
	}
	return c, c.useAt(c.pos)
}

func (s *server) hover(p protocol.HoverParams) (*protocol.Hover, error) {
	c, use := s.nameAt(p.TextDocumentPositionParams)
	if use == nil {
		return nil, nil
	}
	text := "```sx\n" + declaration(use.Name) + "\n```"
	if comment := c.commentOn(use.Declared); comment != "" {
		text += "\n\n" + comment
	}
	return &protocol.Hover{
		Contents: protocol.MarkupContent{Kind: protocol.MarkupKindMarkdown, Value: text},
		Range:    new(rangeOf(c.file, use.Span)),
	}, nil
}

// declaration spells what is known of a name the way sx would declare it.
func declaration(name check.Name) string {
	typed := name.Type != nil && name.Type != types.Invalid
	switch {
	case name.Kind == check.FunctionName:
		return name.Text + " :: " + name.Detail
	case name.Kind == check.TypeName && typed && name.Type.String() != name.Text:
		return name.Text + " :: " + name.Type.String()
	case name.Kind == check.TypeName:
		return name.Text + ": Type"
	case !typed:
		return name.Text
	case name.Detail != "":
		return name.Text + ": " + name.Type.String() + " : " + name.Detail
	}
	return name.Text + ": " + name.Type.String()
}

// commentOn returns the `//` lines directly above a declaration that starts its line.
func (p *program) commentOn(declared source.Span) string {
	f := p.Files.File(declared.Start)
	if f == nil {
		return ""
	}
	line := f.Line(declared.Start)
	if before := strings.TrimSpace(f.Slice(source.Span{Start: f.LineStart(line), End: declared.Start})); before != "" && before != "private" {
		return ""
	}
	var lines []string
	for line--; line > 0; line-- {
		text, isComment := strings.CutPrefix(strings.TrimSpace(f.LineText(line)), "//")
		if !isComment {
			break
		}
		lines = append(lines, strings.TrimPrefix(text, " "))
	}
	slices.Reverse(lines)
	return strings.Join(lines, "\n")
}
