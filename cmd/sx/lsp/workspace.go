package lsp

import (
	"cmp"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	protocol "github.com/tliron/glsp/protocol_3_16"

	"sx"
	"sx/frontend/maxon"
	"sx/frontend/source"
	"sx/ir/target"
)

// A workspace is the user's files, saved or not, and the programs that they make up.
type workspace struct {
	target   target.Target
	folders  []string
	open     map[string]*document // by path
	programs map[string]*program  // by the path of the entry
}

func hasExtension(path, extension string) bool {
	return strings.EqualFold(filepath.Ext(path), extension)
}

func isSX(path string) bool { return hasExtension(path, ".sx") }

func within(path, folder string) bool {
	relative, err := filepath.Rel(folder, path)
	return err == nil && filepath.IsLocal(relative)
}

func (w *workspace) holds(folder string) bool {
	return slices.ContainsFunc(w.folders, func(root string) bool { return within(folder, root) })
}

// programFrom returns the program that starts in entry.
func (w *workspace) programFrom(entry string) *program {
	if w.programs == nil {
		w.programs = map[string]*program{}
	}
	if w.programs[entry] == nil {
		w.programs[entry] = &program{Result: sx.Check(entry, w.options(nil)), entry: entry}
	}
	return w.programs[entry]
}

// withNames makes sure that p has its Names, which may take a new check with new positions.
func (w *workspace) withNames(p *program) *program {
	if p.Names == nil {
		*p = *w.analyse(p.entry, nil)
	}
	return p
}

// analyse checks a program and notes its names.
func (w *workspace) analyse(entry string, edited map[string]string) *program {
	names, result := sx.Analyse(entry, w.options(edited))
	return &program{Result: result, Names: names, entry: entry}
}

// options put the texts of edited, and then those of the open documents, before what is on the disk.
func (w *workspace) options(edited map[string]string) sx.Options {
	unsaved := map[string]string{}
	for path, d := range w.open {
		unsaved[path] = d.text
	}
	maps.Copy(unsaved, edited)
	return sx.Options{Target: w.target, Checked: true, Unsaved: unsaved}
}

// programOf returns the program in which to understand a file. A part of a program may not stand
// alone: the files of an imported folder share their names, and generic code is checked where it is
// used. So this is the nearest main file that reaches it, else an open file that does, else itself.
func (w *workspace) programOf(path string) *program {
	for _, entry := range w.mainFilesAbove(path) {
		if p := w.programFrom(entry); p.file(path) != nil {
			return p
		}
	}
	widest := w.programFrom(path)
	if widest.Failed() && hasExtension(path, maxon.Language.Extension) {
		return cmp.Or(w.maxonFolderOf(path), widest)
	}
	for _, entry := range w.openPaths() {
		if p := w.programFrom(entry); p.file(path) != nil && len(p.Files.Files()) > len(widest.Files.Files()) {
			widest = p
		}
	}
	return widest
}

// maxonFolderOf finds the program of a Maxon file when there is no main.maxon: the nearest folder of
// the workspace that has a `main`. It is nil if that has several, and so holds separate programs.
func (w *workspace) maxonFolderOf(path string) *program {
	for folder := filepath.Dir(path); w.holds(folder) && folder != filepath.Dir(folder); folder = filepath.Dir(folder) {
		p, mains := w.programFrom(filepath.Join(folder, "main"+maxon.Language.Extension)), 0
		for _, f := range p.Files.Files() {
			if maxon.DeclaresMain(f) {
				mains++
			}
		}
		if mains == 1 && p.file(path) != nil {
			return p
		}
		if mains > 0 {
			break
		}
	}
	return nil
}

// mainFilesAbove lists the main files of path's language in its folder, in the one above, and
// further up as far as the workspace goes.
func (w *workspace) mainFilesAbove(path string) (entries []string) {
	for folder, steps := filepath.Dir(path), 0; ; folder, steps = filepath.Dir(folder), steps+1 {
		if steps > 1 && !w.holds(folder) {
			return entries
		}
		entry := filepath.Join(folder, "main"+filepath.Ext(path))
		if _, err := os.Stat(entry); err == nil || w.open[entry] != nil {
			entries = append(entries, entry)
		}
		if folder == filepath.Dir(folder) {
			return entries
		}
	}
}

// openPaths lists the open documents that are source files.
func (w *workspace) openPaths() []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(w.open)), func(path string) bool { return !sx.IsSource(path) })
}

// programsMentioning returns the programs of the workspace's sx files that contain word.
func (w *workspace) programsMentioning(word string) (programs []*program) {
	paths := w.openPaths()
	for _, folder := range w.folders {
		// A folder that cannot be read holds nothing that could be edited, and is passed over.
		_ = filepath.WalkDir(folder, func(path string, entry fs.DirEntry, err error) error {
			if err == nil && entry.IsDir() && path != folder && strings.HasPrefix(entry.Name(), ".") {
				return fs.SkipDir
			}
			if err == nil && entry.Type().IsRegular() && isSX(path) {
				paths = append(paths, path)
			}
			return nil
		})
	}
	for _, path := range paths {
		if f := w.sxFile(w.uriOf(path)); f != nil && strings.Contains(f.Text, word) {
			if p := w.programOf(path); !slices.Contains(programs, p) {
				programs = append(programs, p)
			}
		}
	}
	return programs
}

func (w *workspace) uriOf(path string) string {
	if d := w.open[path]; d != nil {
		return d.uri
	}
	return fileURI(path)
}

// location reports false for a span that is in no file that an editor could open.
func (w *workspace) location(p *program, span source.Span) (protocol.Location, bool) {
	f, span := p.written(span)
	if f == nil {
		return protocol.Location{}, false
	}
	path := f.Path
	if path == "" {
		if path = libraryCopy(f); path == "" {
			return protocol.Location{}, false
		}
	}
	return protocol.Location{URI: w.uriOf(path), Range: rangeOf(f, span)}, true
}

// A cursor is a place in an sx file, and the program that explains it.
type cursor struct {
	*program
	file *source.File
	pos  source.Pos
}

// cursorAt reports false unless the document is sx that can be read.
func (w *workspace) cursorAt(at protocol.TextDocumentPositionParams) (cursor, bool) {
	path := pathOf(at.TextDocument.URI)
	if !isSX(path) {
		return cursor{}, false
	}
	p := w.withNames(w.programOf(path))
	f := p.file(path)
	if f == nil {
		return cursor{}, false
	}
	return cursor{p, f, f.Pos(offsetOf(f.Text, at.Position))}, true
}
