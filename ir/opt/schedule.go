package opt

import "sx/ir"

// schedule orders the work on a program so that callees come before their callers.
//
// A component is a set of functions that can all reach one another, and one worker takes it in a
// fixed order. A level holds components that refer only to earlier levels. So what is known of
// any function that a pass can come across does not depend on timing.
type schedule struct {
	levels     [][]component
	live       []ir.Sym // functions and data
	references []int    // by symbol; being a root counts as one
}

type component []ir.Sym

// visit is a symbol's part in Tarjan's search for components.
type visit struct {
	index, low int // from 1, in the order of discovery
	level      int // above every level it refers to
	done       bool
}

// search is a symbol whose references are being followed; those left are pending[from:].
type search struct {
	sym  ir.Sym
	from int
}

func newSchedule(m *ir.Module) *schedule {
	s := &schedule{references: make([]int, m.NumSymbols())}
	visits := make([]visit, m.NumSymbols())
	var path []search
	var pending, open []ir.Sym
	refer := func(to ir.Sym) {
		s.references[to]++
		pending = append(pending, to)
	}
	discover := func(sym ir.Sym) {
		s.live, open, path = append(s.live, sym), append(open, sym), append(path, search{sym, len(pending)})
		visits[sym].index, visits[sym].low = len(s.live), len(s.live)
		symbol := m.Symbol(sym)
		for _, reloc := range symbol.Relocs {
			refer(reloc.Sym)
		}
		if symbol.Func != nil {
			symbol.Func.EachReference(refer)
		}
	}

	for _, root := range roots(m) {
		if s.references[root]++; root != 0 && visits[root].index == 0 {
			discover(root)
		}
		for len(path) > 0 {
			top := path[len(path)-1]
			from := &visits[top.sym]
			if len(pending) == top.from {
				if path = path[:len(path)-1]; from.low == from.index {
					open = s.close(m, visits, open, top.sym)
				}
				continue
			}
			// A reference stays pending while its target is searched, and is then looked at again.
			switch to := &visits[pending[len(pending)-1]]; {
			case to.index == 0:
				discover(pending[len(pending)-1])
				continue
			case to.done:
				from.level = max(from.level, to.level)
			default:
				from.low, from.level = min(from.low, to.low), max(from.level, to.level)
			}
			pending = pending[:len(pending)-1]
		}
	}
	return s
}

// close takes the component of root off the top of open, and returns the rest.
func (s *schedule) close(m *ir.Module, visits []visit, open []ir.Sym, root ir.Sym) []ir.Sym {
	var functions component
	start := len(open)
	for start == len(open) || open[start] != root {
		if start--; m.Symbol(open[start]).Func != nil {
			functions = append(functions, open[start])
		}
	}
	level := visits[root].level
	if len(functions) > 0 {
		if level == len(s.levels) {
			s.levels = append(s.levels, nil)
		}
		s.levels[level] = append(s.levels[level], functions)
		level++
	}
	for _, sym := range open[start:] {
		visits[sym].level, visits[sym].done = level, true
	}
	return open[:start]
}
