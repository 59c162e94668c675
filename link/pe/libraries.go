package pe

import (
	"bytes"
	"debug/pe"
	"encoding/binary"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"sx/link/image"
)

// findLibrary looks in dirs for NAME.dll, or for MinGW's libNAME.dll or libNAME-1.dll. With no copy
// at hand it is NAME.dll. A name that has its extension already stands for just that file.
func findLibrary(name string, machine uint16, dirs []string) (*image.Library, error) {
	if name == "c" || name == "m" {
		name = "msvcrt.dll" // the one C library that every Windows has
	}
	file, pattern := name, regexp.QuoteMeta(strings.ToValidUTF8(name, "?"))
	if extension := strings.ToLower(filepath.Ext(name)); extension != ".dll" && extension != ".drv" {
		file, pattern = name+".dll", `(lib)?`+pattern+`(-\d+)?\.dll`
	}
	matches := regexp.MustCompile(`(?i)^` + pattern + `$`).MatchString
	for _, dir := range dirs {
		entries, _ := os.ReadDir(dir) // a folder that cannot be listed offers nothing
		var best *image.Library
		for _, entry := range entries {
			if !matches(entry.Name()) {
				continue
			}
			l, err := openLibrary(filepath.Join(dir, entry.Name()), machine)
			if err != nil {
				return nil, err
			}
			if l != nil && (best == nil || strings.EqualFold(l.File, file)) {
				best = l
			}
		}
		if best != nil {
			return best, nil
		}
	}
	return &image.Library{File: file}, nil
}

// openLibrary reads the DLL at path. The result is nil if that is not a DLL for the machine.
func openLibrary(path string, machine uint16) (*image.Library, error) {
	f, err := pe.Open(path)
	if err != nil {
		return nil, nil
	}
	defer f.Close()
	header, ok := f.OptionalHeader.(*pe.OptionalHeader64)
	if !ok || f.Machine != machine {
		return nil, nil
	}
	exports, err := readExports(f, header.DataDirectory[pe.IMAGE_DIRECTORY_ENTRY_EXPORT])
	if err != nil {
		return nil, fmt.Errorf("cannot read the library %s: %w", path, err)
	}
	return &image.Library{File: filepath.Base(path), Path: path, Exports: exports}, nil
}

var errExports = errors.New("its table of exports is damaged")

// readExports returns the names in an export directory, which package debug/pe does not read.
func readExports(f *pe.File, directory pe.DataDirectory) (map[string]bool, error) {
	const countOffset, namesOffset, directorySize = 24, 32, 40
	exports := map[string]bool{}
	if directory.Size == 0 {
		return exports, nil
	}
	contents := map[*pe.Section][]byte{}
	from := func(addr uint32) []byte {
		for _, s := range f.Sections {
			if offset := addr - s.VirtualAddress; offset < s.Size {
				if contents[s] == nil {
					contents[s], _ = s.Data() // a short read is caught below
				}
				return contents[s][min(int(offset), len(contents[s])):]
			}
		}
		return nil
	}

	header := from(directory.VirtualAddress)
	if len(header) < directorySize {
		return nil, errExports
	}
	count, names := int(binary.LittleEndian.Uint32(header[countOffset:])), from(binary.LittleEndian.Uint32(header[namesOffset:]))
	if len(names)/4 < count {
		return nil, errExports
	}
	for i := range count {
		name, _, ended := bytes.Cut(from(binary.LittleEndian.Uint32(names[4*i:])), []byte{0})
		if !ended {
			return nil, errExports
		}
		exports[string(name)] = true
	}
	return exports, nil
}
