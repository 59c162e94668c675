package object

// Step is one instruction of a prologue that moves the stack pointer, saves a register for the
// caller or sets the frame pointer. Unwind tables are derived from a function's steps, which
// are listed in the order they run. Other instructions may lie between them.
//
// The tables can describe only some functions. On every target:
//   - The stack pointer moves only in the steps and in epilogues. A stack probe therefore walks
//     the pages with a scratch register, and an Allocate follows it.
//
// On Windows the steps also lie on every path, before any branch other than a probe's loop, and:
//   - x64: the last step ends within 255 bytes, and every Save follows the last Push and Allocate.
//     An epilogue restores what was saved, frees the allocation in one instruction, then has only
//     pops and a ret or jmp. A nop parts a call from an epilogue or the function's end.
//   - arm64: only x19 to x30 and d8 to d15 are saved. A pair is two consecutive registers, and
//     pushes at most 512 bytes; a single register pushes at most 256. A Save lies at most 504
//     bytes above the stack pointer, so a large Allocate comes after the saves. Epilogues are free.
type Step struct {
	End    uint32 // offset in the function just past the instruction
	Kind   StepKind
	Reg    Reg // Push and Save
	Second Reg // arm64 stp: it is stored too, 8 bytes above Reg; 0 if none, as x0 is never saved

	// Bytes is a distance, whose meaning each StepKind gives.
	Bytes uint32
}

// StepKind is what a Step does.
type StepKind uint8

const (
	Push     StepKind = iota // sp -= Bytes, then Reg is stored at sp; Bytes is 8 on x64
	Allocate                 // sp -= Bytes
	Save                     // Reg is stored at sp + Bytes: all 16 bytes of an xmm, the low 8 of a v register
	SetFrame                 // rbp or x29 = sp + Bytes
	Release                  // sp += Bytes, in an epilogue
)

// Reg is a general register by its number in the instruction encoding (rbx is 3, rbp 5, x19 is
// 19), or Vector plus the number of an xmm or v register.
type Reg uint8

// Vector is the first vector register.
const Vector Reg = 32
