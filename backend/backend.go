// Package backend turns a module of IR into an object for a native target. It runs the steps that
// package mach lists on every function, in parallel, and carries data and imports over as they are.
package backend

import (
	"cmp"
	"fmt"
	"slices"

	"sx/backend/arm64"
	"sx/backend/mach"
	"sx/backend/x64"
	"sx/ir"
	"sx/ir/parallel"
	"sx/ir/target"
	"sx/link/object"
)

// Options say how to compile.
type Options struct {
	Optimise bool
	Debug    bool // keep every function in backtraces, with one prologue at its entry
	Lines    bool // relate all code and variables to the source; this changes no code
	Verify   bool // prove each allocation of registers

	// Locate finds a position in Files. It is needed with Lines, and for a module that has a
	// CallTable. It is called from several goroutines.
	Files  []object.File
	Locate func(ir.Pos) object.Position
}

// Compile compiles all that m.Entry reaches, and leaves m as it is. An error is a limit that the program exceeds.
// Needs: no Check, Switch, Copy, Fill or Alias.
func Compile(m *ir.Module, options Options) (*object.Object, error) {
	// Each ir.Sym is its own object.ID, and the constant pools of the functions follow.
	symbols := make([]object.Symbol, m.NumSymbols())
	var functions []ir.Sym
	for _, sym := range m.Reachable(m.Entry) {
		switch symbol := m.Symbol(sym); {
		case sym == m.ThisCall:
			symbols[sym] = object.Symbol{Name: symbol.Name, Kind: object.ThisCall}
		case sym == m.CallTable:
			symbols[sym] = object.Symbol{Name: symbol.Name, Kind: object.CallTable}
		case symbol.Kind == ir.Function:
			functions = append(functions, sym)
		case symbol.Kind == ir.Import:
			symbols[sym] = object.Symbol{Name: symbol.Name, Kind: object.Import, Library: symbol.Library}
		default:
			symbols[sym] = dataSymbol(symbol)
			if options.Lines && symbol.Type != nil {
				symbols[sym].Source = &object.Source{Declared: options.Locate(symbol.Pos), Type: symbol.Type}
			}
		}
	}
	firstPool, wantCalls := len(symbols), symbols[m.CallTable].Kind == object.CallTable
	out := &object.Object{Target: m.Target, Entry: object.ID(m.Entry), Files: options.Files}
	out.Symbols = append(symbols, make([]object.Symbol, len(functions))...)

	failures := make([]error, len(functions))
	workers := make([]*worker, parallel.Workers())
	parallel.For(len(functions), func(w, i int) {
		if workers[w] == nil {
			workers[w] = newWorker(m, options, out, wantCalls)
		}
		failures[i] = workers[w].compile(functions[i], object.ID(firstPool+i))
	})
	if err := cmp.Or(failures...); err != nil {
		return nil, err
	}
	return out, nil
}

func newMachine(t target.Target) mach.Machine {
	switch t.Arch {
	case target.X64:
		return x64.New(t)
	case target.ARM64:
		return arm64.New()
	}
	panic(fmt.Sprintf("backend: no machine for %v", t))
}

func dataSymbol(data *ir.Symbol) object.Symbol {
	symbol := object.Symbol{Name: data.Name, Kind: object.Data, Align: uint32(data.Align), Bytes: data.Bytes}
	if data.Kind == ir.Constant {
		symbol.Kind = object.ReadOnly
	} else if len(data.Relocs) == 0 && !slices.ContainsFunc(data.Bytes, func(b byte) bool { return b != 0 }) {
		symbol.Kind, symbol.Bytes, symbol.Zeros = object.Zeroed, nil, uint64(data.Size)
		return symbol
	}
	if int64(len(data.Bytes)) < data.Size {
		symbol.Bytes = make([]byte, data.Size)
		copy(symbol.Bytes, data.Bytes)
	}
	symbol.Relocs = make([]object.Reloc, len(data.Relocs))
	for i, reloc := range data.Relocs {
		symbol.Relocs[i] = object.Reloc{Offset: uint32(reloc.Offset), Kind: object.Abs64, Target: object.ID(reloc.Sym), Addend: reloc.Addend}
	}
	return symbol
}
