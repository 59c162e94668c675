package lsp

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/sourcegraph/jsonrpc2"
	protocol "github.com/tliron/glsp/protocol_3_16"

	"sx"
)

const shapes = `// A place in the plane.
Point :: struct {
    x, y: s64;
    moved :: (self: *Point, dx: s64, dy: s64) -> Point { .{ self.x + dx, self.y + dy } }
}
Colour :: enum { red; green; }
LIMIT :: 40 + 2;
// Adds up
// both parts.
sum :: (p: Point) -> s64 { p.x + p.y }
`

const drawing = `shapes :: #import "shapes.sx";
main :: () {
    x, y := 1, 2;
    p := shapes.Point.{ x, y };
    c: shapes.Colour = .red;
    print("😀é {p.x} {}\n", shapes.sum(p.moved(3, 4)) + shapes.LIMIT);
    print("{c}");
}
`

func newDrawing(t *testing.T) *editor {
	e := newEditor(t, "shapes.sx", shapes, "main.sx", drawing, "other.sx", "#import \"shapes.sx\";\nf :: () => sum(.{});\n")
	e.open("main.sx", drawing)
	return e
}

func errorCode(err error) int64 {
	if failure, ok := errors.AsType[*jsonrpc2.Error](err); ok {
		return failure.Code
	}
	return 0
}

func TestLifecycle(t *testing.T) {
	e := newEditor(t)
	e.expect(errorCode(e.call("textDocument/moniker", object{}, nil)), "-32601")
	e.expect(errorCode(e.call("textDocument/hover", object{"position": "here"}, nil)), "-32602")
	e.expect(errorCode(e.call("test/fault", nil, nil)), "-32603")
	e.must(e.call("shutdown", nil, nil))
	e.expect(errorCode(e.call("textDocument/hover", object{}, nil)), "-32600")
	e.notify("exit", nil)
	e.must(<-e.ended)

	e = newEditor(t)
	e.notify("exit", nil)
	e.expect(<-e.ended, "the editor left without a shutdown request")
}

func TestDiagnostics(t *testing.T) {
	e := newDrawing(t)
	e.expect(e.diagnostics("main.sx"), "[]")
	e.replace("main.sx", "shapes.LIMIT", "nothing")
	if got := e.diagnostics("main.sx"); len(got) != 1 || !strings.HasPrefix(got[0], "5:56-5:63 ") {
		t.Errorf("after an emoji, which is two units: %q", got)
	}
	e.replace("main.sx", "nothing", "shapes.UNSAVED")
	e.expect(len(e.diagnostics("main.sx")), "1")

	e = newDrawing(t)
	e.open("shapes.sx", shapes+"bad: bool = \"\";\r\n")
	e.expect(e.diagnostics("shapes.sx"), "[10:12-10:14 expected bool, found string]")
	e.notify("textDocument/didClose", e.document("shapes.sx"))
	e.expect(e.diagnostics("shapes.sx"), "[]")
}

func TestUnsavedImport(t *testing.T) {
	e := newEditor(t, "lib.sx", "")
	e.open("new.sx", "#import \"lib.sx\";\nb :: a;")
	e.expect(len(e.diagnostics("new.sx")), "1")
	e.version--
	e.open("lib.sx", "a :: 1;")
	e.expect(e.diagnostics("new.sx"), "[]")
}

func TestFileOfAnImportedFolder(t *testing.T) {
	e := newEditor(t, "main.sx", `#import "parts";`, "parts/a.sx", "a :: 1;", "parts/b.sx", "b :: a;")
	e.open("parts/b.sx", "b :: a;")
	e.expect(e.diagnostics("parts/b.sx"), "[]")
}

func TestMaxonFolder(t *testing.T) {
	const app = "function main() returns ExitCode\n\tgreet()\n\treturn 0\nend 'main'\n"
	const part = "export function greet()\n\tprint(\"😀{name}\")\nend 'greet'\n"
	for _, entry := range []string{"main.maxon", "app.maxon"} {
		e := newEditor(t, entry, app, "names.maxon", `export let name = "you"`, "deep/down/part.maxon", part)
		e.open("deep/down/part.maxon", part)
		e.expect(e.diagnostics("deep/down/part.maxon"), "[]")
		e.replace("deep/down/part.maxon", "name", "stranger")
		e.expect(e.diagnostics("deep/down/part.maxon"), "[1:11-1:19 unknown name `stranger`]")
		e.open(entry, app)
		e.expect(e.diagnostics(entry), "[]")
	}

	e := newEditor(t, "one.maxon", app, "two.maxon", app+"export function greet()\nend 'greet'\n")
	e.open("one.maxon", app)
	e.expect(e.diagnostics("one.maxon"), "[1:1-1:6 unknown name `greet`]")
}

