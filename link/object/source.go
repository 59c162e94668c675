package object

import "sx/ir/datatype"

// File is a source file.
type File struct {
	Name    string // absolute, or relative to Object.Folder
	Library bool   // it is part of the compiler, and not on the disk
}

// Position is a place in the source. The zero Position is nowhere.
type Position struct {
	File         uint32 // index into Object.Files
	Line, Column uint32 // from 1
}

// Source relates a symbol to the program's text. Backtraces read Scopes, Calls and Jumps; the rest is
// for debuggers and listings.
type Source struct {
	Declared Position
	Type     *datatype.Type // of data, or of a function's result; may be nil

	Scopes []Scope
	Calls  []Call // by rising Return
	Jumps  []Call // the last calls that became jumps; they are Direct, and have no Return or Frame
	Lines  []Line // by rising Offset, the first at 0
	Locals []Local
}

// ScopeID is 1 + an index into Source.Scopes, or 0 for the function itself.
type ScopeID uint16

// Scope is a part of a function: an inlined call, or the code that can see some variable.
type Scope struct {
	Parent   ScopeID  // lower than its own
	Entered  Position // the call, or the declaration
	Callee   string   // empty unless it is a call
	Declared Position // of the callee
}

// Origin says where some code comes from.
type Origin struct {
	Position
	Scope ScopeID
}

// Line gives the origin of the code from Offset up to the next Line.
type Line struct {
	Offset uint32
	Origin
}

// Call is a call instruction, with what it takes to get from there to the function's own caller.
type Call struct {
	Return uint32 // the offset just past it
	Origin
	Frame  Frame
	Callee ID // if Direct
	Direct bool
}

// Frame gives two distances from the stack pointer, as it is around a call.
type Frame struct {
	Size          uint32 // to the caller's stack pointer
	ReturnAddress uint32 // to the word that holds the function's own return address
}

// Local is a variable that has one place in the frame.
type Local struct {
	Name     string
	Type     *datatype.Type
	Declared Position
	Scope    ScopeID
	IsParam  bool

	Stored   bool  // if not, nothing reads or writes it, and it has no place
	Offset   int32 // from the caller's stack pointer
	Indirect bool  // what lies there is its address
}
