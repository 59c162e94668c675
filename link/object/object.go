// Package object is what a native backend hands to the linker: pieces of code and data that
// refer to one another by relocations. It has no addresses and no file format; package link
// chooses those, and keeps only what the entry reaches.
package object

import "sx/ir/target"

// Object is a whole program. The linker only reads it.
type Object struct {
	Target target.Target

	// Entry is an ordinary function in the target's C convention. It is called as
	//
	//	Linux    start(stack, loaderExit)   stack points at argc; loaderExit is for __libc_start_main
	//	macOS    start(argc, argv, envp)    its result is the exit status
	//	Windows  start()
	//
	// and returns only on macOS. On Linux the linker writes the instructions that make this call.
	Entry ID

	// Symbols is indexed by ID. Its order has no effect on the output, so goroutines may
	// number symbols as they meet them and fill distinct elements at the same time.
	Symbols []Symbol

	Files  []File // those that a Position indexes
	Folder string // where the build ran; only debuggers are told
}

// ID is an index into Object.Symbols.
type ID uint32

// Add appends a symbol and returns its ID.
func (o *Object) Add(s Symbol) ID {
	o.Symbols = append(o.Symbols, s)
	return ID(len(o.Symbols) - 1)
}

// Kind says what a symbol holds.
type Kind uint8

const (
	Undefined Kind = iota // an unused ID; nothing reachable may refer to it
	Code                  // a function
	ReadOnly              // constant data, which may hold addresses
	Data                  // writable data
	Zeroed                // writable data that starts as zeros and takes no room in the file
	Import                // a function of a shared library

	// The linker supplies the contents of these two, with which a program finds its own callers.
	ThisCall  // a function whose two results are its return address and its caller's stack pointer
	CallTable // read-only data that lists every Source.Calls
)

// Symbol is a function, a piece of data or an import. It is kept or dropped as a whole.
type Symbol struct {
	// Name is an import's name as C spells it, with no leading underscore on macOS. For other
	// kinds it serves debuggers and error messages, and may be empty or repeated.
	Name string
	Kind Kind

	// Align is a power of two up to MaxAlign; 0 means 1. arm64 code is aligned to at least 4.
	Align uint32

	Bytes  []byte  // Code, ReadOnly and Data
	Relocs []Reloc // Code, ReadOnly and Data
	Zeros  uint64  // Zeroed: the size in bytes

	// Library is, for an Import, the text given to #library: "c", "sqlite3", "libz.so.1".
	Library string

	Prologue  []Step // Code: empty if the function leaves the stack and saved registers alone
	Epilogues []Step // Code, for debuggers: the Release steps. A return follows each that frees the last byte.

	Source *Source // may be nil
}

// MaxAlign is the largest alignment that every loader keeps.
const MaxAlign = 4096

// Size is the number of bytes that the symbol takes in memory.
func (s *Symbol) Size() uint64 {
	if s.Kind == Zeroed {
		return s.Zeros
	}
	return uint64(len(s.Bytes))
}
