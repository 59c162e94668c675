package syntax

import (
	"math/rand/v2"
	"strings"
	"testing"
)

// checkTree parses any text, and checks what later stages rely on.
func checkTree(t *testing.T, text string) {
	f := newFixture(t, text)
	file := Parse(f.file, &f.errors)
	whole := file.Span()
	var visit func(Node) bool
	visit = func(n Node) bool {
		span := n.Span()
		if span.Start > span.End || !whole.Contains(span.Start) || !whole.Contains(span.End) {
			t.Fatalf("%q: a %T has the span %v", text, n, span)
		}
		name, isName := n.(*Ident)
		if _, bad := n.(*Bad); (bad || isName && name.Name == "") && !f.errors.HasErrors() {
			t.Fatalf("%q: a part is missing, with no error", text)
		}
		if lit, ok := n.(*StringLit); ok {
			for _, piece := range ParseFormat(lit, &f.errors) {
				Inspect(piece.X, visit)
			}
		}
		at := span.Start
		for _, child := range children(n) {
			if !f.errors.HasErrors() && (child.Span().Start < at || child.Span().End > span.End) {
				t.Fatalf("%q: a %T is out of place in its %T", text, child, n)
			}
			at = child.Span().End
		}
		return true
	}
	Inspect(file, visit)
	if f.errors.HasErrors() && f.report() == "" {
		t.Fatalf("%q: the errors are not shown", text)
	}
}

func seeds(t testing.TB) []string {
	all := append(mistakes(t), `s :: "{a:04x} {{ \{ {f(\"}\")} \u{e9}";`, "h :: #string E\n{x}\nE;")
	for _, text := range statements {
		all = append(all, "main :: () {\n"+text+"\n}")
	}
	return all
}

func FuzzParse(f *testing.F) {
	for _, text := range seeds(f) {
		f.Add(text)
	}
	f.Fuzz(checkTree)
}

func TestDamagedCode(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, text := range seeds(t) {
		for cut := range len(text) {
			checkTree(t, text[:cut])
			stray := spellings[Add+Token(random.IntN(int(tokenCount-Add)))]
			checkTree(t, strings.Join([]string{text[:cut], stray, text[cut+1:]}, " "))
		}
	}
}