func TestEveryLanguageHasDiagnostics(t *testing.T) {
	for _, extension := range sx.Extensions {
		e := newEditor(t)
		e.open("broken"+extension, "\n) ] \"")
		if got := e.diagnostics("broken" + extension); len(got) == 0 || !strings.HasPrefix(got[0], "1:") {
			t.Errorf("%s: %q", extension, got)
		}
	}
}

func TestHover(t *testing.T) {
	e := newDrawing(t)
	for marked, want := range map[string]string{
		"|p := ": "```sx\np: Point\n```",
		"{p.|x}": "```sx\nx: s64\n```",
		"sum|(":  "```sx\nsum :: (p: Point) -> s64\n```\n\nAdds up\nboth parts.",
		"LI|MIT": "```sx\nLIMIT: s64 : 42\n```",
		"Poi|nt": "```sx\nPoint: Type\n```\n\nA place in the plane.",
		"() |{":  "",
	} {
		got := ask[struct{ Contents protocol.MarkupContent }](e, "hover", e.at("main.sx", marked))
		e.expect(got.Contents.Value, want)
	}
}

func TestDefinition(t *testing.T) {
	e := newDrawing(t)
	for marked, want := range map[string]string{
		"|moved": "[shapes.sx 3:4-3:9]", ".r|ed": "[shapes.sx 5:17-5:20]", "{|c}": "[main.sx 4:4-4:5]",
	} {
		e.expect(e.spell(ask[protocol.Location](e, "definition", e.at("main.sx", marked))), want)
	}
	inLibrary := ask[protocol.Location](e, "definition", e.at("main.sx", "|print"))
	text, err := os.ReadFile(pathOf(inLibrary.URI))
	if err != nil || !strings.HasPrefix(string(text[offsetOf(string(text), inLibrary.Range.Start):]), "print ::") {
		t.Errorf("print is at %v: %v", inLibrary, err)
	}
}

func TestReferences(t *testing.T) {
	e := newDrawing(t)
	found := ask[[]protocol.Location](e, "references", e.at("main.sx", "|sum", "context", object{"includeDeclaration": true}))
	e.expect(e.spell(found...), "[main.sx 5:35-5:38 other.sx 1:11-1:14 shapes.sx 9:0-9:3]")
	found = ask[[]protocol.Location](e, "references", e.at("main.sx", "|c:"))
	e.expect(e.spell(found...), "[main.sx 6:12-6:13]")
}

func TestRename(t *testing.T) {
	e := newDrawing(t)
	renamed := func(marked, name, file string) string {
		edit := ask[protocol.WorkspaceEdit](e, "rename", e.at("main.sx", marked, "newName", name))
		return e.edited(file, edit.Changes[e.uri(file)])
	}
	e.expect(renamed("|sum", "total", "other.sx"), strings.ReplaceAll(e.texts["other.sx"], "sum", "total"))
	e.expect(renamed("|x, y :=", "u", "main.sx"), strings.NewReplacer("x, y :=", "u, y :=", "{ x,", "{ x = u,").Replace(drawing))
	e.expect(renamed("p.|x", "u", "main.sx"), strings.NewReplacer("p.x", "p.u", "{ x,", "{ u = x,").Replace(drawing))
	e.expect(renamed("p.|x", "u", "shapes.sx"), strings.NewReplacer("x, y", "u, y", ".x", ".u").Replace(shapes))
}

func TestRenameInGenericCode(t *testing.T) {
	const text = "Box :: struct ($T: Type) { item: T; }\nget :: (b: Box($T)) -> T => b.item;\n" +
		"main :: () { a: Box(u8); b: Box(f32); print(\"{} {}\", a.get(), get(b)); }\n"
	e := newEditor(t)
	e.open("a.sx", text)
	for marked, want := range map[string]string{
		"($|T: Type": strings.Replace(text, "T: Type) { item: T", "N: Type) { item: N", 1),
		"-> |T":      strings.Replace(text, "$T)) -> T", "$N)) -> N", 1),
		"b.|item":    strings.ReplaceAll(text, "item", "N"),
		"a.|get":     strings.ReplaceAll(text, "get", "N"),
	} {
		edit := ask[protocol.WorkspaceEdit](e, "rename", e.at("a.sx", marked, "newName", "N"))
		e.expect(e.edited("a.sx", edit.Changes[e.uri("a.sx")]), want)
	}
}

