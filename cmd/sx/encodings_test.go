package main

import (
	"encoding/binary"
	"strings"
	"testing"
	"unicode/utf16"
)

func TestFilesAsPeopleSaveThem(t *testing.T) {
	const clean = "// a note\nmain :: () {\n    print(\"é\n€\n\");\n}\n"
	utf16With := func(order binary.ByteOrder) string {
		data, _ := binary.Append(nil, order, utf16.Encode([]rune("\uFEFF"+strings.ReplaceAll(clean, "\n", "\r\n"))))
		return string(data)
	}
	for name, text := range map[string]string{
		"bom.sx":             "\uFEFF" + clean,
		"crlf.sx":            strings.ReplaceAll(clean, "\n", "\r\n"),
		"cr.sx":              strings.ReplaceAll(clean, "\n", "\r"),
		"utf16le.sx":         utf16With(binary.LittleEndian),
		"utf16be.sx":         utf16With(binary.BigEndian),
		"tabs.sx":            strings.ReplaceAll(clean, "    ", "\t"),
		"unfinished.sx":      clean + "// no last newline",
		"latin1.sx":          strings.Replace(clean, "note", "r\xe9sum\xe9", 1),
		"My Files/café 1.sx": clean,
		"SHOUTED.SX":         clean,
	} {
		p := newProject(t, name, text)
		stdout, stderr := p.run(statusSuccess, compiler, "run", name)
		p.expect(name+": "+stdout+stderr, name+": é\n€\n")
	}

	p := newProject(t, "main.sx", strings.Replace(clean, "é", "\xe9", 1))
	_, stderr := p.sx(statusFault, "check")
	p.expectWithin(stderr, "main.sx:3:", "UTF-8")
}
