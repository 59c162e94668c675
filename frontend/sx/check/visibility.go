package check

import (
	"maps"
	"slices"
	"strconv"

	"sx/frontend/sx/types"
)

// peers lists the files whose private names and imports m sees: itself and the rest of its folder.
func (m *module) peers() []flatImport {
	if m.folder != nil {
		return m.folder.imports
	}
	return []flatImport{{module: m}}
}

// visibleIn finds a name at the top level of a file: its own, its folder's, an imported one,
// the prelude's, or a predeclared one, in that order. It is nil if there is none.
func (c *checker) visibleIn(m *module, name string) *symbol {
	if sym := m.names[name]; sym != nil {
		return sym
	}
	sym, known := m.visible[name]
	if known {
		return sym
	}
	s := search{name: name, skip: []*module{c.prelude}}
	for _, peer := range m.peers() {
		s.offer(peer.module.names[name])
	}
	if s.found == nil {
		for _, peer := range m.peers() {
			for _, imported := range peer.module.imports {
				s.visit(imported.module)
			}
		}
	}
	if sym = s.found; sym == nil {
		sym = c.exportedBy(c.prelude, name)
	}
	if sym == nil {
		sym = c.predeclared(name)
	}
	remember(&m.visible, name, sym)
	return sym
}

// exportedBy finds a name as an importer of m sees it.
func (c *checker) exportedBy(m *module, name string) *symbol {
	sym, known := m.exported[name]
	if !known {
		s := search{name: name}
		s.visit(m)
		sym = s.found
		remember(&m.exported, name, sym)
	}
	return sym
}

func remember(known *map[string]*symbol, name string, sym *symbol) {
	if *known == nil {
		*known = map[string]*symbol{}
	}
	(*known)[name] = sym
}

// A search follows flat imports. A module that has the name hides what it imports itself.
type search struct {
	name  string
	skip  []*module
	found *symbol
}

func (s *search) visit(m *module) {
	if slices.Contains(s.skip, m) {
		return
	}
	s.skip = append(s.skip, m)
	if sym := m.names[s.name]; sym != nil && !sym.private {
		s.offer(sym)
		return
	}
	for _, imported := range m.imports {
		if !imported.private {
			s.visit(imported.module)
		}
	}
}

// offer adds a candidate. The user's shadows the library's; any other two are ambiguous.
func (s *search) offer(sym *symbol) {
	switch {
	case sym == nil || sym == s.found:
	case s.found == nil || s.found.library && !sym.library:
		s.found = sym
	case s.found.library == sym.library && s.found.rival == nil && !sameImport(s.found, sym):
		ambiguous := *s.found
		ambiguous.rival = sym
		s.found = &ambiguous
	}
}

// sameImport reports whether two declarations are namespaces for one module.
func sameImport(a, b *symbol) bool {
	x, xIsImport := a.value.(*namespace)
	y, yIsImport := b.value.(*namespace)
	return xIsImport && yIsImport && x.module == y.module
}

// reachable lists m and the modules whose names it passes on; from the inside, also those it keeps.
func (m *module) reachable(inside bool) []*module {
	s := search{}
	if !inside {
		s.visit(m)
		return s.skip
	}
	for _, peer := range m.peers() {
		s.visit(peer.module)
		for _, imported := range peer.module.imports {
			s.visit(imported.module)
		}
	}
	return s.skip
}

// typeAliases are the predeclared names of types other than sN and uN.
var typeAliases = map[string]*types.Type{
	"void": types.Void, "noreturn": types.NoReturn, "bool": types.Bool, "Type": types.Meta,
	"f32": types.F32, "f64": types.F64, "int": types.S64, "float": types.F32,
	"i8": types.S8, "i16": types.S16, "i32": types.S32, "i64": types.S64,
}

// predeclared is the symbol of a built-in type's name, or nil.
func (c *checker) predeclared(name string) *symbol {
	t := typeAliases[name]
	switch {
	case name == "string":
		t = c.types.String
	case name == "Any" || name == "any":
		t = c.types.Any
	case len(name) > 1 && (name[0] == 's' || name[0] == 'u') && name[1] != '0':
		if bits, err := strconv.Atoi(name[1:]); err == nil && bits <= types.MaxBits {
			t = types.Int(bits, name[0] == 's')
		}
	}
	if t == nil {
		return nil
	}
	return &symbol{name: name, value: typeValue(t), library: true}
}

// topLevelSymbols lists what the top level of m can name, nearest first.
func (c *checker) topLevelSymbols(m *module) []*symbol {
	var list []*symbol
	for _, other := range m.reachable(true) {
		list = other.appendSymbols(list, other == m || m.folder != nil && other.folder == m.folder)
	}
	list = append(list, exportedSymbols(c.prelude)...)
	common := []string{"string", "Any", "s8", "s16", "s32", "s64", "u8", "u16", "u32", "u64"}
	for _, name := range slices.AppendSeq(common, maps.Keys(typeAliases)) {
		list = append(list, c.predeclared(name))
	}
	return list
}

func exportedSymbols(m *module) (list []*symbol) {
	for _, other := range m.reachable(false) {
		list = other.appendSymbols(list, false)
	}
	return list
}

func (m *module) appendSymbols(list []*symbol, withPrivate bool) []*symbol {
	for _, item := range m.items {
		if item.symbol != nil && m.names[item.symbol.name] == item.symbol && (withPrivate || !item.symbol.private) {
			list = append(list, item.symbol)
		}
	}
	return list
}
