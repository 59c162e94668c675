package source

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"testing/fstest"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func TestPositions(t *testing.T) {
	var s Set
	a, empty, b := must(s.Add("a", "x\néy\n")), must(s.Add("empty", "")), must(s.Add("b", "z"))
	for pos, want := range map[Pos]string{
		NoPos: "-", a.Pos(0): "a:1:1", a.Pos(1): "a:1:2", a.Pos(4): "a:2:2", a.Pos(6): "a:3:1",
		empty.Pos(0): "empty:1:1", b.Pos(0): "b:1:1", b.Pos(1): "b:1:2", b.Pos(2): "-",
	} {
		if got := s.Position(pos).String(); got != want {
			t.Errorf("position %d is %s, want %s", pos, got, want)
		}
	}
	if got := s.Text(Span{a.Pos(2), b.Pos(1)}); got != "éy\n" || a.LineText(2) != "éy" || b.Index != 2 {
		t.Errorf("text %q, line %q, index %d", got, a.LineText(2), b.Index)
	}
}

func TestDecode(t *testing.T) {
	for data, want := range map[string]string{
		"":                                "",
		"\xef\xbb\xbfa\r\nb\r":            "a\nb\r",
		"\xff\xfea\x00\r\x00\n\x00":       "a\n",
		"\xfe\xff\x00a\xd8\x3d\xde\x00":   "a😀",
		"// caf\xe9":                      "// caf\xe9",
		"one stray \x00 is for the lexer": "one stray \x00 is for the lexer",
	} {
		if got, err := Decode([]byte(data)); got != want || err != nil {
			t.Errorf("%q decodes as %q, %v; want %q", data, got, err, want)
		}
	}
	for data, want := range map[string]string{
		"m\x00a\x00i\x00n\x00":            "UTF-16 without a byte order mark",
		"\x00m\x00a\x00i\x00n":            "UTF-16 without a byte order mark",
		"\xff\xfea":                       "middle of a character",
		"\xff\xfe\x00\x00a\x00\x00\x00":   "UTF-32",
		"\x7fELF\x02\x01\x01\x00\x00\x00": "binary",
	} {
		if _, err := Decode([]byte(data)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, want %q", data, err, want)
		}
	}
}

func TestEverySpellingIsOneFile(t *testing.T) {
	dir := t.TempDir()
	t.Chdir(dir)
	if err := errors.Join(os.Mkdir("sub", 0o777), os.WriteFile("a.sx", []byte("a"), 0o666)); err != nil {
		t.Fatal(err)
	}
	spellings := []string{"a.sx", "./a.sx", "sub/../a.sx", filepath.Join(dir, "a.sx")}
	if os.Symlink("a.sx", "link.sx") == nil {
		spellings = append(spellings, "link.sx")
	}
	var s Set
	var loads sync.WaitGroup
	for _, name := range spellings {
		loads.Go(func() { must(s.Load(name)) })
	}
	loads.Wait()
	library := fstest.MapFS{"a.sx": {Data: []byte("library")}}
	must(s.LoadFS(library, "sub/../a.sx"))
	if f := must(s.LoadFS(library, "a.sx")); f.Text != "library" || len(s.Files()) != 2 {
		t.Errorf("the library's text is %q, among %d files", f.Text, len(s.Files()))
	}
}

func TestOverlayNeedsNoFile(t *testing.T) {
	t.Chdir(t.TempDir())
	var s Set
	s.Overlay(must(filepath.Abs("new.sx")), "a\r\n")
	if got := must(s.Load("new.sx")).Text; got != "a\n" {
		t.Errorf("got %q", got)
	}
}

func TestUnreadableFiles(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := errors.Join(os.WriteFile("huge", nil, 0o666), os.Truncate("huge", MaxSize+1)); err != nil {
		t.Fatal(err)
	}
	var s Set
	for name, want := range map[string]string{"none": "cannot read none: file does not exist", ".": "folder", "huge": "256 MiB"} {
		_, err := s.Load(name)
		if err == nil || !strings.Contains(err.Error(), want) || errors.Is(err, fs.ErrNotExist) != (name == "none") {
			t.Errorf("%s gives %v, want %q", name, err, want)
		}
	}
}
