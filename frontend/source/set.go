package source

import (
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path"
	"path/filepath"
	"slices"
	"sort"
	"sync"
)

// A Set holds the files of one compilation in one space of positions.
// The zero Set is empty and ready, and a Set is safe for concurrent use.
type Set struct {
	mu       sync.RWMutex
	files    []*File // in order of Base
	end      Pos     // the last position in use
	disk     map[string]*File
	embedded map[string]*File
	overlay  map[string]string
}

// NewSet returns an empty Set.
func NewSet() *Set { return new(Set) }

// An Error says why a file cannot be used. For a missing file it matches fs.ErrNotExist.
type Error struct {
	Name  string
	Cause error
}

func (e *Error) Error() string { return fmt.Sprintf("cannot read %s: %v", e.Name, e.Cause) }
func (e *Error) Unwrap() error { return e.Cause }

func fileError(name string, cause error) error {
	if pathError, ok := errors.AsType[*fs.PathError](cause); ok {
		cause = pathError.Err
	}
	if errors.Is(cause, fs.ErrNotExist) {
		cause = fs.ErrNotExist // the same words on every host
	}
	return &Error{name, cause}
}

// Overlay makes later Loads of a path see text, such as an editor's unsaved buffer, and not the disk.
func (s *Set) Overlay(name, text string) {
	key := Canonical(name)
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.overlay == nil {
		s.overlay = map[string]string{}
	}
	s.overlay[key] = text
}

// Load returns the file at a path on the disk. Every spelling of the path gives the same File.
func (s *Set) Load(name string) (*File, error) {
	key := Canonical(name)
	return s.load(&s.disk, key, &File{Name: filepath.Clean(name), Path: key}, func() ([]byte, error) {
		s.mu.RLock()
		text, unsaved := s.overlay[key]
		s.mu.RUnlock()
		if unsaved {
			return []byte(text), nil
		}
		return readAll(os.Open(name))
	})
}

// LoadFS returns a file of fsys, such as the library inside the compiler. The cleaned name alone
// identifies it, so a Set serves one file system; a file on the disk is always a different File.
func (s *Set) LoadFS(fsys fs.FS, name string) (*File, error) {
	name = path.Clean(name)
	return s.load(&s.embedded, name, &File{Name: name}, func() ([]byte, error) {
		if !fs.ValidPath(name) {
			return nil, fs.ErrNotExist
		}
		return readAll(fsys.Open(name))
	})
}

// load returns the file known under key, or fills in and adds f. It holds no lock while it reads.
func (s *Set) load(known *map[string]*File, key string, f *File, read func() ([]byte, error)) (*File, error) {
	s.mu.RLock()
	earlier := (*known)[key]
	s.mu.RUnlock()
	if earlier != nil {
		return earlier, nil
	}
	data, err := read()
	if err == nil {
		f.Text, err = Decode(data)
	}
	if err != nil {
		return nil, fileError(f.Name, err)
	}

	s.mu.Lock()
	defer s.mu.Unlock()
	if earlier := (*known)[key]; earlier != nil {
		return earlier, nil
	}
	if err := s.place(f); err != nil {
		return nil, err
	}
	if *known == nil {
		*known = map[string]*File{}
	}
	(*known)[key] = f
	return f, nil
}

// Add makes a new file of text in memory, taken as it is. It fails only when the Set is full.
func (s *Set) Add(name, text string) (*File, error) { return s.AddGenerated(name, text, Span{}) }

// AddGenerated is Add for text that the code at origin produced. Diagnostics in it point back there.
func (s *Set) AddGenerated(name, text string, origin Span) (*File, error) {
	f := &File{Name: name, Text: text, Origin: origin}
	s.mu.Lock()
	defer s.mu.Unlock()
	if err := s.place(f); err != nil {
		return nil, err
	}
	return f, nil
}

// place gives f its positions, with one more for its end. The caller holds the lock.
func (s *Set) place(f *File) error {
	if uint64(s.end)+uint64(len(f.Text)) >= math.MaxUint32 {
		return &Error{f.Name, errors.New("the program has more than 4 GiB of source text")}
	}
	f.Base, f.Index = s.end+1, len(s.files)
	s.end = f.Pos(len(f.Text))
	s.files = append(s.files, f)
	return nil
}

// Files returns the files in the order they were added.
func (s *Set) Files() []*File {
	s.mu.RLock()
	defer s.mu.RUnlock()
	return slices.Clone(s.files)
}

// File returns the file that holds p, or nil.
func (s *Set) File(p Pos) *File {
	s.mu.RLock()
	defer s.mu.RUnlock()
	if p == NoPos || p > s.end {
		return nil
	}
	return s.files[sort.Search(len(s.files), func(i int) bool { return s.files[i].Base > p })-1]
}

// Position returns the file, line and column of p; the zero Position if p is in no file.
func (s *Set) Position(p Pos) Position {
	if f := s.File(p); f != nil {
		return f.Position(p)
	}
	return Position{}
}

// Written is Position for text that a person wrote: generated text stands for the code that produced it.
func (s *Set) Written(p Pos) Position {
	for f := s.File(p); f != nil; f = s.File(p) {
		if f.Origin.Start == NoPos {
			return f.Position(p)
		}
		p = f.Origin.Start
	}
	return Position{}
}

// Text returns the source text of a span.
func (s *Set) Text(span Span) string {
	if f := s.File(span.Start); f != nil {
		return f.Slice(span)
	}
	return ""
}

// Canonical returns the absolute path with links resolved, as far as the path exists.
func Canonical(name string) string {
	if resolved, err := filepath.EvalSymlinks(name); err == nil {
		name = resolved
	} else if folder, err := filepath.EvalSymlinks(filepath.Dir(name)); err == nil {
		name = filepath.Join(folder, filepath.Base(name))
	}
	if filepath.IsAbs(name) {
		return name
	}
	// The working directory may itself be reached through a link.
	if here, err := os.Getwd(); err == nil {
		if here, err = filepath.EvalSymlinks(here); err == nil {
			return filepath.Join(here, name)
		}
	}
	return name
}
