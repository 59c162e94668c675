package link_test

import (
	"bytes"
	"debug/elf"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"sx/conformance/tools"
	"sx/ir/target"
	"sx/link"
	"sx/link/linktest"
	"sx/link/object"
)

var linux = []target.Target{linuxX64, linuxARM64}

func readELF(file []byte) *elf.File { return must(elf.NewFile(bytes.NewReader(file))) }

func wantNeeded(t *testing.T, file []byte, want ...string) {
	t.Helper()
	if got := must(readELF(file).ImportedLibraries()); !slices.Equal(got, want) {
		t.Errorf("needs %v, want %v", got, want)
	}
}

func TestStaticProgramIsTiny(t *testing.T) {
	forEach(t, linux, func(t *testing.T, on target.Target) {
		file := mustLink(t, linktest.StaticTour(on.Arch), link.Options{})
		if f := readELF(file); len(file) > 600 || f.Type != elf.ET_EXEC || len(f.Sections) > 0 || len(f.Progs) != 3 {
			t.Errorf("got %d bytes of %v with %d sections and %d segments", len(file), f.Type, len(f.Sections), len(f.Progs))
		}
		wantRun(t, on, t.TempDir(), file, linktest.TourOutput, linktest.TourStatus)
		wantText(t, inspect(t, file, "llvm-readobj", "--all"), "PT_GNU_STACK")
	})
}

func TestELFSegments(t *testing.T) {
	forEach(t, linux, func(t *testing.T, on target.Target) {
		for _, o := range []*object.Object{linktest.StaticTour(on.Arch), linktest.Tour(on)} {
			f := readELF(mustLink(t, o, link.Options{}))
			var pagesEnd uint64
			for _, p := range f.Progs {
				if p.Flags&elf.PF_W != 0 && p.Flags&elf.PF_X != 0 {
					t.Errorf("%v is writable and executable", p.Type)
				}
				if p.Type != elf.PT_LOAD {
					continue
				}
				if p.Vaddr%p.Align != p.Off%p.Align || p.Vaddr&^(p.Align-1) < pagesEnd || on.Arch == target.ARM64 && p.Align != 64<<10 {
					t.Errorf("segment %+v cannot be mapped on pages of its own", p.ProgHeader)
				}
				pagesEnd = p.Vaddr + p.Memsz
			}
			if last := f.Progs[len(f.Progs)-1]; last.Type != elf.PT_GNU_STACK {
				t.Error("nothing says that the stack is not executable")
			}
		}
	})
}

func TestELFSymbols(t *testing.T) {
	f := readELF(mustLink(t, linktest.StaticTour(target.X64), link.Options{Debug: true}))
	got := map[string]string{}
	for _, s := range must(f.Symbols()) {
		section := f.Sections[s.Section]
		got[s.Name] = section.Name
		if s.Value < section.Addr || s.Value+s.Size > section.Addr+section.Size || s.Name == "_start" && s.Value != f.Entry {
			t.Errorf("%s is out of place", s.Name)
		}
	}
	for name, want := range map[string]string{"_start": ".text", "sum": ".text", "constant": ".rodata", "variable": ".data", "array": ".bss"} {
		if got[name] != want {
			t.Errorf("%s is in %q, want %s", name, got[name], want)
		}
	}
}

func TestEntryIsGivenTheStack(t *testing.T) {
	forEach(t, linux, func(t *testing.T, on target.Target) {
		f := linktest.Begin(on)
		if on.Arch == target.X64 {
			f.X64(0x8b, 0x07) // mov eax, [rdi]
		} else {
			f.ARM64(0xf9400000) // ldr x0, [x0]
		}
		const argc = 1
		wantRun(t, on, t.TempDir(), mustLink(t, f.Exit(&object.Object{Target: on}), link.Options{}), "", argc)
	})
}

func TestTablesBecomeReadOnly(t *testing.T) {
	o := &object.Object{Target: linuxX64}
	f := linktest.Begin(linuxX64)
	f.X64To(linktest.Pointers(o, "table", object.ReadOnly, linktest.Text(o, "")), 0, 0x89, 0x05) // mov [table], eax
	const killed = -1
	wantRun(t, linuxX64, t.TempDir(), mustLink(t, f.Exit(o), link.Options{}), "", killed)
}

func TestLibraryCReachesLibm(t *testing.T) {
	forEach(t, linux, func(t *testing.T, on target.Target) {
		file := mustLink(t, linktest.Calling(on, "c", "fegetround"), link.Options{})
		wantNeeded(t, file, "libc.so.6", "libm.so.6")
		wantRun(t, on, t.TempDir(), file, "", 0)
	})
}

// The oldest realpath on x64 returns null when it is given no buffer.
func TestGlibcVersions(t *testing.T) {
	forEach(t, linux, func(t *testing.T, on target.Target) {
		o := &object.Object{Target: on}
		f := linktest.Begin(on)
		// These are never called, but the loader must find the versions that we ask for.
		var others []object.ID
		for _, name := range []string{"glob", "fmemopen", "memcpy", "pthread_cond_wait", "pthread_cond_init"} {
			others = append(others, linktest.Import(o, "c", name))
		}
		f.CallWith(on, linktest.Import(o, "c", "strlen"), linktest.Pointers(o, "others", object.Data, others...))
		f.CallWith(on, linktest.Import(o, "c", "realpath"), linktest.Text(o, "/."))
		if on.Arch == target.X64 {
			f.X64(0x48, 0x89, 0xc7) // mov rdi, rax
		}
		f.Call(on, linktest.Import(o, "c", "strlen"))
		wantRun(t, on, t.TempDir(), mustLink(t, f.Exit(o), link.Options{}), "", len("/"))
	})
}

