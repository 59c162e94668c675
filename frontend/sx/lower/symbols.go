package lower

import (
	"fmt"

	"sx/frontend/sx/typed"
	"sx/frontend/sx/types"
	"sx/ir"
	"sx/ir/parallel"
)

// key says what a symbol stands for, apart from any module. That lets a result of compile-time
// execution refer to functions and data of the final program. A *blob is a key too.
type key any

type (
	bodyKey       struct{ fn *typed.Func } // the function, called directly
	cEntryKey     struct{ fn *typed.Func } // the function, called by C's convention: its address
	callbackKey   struct{ fn *typed.Func } // the same, but strings arrive as C's bare pointers
	promotedKey   struct{ fn *typed.Func } // the function, called as a closure
	trampolineKey struct{ t *types.Type }  // a closure whose environment holds a function of type t
	equalKey      struct{ t *types.Type }  // compares two values of type t, given their addresses
	initialiseKey struct{ g *typed.Global }
	mainKey       struct{} // runs the initialisers, then main
	isFrozenKey   struct{} // tells whether a pointer is into a heap that became static data

	globalKey    struct{ g *typed.Global }
	constantKey  struct{ e typed.Expr }
	stringKey    string
	typeInfoKey  struct{ t *types.Type }
	fileNamesKey struct{}

	thisCallKey  struct{} // ir.Module.ThisCall
	callTableKey struct{} // ir.Module.CallTable
)

// symbol returns the one symbol for k.
func (l *Lowerer) symbol(k key) ir.Sym {
	l.mutex.Lock()
	s := l.symbols[k]
	l.mutex.Unlock()
	if s != 0 {
		return s
	}
	symbol := l.declare(k) // may need other symbols, so it runs unlocked
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if s = l.symbols[k]; s == 0 {
		s = l.Module.Declare(symbol)
		l.symbols[k], l.keys[s] = s, k
	}
	return s
}

func (l *Lowerer) keyOf(s ir.Sym) key {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	return l.keys[s]
}

// declare returns all that must be known of a symbol to refer to it.
func (l *Lowerer) declare(k key) *ir.Symbol {
	function := func(name string, sig *ir.Signature) *ir.Symbol { return &ir.Symbol{Name: name, Sig: sig} }
	data := func(kind ir.SymbolKind, name string, size, align int64) *ir.Symbol {
		return &ir.Symbol{Name: name, Kind: kind, Size: size, Align: int(align)}
	}
	switch k := k.(type) {
	case bodyKey:
		return l.declareFunc(k.fn)
	case cEntryKey:
		return function(k.fn.Name+".c", cSignature(k.fn.Type, false))
	case callbackKey:
		return function(k.fn.Name+".callback", cSignature(k.fn.Type, true))
	case promotedKey:
		return function(k.fn.Name+".closure", signature(k.fn.Type, true))
	case trampolineKey:
		return function("trampoline", signature(k.t, true))
	case equalKey:
		return function(k.t.String()+".equal", &ir.Signature{Params: []ir.Type{ir.Ptr, ir.Ptr}, Results: []ir.Type{ir.I32}})
	case initialiseKey:
		return function(k.g.Name+".initialise", &ir.Signature{})
	case testMainKey:
		return function("test_main", &ir.Signature{Results: []ir.Type{ir.I32}})
	case mainKey:
		return function("program_main", &ir.Signature{Results: []ir.Type{ir.I32}})
	case isFrozenKey:
		return function("is_frozen", &ir.Signature{Params: []ir.Type{ir.Ptr}, Results: []ir.Type{ir.I32}})
	case thisCallKey:
		return &ir.Symbol{Name: "this_call", Kind: ir.Import, Sig: &ir.Signature{Results: []ir.Type{ir.I64, ir.I64}}}
	case callTableKey:
		return &ir.Symbol{Name: "call_table", Kind: ir.Import, Sig: new(ir.Signature)}

	case globalKey:
		symbol := data(ir.Variable, k.g.Name, k.g.Type.Size(), k.g.Type.Align())
		symbol.Pos = ir.Pos(k.g.At)
		return symbol
	case constantKey:
		return data(ir.Constant, "constant", k.e.Type().Size(), k.e.Type().Align())
	case stringKey:
		return data(ir.Constant, "string", int64(len(k))+1, 1)
	case typeInfoKey:
		return data(ir.Constant, k.t.String()+".type", l.typeInfoSize(k.t), 8)
	case fileNamesKey:
		return data(ir.Constant, "source_files", int64(len(l.fileNames())), 1)
	case *blob:
		return data(ir.Variable, "frozen", int64(len(k.bytes)), heapAlign)
	}
	panic(fmt.Sprintf("lower: unknown key %T", k))
}

