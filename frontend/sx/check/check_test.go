package check

import (
	"flag"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"sx/frontend/diag"
	"sx/frontend/source"
	"sx/frontend/sx/lower"
	"sx/frontend/sx/typed"
	"sx/ir/target"
	"sx/rt"
)

var update = flag.Bool("update", false, "rewrite the .want files")

// A trial is one program and what checking it gave.
type trial struct {
	config  Config
	entry   *source.File
	program *typed.Program
}

func newTrial(name, text string, machine target.Target) *trial {
	files := source.NewSet()
	entry, _ := files.Add(name, text)
	return &trial{entry: entry, config: Config{
		Files: files, Library: rt.FS, Target: machine, Diagnostics: new(diag.List),
		Evaluator: lower.NewEvaluator(lower.Options{Target: machine, Files: files}, io.Discard),
	}}
}

func (t *trial) run() *trial {
	t.program = Check(t.config, t.entry)
	return t
}

func checked(text string) *trial { return newTrial("main.sx", text, target.All[0]).run() }

func (t *trial) report() string { return diag.Text(t.config.Files, t.config.Diagnostics.Diagnostics()) }

// Each testdata/NAME.sx has mistakes, and NAME.want is the whole of what is said about them.
func TestDiagnostics(t *testing.T) {
	names, _ := filepath.Glob("testdata/*.sx")
	if len(names) == 0 {
		t.Fatal("there are no programs in testdata")
	}
	for _, name := range names {
		text, err := os.ReadFile(name)
		if err != nil {
			t.Fatal(err)
		}
		got := newTrial(filepath.Base(name), string(text), target.All[0]).run().report()
		wantName := strings.TrimSuffix(name, ".sx") + ".want"
		if *update {
			if err := os.WriteFile(wantName, []byte(got), 0o644); err != nil {
				t.Fatal(err)
			}
		}
		if want, _ := os.ReadFile(wantName); got != string(want) {
			t.Errorf("%s gives:\n%s\nwant:\n%s", name, got, want)
		}
	}
}

func TestLibraryErrorIsAtTheUsersCall(t *testing.T) {
	got := checked("P :: struct { x: s64; }\nmain :: () { _ = max(P.{}, P.{}); }").report()
	if !strings.HasPrefix(got, "main.sx:2:18: error: cannot use `max(P)`: ") {
		t.Errorf("got:\n%s", got)
	}
}

func numbered(n int, format string) string {
	var text strings.Builder
	for i := range n {
		fmt.Fprintf(&text, format, i, i+1)
	}
	return text.String()
}

func TestEndlessProgramsGetOneError(t *testing.T) {
	for _, c := range []struct{ program, want string }{
		{"f :: (x: $T) { f(@x); } main :: () { f(1); }", "nested more than"},
		{"f :: ($N: s64) { f(N + 1); } main :: () { f(0); }", "nested more than"},
		{"f :: ($N: s64) { f(2 * N); f(2 * N + 1); } main :: () { f(1); }", "generic instances and insertions"},
		{"S :: struct ($T: Type) { next: *S(S(T)); } x : S(u8);", "nested more than"},
		{"S :: struct ($N: s64) { inner: S(N + 1); } x : S(0);", "nested more than"},
		{"F :: ($N: s64) -> Type { F(N + 1) } x : F(0);", "nested more than"},
		{`CODE :: "#insert CODE;"; main :: () { #insert CODE; }`, "#insert is nested"},
		{`CODE :: "#insert CODE; #insert CODE;"; #insert CODE;`, "#insert is nested"},
		{"x : [1 << 20][1 << 20]u8;", "too large"},
		{"x : [1 << 40]u8;", "an array has 0 to"},
		{"X :: 1 << 5000;", "can be shifted by"},
		{"X0 :: 3;" + numbered(20, "X%[2]d :: X%[1]d * X%[1]d;"), "needs more than"},
		{"x := (1, 2) * 1000000000000;", "a tuple can have at most"},
		{"S :: struct { n: s64 = S.{}.n; }", "depends on itself"},
		{"f :: (n: s64 = f()) -> s64 { n }", "depends on itself"},
		{"f :: () => f();", "before its result type is known"},
		{"f :: (x: [f(.[])]u8) -> s64 { 0 }", "depends on itself"},
		{"S :: struct { bytes: [size_of(S)]u8; }", "depends on itself"},
		{"A :: struct { #using B; } B :: struct { #using A; }", "depends on itself"},
		{"E :: enum { a :: cast(s64) E.b; b; }", "depends on itself"},
		{"f :: () -> s64 { #run f() }", "waiting for this result"},
		{numbered(maxResolving+9, "X%d :: X%d;\n") + fmt.Sprintf("X%d :: 1;", maxResolving+9), "ends a chain"},
	} {
		got := checked(c.program).report()
		if !strings.Contains(got, c.want) || strings.Count(got, ": error: ") != 1 {
			t.Errorf("%.70s\nwant one error with %q, got:\n%.1500s", c.program, c.want, got)
		}
	}
}

