package elf

import (
	"slices"

	"sx/ir/target"
	"sx/link/image"
	"sx/link/object"
)

// withStartup returns o with the code that a C toolchain links into every Linux program: _start,
// and atexit, which glibc keeps out of its shared library.
func withStartup(o *object.Object) *object.Object {
	whole := *o
	whole.Symbols = slices.Clone(o.Symbols)
	whole.Entry = whole.Add(start(o.Target.Arch, o.Entry))
	for id := range o.Symbols {
		if s := &o.Symbols[id]; s.Kind == object.Import && s.Name == "atexit" && isGlibc(fileName(s.Library)) {
			register := whole.Add(object.Symbol{Kind: object.Import, Name: "__cxa_atexit", Library: s.Library})
			whole.Symbols[id] = atexit(o.Target.Arch, register)
		}
	}
	return &whole
}

// start calls entry(stack, loaderExit). The kernel leaves the stack aligned to 16, and the
// register for loaderExit zero unless a dynamic loader has run. A zero frame pointer ends backtraces.
func start(arch target.Arch, entry object.ID) object.Symbol {
	s := object.Symbol{Kind: object.Code, Name: "_start"}
	if arch == target.X64 {
		s.Bytes = []byte{
			0x31, 0xed, // xor ebp, ebp
			0x48, 0x89, 0xe7, // mov rdi, rsp
			0x48, 0x89, 0xd6, // mov rsi, rdx
			0xe8, 0, 0, 0, 0, // call entry
			0xcc, // int3
		}
		s.Relocs = []object.Reloc{{Offset: 9, Kind: object.Rel32, Target: entry, Addend: -4}}
		return s
	}
	s.Bytes = image.Append(nil, []uint32{
		0xd280001d, // mov x29, #0
		0xaa0003e1, // mov x1, x0
		0x910003e0, // mov x0, sp
		0x94000000, // bl entry
		0xd4200000, // brk #0
	})
	s.Relocs = []object.Reloc{{Offset: 12, Kind: object.Call26, Target: entry}}
	return s
}

// atexit passes its argument on as register(function, null, null).
func atexit(arch target.Arch, register object.ID) object.Symbol {
	s := object.Symbol{Kind: object.Code, Name: "atexit"}
	if arch == target.X64 {
		s.Bytes = []byte{
			0x31, 0xf6, // xor esi, esi
			0x31, 0xd2, // xor edx, edx
			0xe9, 0, 0, 0, 0, // jmp register
		}
		s.Relocs = []object.Reloc{{Offset: 5, Kind: object.Rel32, Target: register, Addend: -4}}
		return s
	}
	s.Bytes = image.Append(nil, []uint32{
		0xd2800001, // mov x1, #0
		0xd2800002, // mov x2, #0
		0x14000000, // b register
	})
	s.Relocs = []object.Reloc{{Offset: 8, Kind: object.Call26, Target: register}}
	return s
}
