package x64_test

// Each function in testdata is a tree that selection should match, or one that it only nearly
// should. A comment before it may list, for a level of processor, the instructions it must become.

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"sx/backend/backendtest"
	"sx/conformance/tools"
	"sx/ir"
	"sx/ir/target"
	"sx/ir/text"
)

type pattern struct {
	sym  ir.Sym
	want string // "" if any code will do
}

var patternHeader = regexp.MustCompile(`(?m)^(?:// v2: (.*)\n)?(?:// v3: (.*)\n)?func @(\w+)`)

func loadPatterns(t *testing.T, target target.Target) (*ir.Module, []pattern) {
	files, _ := filepath.Glob("testdata/*.ir")
	var source []byte
	for _, file := range files {
		contents, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		source = append(source, contents...)
	}
	m, err := text.Parse(string(source), target)
	if err != nil {
		t.Fatal(err)
	}
	var patterns []pattern
	for _, match := range patternHeader.FindAllStringSubmatch(string(source), -1) {
		patterns = append(patterns, pattern{text.Lookup(m, match[3]), match[1+target.CPU]})
	}
	if len(patterns) == 0 {
		t.Fatal("testdata is empty")
	}
	return m, patterns
}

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
	atEachLevel(t, func(t *testing.T, target target.Target) {
		m, patterns := loadPatterns(t, target)
		patterns = slices.DeleteFunc(patterns, func(p pattern) bool { return p.want == "" })
		var functions [][]byte
		for _, p := range patterns {
			m.Entry = p.sym
			functions = append(functions, compile(t, m).Symbols[p.sym].Bytes)
		}
		got := mnemonics(t, functions)
		for i, p := range patterns {
			if sameAddition.Replace(got[i]) != sameAddition.Replace(p.want) {
				t.Errorf("%s became %q, want %q", m.Symbol(p.sym).Name, got[i], p.want)
			}
		}
	})
}

func TestPatternsKeepMeaning(t *testing.T) {
	atEachLevel(t, func(t *testing.T, target target.Target) {
		m, _ := loadPatterns(t, target)
		backendtest.Backend{Target: target, Run: run}.Patterns(t, m)
	})
}
