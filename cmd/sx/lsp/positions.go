package lsp

import (
	"net/url"
	"path/filepath"
	"strings"
	"unicode/utf16"

	protocol "github.com/tliron/glsp/protocol_3_16"

	"sx/frontend/source"
)

// The protocol counts lines from 0 and columns in UTF-16 units; the compiler counts bytes.

func utf16Length(text string) (units uint32) {
	for _, r := range text {
		units += uint32(utf16.RuneLen(r))
	}
	return units
}

// offsetOf returns the byte offset of p in text. A place past the end of its line is that end.
func offsetOf(text string, p protocol.Position) int {
	start := 0
	for range p.Line {
		length := strings.IndexByte(text[start:], '\n')
		if length < 0 {
			return len(text)
		}
		start += length + 1
	}
	line, _, _ := strings.Cut(text[start:], "\n")
	line = strings.TrimSuffix(line, "\r")
	units := uint32(0)
	for i, r := range line {
		if units >= p.Character {
			return start + i
		}
		units += uint32(utf16.RuneLen(r))
	}
	return start + len(line)
}

func positionOf(f *source.File, p source.Pos) protocol.Position {
	line := f.Line(p)
	return protocol.Position{Line: uint32(line - 1), Character: utf16Length(f.Slice(source.Span{Start: f.LineStart(line), End: p}))}
}

func rangeOf(f *source.File, span source.Span) protocol.Range {
	return protocol.Range{Start: positionOf(f, span.Start), End: positionOf(f, max(span.Start, span.End))}
}

// pathOf gives the path that the compiler knows a document by. One that is no file, such as
// an editor's untitled buffer, is taken for sx and gets a name of its own.
func pathOf(uri string) string {
	u, err := url.Parse(uri)
	if err != nil || u.Scheme != "file" {
		return source.Canonical(url.QueryEscape(uri) + ".sx")
	}
	path := u.Path
	switch {
	case u.Host != "" && u.Host != "localhost":
		path = "//" + u.Host + path
	case path != "" && filepath.VolumeName(path[1:]) != "": // file:///C:/…
		path = path[1:]
	}
	return source.Canonical(filepath.FromSlash(path))
}

func fileURI(path string) string {
	return (&url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/")}).String()
}
