// Package docs_test runs the manual's examples.
package docs_test

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"sx/conformance"
	"sx/conformance/casetest"
	"sx/conformance/tools"
	"sx/ir/target"
)

func TestExamples(t *testing.T) {
	casetest.Verify(t, slices.DeleteFunc(load(t, "examples"), usesSQLite))
}

func usesSQLite(c conformance.Case) bool { return c.Name == "sqlite" }

func TestSQLiteExample(t *testing.T) {
	if found, _ := filepath.Glob("/usr/lib/x86_64-linux-gnu/libsqlite3.so.*"); len(found) == 0 {
		tools.Missing(t, "libsqlite3 for x64 Linux")
	}
	cases := load(t, "examples")
	machine := casetest.Machine(t, target.Target{OS: target.Linux, Arch: target.X64})
	if err := machine.Verify(t.Context(), cases[slices.IndexFunc(cases, usesSQLite)]); err != nil {
		t.Error(err)
	}
}

// A fenced block whose language is the extension of a source file is a case, and an `output` block
// right after it is its stdout. One in sx must declare main, and one in another language must have output.
var (
	example      = regexp.MustCompile("(?ms)^```(sx|xe|esq|sls|maxon)\n(.*?)^```\n(?:\\s*```output\n(.*?)^```\n)?")
	declaresMain = regexp.MustCompile(`(?m)^main ::`)
)

func TestPages(t *testing.T) {
	pages, err := filepath.Glob("*.md")
	if err != nil {
		t.Fatal(err)
	}
	// The tutorial's listings build on each other; cmd/sx has its test.
	pages = slices.DeleteFunc(pages, func(page string) bool { return page == "tutorial.md" })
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
			language, program, output := match[1], match[2], match[3]
			if language != "sx" && output == "" {
				continue
			}
			if language == "sx" && !declaresMain.MatchString(program) {
				if output != "" {
					t.Errorf("%s:%d: an example with output has no main", page, line)
				}
				continue
			}
			stem := filepath.Join(dir, fmt.Sprintf("%s-%d", filepath.Base(page), line))
			for name, contents := range map[string]string{stem + "." + language: program, stem + ".out": output} {
				if err := os.WriteFile(name, []byte(contents), 0o666); err != nil {
					t.Fatal(err)
				}
			}
		}
	}
	casetest.Verify(t, load(t, dir))
}

func load(t *testing.T, dir string) []conformance.Case {
	cases, err := conformance.Load(dir)
	if err != nil {
		t.Fatal(err)
	}
	return cases
}
