package syntax

import (
	"reflect"
	"strings"
	"testing"
)

func TestPieces(t *testing.T) {
	const function = "f :: () {\n    g(); // a comment\n}\n"
	for _, test := range []struct {
		name, text string
		separate   bool
	}{
		{"functions", strings.Repeat(function, 4), true},
		{"private", function + "// about g\nprivate " + function + function, true},
		{"comment", "/*\n" + function + function + "*/\n" + function, false},
		{"string", "s :: \"\n" + function + function + "\";\n" + function, false},
		{"heredoc", "s :: #string END\n" + function + function + "END;\n" + function, false},
		{"conditional", "#if os(linux)\n" + function + function + "#endif\n" + function, false},
		{"nested", "S :: struct {\n" + function + function + "}\n" + function, false},
		{"else", "x :: if true {\n1\n}\nelse {\n2\n}\n" + function, false},
		{"mistake", function + "g :: () {\n1 +\n}\n" + function, false},
	} {
		t.Run(test.name, func(t *testing.T) {
			f := newFixture(t, test.text)
			offsets := cuts(test.text, 2)
			if len(offsets) < 3 {
				t.Fatal("the text is not cut")
			}
			got := parsePieces(f.file, offsets)
			if (got != nil) != test.separate {
				t.Fatalf("parsed in pieces: %v, want %v", got != nil, test.separate)
			}
			if got != nil && !reflect.DeepEqual(got, Parse(f.file, &f.errors)) {
				t.Error("the tree differs from that of the whole file")
			}
		})
	}
}
