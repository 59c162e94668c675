package x64_test

// Each function in testdata is a tree that selection should match, or one that it only nearly
// should. A comment before it may list, for a level of processor, the instructions it must become.
// The tests of package backend run them all.

import (
	"bytes"
	"fmt"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"

	"sx/backend/backendtest"
	"sx/conformance/tools"
	"sx/ir/target"
	"sx/ir/text"
)

// mnemonics lists the instructions of each function, less the plain moves and returns, which are
// the allocator's choice. It drops conditions, which depend on the order of the blocks.
func mnemonics(t *testing.T, functions [][]byte) []string {
	const int3 = 0xcc
	cmd := exec.Command(tools.Need(t, "llvm-mc"), "--disassemble", "--triple=x86_64", "--output-asm-variant=1")
	cmd.Stdin = strings.NewReader(fmt.Sprintf("%# x", bytes.Join(functions, []byte{int3})))
	listing, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%v: %s", err, listing)
	}
	var names []string
	for line := range strings.Lines(string(listing)) {
		switch name := strings.Fields(line)[0]; {
		case slices.Contains([]string{".text", "#", "mov", "movaps", "vmovaps", "ret"}, name):
		case strings.HasPrefix(name, "cmov"):
			names = append(names, "cmov")
		case name[0] == 'j' && name != "jmp":
			names = append(names, "jcc")
		default:
			names = append(names, name)
		}
	}
	return strings.Split(strings.Join(names, " "), " int3 ")
}

func TestPatternsMatch(t *testing.T) {
	sameAddition := strings.NewReplacer("lea", "add") // which it is depends on the registers
	for level, cpu := range map[string]target.CPU{"v2": target.Baseline, "v3": target.V3} {
		m, source := backendtest.LoadPatterns(t, "testdata", target.Target{OS: target.Linux, Arch: target.X64, CPU: cpu})
		headers := regexp.MustCompile(`(?m)^// `+level+`: (.*)\n(?://.*\n)?func @(\w+)`).FindAllStringSubmatch(source, -1)
		if len(headers) == 0 {
			t.Fatalf("testdata lists no instructions for %s", level)
		}
		var functions [][]byte
		for _, header := range headers {
			m.Entry = text.Lookup(m, header[2])
			functions = append(functions, backendtest.Compile(t, m).Symbols[m.Entry].Bytes)
		}
		for i, got := range mnemonics(t, functions) {
			if want, name := headers[i][1], headers[i][2]; sameAddition.Replace(got) != sameAddition.Replace(want) {
				t.Errorf("%s: %s became %q, want %q", level, name, got, want)
			}
		}
	}
}
