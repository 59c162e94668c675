package linktest

import (
	"sx/ir/target"
	"sx/link/object"
)

// What a tour prints, and its exit status.
const (
	TourOutput = "hello, world\n"
	TourStatus = 42
)

// Tour returns a program that depends on every kind of symbol and relocation, and prints through C.
func Tour(t target.Target) *object.Object {
	o := &object.Object{Target: t}
	sum := addSum(o)
	// puts is reached through its address in data, and imported twice over.
	puts := Pointers(o, "hook", object.Data, Import(o, "c", "puts"), Import(o, "c", "puts"))
	text := Text(o, TourOutput[:len(TourOutput)-1])
	f := Begin(t)
	if t.Arch == target.X64 {
		f.X64To(text, 0, 0x48, 0x8d, 0x3d) // lea rdi, [text]
		f.X64(0x48, 0x89, 0xf9)            // mov rcx, rdi
		f.X64To(puts, 8, 0xff, 0x15)       // call [puts + 8]
	} else {
		f.ARM64At(text, 0, 0x91000120) // add x0, x9, text
		f.ARM64At(puts, 8, 0xf9400129) // ldr x9, [x9, puts + 8]
		f.ARM64(0xd63f0120)            // blr x9
	}
	f.Call(t, sum)
	return f.Exit(o)
}

// StaticTour is Tour for Linux, with system calls in place of imports.
func StaticTour(arch target.Arch) *object.Object {
	o := &object.Object{Target: target.Target{OS: target.Linux, Arch: arch}}
	sum, text := addSum(o), Text(o, TourOutput)
	const length = byte(len(TourOutput))
	f := Begin(o.Target)
	if arch == target.X64 {
		f.X64(0xbf, 1, 0, 0, 0)            // mov edi, 1
		f.X64To(text, 0, 0x48, 0x8d, 0x35) // lea rsi, [text]
		f.X64(0xba, length, 0, 0, 0)       // mov edx, length
		f.X64(0xb8, 1, 0, 0, 0)            // mov eax, write
		f.X64(0x0f, 0x05)                  // syscall
		f.Call(o.Target, sum)
		f.X64(0x89, 0xc7)        // mov edi, eax
		f.X64(0xb8, 60, 0, 0, 0) // mov eax, exit
		f.X64(0x0f, 0x05)        // syscall
	} else {
		f.ARM64(0xd2800020)                     // mov x0, #1
		f.ARM64At(text, 0, 0x91000121)          // add x1, x9, text
		f.ARM64(0xd2800002 | uint32(length)<<5) // mov x2, length
		f.ARM64(0xd2800808)                     // mov x8, write
		f.ARM64(0xd4000001)                     // svc #0
		f.Call(o.Target, sum)
		f.ARM64(0xd2800ba8) // mov x8, exit
		f.ARM64(0xd4000001) // svc #0
	}
	o.Entry = o.Add(f.Symbol)
	return o
}

// addSum adds a function that returns TourStatus: a variable of 30, found through a constant
// table and then doubled in place, less a constant of 18, plus both ends of a zeroed array.
// It returns through a jump table.
func addSum(o *object.Object) object.ID {
	const arraySize = 100_000
	variable := o.Add(object.Symbol{Name: "variable", Kind: object.Data, Align: 4, Bytes: []byte{30, 0, 0, 0}})
	constant := o.Add(object.Symbol{Name: "constant", Kind: object.ReadOnly, Align: 16, Bytes: []byte{16: 18, 31: 0}})
	array := o.Add(object.Symbol{Name: "array", Kind: object.Zeroed, Align: 16, Zeros: arraySize})
	table := Pointers(o, "table", object.ReadOnly, constant, variable)
	Text(o, "nothing refers to this")
	Import(o, "unused", "unused")

	leave := NewFunction("leave")
	if o.Target.Arch == target.X64 {
		leave.X64(0xc3) // ret
	} else {
		leave.ARM64(0xd65f03c0) // ret
	}
	jumps := o.Add(object.Symbol{
		Name: "jumps", Kind: object.ReadOnly, Align: 4, Bytes: make([]byte, 4),
		Relocs: []object.Reloc{{Kind: object.Rel32, Target: o.Add(leave.Symbol)}},
	})

	f := NewFunction("sum")
	if o.Target.Arch == target.X64 {
		f.X64To(table, 8, 0x48, 0x8b, 0x05)     // mov rax, [table + 8]
		f.X64(0x8b, 0x00)                       // mov eax, [rax]
		f.X64To(variable, 0, 0x01, 0x05)        // add [variable], eax
		f.X64To(variable, 0, 0x8b, 0x05)        // mov eax, [variable]
		f.X64To(constant, 16, 0x0f, 0x28, 0x05) // movaps xmm0, [constant + 16]
		f.X64(0x66, 0x0f, 0x7e, 0xc1)           // movd ecx, xmm0
		f.X64(0x29, 0xc8)                       // sub eax, ecx
		f.X64To(array, 0, 0x03, 0x05)           // add eax, [array]
		f.X64To(array, arraySize-1, 0x00, 0x05) // add [array + last], al
		f.X64To(array, arraySize-1, 0x8a, 0x05) // mov al, [array + last]
		f.X64To(jumps, 0, 0x48, 0x8d, 0x0d)     // lea rcx, [jumps]
		f.X64(0x48, 0x63, 0x11)                 // movsxd rdx, [rcx]
		f.X64(0x48, 0x01, 0xd1)                 // add rcx, rdx
		f.X64(0xff, 0xe1)                       // jmp rcx
	} else {
		f.ARM64At(table, 8, 0xf9400120)           // ldr x0, [x9, table + 8]
		f.ARM64(0xb9400000)                       // ldr w0, [x0]
		f.ARM64(0x0b000000)                       // add w0, w0, w0
		f.ARM64At(variable, 0, 0xb9000120)        // str w0, [x9, variable]
		f.ARM64At(variable, 0, 0x79400120)        // ldrh w0, [x9, variable]
		f.ARM64At(constant, 16, 0x3dc00120)       // ldr q0, [x9, constant + 16]
		f.ARM64(0x1e260001)                       // fmov w1, s0
		f.ARM64(0x4b010000)                       // sub w0, w0, w1
		f.ARM64At(array, 0, 0xb9400121)           // ldr w1, [x9, array]
		f.ARM64(0x0b010000)                       // add w0, w0, w1
		f.ARM64At(array, arraySize-1, 0x39000120) // strb w0, [x9, array + last]
		f.ARM64At(array, arraySize-1, 0x39400120) // ldrb w0, [x9, array + last]
		f.ARM64At(jumps, 0, 0x91000129)           // add x9, x9, jumps
		f.ARM64(0xb980012a)                       // ldrsw x10, [x9]
		f.ARM64(0x8b0a0129)                       // add x9, x9, x10
		f.ARM64(0xd61f0120)                       // br x9
	}
	return o.Add(f.Symbol)
}