func TestAtexit(t *testing.T) {
	forEach(t, linux, func(t *testing.T, on target.Target) {
		o := &object.Object{Target: on}
		handler := linktest.Begin(on)
		handler.CallWith(on, linktest.Import(o, "c", "puts"), linktest.Text(o, "bye"))
		if on.Arch == target.X64 {
			handler.X64(0x48, 0x83, 0xc4, 40) // add rsp, 40
			handler.X64(0xc3)                 // ret
		} else {
			handler.ARM64(0xa8c17bfd) // ldp x29, x30, [sp], #16
			handler.ARM64(0xd65f03c0) // ret
		}
		f := linktest.Begin(on)
		f.CallWith(on, linktest.Import(o, "c", "atexit"), o.Add(handler.Symbol))
		wantRun(t, on, t.TempDir(), mustLink(t, f.Exit(o), link.Options{}), "bye\n", 0)
	})
}

// sharedLibrary compiles C into dir/file.
func sharedLibrary(t *testing.T, on target.Target, dir, file, source string, flags ...string) {
	t.Helper()
	path := save(t, t.TempDir(), "library.c", []byte(source))
	tool(t, tools.GCC(on.Arch), append([]string{"-shared", "-fPIC", "-nostdlib", "-o", filepath.Join(dir, file), path}, flags...)...)
}

func TestELFLibraryAtHand(t *testing.T) {
	forEach(t, linux, func(t *testing.T, on target.Target) {
		dir := t.TempDir()
		options := link.Options{LibraryDirs: []string{filepath.Join(dir, "absent"), dir}}
		sharedLibrary(t, on, dir, "libbase.so.1", "int base(void) { return 5; }", "-Wl,-soname,libbase.so.1")
		sharedLibrary(t, on, dir, "libdemo.so.9", "int answer(void) { return 9; }", "-Wl,-soname,libdemo.so.9")
		sharedLibrary(t, on, dir, "libdemo.so.10.2", "int counter, base(void); int answer(void) { return 2 * base(); }",
			"-Wl,-soname,libdemo.so.10", filepath.Join(dir, "libbase.so.1"))
		save(t, dir, "libdemo.so", []byte("INPUT(libdemo.so.10)"))

		file := mustLink(t, linktest.Calling(on, "demo", "answer"), options)
		wantNeeded(t, file, "libc.so.6", "libm.so.6", "libdemo.so.10")
		if err := os.Symlink("libdemo.so.10.2", filepath.Join(dir, "libdemo.so.10")); err != nil {
			t.Fatal(err)
		}
		wantRun(t, on, dir, file, "", 10)
		wantRun(t, on, dir, mustLink(t, linktest.Calling(on, "demo", "base"), options), "", 5)
		wantRun(t, on, dir, mustLink(t, linktest.Calling(on, "libdemo.so.9", "answer"), options), "", 9)

		wantError(t, linktest.Calling(on, "demo", "answre"), options, "library \"demo\" has no function `answre`")
		wantError(t, linktest.Calling(on, "demo", "counter"), options, "has no function `counter`")
		wantError(t, linktest.Calling(on, filepath.Join(dir, "libdemo.so.9"), "base"), link.Options{}, "has no function `base`")

		other := linux[1-slices.Index(linux, on)]
		wantNeeded(t, mustLink(t, linktest.Calling(other, "demo", "answre"), options), "libc.so.6", "libm.so.6", "libdemo.so")
	})
}

func TestCurrentVersionOfALibraryFunction(t *testing.T) {
	forEach(t, linux, func(t *testing.T, on target.Target) {
		dir := t.TempDir()
		script := save(t, dir, "versions", []byte("V1 {}; V2 {} V1;"))
		sharedLibrary(t, on, dir, "libdemo.so", `
			int first(void) { return 1; }
			int second(void) { return 2; }
			__asm__(".symver first, answer@V1\n.symver second, answer@@V2");`, "-Wl,--version-script,"+script)
		o := &object.Object{Target: on}
		f := linktest.Begin(on)
		f.CallWith(on, linktest.Import(o, "c", "realpath"), linktest.Text(o, "")) // on x64, a second library with versions
		f.Call(on, linktest.Import(o, "demo", "answer"))
		wantRun(t, on, dir, mustLink(t, f.Exit(o), link.Options{LibraryDirs: []string{dir}}), "", 2)
	})
}

func TestELFLibraryNotAtHand(t *testing.T) {
	on := linuxARM64
	if isHost(on) {
		on = linuxX64
	}
	for name, want := range map[string]string{
		"sqlite3": "libsqlite3.so.0", "rare": "librare.so", "librare.so.3": "librare.so.3", "$ORIGIN/rare": "$ORIGIN/rare",
	} {
		file := mustLink(t, linktest.Calling(on, name, "f"), link.Options{})
		if needed := must(readELF(file).ImportedLibraries()); len(needed) != 3 || !slices.Contains(needed, want) {
			t.Errorf("%q needs %v, want %s beside the C library", name, needed, want)
		}
	}
}

func TestSystemLibraries(t *testing.T) {
	host, _ := target.Host()
	if host.OS != target.Linux {
		tools.Missing(t, "a Linux host")
	}
	wantError(t, linktest.Calling(host, "c", "no_such_function"), link.Options{}, "libc.so.6")
	mustLink(t, linktest.Calling(host, "pthread", "pthread_create"), link.Options{})
	// gcc's run-time library is on every glibc system, and never under its plain name.
	wantNeeded(t, mustLink(t, linktest.Calling(host, "gcc_s", "_Unwind_Backtrace"), link.Options{}), "libc.so.6", "libm.so.6", "libgcc_s.so.1")
}
