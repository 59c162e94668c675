package x64_test

// Each function in testdata is a tree that selection should match, or one that it only nearly
// should. A comment before it may list, for a level of processor, the instructions it must become.

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"sx/conformance/tools"
	"sx/ir"
	"sx/ir/interp"
	"sx/ir/target"
	"sx/ir/text"
	"sx/ir/verify"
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

var (
	edgeIntegers = []int64{0, 1, -1, 2, 7, -3, 31, 32, 63, 127, 128, 200, 201, 255, 0x8000, 1 << 31, 1 << 32, math.MaxInt64, math.MinInt64}
	edgeFloats   = []float64{0, math.Copysign(0, -1), 1, 2.5, math.Inf(1), math.NaN()}
)

const (
	callsPerPattern = 100
	recordSize      = 48 // a result, and then the memory that a pointer argument points to
)

// argument returns a constant for parameter i. An I64 that follows a pointer is a small index.
func argument(b *ir.Builder, random *rand.Rand, params []ir.Type, i int, memory ir.Value) ir.Value {
	switch t := params[i]; {
	case t == ir.Ptr:
		return memory
	case t == ir.I64 && i > 0 && params[i-1] == ir.Ptr:
		return b.Int(t, random.Int64N(4))
	case t.IsFloat():
		return b.Float(t, edgeFloats[random.IntN(len(edgeFloats))])
	case t.IsVector():
		return b.VectorConst(t, [ir.VectorSize]byte(edgeBytes(random, ir.VectorSize)))
	default:
		return b.Int(t, edgeIntegers[random.IntN(len(edgeIntegers))])
	}
}

func edgeBytes(random *rand.Rand, size int) (bytes []byte) {
	for len(bytes) < size {
		bytes = binary.LittleEndian.AppendUint64(bytes, uint64(edgeIntegers[random.IntN(len(edgeIntegers))]))
	}
	return bytes
}

// checkOutput gives m an entry that calls main and writes the variable output. It runs that,
// and returns the first offset at which it differs from what the interpreter leaves, or -1.
func checkOutput(t *testing.T, m *ir.Module, main, output ir.Sym) int {
	const write, exit, stdout = 1, 60, 1
	size := m.Symbol(output).Size
	b := ir.NewBuilder(m)
	m.Entry = m.Declare(&ir.Symbol{Name: "start", Sig: &ir.Signature{Params: []ir.Type{ir.Ptr, ir.Ptr}}})
	b.Start(m.Entry)
	b.Call(main)
	b.Syscall(b.Int(ir.I64, write), b.Int(ir.I64, stdout), b.Convert(ir.PtrToInt, ir.I64, b.Address(output, 0)), b.Int(ir.I64, size))
	b.Syscall(b.Int(ir.I64, exit), b.Int(ir.I64, 0))
	b.Finish()
	if err := verify.Module(m); err != nil {
		t.Fatal(err)
	}

	machine := interp.New(m)
	if _, err := machine.Call(main); err != nil {
		t.Fatal(err)
	}
	got, want := run(t, m), machine.Read(machine.Address(output), size)
	for i := range want {
		if i == len(got) || got[i] != want[i] {
			return i
		}
	}
	return -1
}

func TestPatternsKeepMeaning(t *testing.T) {
	atEachLevel(t, func(t *testing.T, target target.Target) {
		m, patterns := loadPatterns(t, target)
		random, size := rand.New(rand.NewPCG(1, 2)), len(patterns)*callsPerPattern*recordSize
		records := m.Declare(&ir.Symbol{Name: "records", Kind: ir.Variable, Size: int64(size), Align: 16, Bytes: edgeBytes(random, size)})
		main := m.Declare(&ir.Symbol{Name: "main", Sig: new(ir.Signature)})

		b := ir.NewBuilder(m)
		b.Start(main)
		for call := range len(patterns) * callsPerPattern {
			callee, record := patterns[call/callsPerPattern].sym, int64(call*recordSize)
			params := m.Symbol(callee).Sig.Params
			args := make([]ir.Value, len(params))
			for i := range args {
				args[i] = argument(b, random, params, i, b.Address(records, record+ir.VectorSize))
			}
			if result := b.Call(callee, args...)[0]; result != 0 {
				if t := b.Type(result); t.IsFloat() { // the bits of a NaN are the machine's choice
					result = b.Select(b.Binary(ir.FEq, result, result), result, b.Float(t, -99))
				}
				b.Store(b.Address(records, record), 0, result)
			}
		}
		b.Return()
		b.Finish()

		if at := checkOutput(t, m, main, records); at >= 0 {
			call := at / recordSize
			t.Errorf("call %d of %s differs from the interpreter's", call%callsPerPattern, m.Symbol(patterns[call/callsPerPattern].sym).Name)
		}
	})
}
