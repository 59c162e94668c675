package check

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"sx/frontend/source"
	"sx/frontend/sx/syntax"
)

// A module is a file, or a folder that stands for the files in it.
type module struct {
	file    *source.File // nil for a folder
	library bool
	names   map[string]*symbol
	imports []flatImport // of a folder: its files
	folder  *module      // the folder that this file was imported with, whose files share their names

	items      []item
	inserts    []*syntax.Insert   // not expanded yet
	visible    map[string]*symbol // remembers visibleIn
	exported   map[string]*symbol // remembers exportedBy
	incomplete bool               // an import or insertion failed, so a missing name is no news
}

type flatImport struct {
	module  *module
	private bool
}

// An item is a top-level declaration or #run.
type item struct {
	symbol *symbol
	run    *syntax.Run
}

func (c *checker) libraryModule(name string) *module {
	m, err := c.loadPath(name, true)
	if err != nil {
		panic("check: the library is broken: " + err.Error())
	}
	return m
}

// publicFolder is the part of the library that a program can import. The rest is free to change.
const publicFolder = "modules/"

// importModule finds a path beside the importing file, then in the library. It is nil after an error.
func (c *checker) importModule(from *module, e *syntax.Import) *module {
	name := e.Path.Value
	beside := name
	if from.library {
		beside = path.Join(path.Dir(from.file.Name), name)
	} else if !filepath.IsAbs(name) {
		beside = filepath.Join(filepath.Dir(from.file.Name), name)
	}
	m, err := c.loadPath(beside, from.library)
	if errors.Is(err, fs.ErrNotExist) {
		if inside := path.Clean(name); from.library || c.Internals || strings.HasPrefix(inside, publicFolder) {
			m, err = c.loadPath(inside, true)
		} else if _, absent := fs.Stat(c.Library, inside); absent == nil {
			c.report(e.Path.Span(), "cannot find %q beside this file, and in the library that path is private", name).
				Hint("the library's modules are the files in `%s`, such as \"%sstrings.sx\"", publicFolder, publicFolder)
			return nil
		}
	}
	if errors.Is(err, fs.ErrNotExist) {
		d := c.report(e.Path.Span(), "cannot find %q beside this file or in the library", name)
		module := publicFolder + strings.ToLower(strings.TrimSuffix(path.Base(name), ".sx")) + ".sx"
		if _, absent := fs.Stat(c.Library, module); absent == nil {
			d.Hint("the library has %q", module)
		} else if path.Ext(name) == "" {
			d.Hint("the path of a file ends in `.sx`")
		}
	} else if err != nil {
		c.report(e.Path.Span(), "%v", err)
	}
	return m
}

func (c *checker) loadPath(name string, library bool) (*module, error) {
	if library {
		if entries, err := fs.ReadDir(c.Library, name); err == nil {
			return c.loadFolder(name, entries, true)
		}
	} else if info, err := os.Stat(name); err == nil && info.IsDir() {
		entries, err := os.ReadDir(name)
		if err != nil {
			return nil, err
		}
		return c.loadFolder(name, entries, false)
	}
	file, err := c.readFile(name, library)
	if err != nil {
		return nil, err
	}
	return c.loadFile(file, library), nil
}

func (c *checker) readFile(name string, library bool) (*source.File, error) {
	if library {
		return c.Files.LoadFS(c.Library, name)
	}
	return c.Files.Load(name)
}

func (c *checker) loadFolder(name string, entries []fs.DirEntry, library bool) (*module, error) {
	var files []*source.File
	var key strings.Builder // the files identify the folder, however its path is spelled
	for _, entry := range entries {
		if entry.IsDir() || path.Ext(entry.Name()) != ".sx" {
			continue
		}
		file, err := c.readFile(path.Join(name, entry.Name()), library)
		if err != nil {
			return nil, err
		}
		files = append(files, file)
		key.WriteString(strconv.Itoa(file.Index) + " ")
	}
	if len(files) == 0 {
		return nil, fmt.Errorf("the folder %s holds no .sx file", name)
	}
	folder := c.folders[key.String()]
	if folder == nil {
		folder = &module{library: library}
		c.folders[key.String()] = folder
		for _, file := range files {
			m := c.loadFile(file, library)
			m.folder = folder
			if !library {
				c.reportClashes(m, folder.imports)
			}
			folder.imports = append(folder.imports, flatImport{module: m})
		}
	}
	return folder, nil
}

