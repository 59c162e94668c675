package lsp

import (
	"cmp"
	"slices"
	"strings"

	protocol "github.com/tliron/glsp/protocol_3_16"

	"sx/frontend/source"
	"sx/frontend/sx/check"
	"sx/frontend/sx/syntax"
)

var completionKinds = [...]protocol.CompletionItemKind{
	check.VariableName: protocol.CompletionItemKindVariable,
	check.ConstantName: protocol.CompletionItemKindConstant,
	check.FunctionName: protocol.CompletionItemKindFunction,
	check.TypeName:     protocol.CompletionItemKindStruct,
	check.ModuleName:   protocol.CompletionItemKindModule,
	check.FieldName:    protocol.CompletionItemKindField,
	check.VariantName:  protocol.CompletionItemKindEnumMember,
}

// completion offers all that could stand at the cursor; the editor narrows it to what has been typed.
func (s *server) completion(p protocol.CompletionParams) ([]protocol.CompletionItem, error) {
	c, ok := s.cursorAt(p.TextDocumentPositionParams)
	if !ok || c.inComment() {
		return nil, nil
	}
	before := c.wordsBefore()
	if n := len(before); n > 0 && before[n-1].Span.End >= c.pos {
		switch last := before[n-1]; last.Class {
		case syntax.Name, syntax.Keyword:
			before = before[:n-1] // the name being typed
		case syntax.Text:
			return completions(c.membersInText()), nil
		case syntax.Number:
			return nil, nil
		}
	}
	if n := len(before); n > 0 && isDot(before[n-1]) {
		return completions(c.membersAfter(before[n-1].Span.End)), nil
	}
	items := completions(c.visible())
	for _, keyword := range syntax.Keywords() {
		items = append(items, protocol.CompletionItem{Label: keyword, Kind: new(protocol.CompletionItemKindKeyword)})
	}
	return items, nil
}

func isDot(w syntax.Word) bool { return w.Text == "." || w.Text == "?." }

// wordsBefore returns the tokens that start before the cursor.
func (c cursor) wordsBefore() []syntax.Word {
	words := syntax.Words(c.file)
	count, _ := slices.BinarySearchFunc(words, c.pos, func(w syntax.Word, p source.Pos) int { return cmp.Compare(w.Span.Start, p) })
	return words[:count]
}

func (c cursor) inComment() bool {
	return slices.ContainsFunc(parse(c.file).Comments, func(comment syntax.Comment) bool {
		return comment.Span.Start < c.pos && (c.pos < comment.Span.End || c.pos == comment.Span.End && !strings.HasPrefix(comment.Text, "/*"))
	})
}

// membersAfter lists what can follow the dot that ends at dot. If no name has been typed yet,
// the parser may have taken the first word of the next line for it.
func (c cursor) membersAfter(dot source.Pos) []check.Name {
	for _, s := range c.Names.Selections {
		if s.Span.Start >= dot && c.Files.File(s.Span.Start) == c.file &&
			strings.TrimSpace(c.file.Slice(source.Span{Start: dot, End: s.Span.Start})) == "" {
			return s.Members
		}
	}
	return nil
}

// membersInText serves the code inside a format string, as in "{point.x}".
func (c cursor) membersInText() []check.Name {
	for _, s := range c.Names.Selections {
		if s.Span.Contains(c.pos) {
			return s.Members
		}
	}
	return nil
}

func completions(names []check.Name) (items []protocol.CompletionItem) {
	offered := map[string]bool{}
	for _, name := range names {
		if !offered[name.Text] {
			offered[name.Text] = true
			items = append(items, protocol.CompletionItem{Label: name.Text, Kind: new(completionKinds[name.Kind]), Detail: new(declaration(name))})
		}
	}
	return items
}
