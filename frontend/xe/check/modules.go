// Package check loads an XE program's modules and binds every name in their trees. These are all
// the errors that XE has beyond syntax: a wrong type is found only when the program runs.
package check

import (
	"errors"
	"io/fs"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"sx/frontend/diag"
	"sx/frontend/source"
	"sx/frontend/xe/syntax"
)

type loader struct {
	files       *source.Set
	diagnostics *diag.List
	modules     map[*source.File]*module
	loading     []*source.File // the chain of imports that leads to the present module
	scripts     []*syntax.Function
}

type module struct {
	tree    *syntax.File
	exports map[string]*syntax.Function
	visible map[string]*syntax.Function // its own functions and those that it imports
	partial bool                        // an import failed, so an unknown function may not be a mistake
}

// Program checks the program that starts in entry. It returns each module's top-level statements,
// in the order in which they run.
func Program(files *source.Set, diagnostics *diag.List, entry *source.File) []*syntax.Function {
	l := loader{files: files, diagnostics: diagnostics, modules: map[*source.File]*module{}}
	l.load(entry)
	return l.scripts
}

func (l *loader) load(file *source.File) *module {
	if m := l.modules[file]; m != nil {
		return m
	}
	m := &module{tree: syntax.Parse(file, l.diagnostics), exports: map[string]*syntax.Function{}}
	l.modules[file] = m
	for _, f := range m.tree.Functions {
		l.define(m, f)
	}
	m.visible = maps.Clone(m.exports)

	l.loading = append(l.loading, file)
	for _, imp := range m.tree.Imports {
		if from := l.find(file, imp.Module); from != nil {
			l.bringIn(m, from, imp)
		} else {
			m.partial = true
		}
	}
	l.loading = l.loading[:len(l.loading)-1]

	resolve(m, l.diagnostics)
	l.scripts = append(l.scripts, m.tree.Script)
	return m
}

func (l *loader) define(m *module, f *syntax.Function) {
	name := f.Name
	if _, isBuiltin := builtins[name.Text]; isBuiltin {
		l.diagnostics.Errorf(name.Span, "cannot redefine built-in function '%s'", name.Text).Hint("give yours another name")
	} else if first := m.exports[name.Text]; first != nil {
		l.alreadyDefined(name.Span, first)
	} else if name.Text != "" {
		m.exports[name.Text] = f
	}
}

func (l *loader) alreadyDefined(at source.Span, first *syntax.Function) *diag.Diagnostic {
	return l.diagnostics.Errorf(at, "function '%s' is already defined", first.Name.Text).
		Note(first.Name.Span, "the other '%s' is here", first.Name.Text)
}

// find loads the module that importer names, or says why it cannot and returns nil.
func (l *loader) find(importer *source.File, name syntax.Name) *module {
	if name.Text == "" {
		return nil
	}
	stem := filepath.Join(filepath.Dir(importer.Name), strings.ReplaceAll(name.Text, ".", "/"))
	single, index := stem+".xe", filepath.Join(stem, "index.xe")
	file, err := l.files.Load(single)
	if errors.Is(err, fs.ErrNotExist) {
		file, err = l.files.Load(index)
	}
	if err != nil {
		d := l.diagnostics.Errorf(name.Span, "module '%s' could not be found", name.Text)
		if errors.Is(err, fs.ErrNotExist) {
			d.Hint("it would be %s or %s", filepath.ToSlash(single), filepath.ToSlash(index))
		} else {
			d.Hint("%v", err)
		}
		return nil
	}
	if start := slices.Index(l.loading, file); start >= 0 {
		var cycle []string
		for _, link := range l.loading[start:] {
			cycle = append(cycle, link.Name)
		}
		l.diagnostics.Errorf(name.Span, "circular import detected: %s -> %s", strings.Join(cycle, " -> "), file.Name).
			Hint("move what they share into a module of its own")
		return nil
	}
	return l.load(file)
}

func (l *loader) bringIn(m, from *module, imp *syntax.Import) {
	exported := slices.Sorted(maps.Keys(from.exports))
	names := imp.Names
	if names == nil {
		for _, name := range exported {
			names = append(names, syntax.Name{Text: name, Span: imp.Module.Span})
		}
	}
	for _, name := range names {
		f, other := from.exports[name.Text], m.visible[name.Text]
		switch {
		case f == nil:
			m.partial = true
			d := l.diagnostics.Errorf(name.Span, "module '%s' does not export '%s'", imp.Module.Text, name.Text)
			if from.visible[name.Text] != nil {
				d.Hint("it only imports '%s'; import that from the module that defines it", name.Text)
			} else {
				d.Suggest(name.Text, exported)
			}
		case other != nil && other != f:
			l.alreadyDefined(name.Span, other).Hint("rename one, or list what you need with `from %s import …`", imp.Module.Text)
		default:
			m.visible[name.Text] = f
		}
	}
}
