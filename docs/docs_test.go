// Package docs_test runs the manual's examples.
package docs_test

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"sx/conformance"
	"sx/conformance/casetest"
)

func TestExamples(t *testing.T) { verifyFolder(t, "examples") }

// A fenced sx block that declares main is a case, and an `output` block right after it is its stdout.
var (
	example      = regexp.MustCompile("(?ms)^```sx\n(.*?)^```\n(?:\\s*```output\n(.*?)^```\n)?")
	declaresMain = regexp.MustCompile(`(?m)^main ::`)
)

func TestPages(t *testing.T) {
	pages, err := filepath.Glob("*.md")
	if err != nil {
		t.Fatal(err)
	}
	dir := t.TempDir()
	for _, page := range append(pages, "../README.md") {
		data, err := os.ReadFile(page)
		if err != nil {
			t.Fatal(err)
		}
		text := string(data)
		for _, position := range example.FindAllStringIndex(text, -1) {
			match := example.FindStringSubmatch(text[position[0]:])
			line := 1 + strings.Count(text[:position[0]], "\n")
			program, output := match[1], match[2]
			if !declaresMain.MatchString(program) {
				if output != "" {
					t.Errorf("%s:%d: an example with output has no main", page, line)
				}
				continue
			}
			stem := filepath.Join(dir, fmt.Sprintf("%s-%d", filepath.Base(page), line))
			for name, contents := range map[string]string{stem + ".sx": program, stem + ".out": output} {
				if err := os.WriteFile(name, []byte(contents), 0o666); err != nil {
					t.Fatal(err)
				}
			}
		}
	}
	verifyFolder(t, dir)
}

func verifyFolder(t *testing.T, dir string) {
	cases, err := conformance.Load(dir)
	if err != nil {
		t.Fatal(err)
	}
	casetest.Verify(t, cases)
}
