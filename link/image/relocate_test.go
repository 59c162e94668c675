package image

import (
	"encoding/binary"
	"testing"

	"golang.org/x/arch/arm64/arm64asm"

	"sx/link/object"
)

// Each relocation is tried at both ends of its range, and one step past each.
func TestReach(t *testing.T) {
	const from = 1 << 40
	decodeARM64 := func(field []byte) int64 {
		instruction, err := arm64asm.Decode(field)
		if err != nil {
			t.Fatal(err)
		}
		if instruction.Op == arm64asm.ADRP {
			return int64(instruction.Args[1].(arm64asm.PCRel))
		}
		return int64(instruction.Args[0].(arm64asm.PCRel))
	}
	for _, test := range []struct {
		kind        object.RelocKind
		before      uint32 // with every bit of the field set
		reach, step int64
		decode      func([]byte) int64
	}{
		{object.Rel32, 0xffffffff, 2 << 30, 1, func(field []byte) int64 { return int64(int32(binary.LittleEndian.Uint32(field))) }},
		{object.Call26, 0x97ffffff, 128 << 20, 4, decodeARM64},
		{object.Page21, 0xf0ffffe9, 4 << 30, 4096, decodeARM64},
	} {
		for distance, want := range map[int64]bool{
			-test.reach - test.step: false, -test.reach: true, 0: true, 5 * test.step: true, test.reach - test.step: true, test.reach: false,
		} {
			field := binary.LittleEndian.AppendUint32(nil, test.before)
			if got := patch(field, test.kind, from, uint64(from+distance)); got != want {
				t.Errorf("kind %d over %d: in range is %v, want %v", test.kind, distance, got, want)
			} else if got && test.decode(field) != distance {
				t.Errorf("kind %d over %d decodes as %d", test.kind, distance, test.decode(field))
			}
		}
	}
}

func TestLow12IsScaledByTheAccess(t *testing.T) {
	for before, want := range map[uint32]string{
		0x91000120: "add x0, x9, #0xab0",
		0x39400120: "ldrb w0, [x9,#2736]",
		0x39800120: "ldrsb x0, [x9,#2736]",
		0x79000120: "strh w0, [x9,#2736]",
		0xb9800120: "ldrsw x0, [x9,#2736]",
		0xf9400120: "ldr x0, [x9,#2736]",
		0xbd400120: "ldr s0, [x9,#2736]",
		0xfd000120: "str d0, [x9,#2736]",
		0x3d800120: "str q0, [x9,#2736]",
	} {
		field := binary.LittleEndian.AppendUint32(nil, before)
		patch(field, object.Low12, 0, 0x7ab0)
		if got, err := arm64asm.Decode(field); err != nil || arm64asm.GNUSyntax(got) != want {
			t.Errorf("%#x became %v (%v), want %s", before, got, err, want)
		}
	}
}

func TestMisalignedAccessIsAnInternalError(t *testing.T) {
	defer func() {
		if recover() == nil {
			t.Error("an 8-byte load was given an offset of 4")
		}
	}()
	patch(binary.LittleEndian.AppendUint32(nil, 0xf9400120), object.Low12, 0, 4)
}
