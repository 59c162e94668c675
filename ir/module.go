// Package ir is the SSA form that all front ends build and all later stages read: its storage and
// builder. It knows no source language, and of the target only the size of a pointer. Its control
// flow is always reducible. The text form is in ir/text, the verifier in ir/verify, analyses in
// ir/cfg, passes in ir/opt, and the meaning of it all in ir/interp.
package ir

import (
	"slices"
	"sync"
	"sync/atomic"

	"sx/ir/datatype"
	"sx/ir/target"
)

// Pos is a source position, numbered by the front end; 0 is none.
type Pos uint32

// Sym is an index into a module's symbols; 0 is none. Functions are lowered in parallel, so the
// numbers may differ between runs: nothing that reaches the output may depend on their order.
type Sym uint32

// Module is a whole program. Declare and Symbol are safe for concurrent use.
type Module struct {
	Target target.Target

	// Entry is where the process starts. On Linux its parameters are the initial stack pointer
	// and the loader's exit function; elsewhere it is called like a C function.
	Entry Sym

	// Copy(dst, src Ptr, size I64) and Fill(dst Ptr, byte I32, size I64) are the functions that
	// large Copy and Fill instructions become on native targets.
	Copy, Fill Sym

	// ThisCall and CallTable are imports, or 0, that the linker supplies for backtraces on native
	// targets: see their kinds in package object. In the interpreter ThisCall gives two zeros.
	ThisCall, CallTable Sym

	declaring sync.Mutex
	symbols   atomic.Pointer[[]*Symbol]
}

// NewModule returns an empty module.
func NewModule(t target.Target) *Module {
	m := &Module{Target: t}
	m.symbols.Store(&[]*Symbol{nil})
	return m
}

// Declare adds a symbol, whose body or data may be filled in later.
func (m *Module) Declare(s *Symbol) Sym {
	m.declaring.Lock()
	defer m.declaring.Unlock()
	symbols := append(*m.symbols.Load(), s)
	m.symbols.Store(&symbols)
	return Sym(len(symbols) - 1)
}

// Symbol returns the symbol numbered s.
func (m *Module) Symbol(s Sym) *Symbol { return (*m.symbols.Load())[s] }

// NumSymbols is one more than the highest Sym: the length of a side table.
func (m *Module) NumSymbols() int { return len(*m.symbols.Load()) }

// Reachable lists the roots and all that they refer to, in an order that the program alone decides.
func (m *Module) Reachable(roots ...Sym) []Sym {
	seen := make([]bool, m.NumSymbols())
	var order []Sym
	visit := func(s Sym) {
		if s != 0 && !seen[s] {
			seen[s] = true
			order = append(order, s)
		}
	}
	for _, root := range roots {
		visit(root)
	}
	var references []Sym
	for i := 0; i < len(order); i++ {
		references = m.Symbol(order[i]).AppendReferences(references[:0])
		for _, s := range references {
			visit(s)
		}
	}
	return order
}

// SymbolKind says what a symbol names.
type SymbolKind uint8

const (
	Function SymbolKind = iota
	Import              // a function of a shared library or of the wasm host
	Variable            // data that the program may write
	Constant            // data that never changes, so loads from it can be folded
)

// Symbol is a function or a piece of data.
type Symbol struct {
	Name string // need not be unique; of an import, the name in its library
	Kind SymbolKind
	Pos  Pos

	Sig      *Signature // of a function or import
	Func     *Func      // of a function
	Library  string     // of an import, as the program named it
	Inline   bool       // the source asks for inlining
	Cold     bool       // rarely called, and never inlined
	NoReturn bool

	Size   int64 // of data; what lies past Bytes is zero
	Align  int
	Bytes  []byte
	Relocs []Reloc // by ascending offset

	// What a debugger is told, if the front end has anything to tell.
	Type   *datatype.Type // of data, or of a function's result where C would return it
	Locals []Local        // of a function
}

// IsData reports whether s is a variable or a constant.
func (s *Symbol) IsData() bool { return s.Kind >= Variable }

// AppendReferences appends a symbol for each use of one by the data or the code of s.
func (s *Symbol) AppendReferences(to []Sym) []Sym {
	for _, reloc := range s.Relocs {
		to = append(to, reloc.Sym)
	}
	if s.Func != nil {
		s.Func.EachReference(func(used Sym) { to = append(to, used) })
	}
	return to
}

// Reloc says that the pointer at Offset in some data holds the address of Sym plus Addend.
type Reloc struct {
	Offset int64
	Sym    Sym
	Addend int64
}

// MaxResults is the most values that a function returns; larger results go through memory.
const MaxResults = 4

// Signature is the type of a function. There is one calling convention on each target: C's,
// extended to several results and to vectors. A signature with at most one result and no vector
// is therefore callable from C as it stands, and C describes what the types alone cannot.
type Signature struct {
	Params  []Type
	Results []Type
	C       *CDetails // nil unless C code may be on the other side
}

// CDetails refines a signature for the C calling convention. It changes no meaning within the IR,
// where a record is simply passed by pointer: only native backends read it.
type CDetails struct {
	Params []CParam // one for each of Signature.Params
	// Result, if not nil, is the record that C returns by value. The first parameter is then a
	// Ptr to where it goes, and the signature has no results.
	Result *Record
	// Fixed is the number of parameters before C's "..."; it counts only if Variadic.
	Variadic bool
	Fixed    int
}

// CParam describes one parameter to C.
type CParam struct {
	// Size is 1 or 2 for a narrow integer, else 0. We always pass one extended to 32 bits, and
	// front ends extend what comes from C themselves.
	Size int
	// Record, if not nil, is passed by value. The parameter is a Ptr to a copy that the callee
	// may change and that lasts until it returns.
	Record *Record
}

// Record is a C struct or union, flattened to its scalars. Those of a union overlap.
type Record struct {
	Size, Align int
	Fields      []Field // may be left empty above MaxRecordInRegisters bytes
}

// MaxRecordInRegisters is the size above which no convention looks at a record's fields.
const MaxRecordInRegisters = 64

// Field is one scalar or vector of a record; a narrow integer has type I32.
type Field struct {
	Offset, Size int
	Type         Type
}

// A LimitError says that the function or data declared at Pos is too large for its target.
type LimitError struct {
	Pos     Pos
	Message string
}

func (e *LimitError) Error() string { return e.Message }

// Equal reports whether two signatures have the same types, whatever their C details.
func (s *Signature) Equal(other *Signature) bool {
	return s == other || slices.Equal(s.Params, other.Params) && slices.Equal(s.Results, other.Results)
}
