package elf

import (
	"cmp"
	"slices"
	"strings"

	"sx/link/image"
)

// bindings is what the loader must be told about a program's imports.
type bindings struct {
	needed   []string  // the libraries to load
	versions []version // for each import
}

// version is a symbol version, such as GLIBC_2.3, and the needed library that defines it.
// The zero version asks for none.
type version struct{ library, name string }

// usualFiles gives the run-time names of libraries that have kept theirs for many years. They
// serve when there is no copy at hand, since libNAME.so comes only with a development package.
var usualFiles = map[string]string{
	"c": libc, "m": libm, "pthread": "libpthread.so.0", "dl": "libdl.so.2", "rt": "librt.so.1", "util": "libutil.so.1",
	"curl": "libcurl.so.4", "expat": "libexpat.so.1", "GL": "libGL.so.1", "lzma": "liblzma.so.5",
	"sqlite3": "libsqlite3.so.0", "X11": "libX11.so.6", "z": "libz.so.1", "zstd": "libzstd.so.1",
}

// isExact reports whether a #library name is a file's name or path, to be passed on as it is.
func isExact(name string) bool {
	return strings.Contains(name, "/") || strings.HasSuffix(name, ".so") || strings.Contains(name, ".so.")
}

// fileName is the file that a #library name stands for, going by the name alone.
func fileName(name string) string {
	if isExact(name) {
		return name
	}
	return cmp.Or(usualFiles[name], "lib"+name+".so")
}

// bind names the libraries to load, and checks each import whose library is at hand.
func bind(m *image.Image, dirs []string) (*bindings, error) {
	f, b := newFinder(m.Target, dirs), &bindings{}
	for name, imports := range m.ImportsByLibrary {
		file, scope, err := f.resolve(name)
		if err != nil {
			return nil, err
		}
		b.need(file)
		if isGlibc(file) { // other systems have one C library, mathematics included
			b.need(libc)
			b.need(libm)
		}
		for _, imported := range imports {
			v, err := versionIn(scope, file, imported)
			if err != nil {
				return nil, err
			}
			if isGlibc(file) {
				v = glibcVersion(m.Target.Arch, imported.Name)
			}
			b.versions = append(b.versions, v)
		}
	}
	return b, nil
}

// versionIn returns the version to ask for of an import from file, whose scope is as resolve gives it.
func versionIn(scope []*library, file string, imported image.Import) (version, error) {
	if len(scope) == 0 {
		return version{}, nil
	}
	owner := slices.IndexFunc(scope, func(l *library) bool { return l.functions[imported.Name].current })
	if owner < 0 {
		return version{}, imported.NotIn(scope[0].path)
	}
	if fn := scope[owner].functions[imported.Name]; owner == 0 && fn.superseded && fn.version != "" {
		return version{file, fn.version}, nil
	}
	return version{}, nil
}

func (b *bindings) need(file string) {
	if !slices.Contains(b.needed, file) {
		b.needed = append(b.needed, file)
	}
}
