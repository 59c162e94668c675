// Package linktest builds small programs from hand-encoded instructions, so that the linker and
// the test loader can be tested without a compiler.
package linktest

import (
	"encoding/binary"

	"sx/ir/target"
	"sx/link/object"
)

// Native lists the targets that package link serves.
var Native = []target.Target{
	{OS: target.Linux, Arch: target.X64}, {OS: target.Linux, Arch: target.ARM64},
	{OS: target.Windows, Arch: target.X64}, {OS: target.Windows, Arch: target.ARM64},
	{OS: target.MacOS, Arch: target.X64}, {OS: target.MacOS, Arch: target.ARM64},
}

// Function is code being written.
type Function struct{ object.Symbol }

// NewFunction returns an empty function.
func NewFunction(name string) *Function {
	return &Function{object.Symbol{Name: name, Kind: object.Code, Align: 16}}
}

// X64 appends an x64 instruction.
func (f *Function) X64(instruction ...byte) { f.Bytes = append(f.Bytes, instruction...) }

// X64To appends an x64 instruction that ends in the distance to a symbol plus offset.
func (f *Function) X64To(to object.ID, offset int64, opcode ...byte) {
	f.X64(opcode...)
	f.refer(object.Rel32, to, offset-4)
	f.X64(0, 0, 0, 0)
}

// ARM64 appends an arm64 instruction.
func (f *Function) ARM64(instruction uint32) {
	f.Bytes = binary.LittleEndian.AppendUint32(f.Bytes, instruction)
}

// ARM64Call appends a bl.
func (f *Function) ARM64Call(to object.ID) {
	f.refer(object.Call26, to, 0)
	f.ARM64(0x94000000)
}

// ARM64At appends an adrp x9, and then an instruction that adds to x9 the rest of a symbol's
// address plus offset.
func (f *Function) ARM64At(to object.ID, offset int64, instruction uint32) {
	f.refer(object.Page21, to, offset)
	f.ARM64(0x90000009)
	f.refer(object.Low12, to, offset)
	f.ARM64(instruction)
}

func (f *Function) refer(kind object.RelocKind, to object.ID, addend int64) {
	f.Relocs = append(f.Relocs, object.Reloc{Offset: uint32(len(f.Bytes)), Kind: kind, Target: to, Addend: addend})
}

// Step records that the last instruction was a step of the prologue.
func (f *Function) Step(step object.Step) {
	step.End = uint32(len(f.Bytes))
	f.Prologue = append(f.Prologue, step)
}

// Import adds an import to o.
func Import(o *object.Object, library, name string) object.ID {
	return o.Add(object.Symbol{Kind: object.Import, Library: library, Name: name})
}

// Text adds a NUL-terminated constant to o.
func Text(o *object.Object, text string) object.ID {
	return o.Add(object.Symbol{Kind: object.ReadOnly, Bytes: append([]byte(text), 0)})
}

// Pointers adds to o an array of the addresses of symbols.
func Pointers(o *object.Object, name string, kind object.Kind, to ...object.ID) object.ID {
	s := object.Symbol{Name: name, Kind: kind, Align: 8, Bytes: make([]byte, 8*len(to))}
	for i, id := range to {
		s.Relocs = append(s.Relocs, object.Reloc{Offset: uint32(8 * i), Kind: object.Abs64, Target: id})
	}
	return o.Add(s)
}

// Begin starts an entry function, whose stack is then ready for calls.
func Begin(t target.Target) *Function {
	f := NewFunction("start")
	if t.Arch == target.X64 {
		f.X64(0x48, 0x83, 0xec, 40) // sub rsp, 40
		f.Step(object.Step{Kind: object.Allocate, Bytes: 40})
	} else {
		f.ARM64(0xa9bf7bfd) // stp x29, x30, [sp, #-16]!
		f.Step(object.Step{Kind: object.Push, Reg: 29, Second: 30, Bytes: 16})
	}
	return f
}

// Call appends a call with no arguments.
func (f *Function) Call(t target.Target, function object.ID) {
	if t.Arch == target.X64 {
		f.X64To(function, 0, 0xe8)
	} else {
		f.ARM64Call(function)
	}
}

// CallWith appends a call whose argument is the address of a symbol, and whose second is null.
// On x64 it serves both conventions.
func (f *Function) CallWith(t target.Target, function, argument object.ID) {
	if t.Arch == target.X64 {
		f.X64To(argument, 0, 0x48, 0x8d, 0x3d) // lea rdi, [argument]
		f.X64(0x48, 0x89, 0xf9)                // mov rcx, rdi
		f.X64(0x31, 0xf6)                      // xor esi, esi
		f.X64(0x31, 0xd2)                      // xor edx, edx
	} else {
		f.ARM64At(argument, 0, 0x91000120) // add x0, x9, argument
		f.ARM64(0xd2800001)                // mov x1, #0
	}
	f.Call(t, function)
}

// Exit ends the entry function f of o with a call of C's exit, passing the last call's result.
func (f *Function) Exit(o *object.Object) *object.Object {
	if o.Target.Arch == target.X64 {
		f.X64(0x89, 0xc7) // mov edi, eax
		f.X64(0x89, 0xc1) // mov ecx, eax
	}
	f.Call(o.Target, Import(o, "c", "exit"))
	if o.Target.Arch == target.X64 {
		f.X64(0x90) // nop
	}
	o.Entry = o.Add(f.Symbol)
	return o
}

// Calling returns a program that exits with the result of an import that takes no arguments.
func Calling(t target.Target, library, name string) *object.Object {
	o := &object.Object{Target: t}
	f := Begin(t)
	f.Call(t, Import(o, library, name))
	return f.Exit(o)
}
