package link_test

import (
	"bytes"
	"debug/pe"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"sx/ir/target"
	"sx/link"
	"sx/link/linktest"
	"sx/link/object"
)

var windows = []target.Target{windowsX64, windowsARM64}

func readPE(file []byte) (*pe.File, *pe.OptionalHeader64) {
	f := must(pe.NewFile(bytes.NewReader(file)))
	return f, f.OptionalHeader.(*pe.OptionalHeader64)
}

func wantImports(t *testing.T, file []byte, want ...string) {
	t.Helper()
	f, _ := readPE(file)
	if got := must(f.ImportedSymbols()); !slices.Equal(got, want) {
		t.Errorf("imports %v, want %v", got, want)
	}
}

func TestPEHeaders(t *testing.T) {
	forEach(t, windows, func(t *testing.T, on target.Target) {
		file := mustLink(t, linktest.Tour(on), link.Options{})
		wantImports(t, file, "exit:msvcrt.dll", "puts:msvcrt.dll")
		f, h := readPE(file)
		const needed = pe.IMAGE_DLLCHARACTERISTICS_DYNAMIC_BASE | pe.IMAGE_DLLCHARACTERISTICS_NX_COMPAT
		if h.DllCharacteristics&needed != needed || h.SizeOfStackReserve < 8<<20 || h.MajorSubsystemVersion != 6 || h.MinorSubsystemVersion != 1 {
			t.Errorf("header: %+v", h)
		}
		next := h.SectionAlignment
		for _, s := range f.Sections {
			const writableCode = pe.IMAGE_SCN_MEM_WRITE | pe.IMAGE_SCN_MEM_EXECUTE
			if s.VirtualAddress != next || (s.Offset|s.Size)%h.FileAlignment != 0 || s.Characteristics&writableCode == writableCode {
				t.Errorf("section: %+v", s.SectionHeader)
			}
			next += (s.VirtualSize + h.SectionAlignment - 1) &^ (h.SectionAlignment - 1)
		}
		if h.SizeOfImage != next {
			t.Errorf("the image has size %#x, but its sections end at %#x", h.SizeOfImage, next)
		}
		if got := strings.Count(inspect(t, file, "llvm-readobj", "--coff-basereloc"), "DIR64"); got != 4 {
			t.Errorf("%d base relocations, want 4", got)
		}
	})
}

func TestPEWithNoRelocations(t *testing.T) {
	file := mustLink(t, linktest.Calling(windowsARM64, "kernel32", "GetLastError"), link.Options{})
	wantImports(t, file, "exit:msvcrt.dll", "GetLastError:kernel32.dll")
	if _, h := readPE(file); h.DataDirectory[pe.IMAGE_DIRECTORY_ENTRY_BASERELOC] != (pe.DataDirectory{}) {
		t.Error("the empty table of relocations has an address")
	}
	wantRun(t, windowsARM64, t.TempDir(), file, "", 0)
}

func TestDLLNames(t *testing.T) {
	for name, want := range map[string]string{"user32": "user32.dll", "zlib1.DLL": "zlib1.DLL", "python3.12": "python3.12.dll"} {
		wantImports(t, mustLink(t, linktest.Calling(windowsX64, name, "f"), link.Options{}), "exit:msvcrt.dll", "f:"+want)
	}
}

func TestDLLAtHand(t *testing.T) {
	dir := t.TempDir()
	source := save(t, dir, "demo.c", []byte("int answer(void) { return 10; }"))
	tool(t, "x86_64-w64-mingw32-gcc", "-shared", "-o", filepath.Join(dir, "libdemo-3.dll"), source)
	options := link.Options{LibraryDirs: []string{dir}}
	wantError(t, linktest.Calling(windowsX64, "demo", "answre"), options, "has no function `answre`")
	wantImports(t, mustLink(t, linktest.Calling(windowsARM64, "demo", "answre"), options), "exit:msvcrt.dll", "answre:demo.dll")
	wantRun(t, windowsX64, dir, mustLink(t, linktest.Calling(windowsX64, "demo", "answer"), options), "", 10)
}

