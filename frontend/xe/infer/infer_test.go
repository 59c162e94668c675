package infer

import (
	"slices"
	"testing"

	"sx/frontend/diag"
	"sx/frontend/source"
	"sx/frontend/xe/check"
	"sx/frontend/xe/syntax"
)

func analyse(t *testing.T, text string) *Instance {
	t.Helper()
	files, diagnostics := source.NewSet(), new(diag.List)
	file, err := files.Add("test.xe", text)
	if err != nil {
		t.Fatal(err)
	}
	scripts := check.Program(files, diagnostics, file)
	if diagnostics.HasErrors() {
		t.Fatal(diag.Text(files, diagnostics.Diagnostics()))
	}
	return Program(scripts)[0]
}

// Each program ends with the expression whose type is wanted.
func TestTypes(t *testing.T) {
	tests := []struct{ text, want string }{
		{"n = input(\"\")\nn = convert(n, \"number\")\nn", "number"},
		{"x = 1\nif x:\n x = \"a\"\nx", "number|text"},
		{"x = 1\nif x:\n x = \"a\"\nelse:\n x = \"b\"\nx", "text"},
		{"xs = []\nrepeat 3 times:\n xs = xs + [[1]]\nxs", "[[number]]"},
		{"a = 1\nb = 1\nrepeat 3 times:\n a = b\n b = true\na", "number|boolean"},
		{"x = 1\nwhile true:\n x = \"a\"\n break\nx", "text"},
		{"fun same(x):\n return x\nsame(\"a\")\nsame(1)", "number"},
		{"fun fib(n):\n if n < 2:\n  return n\n return fib(n - 1) + fib(n - 2)\nfib(9)", "number"},
		{"fun maybe(x):\n if x:\n  return [x]\nmaybe(true)", "number|[boolean]"},
		{"x = []\nwhile x:\n x = [x]\nx[0][0][0][0][0][0][0][0][0][0]", "[…]"},
		{"[\"ab\", [1]][0][0]", "number|text"},
		{"true + 1", ""},
	}
	for _, test := range tests {
		in := analyse(t, test.text)
		last := in.Function.Body[len(in.Function.Body)-1].(*syntax.Evaluate)
		if got := in.TypeOf(last.Value).String(); got != test.want {
			t.Errorf("%s\nhas type %q, want %q", test.text, got, test.want)
		}
	}
}

// Each line assigns an expression; want says of each read in it, from the left, whether it is the last.
func TestLastReads(t *testing.T) {
	tests := []struct {
		line string
		want []bool
	}{
		{"xs = xs + [1]", []bool{true}},
		{"ys = xs + [1]", []bool{false}}, // the next pass needs it
		{"xs = xs + [xs[0]]", []bool{true, false}},
		{"xs = [xs, xs]", []bool{false, true}},
		{"xs = xs[0] == xs + [1]", []bool{false, false}}, // the item is borrowed from it
	}
	for _, test := range tests {
		loop := analyse(t, "xs = [1]\nrepeat 2 times:\n "+test.line).Function.Body[1].(*syntax.Loop)
		if got := reads(loop.Body[0].(*syntax.Assign).Value); !slices.Equal(got, test.want) {
			t.Errorf("%s: got %v, want %v", test.line, got, test.want)
		}
	}
}

func reads(e *syntax.Expr) (last []bool) {
	if e.Op == syntax.Read {
		return []bool{e.Last}
	}
	for _, operand := range e.Operands {
		last = append(last, reads(operand)...)
	}
	return last
}
