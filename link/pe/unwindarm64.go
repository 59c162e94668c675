package pe

import (
	"fmt"
	"slices"

	"sx/link/image"
	"sx/link/object"
)

const (
	arm64MaxRange = 1<<20 - 4 // the most code that one record covers
	arm64MaxFrame = 1<<28 - 16

	arm64SetFrame = 0xe1
	arm64AddFrame = 0xe2
	arm64Nop      = 0xe3
	arm64End      = 0xe4
	arm64EndChain = 0xe5
)

// arm64Record returns the .xdata record for size bytes of a function, from offset start.
// It lists no epilogue: one makes no call, so only a sampling profiler could stop inside it.
func arm64Record(codes []byte, start, size int) []byte {
	if start > 0 {
		// This range has no prologue of its own, but runs in the frame that the codes describe.
		codes = append([]byte{arm64EndChain}, codes...)
	}
	words := uint32(len(codes)+3) / 4
	header := []uint32{uint32(size/4) | words<<27}
	if words >= 32 {
		header = []uint32{uint32(size / 4), words << 16}
	}
	record := append(image.Append(nil, header), codes...)
	for len(record)%4 != 0 {
		record = append(record, arm64Nop)
	}
	return record
}

// arm64Codes returns one unwind code for each instruction of the prologue, last first.
func arm64Codes(s *object.Symbol) ([]byte, error) {
	const maxCodes = 255*4 - 2
	var codes []byte
	for i, step := range slices.Backward(s.Prologue) {
		if step.Kind == object.Allocate && step.Bytes > arm64MaxFrame {
			return nil, fmt.Errorf("the stack frame of `%s` is too large for Windows: it takes %d bytes, and the limit is %d", s.Name, step.Bytes, arm64MaxFrame)
		}
		var previous uint32
		if i > 0 {
			previous = s.Prologue[i-1].End
		}
		code := arm64Code(step)
		if code == nil || step.End <= previous {
			panic(badStep(s, step))
		}
		codes = append(codes, code...)
		codes = append(codes, slices.Repeat([]byte{arm64Nop}, int(step.End-previous)/4-1)...)
		if len(codes) > maxCodes {
			panic(badStep(s, step))
		}
	}
	return append(codes, arm64End), nil
}

// arm64Code returns nil if no code describes the step.
func arm64Code(step object.Step) []byte {
	n := step.Bytes
	switch step.Kind {
	case object.Allocate:
		switch units := n / 16; {
		case n%16 != 0:
		case units < 1<<5:
			return []byte{byte(units)}
		case units < 1<<11:
			return []byte{0xc0 | byte(units>>8), byte(units)}
		default:
			return []byte{0xe0, byte(units >> 16), byte(units >> 8), byte(units)}
		}
	case object.SetFrame:
		if n == 0 {
			return []byte{arm64SetFrame}
		}
		if n%8 == 0 && n/8 <= 0xff {
			return []byte{arm64AddFrame, byte(n / 8)}
		}
	case object.Push, object.Save:
		return arm64StoreCode(step)
	}
	return nil
}

// arm64Stores lists the codes for stores. Each is a prefix, the register counted from first, and
// the offset in units of 8. A push counts its offset from 8.
var arm64Stores = []struct {
	kind        object.StepKind
	pair        bool
	first, last object.Reg
	prefix      uint16
	offsetBits  uint
}{
	{object.Save, true, 29, 29, 0x40, 6},                                   // save_fplr
	{object.Push, true, 29, 29, 0x80, 6},                                   // save_fplr_x
	{object.Save, true, 19, 28, 0xc800, 6},                                 // save_regp
	{object.Push, true, 19, 28, 0xcc00, 6},                                 // save_regp_x
	{object.Save, false, 19, 30, 0xd000, 6},                                // save_reg
	{object.Push, false, 19, 30, 0xd400, 5},                                // save_reg_x
	{object.Save, true, object.Vector + 8, object.Vector + 14, 0xd800, 6},  // save_fregp
	{object.Push, true, object.Vector + 8, object.Vector + 14, 0xda00, 6},  // save_fregp_x
	{object.Save, false, object.Vector + 8, object.Vector + 15, 0xdc00, 6}, // save_freg
	{object.Push, false, object.Vector + 8, object.Vector + 15, 0xde00, 5}, // save_freg_x
}

func arm64StoreCode(step object.Step) []byte {
	pair := step.Second != 0
	if pair && step.Second != step.Reg+1 {
		return nil
	}
	offset := step.Bytes / 8
	if step.Kind == object.Push {
		offset--
	}
	for _, form := range arm64Stores {
		if form.kind != step.Kind || form.pair != pair || step.Reg < form.first || step.Reg > form.last ||
			step.Bytes%8 != 0 || offset >= 1<<form.offsetBits {
			continue
		}
		code := form.prefix | uint16(step.Reg-form.first)<<form.offsetBits | uint16(offset)
		if code <= 0xff {
			return []byte{byte(code)}
		}
		return []byte{byte(code >> 8), byte(code)}
	}
	return nil
}
