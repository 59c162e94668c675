package elf

import (
	"cmp"
	"debug/elf"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"sx/ir/target"
)

// finder looks for a target's shared libraries on this machine.
type finder struct {
	machine elf.Machine
	dirs    []string
	opened  map[string]*library // by path
}

func newFinder(t target.Target, dirs []string) *finder {
	m := machines[t.Arch]
	if host, ok := target.Host(); ok && host.OS == t.OS && host.Arch == t.Arch {
		dirs = slices.Clone(dirs)
		for _, root := range []string{"/usr/local/lib", "/usr/lib", "/lib"} {
			dirs = append(dirs, root+"/"+m.multiarch, root+"64", root)
		}
	}
	return &finder{machine: m.id, dirs: dirs, opened: map[string]*library{}}
}

// resolve returns the file that the loader should be asked for. If that is at hand, scope holds
// it and then the other libraries at hand in which the loader will look on its account.
func (f *finder) resolve(name string) (file string, scope []*library, err error) {
	file = fileName(name)
	var found *library
	if isExact(name) || isGlibc(file) {
		found, err = f.findFile(file)
	} else if found, err = f.findStem("lib" + name + ".so"); found != nil {
		file = cmp.Or(found.soname, filepath.Base(found.path))
	}
	if found == nil {
		return file, nil, err
	}

	scope = []*library{found}
	queue := slices.Clone(found.needed)
	if isGlibc(file) {
		queue = append(queue, libm)
	}
	for ; len(queue) > 0; queue = queue[1:] {
		next, err := f.findFile(queue[0])
		if err != nil {
			return "", nil, err
		}
		if next != nil && !slices.Contains(scope, next) {
			scope = append(scope, next)
			queue = append(queue, next.needed...)
		}
	}
	return file, scope, nil
}

// findFile returns the library with the given file name or path, or nil.
func (f *finder) findFile(file string) (*library, error) {
	if strings.Contains(file, "/") {
		return f.open(file)
	}
	for _, dir := range f.dirs {
		if l, err := f.open(filepath.Join(dir, file)); l != nil || err != nil {
			return l, err
		}
	}
	return nil, nil
}

// findStem returns, from the first folder that has either, the library named stem (libz.so) or
// else its highest numbered version (libz.so.1).
func (f *finder) findStem(stem string) (*library, error) {
	for _, dir := range f.dirs {
		for _, file := range append([]string{stem}, numberedFiles(dir, stem)...) {
			if l, err := f.open(filepath.Join(dir, file)); l != nil || err != nil {
				return l, err
			}
		}
	}
	return nil, nil
}

// numberedFiles lists the files in dir that are stem followed by dotted numbers: the highest
// major version first, and of its names the shortest.
func numberedFiles(dir, stem string) []string {
	entries, _ := os.ReadDir(dir) // a folder that cannot be listed offers nothing
	var files []string
	major := map[string]int{}
	for _, entry := range entries {
		numbers, ok := strings.CutPrefix(entry.Name(), stem+".")
		first, _, _ := strings.Cut(numbers, ".")
		if n, err := strconv.Atoi(first); ok && err == nil {
			files = append(files, entry.Name())
			major[entry.Name()] = n
		}
	}
	slices.SortStableFunc(files, func(a, b string) int { return cmp.Compare(major[b], major[a]) })
	return files
}

// library is a shared library on this machine.
type library struct {
	path, soname string
	needed       []string
	functions    map[string]function
}

// function is what a library offers under one name.
type function struct {
	current    bool   // new programs may use it
	version    string // of the current definition
	superseded bool   // an older definition is kept, which an import with no version might bind
}

// open reads the library at path. As a loader does, it passes over what is not a shared library
// for the target, such as a linker script or a library of another machine: the result is then nil.
func (f *finder) open(path string) (*library, error) {
	if l, ok := f.opened[path]; ok {
		return l, nil
	}
	file, err := elf.Open(path)
	if err != nil {
		return nil, nil
	}
	defer file.Close()
	if file.Type != elf.ET_DYN || file.Class != elf.ELFCLASS64 || file.Machine != f.machine {
		return nil, nil
	}
	l, err := readLibrary(file)
	if err != nil {
		return nil, fmt.Errorf("cannot read the library %s: %w", path, err)
	}
	l.path, f.opened[path] = path, l
	return l, nil
}

func readLibrary(file *elf.File) (*library, error) {
	symbols, err := file.DynamicSymbols()
	if err != nil {
		return nil, err
	}
	l := &library{functions: make(map[string]function, len(symbols))}
	for _, s := range symbols {
		if kind := elf.ST_TYPE(s.Info); s.Section == elf.SHN_UNDEF || kind == elf.STT_OBJECT || kind == elf.STT_TLS {
			continue
		}
		fn := l.functions[s.Name]
		if s.HasVersion && s.VersionIndex.IsHidden() {
			fn.superseded = true
		} else {
			fn.current, fn.version = true, s.Version
		}
		l.functions[s.Name] = fn
	}
	if l.needed, err = file.DynString(elf.DT_NEEDED); err != nil {
		return nil, err
	}
	sonames, err := file.DynString(elf.DT_SONAME)
	if len(sonames) > 0 {
		l.soname = sonames[0]
	}
	return l, err
}
