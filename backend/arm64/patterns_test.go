package arm64_test

// Each function in testdata is a tree that selection should match, or one that it only nearly
// should. A comment before it may list the instructions it must become. The tests of package
// backend run them all.

import (
	"regexp"
	"strings"
	"testing"

	"golang.org/x/arch/arm64/arm64asm"

	"sx/backend/backendtest"
	"sx/ir/target"
	"sx/ir/text"
)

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
	m, source := backendtest.LoadPatterns(t, "testdata", target.Target{OS: target.Linux, Arch: target.ARM64})
	headers := regexp.MustCompile(`(?m)^// (.*)\nfunc @(\w+)`).FindAllStringSubmatch(source, -1)
	if len(headers) == 0 {
		t.Fatal("testdata lists no instructions")
	}
	for _, header := range headers {
		want, name := header[1], header[2]
		m.Entry = text.Lookup(m, name)
		if got := mnemonics(t, backendtest.Compile(t, m).Symbols[m.Entry].Bytes); got != want {
			t.Errorf("%s became %q, want %q", name, got, want)
		}
	}
}
