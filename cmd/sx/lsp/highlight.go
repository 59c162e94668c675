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

// A colour is an index into the legend's token types, and a set of its modifiers.
type colour struct{ kind, modifiers uint32 }

const (
	variableToken = iota
	functionToken
	typeToken
	namespaceToken
	propertyToken
	enumMemberToken
	keywordToken
	macroToken
	numberToken
	stringToken
	commentToken
)

const readonly = 1

func legend() protocol.SemanticTokensLegend {
	return protocol.SemanticTokensLegend{
		TokenTypes: []string{
			variableToken: "variable", functionToken: "function", typeToken: "type", namespaceToken: "namespace",
			propertyToken: "property", enumMemberToken: "enumMember", keywordToken: "keyword", macroToken: "macro",
			numberToken: "number", stringToken: "string", commentToken: "comment",
		},
		TokenModifiers: []string{"readonly"},
	}
}

var nameColours = [...]colour{
	check.VariableName: {kind: variableToken},
	check.ConstantName: {variableToken, readonly},
	check.FunctionName: {kind: functionToken},
	check.TypeName:     {kind: typeToken},
	check.ModuleName:   {kind: namespaceToken},
	check.FieldName:    {kind: propertyToken},
	check.VariantName:  {kind: enumMemberToken},
}

var wordColours = [...]colour{
	syntax.Keyword:   {kind: keywordToken},
	syntax.Directive: {kind: macroToken},
	syntax.Number:    {kind: numberToken},
	syntax.Text:      {kind: stringToken},
}

type highlight struct {
	source.Span
	colour
}

// semanticTokens covers keywords, literals and comments as well as names, so that an editor
// with no grammar for sx still shows it in colour.
func (s *server) semanticTokens(p protocol.SemanticTokensParams) (*protocol.SemanticTokens, error) {
	c, ok := s.cursorAt(protocol.TextDocumentPositionParams{TextDocument: p.TextDocument})
	if !ok {
		return nil, nil
	}
	var highlights []highlight
	for _, word := range syntax.Words(c.file) {
		if use := c.useAt(word.Span.Start + 1); use != nil && use.Span == word.Span {
			highlights = append(highlights, highlight{word.Span, nameColours[use.Kind]})
		} else if word.Class != syntax.Punctuation && word.Class != syntax.Name {
			highlights = append(highlights, highlight{word.Span, wordColours[word.Class]})
		}
	}
	for _, comment := range parse(c.file).Comments {
		highlights = append(highlights, highlight{comment.Span, colour{kind: commentToken}})
	}
	slices.SortFunc(highlights, func(a, b highlight) int { return cmp.Compare(a.Start, b.Start) })
	return &protocol.SemanticTokens{Data: encodeHighlights(c.file, highlights)}, nil
}

// encodeHighlights gives five numbers for each line of each highlight, placed relative to the one before.
func encodeHighlights(f *source.File, highlights []highlight) []uint32 {
	data := []uint32{}
	var last protocol.Position
	for _, h := range highlights {
		at := positionOf(f, h.Start)
		for line := range strings.SplitSeq(f.Slice(h.Span), "\n") {
			if line != "" {
				if at.Line > last.Line {
					last.Character = 0
				}
				data = append(data, at.Line-last.Line, at.Character-last.Character, utf16Length(line), h.kind, h.modifiers)
				last = at
			}
			at = protocol.Position{Line: at.Line + 1}
		}
	}
	return data
}