func TestRenameRefuses(t *testing.T) {
	e := newEditor(t)
	e.open("a.sx", "a, b, c :: 1, 2, 3;\nf :: (n: s64) => n + a;\n#if os(Wasi)\nd :: c;\n#endif\ng :: () { print(\"\"); }")
	for _, c := range [][3]string{
		{"|a,", "n", "hide"}, {"|a,", "b", "would be an error"}, {"|a,", "if", "not a valid name"}, {"|a,", "", "not a valid name"},
		{"|c ::", "e", "a.sx:4:6"}, {"|print", "p", "not declared in your files"}, {"|=>", "p", "no name here"},
	} {
		if err := e.call("textDocument/rename", e.at("a.sx", c[0], "newName", c[1]), nil); !strings.Contains(fmt.Sprint(err), c[2]) {
			t.Errorf("%q: %v", c, err)
		}
	}
}

// typing opens drawing with an unfinished line in its middle, and returns the place marked there.
func typing(e *editor, marked string) object {
	mark := strings.LastIndex(marked, "|")
	e.open("main.sx", strings.Replace(drawing, "    print", "    "+marked[:mark]+marked[mark+1:]+"\n    print", 1))
	return e.at("main.sx", ".red;\n    "+marked)
}

func TestCompletion(t *testing.T) {
	e := newDrawing(t)
	labels := func(marked string) (labels []string) {
		for _, item := range ask[[]struct{ Label string }](e, "completion", typing(e, marked)) {
			labels = append(labels, item.Label)
		}
		return labels
	}
	for marked, want := range map[string]string{
		"p.|": "[x y moved]", "p.mo|": "[x y moved]", "z := 1 + p.moved(1, 2).|": "[x y moved]", "if p.|": "[x y moved]",
		"shapes.sum(p.|": "[x y moved]", "c = .|": "[red green]", "if c == { case .| }": "[red green]",
		"shapes.|": "[Point Colour LIMIT sum]", `print("{p.x|}");`: "[x y moved]", "// p.|": "[]", `out("p|");`: "[]",
	} {
		if got := fmt.Sprint(labels(marked)); got != want {
			t.Errorf("%s: got %s, want %s", marked, got, want)
		}
	}
	got := labels("z := |; later := 1;")
	for name, want := range map[string]bool{"p": true, "shapes": true, "print": true, "while": true, "later": false, "dx": false} {
		if slices.Contains(got, name) != want {
			t.Errorf("%s offered: %v", name, !want)
		}
	}
}

func TestSignatureHelp(t *testing.T) {
	e := newDrawing(t)
	for marked, want := range map[string]string{
		"shapes.sum(|": "p: Point", "p.moved(|": "dx: s64", "p.moved(shapes.sum(.{ 1, 2 }), |": "dy: s64",
		"shapes.Point.moved(p, (1, |": "dx: s64", "x |> min(|": "b: T", `print("", 1, 2, |`: "args: ..Any",
		"f := (n: u8) => n; f(|": "u8", "min(1, 2)|": "",
	} {
		help := ask[struct {
			ActiveParameter int
			Signatures      []struct {
				Label      string
				Parameters []struct{ Label [2]int }
			}
		}](e, "signatureHelp", typing(e, marked))
		got := ""
		for _, s := range help.Signatures {
			active := s.Parameters[help.ActiveParameter].Label
			got = s.Label[active[0]:active[1]]
		}
		if got != want {
			t.Errorf("%s: got %q, want %q", marked, got, want)
		}
	}
}

func TestDocumentSymbols(t *testing.T) {
	type symbol struct {
		Name     string
		Kind     int
		Children []symbol
	}
	e := newDrawing(t)
	e.expect(ask[[]symbol](e, "documentSymbol", e.document("shapes.sx")),
		"[{Point 23 [{x 8 []} {y 8 []} {moved 12 []}]} {Colour 10 [{red 22 []} {green 22 []}]} {LIMIT 14 []} {sum 12 []}]")
}