// Windows walks from a function with every kind of step back into its caller, and the program
// exits with the offset that it finds there.
func TestWindowsUnwindsX64(t *testing.T) {
	o := &object.Object{Target: windowsX64}
	trace := o.Add(object.Symbol{Kind: object.Zeroed, Align: 8, Zeros: 16})
	f := linktest.NewFunction("inner")
	f.X64(0x55) // push rbp
	f.Step(object.Step{Kind: object.Push, Reg: 5, Bytes: 8})
	f.X64(0x48, 0x89, 0xe5) // mov rbp, rsp
	f.Step(object.Step{Kind: object.SetFrame})
	f.X64(0x41, 0x54) // push r12
	f.Step(object.Step{Kind: object.Push, Reg: 12, Bytes: 8})
	f.X64(0x48, 0x81, 0xec, 0x08, 0x02, 0, 0) // sub rsp, 520
	f.Step(object.Step{Kind: object.Allocate, Bytes: 520})
	f.X64(0x0f, 0x29, 0x74, 0x24, 48) // movaps [rsp + 48], xmm6
	f.Step(object.Step{Kind: object.Save, Reg: object.Vector + 6, Bytes: 48})
	f.X64(0x31, 0xc9)                   // xor ecx, ecx
	f.X64(0xba, 2, 0, 0, 0)             // mov edx, 2
	f.X64To(trace, 0, 0x4c, 0x8d, 0x05) // lea r8, [trace]
	f.X64(0x45, 0x31, 0xc9)             // xor r9d, r9d
	f.Call(windowsX64, linktest.Import(o, "ntdll", "RtlCaptureStackBackTrace"))
	f.X64To(trace, 8, 0x48, 0x8b, 0x05)       // mov rax, [trace + 8]
	f.X64(0x48, 0x81, 0xc4, 0x08, 0x02, 0, 0) // add rsp, 520
	f.X64(0x41, 0x5c, 0x5d, 0xc3)             // pop r12; pop rbp; ret

	start := linktest.Begin(windowsX64)
	start.Call(windowsX64, o.Add(f.Symbol))
	returnOffset := len(start.Bytes)
	start.X64(0x48, 0x8d, 0x0d, byte(-returnOffset-7), 0xff, 0xff, 0xff) // lea rcx, [start]
	start.X64(0x48, 0x29, 0xc8)                                          // sub rax, rcx
	wantRun(t, windowsX64, t.TempDir(), mustLink(t, start.Exit(o), link.Options{}), "", returnOffset)
}

func withPrologue(on target.Target, size int, steps []object.Step) *object.Object {
	f := object.Symbol{Name: "f", Kind: object.Code, Bytes: make([]byte, size), Prologue: steps}
	return &object.Object{Target: on, Symbols: []object.Symbol{f}}
}

// decodedStep is a step, and how LLVM prints its unwind code.
type decodedStep struct {
	object.Step
	text string
}

func wantUnwindCodes(t *testing.T, on target.Target, decoded []decodedStep) {
	var steps []object.Step
	for i, d := range decoded {
		d.End = uint32(4 + 4*i)
		steps = append(steps, d.Step)
	}
	rest := inspect(t, mustLink(t, withPrologue(on, 256, steps), link.Options{}), "llvm-readobj", "--unwind")
	for _, d := range slices.Backward(decoded) {
		_, after, found := strings.Cut(rest, d.text+"\n")
		if !found {
			t.Fatalf("%q is not next in:\n%s", d.text, rest)
		}
		rest = after
	}
}

func TestUnwindCodesX64(t *testing.T) {
	wantUnwindCodes(t, windowsX64, []decodedStep{
		{object.Step{Kind: object.Push, Reg: 15, Bytes: 8}, "0x04: PUSH_NONVOL reg=R15"},
		{object.Step{Kind: object.Allocate, Bytes: 128}, "0x08: ALLOC_SMALL size=128"},
		{object.Step{Kind: object.Allocate, Bytes: 136}, "ALLOC_LARGE size=136"},
		{object.Step{Kind: object.Allocate, Bytes: 512 << 10}, "ALLOC_LARGE size=524288"},
		{object.Step{Kind: object.Save, Reg: 3, Bytes: 0x28}, "SAVE_NONVOL reg=RBX, offset=0x28"},
		{object.Step{Kind: object.Save, Reg: 6, Bytes: 0x80000}, "SAVE_NONVOL_FAR reg=RSI, offset=0x80000"},
		{object.Step{Kind: object.Save, Reg: object.Vector + 15, Bytes: 0x30}, "SAVE_XMM128 reg=XMM15, offset=0x30"},
		{object.Step{Kind: object.Save, Reg: object.Vector + 6, Bytes: 0x100000}, "SAVE_XMM128_FAR reg=XMM6, offset=0x100000"},
	})
}

