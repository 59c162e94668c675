package format

import (
	"errors"
	"flag"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"sx/conformance/random"
	"sx/frontend/diag"
	"sx/frontend/source"
)

var programs = flag.Uint64("programs", 10, "how many random programs to format")

func TestCasesAndLibrary(t *testing.T) {
	checked := 0
	visit := func(path string, _ fs.DirEntry, err error) error {
		if err != nil || filepath.Ext(path) != ".sx" {
			return err
		}
		data, err := os.ReadFile(path)
		if text, undecodable := source.Decode(data); undecodable == nil && parseText(text) != nil {
			checkProgram(t, path, text)
			checked++
		}
		return err
	}
	err := errors.Join(filepath.WalkDir("../../../conformance/cases", visit), filepath.WalkDir("../../../rt", visit))
	if err != nil || checked == 0 {
		t.Fatalf("checked %d files, error %v", checked, err)
	}
}

func TestRandomPrograms(t *testing.T) {
	for seed := range *programs {
		checkProgram(t, fmt.Sprint("seed ", seed), random.Source(seed, 1))
	}
}

func parseText(text string) *layout {
	f, err := source.NewSet().Add("test.sx", text)
	if err != nil {
		panic(err)
	}
	return parse(f, new(diag.List))
}

// checkProgram formats text as it is, and again with blanks and comments scattered through it.
func checkProgram(t *testing.T, name, text string) {
	original := parseText(text)
	if original == nil {
		t.Fatalf("%s does not parse", name)
	}
	checkFormat(t, name, original)
	rng := rand.New(rand.NewPCG(uint64(len(text)), 0))
	// A line break in the wrong place is a syntax error, so only the first set always parses.
	for _, fillers := range [][]string{{"  ", "\t", " /* c */ "}, {"\n", "\n\n\n", " // c\n", "\n/* c\n*/ ", "\n  // c\n\n"}} {
		if scattered := parseText(scatter(original, fillers, rng)); scattered != nil {
			checkFormat(t, fmt.Sprintf("%s with %q", name, fillers), scattered)
		}
	}
}

// scatter puts a filler before some of the tokens that have a blank before them.
func scatter(l *layout, fillers []string, rng *rand.Rand) string {
	var out strings.Builder
	f, written := l.tree.Source, 0
	for _, t := range l.tokens {
		if start := f.Offset(t.Span.Start); start > 0 && f.Text[start-1] <= ' ' && rng.IntN(12) == 0 {
			out.WriteString(f.Text[written:start] + fillers[rng.IntN(len(fillers))])
			written = start
		}
	}
	return out.String() + f.Text[written:]
}

func checkFormat(t *testing.T, name string, before *layout) {
	once, err := formatText(before.tree.Source.Text)
	if err != nil {
		t.Errorf("%s: %v", name, err)
		return
	}
	after := parseText(once)
	if after == nil || !before.sameCode(after) {
		t.Errorf("%s: the code changed", name)
		return
	}
	if !slices.Equal(placedComments(before), placedComments(after)) {
		t.Errorf("%s: a comment was lost, changed or moved past a token", name)
	}
	if twice, err := formatText(once); twice != once {
		same := 0
		for same < min(len(once), len(twice)) && once[same] == twice[same] {
			same++
		}
		t.Errorf("%s: a second run (error %v) differs after\n%s", name, err, once[max(same-200, 0):same])
	}
}

func placedComments(l *layout) (comments []string) {
	for _, c := range l.tree.Comments {
		comments = append(comments, fmt.Sprint(l.at(c.Span.Start), strings.TrimSpace(c.Text)))
	}
	return comments
}

func TestSameCodeNotices(t *testing.T) {
	for _, pair := range [][2]string{{"a := 1;", "a := 2;"}, {"f :: () { if a {} -b; }", "f :: () { if a {} b; }"}} {
		if parseText(pair[0]).sameCode(parseText(pair[1])) {
			t.Errorf("%q passes for %q", pair[0], pair[1])
		}
	}
}