func TestFormatting(t *testing.T) {
	e := newDrawing(t)
	for _, text := range []string{drawing, strings.Replace(drawing, "    p := ", "p:=", 1), drawing + "\n\n", strings.TrimSpace(drawing)} {
		e.open("main.sx", text)
		e.expect(e.edited("main.sx", ask[[]protocol.TextEdit](e, "formatting", e.document("main.sx"))), drawing)
	}
	e.open("main.sx", "a:=(;")
	e.expect(ask[[]protocol.TextEdit](e, "formatting", e.document("main.sx")), "[]")
}

func TestSemanticTokens(t *testing.T) {
	e := newEditor(t)
	e.open("a.sx", "S :: \"😀\n!\"; // c\nE :: enum { if; }")
	var got []string
	for t := range slices.Chunk(ask[protocol.SemanticTokens](e, "semanticTokens/full", e.document("a.sx")).Data, 5) {
		got = append(got, fmt.Sprint(t[:3], legend().TokenTypes[t[3]], t[4]))
	}
	e.expect(got, "[[0 0 1]variable1 [0 5 3]string0 [1 0 2]string0 [0 4 4]comment0 [1 0 1]type0 [0 5 4]keyword0 [0 7 2]enumMember0]")
}

// Whatever the text and the place, a request is answered, or refused for a reason of the user's.
func TestBrokenFiles(t *testing.T) {
	e := newDrawing(t)
	rng := rand.New(rand.NewPCG(1, 2))
	texts := []string{"", "\x00\x01\x02", "/*", "\"", "#import \"main.sx\"; a :: a;"}
	for range 40 {
		whole := drawing + shapes
		cut := rng.IntN(len(whole))
		texts = append(texts, whole[:cut]+whole[min(cut+rng.IntN(40), len(whole)):], whole[:cut])
	}
	for _, text := range texts {
		e.open("main.sx", text)
		for _, method := range []string{
			"hover", "definition", "references", "rename", "completion", "signatureHelp", "documentSymbol", "formatting", "semanticTokens/full",
		} {
			params := e.at("main.sx", "|", "newName", "n", "position", object{"line": rng.IntN(20), "character": rng.IntN(40)})
			if err := e.call("textDocument/"+method, params, nil); err != nil && (method != "rename" || errorCode(err) != codeRequestFailed) {
				t.Fatalf("%s on %q: %v", method, text, err)
			}
		}
		if got := fmt.Sprint(e.diagnostics("main.sx")); strings.Contains(got, "internal compiler error") {
			t.Fatalf("%q: %s", text, got)
		}
	}
}

func TestPaths(t *testing.T) {
	path := filepath.Join(newEditor(t).folder, "a#%?.sx")
	if got := pathOf(fileURI(path)); got != path {
		t.Errorf("got %s, want %s", got, path)
	}
	if got := pathOf("untitled:Untitled-1"); !isSX(got) {
		t.Errorf("an untitled buffer is %s", got)
	}
}

// BenchmarkEditToDiagnostics is the time from sending an edit of a 10,000-line program to having its diagnostics.
func BenchmarkEditToDiagnostics(b *testing.B) {
	const unit = `Item%[1]d :: struct { key: u64; weight: f64; next: ?*Item%[1]d; }
work%[1]d :: (items: []Item%[1]d, limit: s64) -> f64 {
    total: f64 = 0;
    for items: (item, i) {
        if i > limit and item.key %% 3 == 0 { break; }
        if next := item.next { total += next.weight * 0.5; } else { total -= item.weight; }
    }
    print("{total} of {}\n", items.len);
    total
}
`
	var text strings.Builder
	for i := range 10_000 / strings.Count(unit, "\n") {
		fmt.Fprintf(&text, unit, i)
	}
	e := newEditor(b)
	e.open("main.sx", text.String()+"edited: bool = true;\n")
	e.expect(e.diagnostics("main.sx"), "[]")
	right, wrong := "= true", "= 1.5"
	var times []time.Duration
	for errors := 1; b.Loop(); errors = 1 - errors {
		start := time.Now()
		e.replace("main.sx", right, wrong)
		e.expect(len(e.diagnostics("main.sx")), fmt.Sprint(errors))
		right, wrong = wrong, right
		times = append(times, time.Since(start))
	}
	b.ReportMetric(slices.Min(times).Seconds()*1000, "fastest-ms") // tells most on a busy machine
}
