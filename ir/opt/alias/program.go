// Package alias answers whether two instructions may touch the same memory. Pointers can be cast
// freely, so types say nothing. It reasons from where an address comes from (a slot, a symbol, an
// argument), whether that address was ever let out, offsets, and summaries of what callees do.
package alias

import "sx/ir"

// Program holds what is known across functions.
type Program struct {
	module    *ir.Module
	symbols   []symbolFacts
	variables int // how many have been given a bit

	exposedVariables uint64 // the bits of those that are exposed
}

type symbolFacts struct {
	exposed bool   // of data: its address is put to some use besides loading and storing
	written bool   // of data: it is stored to by name
	bit     uint64 // of a variable: stands for it, and for some others, in effects

	summarised bool
	effects    effects
}

// effects is what a call may do before it returns.
type effects struct {
	writes    paramSet // it stores through these parameters
	captures  paramSet // these may be stored or returned
	variables uint64   // it stores to these by name
	foreign   bool     // it stores through pointers found in memory
}

// paramSet has a bit for each parameter; the last bit stands for all the rest.
type paramSet uint32

func paramBit(index int) paramSet { return 1 << min(index, 31) }

var anything = effects{^paramSet(0), ^paramSet(0), ^uint64(0), true}

// NewProgram returns a Program that must be surveyed before it is used.
func NewProgram(m *ir.Module) *Program {
	return &Program{module: m, symbols: make([]symbolFacts, m.NumSymbols())}
}

// Survey finds how data is used. Live lists all symbols that matter, in a repeatable order.
func (p *Program) Survey(live []ir.Sym) {
	for _, sym := range live {
		facts := &p.symbols[sym]
		facts.exposed, facts.written = false, false
		if facts.bit == 0 && p.module.Symbol(sym).Kind == ir.Variable {
			facts.bit = 1 << (p.variables % 64)
			p.variables++
		}
	}
	a := Analysis{Program: p}
	for _, sym := range live {
		symbol := p.module.Symbol(sym)
		for _, reloc := range symbol.Relocs {
			p.symbols[reloc.Sym].exposed = true
		}
		if symbol.Func != nil {
			a.open(symbol.Func)
			a.eachUse(a.surveyUse)
		}
	}
	p.exposedVariables = 0
	for _, sym := range live {
		if facts := &p.symbols[sym]; facts.exposed {
			p.exposedVariables |= facts.bit
		}
	}
}

func (a *Analysis) surveyUse(origin ir.Value, how use) {
	if in := &a.f.Insts[origin]; in.Op == ir.Addr {
		facts := &a.symbols[ir.Sym(in.Aux)]
		facts.written = facts.written || how&stored != 0
		facts.exposed = facts.exposed || how&^stored != 0
	}
}

// IsReadOnly reports whether sym is data that always holds its initial bytes.
func (p *Program) IsReadOnly(sym ir.Sym) bool {
	kind, facts := p.module.Symbol(sym).Kind, &p.symbols[sym]
	return kind == ir.Constant || kind == ir.Variable && !facts.exposed && !facts.written
}

var nothing effects

// effectsOf returns the effects of a Call or Check.
func (a *Analysis) effectsOf(call ir.Value) *effects {
	if a.f.Op(call) == ir.Check {
		return &nothing
	}
	callee := a.f.Callee(call)
	if callee == 0 {
		return &anything
	}
	switch symbol, facts := a.module.Symbol(callee), &a.symbols[callee]; {
	case symbol.NoReturn:
		return &nothing
	case facts.summarised && symbol.Sig.Equal(a.f.Sigs[a.f.Insts[call].Aux]):
		return &facts.effects
	}
	return &anything
}

// Summarise records the effects of f for its callers, none of which may be analysed meanwhile.
func (a *Analysis) Summarise(f *ir.Func) {
	facts := &a.symbols[f.Sym]
	facts.summarised = true
	// The effects grow from nothing until they account for those of f's calls to itself.
	for {
		before := facts.effects
		a.Compute(f)
		a.eachUse(func(origin ir.Value, how use) { a.addUse(&facts.effects, origin, how) })
		if recursive := a.addCalls(&facts.effects); !recursive || facts.effects == before {
			return
		}
	}
}

func (a *Analysis) addUse(e *effects, origin ir.Value, how use) {
	in, kind := &a.f.Insts[origin], a.kindOf(origin)
	if kind == argument {
		bit := paramBit(a.paramIndex(origin))
		if how&stored != 0 {
			e.writes |= bit
		}
		if how&(captured|joined) != 0 {
			e.captures |= bit
		}
		return
	}
	switch {
	case how&stored == 0 || in.Op == ir.Slot:
	case in.Op == ir.Addr:
		e.variables |= a.symbols[ir.Sym(in.Aux)].bit
	case kind == mixed:
		e.variables |= a.joinedVariables
		fallthrough
	default:
		e.foreign = true
	}
}

func (a *Analysis) addCalls(e *effects) (recursive bool) {
	for b := range a.f.Blocks {
		for _, v := range a.f.Blocks[b].Insts {
			switch a.f.Op(v) {
			case ir.Call:
				callee := a.effectsOf(v)
				e.variables |= callee.variables
				e.foreign = e.foreign || callee.foreign
				recursive = recursive || callee == e
			case ir.Syscall:
				e.foreign = true
			}
		}
	}
	return recursive
}
