package backend

// These tests hold the shape of the code, which running it cannot show: what a hot path pays for.

import (
	"fmt"
	"strings"
	"testing"

	"sx/backend/mach"
	"sx/ir"
	"sx/ir/target"
	"sx/ir/text"
	"sx/link/object"
)

const imports = `
entry @f
import @work from "c" (i64) -> i64
import @fail from "c" (i64) cold noreturn
`

var linuxX64 = target.Target{OS: target.Linux, Arch: target.X64}

func parse(t *testing.T, on target.Target, source string) *ir.Module {
	t.Helper()
	m, err := text.Parse(imports+source, on)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// shape is the finished machine function of @f.
type shape struct {
	*worker
	t *testing.T
}

func compileShape(t *testing.T, on target.Target, source string) shape {
	t.Helper()
	m := parse(t, on, source)
	out := &object.Object{Symbols: make([]object.Symbol, m.NumSymbols()+1)}
	w := newWorker(m, Options{Optimise: true, Verify: true}, out, false)
	if err := w.compile(m.Entry, object.ID(m.NumSymbols())); err != nil {
		t.Fatal(err)
	}
	return shape{w, t}
}

func anywhere(*mach.Block) bool        { return true }
func inHotLoop(block *mach.Block) bool { return block.Loop != mach.NoLoop && !block.Cold }

var overhead = []mach.Op{mach.Move, mach.Load, mach.Store, mach.Const, mach.LoadAddress}

// want checks how many instructions with any of the operations are in the chosen blocks.
func (s shape) want(count int, chosen func(*mach.Block) bool, ops ...mach.Op) {
	s.t.Helper()
	found := 0
	for _, b := range s.f.Order {
		for _, in := range s.f.Code(b) {
			for _, op := range ops {
				if in.Op == op && chosen(&s.f.Blocks[b]) {
					found++
				}
			}
		}
	}
	if found != count {
		s.t.Errorf("found %d of the operations %v, want %d, in\n%s", found, ops, count, s.f.Listing(s.machine, true))
	}
}

// summingLoop is a loop that carries a sum and a counter, and does something more if the sum is zero.
const summingLoop = `
func @f(ptr, i64) -> i64 {
b0(v1: ptr, v2: i64):
	jump => b1(i64 0, i64 0)
b1(v3: i64, v4: i64):
	v5 = ptradd.ptr v1, v3
	v6 = load.i64 v5
	v7 = xor.i64 v6, i64 0x123456789abc
	v8 = add.i64 v4, v7
	v9 = eq.i32 v8, i64 0
	branch v9 => b4, b2
b2:
	v10 = add.i64 v3, i64 8
	v11 = lts.i32 v10, v2
	branch v11 => b1(v10, v8), b3
b3:
	return v8
b4: cold
	%s
}
`

func TestACallThatNeverReturnsCostsNothing(t *testing.T) {
	s := compileShape(t, linuxX64, fmt.Sprintf(summingLoop, "call @fail, v3\n\tunreachable"))
	s.want(0, inHotLoop, overhead...)
	s.want(0, anywhere, mach.Prologue, mach.Store)
}

func TestARareCallCostsTheLoopNothing(t *testing.T) {
	s := compileShape(t, linuxX64, fmt.Sprintf(summingLoop, "v12 = call.i64 @work, v3\n\tjump => b2"))
	s.want(0, inHotLoop, overhead...)
	if last := s.f.Order[len(s.f.Order)-1]; !s.f.Blocks[last].Cold {
		t.Error("the cold block is not last")
	}
}

func TestValuesCrossAUsualCallInSavedRegisters(t *testing.T) {
	source := strings.Replace(summingLoop, "b4: cold", "b4:", 1)
	s := compileShape(t, linuxX64, fmt.Sprintf(source, "v12 = call.i64 @work, v3\n\tjump => b2"))
	s.want(0, anywhere, mach.Load, mach.Store)
}

func TestValuesThatALoopIgnoresAreSpilledOutsideIt(t *testing.T) {
	var before, after strings.Builder
	for i := range 30 {
		fmt.Fprintf(&before, "\tv%d = load.i64 v1, %+d\n", 100+i, 8*i)
		fmt.Fprintf(&after, "\tstore v1, v%d, %+d\n", 100+i, 8*i)
	}
	source := strings.NewReplacer("\tjump => b1(i64 0", before.String()+"\tjump => b1(i64 0", "\treturn", after.String()+"\treturn").Replace(summingLoop)
	compileShape(t, linuxX64, fmt.Sprintf(source, "unreachable")).want(0, inHotLoop, overhead...)
}

const earlyExit = `
func @f(i64) -> i64 {
b0(v1: i64):
	v2 = lts.i32 v1, i64 2
	branch v2 => b2(v1), b1
b1:
	v3 = call.i64 @work, v1
	v4 = add.i64 v3, v1
	jump => b2(v4)
b2(v5: i64):
	return v5
}
`

func TestAnEarlyExitSkipsThePrologue(t *testing.T) {
	s := compileShape(t, linuxX64, earlyExit)
	s.want(1, anywhere, mach.Prologue)
	s.want(1, anywhere, mach.Epilogue)
	s.want(2, anywhere, mach.Return)
	if s.f.Code(s.f.Order[0])[0].Op == mach.Prologue {
		t.Error("the function starts with its prologue")
	}
}

func TestWindowsHasItsPrologueFirst(t *testing.T) {
	s := compileShape(t, target.Target{OS: target.Windows, Arch: target.X64}, earlyExit)
	if s.f.Code(s.f.Order[0])[0].Op != mach.Prologue || len(s.code.Prologue) == 0 {
		t.Error("the function does not start with a prologue that can be unwound")
	}
}

func TestALastCallIsAJumpUnlessTheFrameMayBeInUse(t *testing.T) {
	const source = "func @f(i64) -> i64 {\n\ts0 = slot size 8 align 8\nb0(v1: i64):\n\tv2 = %s\n\tv3 = call.i64 @work, v2\n\treturn v3\n}\n"
	compileShape(t, linuxX64, fmt.Sprintf(source, "neg.i64 v1")).want(1, anywhere, mach.TailCall)
	compileShape(t, linuxX64, fmt.Sprintf(source, "ptrtoint.i64 s0")).want(0, anywhere, mach.TailCall)
}

func TestSpillSlotsAreReused(t *testing.T) {
	var body strings.Builder
	for i := range 100 {
		fmt.Fprintf(&body, "\tv%d = load.f64 v1\n\tv%d = call.i64 @work, i64 0\n\tstore v1, v%[1]d\n", 2+2*i, 3+2*i)
	}
	s := compileShape(t, linuxX64, "func @f(ptr) {\nb0(v1: ptr):\n"+body.String()+"\treturn\n}\n")
	if s.f.Frame.Locals != 16 {
		t.Errorf("the spills take %d bytes, want 16", s.f.Frame.Locals)
	}
}

func TestAnEndlessEmptyLoopStays(t *testing.T) {
	s := compileShape(t, linuxX64, "func @f() {\nb0:\n\tjump => b1\nb1:\n\tjump => b2\nb2:\n\tjump => b1\n}\n")
	if len(s.code.Bytes) == 0 {
		t.Error("the function has no code")
	}
}

func TestAHugeFrameIsRefused(t *testing.T) {
	m := parse(t, linuxX64, "func @f() {\n\ts0 = slot size 4000000000 align 8\nb0:\n\tstore s0, i64 1\n\treturn\n}\n")
	if _, err := Compile(m, Options{}); err == nil || !strings.Contains(err.Error(), "local variables take 4000000000 bytes") {
		t.Errorf("got the error %v", err)
	}
}

func TestAWarmWorkerAllocatesOnlyItsOutput(t *testing.T) {
	s := compileShape(t, linuxX64, fmt.Sprintf(summingLoop, "v12 = call.i64 @work, v3\n\tjump => b2"))
	s.options.Verify = false
	const outputs = 3 // bytes, relocations and the prologue's steps
	if count := testing.AllocsPerRun(10, func() { _ = s.compile(s.module.Entry, s.f.Pool.ID) }); count > outputs {
		t.Errorf("%v allocations, want at most %d", count, outputs)
	}
}

func TestALoopInColdCodeKeepsItsConstantsInRegisters(t *testing.T) {
	source := strings.Replace(summingLoop, "\tjump => b1(i64 0, i64 0)",
		"\tv20 = eq.i32 v2, i64 0\n\tbranch v20 => b5, b6\nb6:\n\treturn v2\nb5: cold\n\tjump => b1(i64 0, i64 0)", 1)
	s := compileShape(t, linuxX64, fmt.Sprintf(source, "unreachable"))
	s.want(0, inHotLoop, overhead...)
	s.want(1, func(block *mach.Block) bool { return block.Remote && block.Loop == mach.NoLoop }, mach.Jump)
}

func TestACounterIsSteppedAfterItsLastUse(t *testing.T) {
	s := compileShape(t, linuxX64, `
func @f(ptr, i64) {
b0(v1: ptr, v2: i64):
	jump => b1(i64 0)
b1(v3: i64):
	v4 = add.i64 v3, i64 1
	store v1, v3
	v5 = lts.i32 v4, v2
	branch v5 => b1(v4), b2
b2:
	return
}
`)
	s.want(0, inHotLoop, overhead...)
}

func TestALoopWithAnOccasionalCallKeepsItsConstantsInRegisters(t *testing.T) {
	var constants strings.Builder
	for i := range 8 { // more than there are registers that survive a call
		fmt.Fprintf(&constants, "\tv%d = xor.i64 v%d, i64 %d\n", 21+i, 20+i, int64(i+1)<<40+12345)
	}
	source := strings.NewReplacer("b4: cold", "b4:", "v6 = load.i64 v5\n", "v20 = load.i64 v5\n"+constants.String(), "v6,", "v28,").Replace(summingLoop)
	s := compileShape(t, target.Target{OS: target.Linux, Arch: target.ARM64}, fmt.Sprintf(source, "v12 = call.i64 @work, v3\n\tjump => b2"))
	header := &s.f.Blocks[s.f.Loops[0].Header]
	s.want(0, func(block *mach.Block) bool { return block == header }, overhead...)
}

func TestALoneMoveGoesBeforeItsBranch(t *testing.T) {
	s := compileShape(t, linuxX64, `
func @f(ptr, i64) {
b0(v1: ptr, v2: i64):
	v3 = lts.i32 v2, i64 2
	branch v3 => b2(i64 7), b1
b1:
	v4 = load.i64 v1
	jump => b2(v4)
b2(v5: i64):
	store v1, v5, +8
	return
}
`)
	if len(s.f.Blocks) != 3 {
		t.Errorf("an edge has a block of its own:\n%s", s.f.Listing(s.machine, true))
	}
}

func TestARecordInRegistersNeedsNoSlot(t *testing.T) {
	const pair = "ptr record {size 16 align 8, i64 at 0 size 8, i64 at 8 size 8}"
	s := compileShape(t, linuxX64, `
import @take from "c" c(`+pair+`)
func @f c(`+pair+`) {
	s0 = slot size 16 align 8
b0(v1: ptr):
	v2 = load.i64 v1
	v3 = load.i64 v1, +8
	store s0, v3
	store s0, v2, +8
	call @take, s0
	return
}
`)
	s.want(0, anywhere, mach.Prologue)
}