// reportClashes reports the public names of m that an earlier file of its folder has too.
// Each file may import a module under the same name.
func (c *checker) reportClashes(m *module, earlier []flatImport) {
	for _, sym := range m.appendSymbols(nil, false) {
		_, isImport := sym.pending.value.(*syntax.Import)
		for _, other := range earlier {
			if first := other.module.names[sym.name]; first != nil && !first.private && !isImport {
				c.redeclared(sym.name, sym.span, first.span)
			}
		}
	}
}

func (c *checker) loadFile(file *source.File, library bool) *module {
	m := c.moduleOf[file]
	if m == nil {
		tree := syntax.Parse(file, c.Diagnostics)
		c.noteUnparsed(tree.Damaged)

		m = &module{file: file, library: library, names: make(map[string]*symbol, len(tree.Decls))}
		c.moduleOf[file] = m
		c.modules = append(c.modules, m)
		c.declareAll(m, tree.Decls)
	}
	return m
}

// declareAll enters top-level items in a module without looking into them.
func (c *checker) declareAll(m *module, items []syntax.Stmt) {
	for _, s := range c.conditions.Active(items) {
		switch s := s.(type) {
		case *syntax.Decl:
			sym := c.declareTop(m, s.Name, s.Private, declaration{constant: s.Const, typ: s.Type, value: s.Value})
			if _, isImport := s.Value.(*syntax.Import); isImport && !m.library {
				c.resolve(sym) // so that every file is parsed before any is checked
			}
		case *syntax.Unpack:
			c.declareUnpacked(m, s)
		case *syntax.Import:
			if imported := c.importModule(m, s); imported != nil {
				m.imports = append(m.imports, flatImport{imported, s.Private})
			} else {
				m.incomplete = true
			}
		case *syntax.Run:
			m.items = append(m.items, item{run: s})
		case *syntax.Insert:
			m.inserts = append(m.inserts, s)
		case *syntax.Error:
			c.report(s.Span(), "%s", s.Message.Value)
		case *syntax.Bad:
		default:
			c.report(s.Span(), "the top level holds only declarations and directives")
		}
	}
}

func (c *checker) declareTop(m *module, name *syntax.Ident, private bool, d declaration) *symbol {
	d.env = env{module: m}
	sym := &symbol{name: name.Name, span: name.Span(), private: private, library: m.library, pending: &d}
	if earlier := m.names[sym.name]; earlier != nil {
		c.redeclared(sym.name, sym.span, earlier.span)
	} else if sym.name != "_" {
		m.names[sym.name] = sym
	}
	m.items = append(m.items, item{symbol: sym})
	return sym
}

func (c *checker) declareUnpacked(m *module, s *syntax.Unpack) {
	d := declaration{constant: s.Const, value: s.Values[0]}
	if len(s.Values) != len(s.Names) {
		whole := d
		whole.env = env{module: m}
		d.unpack, d.whole = s, &symbol{name: c.Files.Text(s.Values[0].Span()), span: s.Span(), pending: &whole}
		m.items = append(m.items, item{symbol: d.whole})
	}
	for i, name := range s.Names {
		if d.part = i; d.whole == nil {
			d.value = s.Values[i]
		}
		c.declareTop(m, name, s.Private, d)
	}
}

// insertDeclarations expands the top-level #inserts of a module, in order.
func (c *checker) insertDeclarations(m *module) {
	for len(m.inserts) > 0 {
		insert, later := m.inserts[0], m.inserts[1:]
		m.inserts = nil
		items, ok := c.newBody(env{module: m}).inserted(insert)
		m.incomplete = m.incomplete || !ok
		c.declareAll(m, items)
		m.inserts = append(m.inserts, later...)
		for _, other := range slices.AppendSeq(slices.Clip(c.modules), maps.Values(c.folders)) {
			other.visible, other.exported = nil, nil
		}
	}
}

func (c *checker) inLibrary(at source.Pos) bool {
	m := c.moduleOf[c.Files.File(at)]
	return m != nil && m.library
}