func (l *Lowerer) declareFunc(fn *typed.Func) *ir.Symbol {
	symbol := &ir.Symbol{
		Name: fn.Name, Pos: ir.Pos(fn.At), Inline: fn.Inline, Cold: fn.Cold,
		NoReturn: fn.Type.Result == types.NoReturn,
	}
	if fn.Foreign != nil {
		symbol.Kind, symbol.Name, symbol.Library = ir.Import, fn.Foreign.Symbol, fn.Foreign.Library
		symbol.Sig = cSignature(fn.Type, false)
		return symbol
	}
	if l.nativeFor(fn) != nil {
		symbol.Kind = ir.Import
	}
	symbol.Sig = signature(fn.Type, fn.IsClosure)
	return symbol
}

// prepare has the checker complete what define will read. It is false if that has errors.
func (l *Lowerer) prepare(s ir.Sym) bool {
	switch k := l.keyOf(s).(type) {
	case bodyKey:
		if l.Module.Symbol(s).Kind == ir.Import || k.fn.Intrinsic != "" {
			return true
		}
		ok := l.source.CheckBody(k.fn)
		if k.fn.Revision > 0 { // every evaluation looks through these
			l.revisions[k.fn] = k.fn.Revision
		}
		return ok
	case globalKey:
		return l.source.CheckGlobal(k.g)
	}
	return true
}

// define fills in a prepared symbol. One with no key belongs to another front end.
func (l *Lowerer) define(s ir.Sym, f *function) {
	k, symbol := l.keyOf(s), l.Module.Symbol(s)
	defer parallel.Blame(symbol)
	switch {
	case k == nil || symbol.Kind == ir.Import:
	case symbol.IsData():
		if global, ok := k.(globalKey); ok {
			symbol.Type = l.datatype(global.g.Type)
		}
		l.defineData(symbol, k)
	default:
		f.define(s, k)
	}
}

func (f *function) define(s ir.Sym, k key) {
	params := f.start(s)
	switch k := k.(type) {
	case bodyKey:
		f.body(k.fn, params)
	case cEntryKey:
		f.cEntry(k.fn, params, false)
	case callbackKey:
		f.cEntry(k.fn, params, true)
	case promotedKey:
		f.promoted(k.fn, params)
	case trampolineKey:
		f.trampoline(k.t, params)
	case equalKey:
		f.equalBody(k.t, at(params[0]), at(params[1]))
	case initialiseKey:
		f.initialise(k.g)
	case testMainKey:
		f.testMain(k.choose)
	case mainKey:
		f.programMain()
	case isFrozenKey:
		f.isFrozen(params[0])
	}
	f.Finish()
}

// coreName is a function of the library's core that lowering calls.
type coreName uint8

const (
	coreStart coreName = iota
	coreFailIndex
	coreFailSlice
	coreFailUnwrap
	coreFailDivision
	coreMalloc
	coreStringsEqual
	coreMoveMemory
	coreSetMemory
	coreEndSpeculation
	coreCount
)

var coreNames = [coreCount]string{
	"start", "fail_index", "fail_slice", "fail_unwrap", "fail_division",
	"malloc", "strings_equal", "move_memory", "set_memory", "end_speculation",
}

func (l *Lowerer) coreFunc(name coreName) *typed.Func {
	if l.coreFuncs[name] == nil {
		l.coreFuncs[name] = l.source.CoreFunc(coreNames[name])
	}
	return l.coreFuncs[name]
}

func (l *Lowerer) core(name coreName) ir.Sym { return l.Function(l.coreFunc(name)) }
