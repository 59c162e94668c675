package link_test

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"

	"sx/ir/target"
	"sx/link"
	"sx/link/linktest"
	"sx/link/object"
)

func TestTourRuns(t *testing.T) {
	forEach(t, linktest.Native, func(t *testing.T, on target.Target) {
		for _, debug := range []bool{false, true} {
			file := mustLink(t, linktest.Tour(on), link.Options{Debug: debug})
			wantRun(t, on, t.TempDir(), file, linktest.TourOutput, linktest.TourStatus)
		}
	})
}

func TestLLVMReadsEveryFormat(t *testing.T) {
	forEach(t, linktest.Native, func(t *testing.T, on target.Target) {
		plain := mustLink(t, linktest.Tour(on), link.Options{})
		wantText(t, inspect(t, plain, "llvm-readobj", "--all", "--coff-imports"), "puts")
		debug := mustLink(t, linktest.Tour(on), link.Options{Debug: true})
		wantText(t, inspect(t, debug, "llvm-readobj", "--all"), "variable")
		wantText(t, inspect(t, debug, "llvm-objdump", "-d"), "sum>\n", "exit$stub>\n")
	})
}

func TestOnlyTheReachableIsKept(t *testing.T) {
	forEach(t, linktest.Native, func(t *testing.T, on target.Target) {
		file := mustLink(t, linktest.Tour(on), link.Options{Debug: true})
		for _, text := range []string{"nothing refers to this", "unused"} {
			if bytes.Contains(file, []byte(text)) {
				t.Errorf("%q was kept", text)
			}
		}
	})
}

func TestSymbolNumbersDoNotMatter(t *testing.T) {
	forEach(t, linktest.Native, func(t *testing.T, on target.Target) {
		o, options := linktest.Tour(on), link.Options{Debug: true}
		want := mustLink(t, o, options)
		random := rand.New(rand.NewPCG(1, 2))
		for range 5 {
			if !bytes.Equal(mustLink(t, renumber(o, random.Perm(len(o.Symbols))), options), want) {
				t.Fatal("renumbering the symbols changed the output")
			}
		}
	})
}

func renumber(o *object.Object, newID []int) *object.Object {
	result := *o
	result.Entry, result.Symbols = object.ID(newID[o.Entry]), make([]object.Symbol, len(o.Symbols))
	for id, s := range o.Symbols {
		s.Relocs = slices.Clone(s.Relocs)
		for i := range s.Relocs {
			s.Relocs[i].Target = object.ID(newID[s.Relocs[i].Target])
		}
		result.Symbols[newID[id]] = s
	}
	return &result
}

// Pointers at odd places, over several pages, must all be adjusted: the program follows a chain
// of them to a text.
func TestScatteredPointers(t *testing.T) {
	forEach(t, linktest.Native, func(t *testing.T, on target.Target) {
		const links = 99
		o := &object.Object{Target: on}
		next, addend := linktest.Text(o, "seven!!"), int64(0)
		for i := range links {
			offset := i * 37 % 400
			s := object.Symbol{Kind: []object.Kind{object.ReadOnly, object.Data}[i%2], Bytes: make([]byte, offset+8)}
			s.Relocs = []object.Reloc{{Offset: uint32(offset), Kind: object.Abs64, Target: next, Addend: addend}}
			next, addend = o.Add(s), int64(offset)
		}
		f := linktest.Begin(on)
		if on.Arch == target.X64 {
			f.X64To(next, addend, 0x48, 0x8d, 0x3d)                  // lea rdi, [next]
			f.X64(slices.Repeat([]byte{0x48, 0x8b, 0x3f}, links)...) // mov rdi, [rdi]
			f.X64(0x48, 0x89, 0xf9)                                  // mov rcx, rdi
		} else {
			f.ARM64At(next, addend, 0x91000120) // add x0, x9, next
			for range links {
				f.ARM64(0xf9400000) // ldr x0, [x0]
			}
		}
		f.Call(on, linktest.Import(o, "c", "strlen"))
		wantRun(t, on, t.TempDir(), mustLink(t, f.Exit(o), link.Options{}), "", 7)
	})
}

// The only variable is zeroed and aligned to a page. The status is 1 if its address is too.
func TestLargestAlignment(t *testing.T) {
	forEach(t, linktest.Native, func(t *testing.T, on target.Target) {
		o := &object.Object{Target: on}
		page := o.Add(object.Symbol{Kind: object.Zeroed, Align: object.MaxAlign, Zeros: 8})
		f := linktest.Begin(on)
		if on.Arch == target.X64 {
			f.X64To(page, 0, 0x48, 0x8d, 0x05) // lea rax, [page]
			f.X64(0x89, 0x00)                  // mov [rax], eax
			f.X64(0xa9, 0xff, 0x0f, 0, 0)      // test eax, 0xfff
			f.X64(0x0f, 0x94, 0xc0)            // sete al
			f.X64(0x0f, 0xb6, 0xc0)            // movzx eax, al
		} else {
			f.ARM64At(page, 0, 0x91000120) // add x0, x9, page
			f.ARM64(0xf9000000)            // str x0, [x0]
			f.ARM64(0xf2402c1f)            // tst x0, #0xfff
			f.ARM64(0x1a9f17e0)            // cset w0, eq
		}
		wantRun(t, on, t.TempDir(), mustLink(t, f.Exit(o), link.Options{}), "", 1)
	})
}

// withArrays returns a program that takes the address of a zeroed array of each size.
func withArrays(on target.Target, sizes ...uint64) *object.Object {
	o := &object.Object{Target: on}
	f := linktest.Begin(on)
	for _, size := range sizes {
		f.CallWith(on, linktest.Import(o, "c", "strlen"), o.Add(object.Symbol{Name: "array", Kind: object.Zeroed, Zeros: size}))
	}
	return f.Exit(o)
}

func TestSizeLimits(t *testing.T) {
	forEach(t, linktest.Native, func(t *testing.T, on target.Target) {
		wantError(t, withArrays(on, 1<<63, 1<<63), link.Options{}, "`array` is too large")
		wantError(t, withArrays(on, 1<<38, 1<<38), link.Options{}, "its zeroed data takes")
		if on.OS == target.Windows || on == macARM64 {
			wantError(t, withArrays(on, 1<<31), link.Options{}, "too large for ")
			return
		}
		wantError(t, withArrays(on, 5<<30, 5<<30), link.Options{}, "`start` cannot reach `array`")
		if file := mustLink(t, withArrays(on, 5<<30, 1), link.Options{}); len(file) > 64<<10 {
			t.Errorf("zeroed data made the file %d bytes", len(file))
		}
	})
}

func TestUnwritableImportNames(t *testing.T) {
	forEach(t, linktest.Native, func(t *testing.T, on target.Target) {
		for _, names := range [][2]string{{"", "f"}, {"c", ""}, {"c", "a\x00b"}} {
			wantError(t, linktest.Calling(on, names[0], names[1]), link.Options{}, "cannot import")
		}
	})
}
