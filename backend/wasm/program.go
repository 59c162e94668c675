package wasm

import (
	"encoding/binary"

	"sx/ir"
	"sx/link/wasm"
)

// program holds the index or address of all that code can name. These are settled first, in the
// order of Module.Reachable, so that functions can be encoded in any order and need no patching.
type program struct {
	module *ir.Module
	out    *wasm.Module
	funcs  []*ir.Func // parallel to out.Funcs

	index     []uint32 // by symbol: of a function or import
	addresses []uint32 // by symbol: in memory, or in the table if a function's address is taken
	types     map[*ir.Signature]uint32
}

func newProgram(m *ir.Module) (*program, error) {
	p := &program{
		module:    m,
		out:       new(wasm.Module),
		index:     make([]uint32, m.NumSymbols()),
		addresses: make([]uint32, m.NumSymbols()),
		types:     map[*ir.Signature]uint32{},
	}
	var functions, filled, zeroed []ir.Sym
	for _, sym := range m.Reachable(m.Entry) {
		switch s := m.Symbol(sym); {
		case s.Kind == ir.Import:
			p.index[sym] = p.out.Import(s.Library, s.Name, p.declareType(s.Sig))
		case s.Kind == ir.Function:
			functions = append(functions, sym)
		case len(s.Bytes) > 0 || len(s.Relocs) > 0:
			filled = append(filled, sym)
		default:
			zeroed = append(zeroed, sym)
		}
	}
	for i, sym := range functions {
		s := m.Symbol(sym)
		if s.Func == nil {
			panic("wasm: function " + s.Name + " has no body")
		}
		p.index[sym] = p.out.FuncIndex(i)
		p.funcs = append(p.funcs, s.Func)
		p.out.Funcs = append(p.out.Funcs, wasm.Func{Name: s.Name, Type: p.declareType(s.Sig)})
	}
	p.out.Start = p.index[m.Entry]

	// Data with contents lies together, where it needs few segments.
	for _, sym := range append(filled, zeroed...) {
		var err error
		s := m.Symbol(sym)
		if p.addresses[sym], err = p.out.Reserve(max(s.Size, 1), s.Align); err != nil {
			return nil, err
		}
	}
	for _, sym := range filled {
		p.initialise(sym)
	}
	for _, f := range p.funcs {
		p.declareIndirect(f)
	}
	return p, nil
}

func (p *program) initialise(sym ir.Sym) {
	s := p.module.Symbol(sym)
	bytes := s.Bytes
	if len(s.Relocs) > 0 {
		bytes = make([]byte, max(int64(len(s.Bytes)), s.Relocs[len(s.Relocs)-1].Offset+pointerSize))
		copy(bytes, s.Bytes)
	}
	for _, reloc := range s.Relocs {
		p.declareAddress(reloc.Sym)
		binary.LittleEndian.PutUint32(bytes[reloc.Offset:], p.addresses[reloc.Sym]+uint32(reloc.Addend))
	}
	p.out.Initialise(p.addresses[sym], bytes)
}

// declareIndirect declares the addresses that f takes and the types of its indirect calls.
func (p *program) declareIndirect(f *ir.Func) {
	declare := func(args []ir.Value) {
		for _, arg := range args {
			if in := &f.Insts[arg]; in.Op == ir.Addr {
				sym, _ := in.Symbol()
				p.declareAddress(sym)
			}
		}
	}
	for b := range f.Blocks {
		for _, v := range f.Blocks[b].Insts {
			switch args := f.Args(v); {
			case f.Op(v) != ir.Call:
				declare(args)
			case p.directCallee(f, v) != 0:
				declare(args[1:])
			default:
				declare(args)
				p.declareType(f.Sigs[f.Insts[v].Aux])
			}
		}
		for _, edge := range f.Blocks[b].Succs {
			declare(edge.Args)
		}
	}
}

// declareAddress puts a function in the table. Data has its address already, and it is never 0.
func (p *program) declareAddress(sym ir.Sym) {
	if p.addresses[sym] == 0 {
		p.addresses[sym] = p.out.FuncAddress(p.index[sym])
	}
}

func (p *program) declareType(sig *ir.Signature) uint32 {
	index, known := p.types[sig]
	if !known {
		index = p.out.Type(valueTypes(sig.Params), valueTypes(sig.Results))
		p.types[sig] = index
	}
	return index
}

// directCallee returns the function that a call can name, or 0. A call of a function that was cast
// to another signature goes through the table: there it may trap, but the module is valid.
func (p *program) directCallee(f *ir.Func, call ir.Value) ir.Sym {
	sym := f.Callee(call)
	if sym == 0 {
		return 0
	}
	if s := p.module.Symbol(sym); s.IsData() || !s.Sig.Equal(f.Sigs[f.Insts[call].Aux]) {
		return 0
	}
	return sym
}

const pointerSize = 4

func valueType(t ir.Type) wasm.ValueType {
	switch t {
	case ir.I32, ir.Ptr:
		return wasm.I32
	case ir.I64:
		return wasm.I64
	case ir.F32:
		return wasm.F32
	case ir.F64:
		return wasm.F64
	}
	return wasm.V128
}

func valueTypes(types []ir.Type) []wasm.ValueType {
	converted := make([]wasm.ValueType, len(types))
	for i, t := range types {
		converted[i] = valueType(t)
	}
	return converted
}