func TestLongScopesFindTheNearestName(t *testing.T) {
	declarations := numbered(2*shortcutRatio*shortcutLength, "N%[2]d :: N%[1]d + 1; { N0 :: 0.5; }\n")
	program := fmt.Sprintf("main :: () { N0 :: 0; %s { N1 :: -1; _ : [N0 + N1 + N%d]u8 = b\"%s\"; } }",
		declarations, 2*shortcutRatio*shortcutLength, strings.Repeat("x", 2*shortcutRatio*shortcutLength-1))
	if got := checked(program).report(); got != "" {
		t.Error(got)
	}
}

func TestLocalsSayHowTheyAreUsed(t *testing.T) {
	trial := checked(`
		P :: struct { x: s64; }
		touch :: (n: *s64) { }
		main :: () {
			read := P.{}; assigned := 1; written := P.{}; passed := P.{}; sliced := s64.[1, 2];
			assigned += read.x; written.x = 1; touch(passed.x); _ = sliced[1..];
		}`)
	want := map[string][3]bool{
		"read": {}, "assigned": {true, false, false}, "written": {false, true, false},
		"passed": {false, false, true}, "sliced": {false, false, true},
	}
	for _, local := range trial.program.Main.Locals {
		if got := [3]bool{local.Reassigned, local.PartWritten, local.Addressed}; local.Name != "" && got != want[local.Name] {
			t.Errorf("%s: reassigned, part written, addressed = %v, want %v", local.Name, got, want[local.Name])
		}
		delete(want, local.Name)
	}
	if len(want) > 0 {
		t.Errorf("no locals for %v", want)
	}
}

func TestOnlyAUseOfForeignCodeLinksC(t *testing.T) {
	const declared = `libc :: #library "c"; getpid :: () -> s32 #foreign libc;`
	if checked(declared + "main :: () { }").program.LinksC {
		t.Error("a declaration alone links C")
	}
	if !checked(declared + "main :: () { getpid(); }").program.LinksC {
		t.Error("a call does not link C")
	}
}

func TestRecorder(t *testing.T) {
	const text = `Point :: struct { x: s32; }
main :: () {
    maybe : ?Point = null;
    if maybe != null { print("{}", maybe.x); }
    p : Point;
    p.;
}`
	trial := newTrial("main.sx", text, target.All[0])
	r := new(Recorder)
	trial.config.Recorder = r
	trial.run()
	at := func(marker string) source.Pos { return trial.entry.Pos(strings.Index(text, marker)) }
	uses := map[source.Pos]Use{}
	for _, u := range r.Uses {
		uses[u.Span.Start] = u
	}
	for _, c := range []struct {
		use, declaration, typ string
		kind                  NameKind
	}{
		{"Point = null", "Point ::", "Point", TypeName},
		{"maybe != null", "maybe :", "?Point", VariableName},
		{"maybe.x", "maybe :", "Point", VariableName},
		{"x); }", "x: s32", "s32", FieldName},
		{"main ::", "main ::", "() -> void", FunctionName},
	} {
		if u := uses[at(c.use)]; u.Type == nil || u.Declared.Start != at(c.declaration) || u.Type.String() != c.typ || u.Kind != c.kind {
			t.Errorf("at %q: %+v", c.use, u)
		}
	}
	if last := r.Selections[len(r.Selections)-1]; len(last.Members) != 1 || last.Members[0].Text != "x" || last.Span.Start < at("p.;") {
		t.Errorf("after the unfinished dot: %+v", last)
	}
	if len(r.Scopes) != 1 || len(r.Scopes[0].Names) != 2 {
		t.Errorf("scopes: %+v", r.Scopes)
	}
	if top := r.TopLevel[trial.entry]; top[0].Text != "Point" || !slices.ContainsFunc(top, func(n Name) bool { return n.Text == "print" }) {
		t.Errorf("the top level starts with %+v", top[0])
	}
}

// BenchmarkCheck parses and checks 20,000 lines.
func BenchmarkCheck(b *testing.B) {
	const unit = `Item%[1]d :: struct { key: u64; weight: f64; next: ?*Item%[1]d; }
work%[1]d :: (items: []Item%[1]d, limit: s64) -> f64 {
    total : f64 = 0.0;
    hash : u64 = %[2]d;
    for items: (item, i) {
        hash = (hash ^ item.key) * 0x9E3779B97F4A7C15;
        if i > limit and hash %% 7 == 0 {
            break;
        }
        if next := item.next {
            total += next.weight * 0.5 + sqrt(item.weight);
        }
    }
    steps := max(limit, 3);
    while steps > 0 {
        steps -= 1 + (steps >> 2);
    }
    print("{} {}\n", hash, steps);
    total
}
`
	text := numbered(1000, unit)
	b.ReportAllocs()
	for b.Loop() {
		if trial := checked(text); trial.config.Diagnostics.HasErrors() {
			b.Fatal(trial.report())
		}
	}
}

func TestFolderHoldsANameOnce(t *testing.T) {
	folder := t.TempDir()
	for _, name := range []string{"left.sx", "right.sx"} {
		if err := os.WriteFile(filepath.Join(folder, name), []byte("SIDE :: 1; private OWN :: 2;"), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	got := checked(fmt.Sprintf("#import %q;", folder)).report()
	if !strings.Contains(got, "right.sx:1:1: error: `SIDE` is declared twice") || strings.Count(got, ": error: ") != 1 {
		t.Errorf("got:\n%s", got)
	}
}
