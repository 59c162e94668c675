package arm64_test

// Each function in testdata is a tree that selection should match, or one that it only nearly
// should. A comment before it may list the instructions it must become.

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"golang.org/x/arch/arm64/arm64asm"

	"sx/backend/backendtest"
	"sx/ir"
	"sx/ir/text"
)

func loadPatterns(t *testing.T) (m *ir.Module, source string) {
	files, _ := filepath.Glob("testdata/*.ir")
	for _, file := range files {
		contents, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		source += string(contents)
	}
	m, err := text.Parse(source, linux)
	if err != nil {
		t.Fatal(err)
	}
	return m, source
}

func disassemble(t *testing.T, code []byte) (lines []string) {
	t.Helper()
	for at := 0; at < len(code); at += 4 {
		inst, err := arm64asm.Decode(code[at:])
		if err != nil {
			t.Fatalf("at %d: %v", at, err)
		}
		lines = append(lines, strings.TrimSpace(arm64asm.GNUSyntax(inst)))
	}
	return lines
}

// mnemonics lists the instructions of code, less the moves and returns, which are the allocator's
// choice. It drops the sense of a branch, which depends on the order of the blocks.
func mnemonics(t *testing.T, code []byte) string {
	var names []string
	for _, line := range disassemble(t, code) {
		name, _, _ := strings.Cut(strings.Fields(line)[0], ".")
		if name != "mov" && name != "ret" {
			names = append(names, strings.Replace(name, "bnz", "bz", 1))
		}
	}
	return strings.Join(names, " ")
}

func TestPatternsMatch(t *testing.T) {
	m, source := loadPatterns(t)
	headers := regexp.MustCompile(`(?m)^// (.*)\nfunc @(\w+)`).FindAllStringSubmatch(source, -1)
	if len(headers) == 0 {
		t.Fatal("testdata lists no instructions")
	}
	for _, header := range headers {
		want, name := header[1], header[2]
		m.Entry = text.Lookup(m, name)
		if got := mnemonics(t, compile(t, m).Symbols[m.Entry].Bytes); got != want {
			t.Errorf("%s became %q, want %q", name, got, want)
		}
	}
}

func TestPatternsKeepMeaning(t *testing.T) {
	m, _ := loadPatterns(t)
	backendtest.Backend{Target: linux, Run: run}.Patterns(t, m)
}
