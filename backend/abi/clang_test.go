package abi_test

// Random signatures are called both ways between our code and clang's, in each convention. Clang's
// code is made to need no relocation, so its text can be lifted out of a Mach-O, COFF or ELF object
// and run in a Linux executable: both sides keep their data at fixed addresses.

import (
	"bytes"
	"debug/elf"
	"debug/macho"
	"debug/pe"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"sx/backend"
	"sx/backend/abi"
	"sx/conformance/tools"
	"sx/ir"
	"sx/ir/target"
	"sx/link"
	"sx/link/object"
)

// Each value has a cell in three areas: where it is read from, and where it is put on arrival.
const (
	cellSize   = 128
	areaSize   = 1 << 19
	sent       = 0x10000000
	fromCall   = sent + areaSize
	fromCaller = sent + 2*areaSize
)

// exchange is a signature in the notation of the placement tests, and the first of its cells.
type exchange struct {
	result string // may be empty
	params []string
	fixed  int // the number before "...", if there are more
	cell   int
}

func randomType(random *rand.Rand) string {
	if random.IntN(2) == 0 {
		return string("csilfd"[random.IntN(6)])
	}
	letters := []string{"c", "f", "d", "v", "csi", "fd", "csilfd", "vld"}[random.IntN(8)]
	fields := ""
	for range 1 + random.IntN(5) {
		fields += string(letters[random.IntN(len(letters))])
	}
	if random.IntN(5) == 0 {
		return "<" + fields + ">"
	}
	return "{" + fields + "}"
}

func randomExchanges(count int) (all []exchange) {
	random, cell := rand.New(rand.NewPCG(1, 2)), 0
	for range count {
		e := exchange{cell: cell, result: randomType(random)}
		for range random.IntN(16) {
			e.params = append(e.params, randomType(random))
		}
		if e.fixed = len(e.params); e.fixed > 1 && random.IntN(3) == 0 {
			e.fixed = 1 + random.IntN(e.fixed-1)
			promote := strings.NewReplacer("c", "i", "s", "i", "f", "d")
			for i := range e.params {
				// Clang's own callers and callees disagree on where a variadic function's vectors go.
				if e.params[i] = strings.ReplaceAll(e.params[i], "v", "l"); len(e.params[i]) == 1 && i >= e.fixed-1 {
					e.params[i] = promote.Replace(e.params[i])
				}
			}
		}
		all, cell = append(all, e), cell+len(e.params)+1
	}
	return all
}

// values lists the parameters and then the result; value i has cell e.cell+i.
func (e exchange) values() []string { return append(slices.Clone(e.params), e.result) }

func (e exchange) address(area, value int) int64 { return int64(area + (e.cell+value)*cellSize) }

func (e exchange) isVariadic() bool { return e.fixed < len(e.params) }

func (e exchange) signature() *ir.Signature {
	words := slices.Clone(e.params)
	if e.isVariadic() {
		words = slices.Insert(words, e.fixed, "...")
	}
	if len(e.result) > 1 {
		return signature("=" + e.result + " " + strings.Join(words, " "))
	}
	sig := signature(strings.Join(words, " "))
	sig.Results = []ir.Type{scalars[rune(e.result[0])].Type}
	return sig
}

func cType(text string) string {
	names := map[rune]string{'c': "signed char", 's': "short", 'i': "int", 'l': "long long", 'f': "float", 'd': "double", 'v': "vector"}
	if len(text) == 1 {
		return names[rune(text[0])]
	}
	declaration := map[byte]string{'{': "struct {", '<': "union {"}[text[0]]
	for i, letter := range text[1 : len(text)-1] {
		declaration += fmt.Sprintf(" %s m%d;", names[letter], i)
	}
	return declaration + " }"
}

const cPrelude = `
typedef float vector __attribute__((vector_size(16)));
typedef long long word;
static inline __attribute__((always_inline)) void call_linux(int x64, int arm64, word a, word b, word c, word d) {
#ifdef __x86_64__
	register word r10 __asm__("r10") = d, r8 __asm__("r8") = -1, r9 __asm__("r9") = 0;
	word n = x64;
	__asm__ volatile("syscall" : "+a"(n) : "D"(a), "S"(b), "d"(c), "r"(r10), "r"(r8), "r"(r9) : "rcx", "r11", "memory");
#else
	register word x8 __asm__("x8") = arm64, x0 __asm__("x0") = a, x1 __asm__("x1") = b, x2 __asm__("x2") = c,
		x3 __asm__("x3") = d, x4 __asm__("x4") = -1, x5 __asm__("x5") = 0;
	__asm__ volatile("svc #0" : "+r"(x0) : "r"(x8), "r"(x1), "r"(x2), "r"(x3), "r"(x4), "r"(x5) : "memory");
#endif
}
void map(word at, word size) { call_linux(9, 222, at, size, 3, 0x32); }
void finish(word at, word size) { call_linux(1, 64, 1, at, size, 0); call_linux(60, 93, 0, 0, 0, 0); }
`

