package x64

import (
	"bytes"
	"testing"

	"golang.org/x/arch/x86/x86asm"

	"sx/backend/mach"
	"sx/backend/x64/asm"
)

// assembly is code made of jumps, and of filler that decodes a byte at a time.
type assembly struct {
	jumps
	code    mach.Code
	targets []label
}

func (a *assembly) fill(size int) {
	a.code.Bytes = append(a.code.Bytes, bytes.Repeat([]byte{0xcc}, size)...)
}

func (a *assembly) here(l label) { a.bind(l, len(a.code.Bytes)) }

func (a *assembly) jump(to label) {
	a.add(asm.Less, to, len(a.code.Bytes))
	a.targets = append(a.targets, to)
}

// check finishes the code, sees that each jump reaches its label, and returns how many are long.
func (a *assembly) check(t *testing.T) (long int) {
	t.Helper()
	a.finish(&a.code)
	for end := 0; end < len(a.code.Bytes); {
		inst, err := x86asm.Decode(a.code.Bytes[end:], 64)
		if err != nil {
			t.Fatal(err)
		}
		if end += inst.Len; inst.Op != x86asm.JL {
			continue
		}
		if got, want := int32(end)+int32(inst.Args[0].(x86asm.Rel)), a.address(a.targets[0]); got != want {
			t.Fatalf("the jump that ends at %d leads to %d, want %d", end, got, want)
		}
		if a.targets = a.targets[1:]; inst.Len > 2 {
			long++
		}
	}
	if len(a.targets) > 0 {
		t.Fatalf("%d jumps are missing", len(a.targets))
	}
	return long
}

func TestReachOfShortJumps(t *testing.T) {
	for between, wantLong := range map[int]int{124: 0, 125: 2} {
		var a assembly
		a.reset(2)
		a.here(0)
		a.jump(1)
		a.fill(between)
		a.jump(0)
		a.fill(1)
		a.here(1)
		if long := a.check(t); long != wantLong {
			t.Errorf("with %d bytes between them, %d jumps are long, want %d", between, long, wantLong)
		}
	}
}

// Each jump just reaches past the next, so they grow one at a time from the last.
func TestCascade(t *testing.T) {
	for _, count := range []int{5, 1000} {
		var a assembly
		a.reset(count)
		for l := range label(count) {
			a.jump(l)
			if l > 0 {
				a.here(l - 1)
			}
			a.fill(125)
		}
		a.fill(3)
		a.here(label(count - 1))
		if long := a.check(t); long != count {
			t.Errorf("%d of %d jumps are long", long, count)
		}
	}
}

func TestSmallLoopLiesInOneLine(t *testing.T) {
	const loopSize = 30
	for before := range 2 * fetchLine {
		var a assembly
		a.reset(1)
		a.fill(before)
		a.alignLoop(0, before)
		a.here(0)
		a.fill(loopSize - 2)
		a.jump(0)
		a.check(t)
		head, fitted := int(a.address(0)), before%fetchLine+loopSize <= fetchLine
		if head%fetchLine+loopSize > fetchLine || fitted && head != before || a.code.Align != fetchLine {
			t.Errorf("a loop after %d bytes starts at %d", before, head)
		}
	}
}
