package diag

import (
	"strings"
	"testing"

	"sx/frontend/source"
)

// marked adds a file, and returns the span that « and » enclose in its text.
func marked(t *testing.T, files *source.Set, text string, origin source.Span) source.Span {
	t.Helper()
	before, rest, _ := strings.Cut(text, "«")
	within, after, _ := strings.Cut(rest, "»")
	f, err := files.AddGenerated("a.sx", before+within+after, origin)
	if err != nil {
		t.Fatal(err)
	}
	return f.Span(len(before), len(before)+len(within))
}

func TestCaretsLineUp(t *testing.T) {
	long := strings.Repeat("x", excerptReach)
	for text, want := range map[string]string{
		"a\nb «cd» e":                     "2:3: error: m\n    b cd e\n      ^^\n",
		"\ta\t«b»":                        "1:4: error: m\n        a   b\n            ^\n",
		"日本 «語» e\u0301":                  "1:4: error: m\n    日本 語 e\u0301\n         ^^\n",
		"a«»":                             "1:2: error: m\n    a\n     ^\n",
		"«a\nb»":                          "1:1: error: m\n    a\n    ^\n",
		"\x1b\xff«a»":                     "1:3: error: m\n    \ufffd\ufffda\n      ^\n",
		"y" + long + "«a»" + long + "yyy": "1:102: error: m\n    ..." + long + "a" + long + "...\n" + strings.Repeat(" ", 107) + "^\n",
	} {
		var files source.Set
		if got := Text(&files, []*Diagnostic{Errorf(marked(t, &files, text, source.Span{}), "m")}); got != "a.sx:"+want {
			t.Errorf("%q gives\n%s\nwant\n%s", text, got, want)
		}
	}
}

func TestNotesAndHints(t *testing.T) {
	var files source.Set
	written := marked(t, &files, "«#insert» s;", source.Span{})
	all := []*Diagnostic{Warningf(marked(t, &files, "«x»", written), "odd").Note(source.Span{}, "why").Hint("a < b")}

	const text = "a.sx:1:1: warning: odd\n    x\n    ^\n" +
		"a.sx:1:1: note: in code generated here\n    #insert s;\n    ^^^^^^^\nnote: why\nhint: a < b\n"
	if got := Text(&files, all); got != text {
		t.Errorf("got\n%s", got)
	}

	var out strings.Builder
	if err := Render(&out, &files, all, true); err != nil || !strings.Contains(out.String(), "\x1b[1;35mwarning:\x1b[0m") {
		t.Errorf("in colour, got %q, %v", out.String(), err)
	}

	const json = `[{"file":"a.sx","line":1,"column":1,"endLine":1,"endColumn":2,"severity":"warning","message":"odd","notes":[` +
		`{"file":"a.sx","line":1,"column":1,"endLine":1,"endColumn":8,"message":"incodegeneratedhere"},{"message":"why"}],"hints":["a<b"]}]`
	out.Reset()
	if err := RenderJSON(&out, &files, all); err != nil || strings.Join(strings.Fields(out.String()), "") != json {
		t.Errorf("as JSON, got %s, %v", out.String(), err)
	}
}

func TestListSortsDropsRepeatsAndCaps(t *testing.T) {
	var l List
	if l.Warningf(source.Span{Start: 999}, "w"); l.HasErrors() {
		t.Error("a warning counts as an error")
	}
	for pos := source.Pos(MaxShown + 10); pos > 0; pos-- {
		l.Errorf(source.Span{Start: pos}, "e")
		l.Errorf(source.Span{Start: pos}, "e")
	}
	l.Diagnostics() // asking leaves the list as it was
	shown := l.Diagnostics()
	if len(shown) != MaxShown+1 || shown[0].Span.Start != 1 || shown[MaxShown].Severity != Warning {
		t.Fatalf("%d are shown, the first at %d", len(shown), shown[0].Span.Start)
	}
	if notes := shown[MaxShown-1].Notes; len(notes) != 1 || notes[0].Message != "only the first 50 of 60 errors are shown" {
		t.Errorf("the last error has the notes %v", notes)
	}
}

func TestClosest(t *testing.T) {
	candidates := []string{"print", "eprint", "length", "y", "Point", "cat", "bat"}
	for name, want := range map[string]string{
		"pirnt": "print", "lenght": "length", "point": "Point", "Y": "y", "rat": "bat", "x": "", "window": "",
	} {
		if got, _ := Closest(name, candidates); got != want {
			t.Errorf("%s suggests %q, want %q", name, got, want)
		}
	}
}