// writeC writes callee<n>, which we call, and caller<n>, which calls us.
func (e exchange) writeC(c *strings.Builder, n int) {
	cell := func(area, i int) string { return fmt.Sprintf("*(t%d_%d *)%d", n, i, e.address(area, i)) }
	for i, value := range e.values() {
		fmt.Fprintf(c, "typedef %s t%d_%d;\n", cType(value), n, i)
	}
	var params, args []string
	body, last := "", len(e.params)
	for i := range e.params {
		if args = append(args, cell(sent, i)); i < e.fixed {
			params = append(params, fmt.Sprintf("t%d_%d p%d", n, i, i))
			body += fmt.Sprintf("%s = p%d; ", cell(fromCall, i), i)
			continue
		}
		if i == e.fixed {
			params = append(params, "...")
			body += fmt.Sprintf("__builtin_va_list rest; __builtin_va_start(rest, p%d); ", i-1)
		}
		body += fmt.Sprintf("%s = __builtin_va_arg(rest, t%d_%d); ", cell(fromCall, i), n, i)
	}
	list := strings.Join(params, ", ")
	fmt.Fprintf(c, "t%d_%d callee%d(%s) { %sreturn %s; }\n", n, last, n, list, body, cell(sent, last))
	fmt.Fprintf(c, "void caller%d(t%d_%d (*f)(%s)) { %s = f(%s); }\n", n, n, last, list, cell(fromCaller, last), strings.Join(args, ", "))
}

// compileC returns the text of the object that clang makes, and the offset of each function in it.
func compileC(t *testing.T, on target.Target, source string) (text []byte, offsets map[string]int64) {
	triple := map[target.Arch]string{target.X64: "x86_64", target.ARM64: "arm64"}[on.Arch] +
		map[target.OS]string{target.Linux: "-linux-gnu", target.MacOS: "-apple-macos12", target.Windows: "-pc-windows-msvc"}[on.OS]
	path := filepath.Join(t.TempDir(), "peer.o")
	clang := exec.Command(tools.Need(t, "clang"), "-target", triple, "-O1", "-fno-stack-protector", "-w", "-xc", "-c", "-", "-o", path)
	clang.Stdin = strings.NewReader(source)
	if output, err := clang.CombinedOutput(); err != nil {
		t.Fatalf("clang: %v\n%s", err, output)
	}
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	offsets = map[string]int64{}
	if file, err := elf.NewFile(bytes.NewReader(data)); err == nil {
		text, _ = file.Section(".text").Data()
		symbols, _ := file.Symbols()
		for _, symbol := range symbols {
			offsets[symbol.Name] = int64(symbol.Value)
		}
	} else if file, err := macho.NewFile(bytes.NewReader(data)); err == nil {
		text, _ = file.Section("__text").Data()
		for _, symbol := range file.Symtab.Syms {
			offsets[strings.TrimPrefix(symbol.Name, "_")] = int64(symbol.Value)
		}
	} else if file, err := pe.NewFile(bytes.NewReader(data)); err == nil {
		text, _ = file.Section(".text").Data()
		for _, symbol := range file.Symbols {
			offsets[symbol.Name] = int64(symbol.Value)
		}
	}
	if len(text) == 0 {
		t.Fatal("cannot read the text of clang's object")
	}
	return text, offsets
}

// peer builds our side.
type peer struct{ *ir.Builder }

func (p peer) at(address int64) ir.Value { return p.Int(ir.Ptr, address) }

func (p peer) copyRecord(to, from ir.Value, text string) {
	for i := range int64(record(text).Size) {
		p.StoreAs(ir.Store8, to, i, p.LoadAs(ir.Load8U, ir.I32, from, i))
	}
}

// send returns the argument or result that stands for a value: a scalar, or a copy of a record.
func (p peer) send(text string, address int64) ir.Value {
	if len(text) > 1 {
		slot := p.NewSlot(cellSize, 16)
		p.copyRecord(slot, p.at(address), text)
		return slot
	}
	field := scalars[rune(text[0])]
	op := map[int]ir.Op{1: ir.Load8S, 2: ir.Load16S, 4: ir.Load, 8: ir.Load}[field.Size]
	return p.LoadAs(op, field.Type, p.at(address), 0)
}

func (p peer) receive(text string, v ir.Value, address int64) {
	if len(text) > 1 {
		p.copyRecord(p.at(address), v, text)
	} else {
		p.Store(p.at(address), 0, v)
	}
}

func (p peer) callee(e exchange) ir.Sym {
	sym := p.Module.Declare(&ir.Symbol{Name: "callee", Sig: e.signature()})
	params := p.Start(sym)
	for i, text := range e.params {
		p.receive(text, params[len(params)-len(e.params)+i], e.address(fromCaller, i))
	}
	if result := p.send(e.result, e.address(sent, len(e.params))); len(e.result) > 1 {
		p.copyRecord(params[0], result, e.result)
		p.Return()
	} else {
		p.Return(result)
	}
	p.Finish()
	return sym
}

