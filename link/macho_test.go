package link_test

import (
	"bytes"
	"crypto/sha256"
	"debug/macho"
	"encoding/binary"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"sx/ir/target"
	"sx/link"
	"sx/link/linktest"
	"sx/link/object"
)

var macOS = []target.Target{macX64, macARM64}

const libSystem = "/usr/lib/libSystem.B.dylib"

func readMachO(file []byte) *macho.File { return must(macho.NewFile(bytes.NewReader(file))) }

// loadCommand returns the body of the first command of a kind.
func loadCommand(t *testing.T, f *macho.File, kind uint32) []byte {
	for _, load := range f.Loads {
		if binary.LittleEndian.Uint32(load.Raw()) == kind {
			return load.Raw()[8:]
		}
	}
	t.Fatalf("no load command %#x", kind)
	return nil
}

func wantDylibs(t *testing.T, file []byte, want ...string) {
	t.Helper()
	if got := must(readMachO(file).ImportedLibraries()); !slices.Equal(got, want) {
		t.Errorf("loads %v, want %v", got, want)
	}
}

func TestMachOHeaders(t *testing.T) {
	forEach(t, macOS, func(t *testing.T, on target.Target) {
		file := mustLink(t, linktest.Tour(on), link.Options{})
		wantDylibs(t, file, libSystem)
		f := readMachO(file)
		if got := must(f.ImportedSymbols()); !slices.Equal(got, []string{"_exit", "_puts"}) {
			t.Errorf("imports %v", got)
		}
		if last := f.Segment("__LINKEDIT"); last.Offset+last.Filesz != uint64(len(file)) {
			t.Error("__LINKEDIT does not end the file")
		}
		const loadUUID = 0x1b
		other := readMachO(mustLink(t, linktest.Calling(on, "c", "rand"), link.Options{}))
		if bytes.Equal(loadCommand(t, f, loadUUID), loadCommand(t, other, loadUUID)) {
			t.Error("two programs have one UUID")
		}
		if flags := f.Segment("__DATA_CONST").Flag; flags != 0x10 {
			t.Errorf("__DATA_CONST has flags %#x, want SG_READ_ONLY", flags)
		}
		wantText(t, inspect(t, file, "llvm-objdump", "--macho", "--private-headers"),
			"DYLDLINK TWOLEVEL PIE", "LC_MAIN", "name /usr/lib/dyld", "platform macos", "minos 12.0")
		fixups := inspect(t, file, "llvm-objdump", "--macho", "--rebase", "--bind")
		if strings.Count(fixups, "pointer") != 4+2 || strings.Count(fixups, "libSystem") != 2 {
			t.Errorf("want 4 rebases and 2 binds:\n%s", fixups)
		}
		wantText(t, inspect(t, file, "llvm-objdump", "--macho", "-d"), "symbol stub for: _exit")
	})
}

func TestSignatureHashes(t *testing.T) {
	forEach(t, macOS, func(t *testing.T, on target.Target) {
		const loadCodeSignature = 0x1d
		file := mustLink(t, linktest.Tour(on), link.Options{Debug: true})
		f := readMachO(file)
		command := loadCommand(t, f, loadCodeSignature)
		start, size := int(binary.LittleEndian.Uint32(command)), int(binary.LittleEndian.Uint32(command[4:]))
		if start%16 != 0 || start+size != len(file) {
			t.Fatalf("the signature is at %d + %d in a file of %d bytes", start, size, len(file))
		}
		word := func(b []byte, offset int) int { return int(binary.BigEndian.Uint32(b[offset:])) }
		blob := file[start:]
		directory := blob[word(blob, 16):]
		hashes := directory[word(directory, 16):]
		for name, pair := range map[string][2]int{
			"magic":           {word(blob, 0), 0xfade0cc0},
			"length":          {word(blob, 4), size},
			"directory magic": {word(directory, 0), 0xfade0c02},
			"directory size":  {word(directory, 4), len(directory)},
			"version":         {word(directory, 8), 0x20400},
			"flags":           {word(directory, 12), 0x20002},
			"pages":           {word(directory, 28), len(hashes) / sha256.Size},
			"limit":           {word(directory, 32), start},
			"hash and page":   {word(directory, 36), sha256.Size<<24 | 2<<16 | 12},
			"text size":       {word(directory, 76), int(f.Segment("__TEXT").Filesz)},
			"text flags":      {word(directory, 84), 1},
		} {
			if pair[0] != pair[1] {
				t.Errorf("%s is %#x, want %#x", name, pair[0], pair[1])
			}
		}
		var want []byte
		for page := range slices.Chunk(file[:start], 4096) {
			sum := sha256.Sum256(page)
			want = append(want, sum[:]...)
		}
		if !bytes.Equal(hashes, want) {
			t.Error("the hashes are not those of the file")
		}
	})
}

func TestMachOWithNoImports(t *testing.T) {
	f := linktest.NewFunction("start")
	f.ARM64(0x11001800) // add w0, w0, #6
	f.ARM64(0xd65f03c0) // ret
	file := mustLink(t, &object.Object{Target: macARM64, Symbols: []object.Symbol{f.Symbol}}, link.Options{})
	wantDylibs(t, file, libSystem)
	const argc = 1
	wantRun(t, macARM64, t.TempDir(), file, "", argc+6)
	wantText(t, inspect(t, file, "llvm-readobj", "--all"), "__text")
}

func TestDylibNames(t *testing.T) {
	for name, want := range map[string]string{
		"sqlite3":            "/usr/lib/libsqlite3.dylib",
		"libdemo.1.dylib":    "libdemo.1.dylib",
		"@loader_path/demo":  "@loader_path/demo",
		"Security.framework": "/System/Library/Frameworks/Security.framework/Security",
	} {
		wantDylibs(t, mustLink(t, linktest.Calling(macARM64, name, "f"), link.Options{}), libSystem, want)
	}
	file := mustLink(t, linktest.Calling(macARM64, "sqlite3", "f"), link.Options{})
	binds := strings.Join(strings.Fields(inspect(t, file, "llvm-objdump", "--macho", "--bind")), " ")
	wantText(t, binds, "libSystem _exit", "libsqlite3 _f")
}

func TestDylibAtHand(t *testing.T) {
	dir := t.TempDir()
	source := save(t, dir, "demo.c", []byte("int answer(void) { return 10; }"))
	tool(t, "clang", "-target", "arm64-apple-macos12", "-fuse-ld=lld", "-nostdlib", "-shared",
		"-Wl,-platform_version,macos,12.0,12.0", "-Wl,-install_name,/opt/demo/libdemo.3.dylib",
		"-o", filepath.Join(dir, "libdemo.dylib"), source)
	options := link.Options{LibraryDirs: []string{dir}}
	wantDylibs(t, mustLink(t, linktest.Calling(macARM64, "demo", "answer"), options), libSystem, "/opt/demo/libdemo.3.dylib")
	wantError(t, linktest.Calling(macARM64, "demo", "answre"), options, "has no function `answre`")
	wantDylibs(t, mustLink(t, linktest.Calling(macX64, "demo", "answre"), options), libSystem, "/usr/lib/libdemo.dylib")
}
