package object

// Reloc asks the linker to write an address into a symbol's bytes. It replaces the field and
// keeps the rest of an instruction; what the field held is ignored.
//
// The address of an Import is that of a stub which the linker writes, so code calls an import,
// or takes its address, just as it does a function of its own. On arm64 the stub changes x16.
type Reloc struct {
	Offset uint32 // of the field on x64 and in data; of the instruction on arm64
	Kind   RelocKind
	Target ID
	Addend int64
}

// RelocKind is the form of a relocated field. Below, S is the target's address, A the addend
// and P the address that Offset names.
type RelocKind uint8

const (
	// Abs64 is S + A in 8 bytes at any alignment. Code is position independent and may not use it.
	Abs64 RelocKind = iota

	// Rel32 is S + A - P in 4 signed bytes, for x64 code and for jump tables on either machine.
	// x64 counts from the end of the instruction, so there A includes -4, and less again by the
	// size of any immediate after the field.
	Rel32

	// Call26 is S + A - P in an arm64 b or bl.
	Call26

	// Page21 is the distance from the 4 KiB page of P to that of S + A, in an arm64 adrp.
	Page21

	// Low12 is the low 12 bits of S + A in an arm64 add, or in a load or store with an unsigned
	// offset. The linker reads the access size from the instruction; S + A must be a multiple of it.
	Low12
)