func (p peer) call(e exchange, callee ir.Value) {
	var args []ir.Value
	resultCell := e.address(fromCall, len(e.params))
	if len(e.result) > 1 {
		args = append(args, p.at(resultCell))
	}
	for i, text := range e.params {
		args = append(args, p.send(text, e.address(sent, i)))
	}
	if result := p.CallIndirect(e.signature(), callee, args...)[0]; result != 0 {
		p.receive(e.result, result, resultCell)
	}
}

// pattern is byte i of the area that is sent. No float made of such bytes is a NaN.
func pattern(i int64) byte { return byte(1 + i%113) }

func runExchanges(t *testing.T, on target.Target, exchanges []exchange) []byte {
	var c strings.Builder
	c.WriteString(cPrelude)
	for n, e := range exchanges {
		e.writeC(&c, n)
	}
	text, offsets := compileC(t, on, c.String())

	m := ir.NewModule(on)
	p := peer{ir.NewBuilder(m)}
	theirs := m.Declare(&ir.Symbol{Kind: ir.Constant, Size: int64(len(text)), Align: 16, Bytes: text})
	var callees []ir.Sym
	for _, e := range exchanges {
		callees = append(callees, p.callee(e))
	}
	m.Entry = m.Declare(&ir.Symbol{Name: "start", Sig: &ir.Signature{}})
	p.Start(m.Entry)
	function := func(name ...any) ir.Value { return p.Address(theirs, offsets[fmt.Sprint(name...)]) }
	p.CallIndirect(signature("l l"), function("map"), p.Int(ir.I64, sent), p.Int(ir.I64, 3*areaSize))
	p.For(p.Int(ir.I64, 0), p.Int(ir.I64, areaSize), func(i ir.Value) {
		value := p.BinaryInt(ir.Add, p.BinaryInt(ir.RemU, i, 113), 1)
		p.StoreAs(ir.Store8, p.Element(p.at(sent), i, 1), 0, p.Convert(ir.Wrap, ir.I32, value))
	})
	for n, e := range exchanges {
		p.call(e, function("callee", n))
		p.CallIndirect(&ir.Signature{Params: []ir.Type{ir.Ptr}}, function("caller", n), p.Address(callees[n], 0))
	}
	p.CallIndirect(signature("l l"), function("finish"), p.Int(ir.I64, fromCall), p.Int(ir.I64, 2*areaSize))
	p.Finish()

	program, err := backend.Compile(m, backend.Options{Optimise: true, Verify: true})
	if err != nil {
		t.Fatal(err)
	}
	program.Target.OS, program.Symbols[theirs].Kind = target.Linux, object.Code
	image, err := link.Link(program, link.Options{})
	if err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(t.TempDir(), "program")
	if err := tools.WriteExecutable(path, image); err != nil {
		t.Fatal(err)
	}
	command, err := tools.Emulator(on.Arch)
	if missing, ok := errors.AsType[*tools.MissingError](err); ok {
		tools.Missing(t, missing.Tool)
	}
	command = append(command, path)
	output, err := exec.Command(command[0], command[1:]...).Output()
	if err != nil || len(output) != 2*areaSize {
		t.Fatalf("the program wrote %d bytes: %v", len(output), err)
	}
	return output
}

func TestAgreesWithClang(t *testing.T) {
	all := randomExchanges(200)
	for _, on := range []target.Target{systemV, win64, linuxARM, appleARM, windowsARM} {
		t.Run(on.String(), func(t *testing.T) {
			t.Parallel()
			exchanges := slices.DeleteFunc(slices.Clone(all), func(e exchange) bool { return e.straddles(on) })
			output := runExchanges(t, on, exchanges)
			for _, e := range exchanges {
				for area, direction := range map[int]string{fromCall: "we call C", fromCaller: "C calls us"} {
					if wrong := e.firstWrong(output[area-fromCall:]); wrong >= 0 {
						t.Errorf("%s: value %d of %v (%d fixed) is wrong", direction, wrong, e.values(), e.fixed)
					}
				}
			}
		})
	}
}

// straddles reports whether a record lies partly in a register and partly on the stack. Microsoft
// specifies that for variadic functions on arm64; clang's va_arg expects it, but its calls do not do it.
func (e exchange) straddles(on target.Target) bool {
	var p abi.Placement
	abi.For(on).Place(e.signature(), &p)
	return on == windowsARM && strings.Contains(describe(p.Args), "r7+@")
}

// firstWrong returns the index of a value whose fields did not arrive in the area, or -1.
func (e exchange) firstWrong(area []byte) int {
	for i, text := range e.values() {
		if len(text) == 1 {
			text = "{" + text + "}"
		}
		for _, field := range record(text).Fields {
			start := e.address(0, i) + int64(field.Offset)
			for at := start; at < start+int64(field.Size); at++ {
				if area[at] != pattern(at) {
					return i
				}
			}
		}
	}
	return -1
}
