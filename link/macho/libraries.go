package macho

import (
	"bytes"
	"debug/macho"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"sx/link/image"
)

const libSystem = "/usr/lib/libSystem.B.dylib"

// chooseDylibs lists the libraries to load, and checks each import whose library is at hand.
func (e *executable) chooseDylibs(dirs []string) error {
	const maxOrdinal = 0xfd
	cpu, _ := cpuOf(e.Target.Arch)
	e.dylibs = []string{libSystem} // dyld needs it, even if the program does not
	for name, imports := range e.ImportsByLibrary {
		lib := findLibrary(name, cpu, dirs)
		if err := lib.Check(imports); err != nil {
			return err
		}
		if !slices.Contains(e.dylibs, lib.File) {
			e.dylibs = append(e.dylibs, lib.File)
		}
		ordinal := 1 + slices.Index(e.dylibs, lib.File)
		e.ordinals = append(e.ordinals, slices.Repeat([]int{ordinal}, len(imports))...)
	}
	if len(e.dylibs) > maxOrdinal {
		return fmt.Errorf("the program uses %d libraries, and the limit on macOS is %d", len(e.dylibs), maxOrdinal)
	}
	return nil
}

// findLibrary takes the install name from a copy in dirs. Failing that, a plain name or a framework
// is the system's, whose libraries are in dyld's cache and not on disk, and a file name or path is
// passed on as it is.
func findLibrary(name string, cpu macho.Cpu, dirs []string) *image.Library {
	var file, installName string
	switch framework, isFramework := strings.CutSuffix(name, ".framework"); {
	case slices.Contains([]string{"c", "m", "pthread", "dl", "System"}, name):
		return &image.Library{File: libSystem}
	case strings.Contains(name, "/"):
		return &image.Library{File: name}
	case isFramework:
		file = name + "/" + framework
		installName = "/System/Library/Frameworks/" + file
	case strings.HasSuffix(name, ".dylib"):
		file, installName = name, name
	default:
		file = "lib" + name + ".dylib"
		installName = "/usr/lib/" + file
	}
	for _, dir := range dirs {
		if l := openLibrary(filepath.Join(dir, file), cpu); l != nil {
			return l
		}
	}
	return &image.Library{File: installName}
}

// openLibrary reads the dylib at path. The result is nil if that is not a dylib for the processor.
func openLibrary(path string, cpu macho.Cpu) *image.Library {
	const loadIdentity, loadReexport = 0xd, 0x8000001f
	file, err := os.Open(path)
	if err != nil {
		return nil
	}
	defer file.Close()
	f := partFor(file, cpu)
	if f == nil {
		return nil
	}

	l := &image.Library{Path: path}
	reexports := false
	for _, load := range f.Loads {
		switch raw := load.Raw(); f.ByteOrder.Uint32(raw) {
		case loadIdentity:
			if len(raw) >= 12 {
				name, _, _ := bytes.Cut(raw[min(int(f.ByteOrder.Uint32(raw[8:])), len(raw)):], []byte{0})
				l.File = string(name)
			}
		case loadReexport:
			reexports = true
		}
	}
	if l.File == "" {
		return nil
	}
	if f.Symtab != nil && !reexports {
		const external, typeMask, undefined = 0x01, 0x0e, 0
		l.Exports = map[string]bool{}
		for _, s := range f.Symtab.Syms {
			if name, isC := strings.CutPrefix(s.Name, "_"); isC && s.Type&external != 0 && s.Type&typeMask != undefined {
				l.Exports[name] = true
			}
		}
	}
	return l
}

// partFor returns the image for the processor, from a universal file or a plain one; or nil.
func partFor(file *os.File, cpu macho.Cpu) *macho.File {
	if universal, err := macho.NewFatFile(file); err == nil {
		for _, part := range universal.Arches {
			if part.Cpu == cpu {
				return part.File
			}
		}
	}
	if f, err := macho.NewFile(file); err == nil && f.Cpu == cpu {
		return f
	}
	return nil
}