func TestUnwindCodesARM64(t *testing.T) {
	const d = object.Vector
	wantUnwindCodes(t, windowsARM64, []decodedStep{
		{object.Step{Kind: object.Push, Reg: 29, Second: 30, Bytes: 512}, "stp x29, x30, [sp, #-512]!"},
		{object.Step{Kind: object.Push, Reg: 27, Second: 28, Bytes: 32}, "stp x27, x28, [sp, #-32]!"},
		{object.Step{Kind: object.Push, Reg: 30, Bytes: 256}, "str x30, [sp, #-256]!"},
		{object.Step{Kind: object.Push, Reg: d + 14, Second: d + 15, Bytes: 16}, "stp d14, d15, [sp, #-16]!"},
		{object.Step{Kind: object.Push, Reg: d + 15, Bytes: 16}, "str d15, [sp, #-16]!"},
		{object.Step{Kind: object.Save, Reg: 29, Second: 30, Bytes: 504}, "stp x29, x30, [sp, #504]"},
		{object.Step{Kind: object.Save, Reg: 19, Second: 20, Bytes: 16}, "stp x19, x20, [sp, #16]"},
		{object.Step{Kind: object.Save, Reg: 28, Bytes: 8}, "str x28, [sp, #8]"},
		{object.Step{Kind: object.Save, Reg: d + 8, Second: d + 9, Bytes: 64}, "stp d8, d9, [sp, #64]"},
		{object.Step{Kind: object.Save, Reg: d + 13, Bytes: 80}, "str d13, [sp, #80]"},
		{object.Step{Kind: object.SetFrame}, "mov fp, sp"},
		{object.Step{Kind: object.SetFrame, Bytes: 48}, "add fp, sp, #48"},
		{object.Step{Kind: object.Allocate, Bytes: 496}, "sub sp, #496"},
		{object.Step{Kind: object.Allocate, Bytes: 512}, "sub sp, #512"},
		{object.Step{Kind: object.Allocate, Bytes: 2 << 20}, "sub sp, #2097152"},
	})
}

func TestLongFunctionARM64(t *testing.T) {
	// The prologue is long enough to need the extended header, and the function to need two records.
	o := withPrologue(windowsARM64, 1<<20+96, []object.Step{{End: 4 * 200, Kind: object.Allocate, Bytes: 32}})
	text := inspect(t, mustLink(t, o, link.Options{}), "llvm-readobj", "--unwind")
	wantText(t, text, "FunctionLength: 1048572\n", "FunctionLength: 100\n", "Function: 0x140100FFC\n", "end_c")
	if first, _, _ := strings.Cut(text, "end_c"); strings.Count(first, "; nop") != 199 {
		t.Errorf("want a nop for each of 199 instructions:\n%s", first)
	}
}

func TestHugeFrameARM64(t *testing.T) {
	o := withPrologue(windowsARM64, 4, []object.Step{{End: 4, Kind: object.Allocate, Bytes: 1 << 28}})
	wantError(t, o, link.Options{}, "the stack frame of `f` is too large")
}

func TestPrologueThatBreaksTheRules(t *testing.T) {
	for name, o := range map[string]*object.Object{
		"too long":       withPrologue(windowsX64, 300, []object.Step{{End: 256, Kind: object.Allocate, Bytes: 8}}),
		"early save":     withPrologue(windowsX64, 16, []object.Step{{End: 4, Kind: object.Save, Reg: 3}, {End: 8, Kind: object.Allocate, Bytes: 8}}),
		"distant save":   withPrologue(windowsARM64, 16, []object.Step{{End: 4, Kind: object.Save, Reg: 19, Bytes: 512}}),
		"other register": withPrologue(windowsARM64, 16, []object.Step{{End: 4, Kind: object.Push, Reg: 18, Bytes: 16}}),
	} {
		t.Run(name, func(t *testing.T) {
			defer func() {
				message, _ := recover().(string)
				wantText(t, message, "cannot describe step")
			}()
			mustLink(t, o, link.Options{})
		})
	}
}
