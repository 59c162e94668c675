package pe

import (
	"slices"

	"sx/link/image"
	"sx/link/object"
)

// The operations of an x64 UNWIND_CODE.
const (
	x64Push          = 0
	x64AllocateLarge = 1
	x64AllocateSmall = 2
	x64Save          = 4
	x64SaveVector    = 8
)

// x64Record returns a function's UNWIND_INFO, which lists the steps last first. It names no frame
// register: rsp is still after the prologue, so it can serve as the base for everything.
func x64Record(s *object.Symbol) []byte {
	const version = 1
	var codes []uint16
	moved := false // whether a later step moves rsp, which would leave a Save's offset stale
	for _, step := range slices.Backward(s.Prologue) {
		if step.End > 255 || step.Second != 0 || step.Kind == object.Save && moved {
			panic(badStep(s, step))
		}
		moved = moved || step.Kind == object.Push || step.Kind == object.Allocate
		codes = append(codes, x64Codes(s, step)...)
	}
	header := []byte{version, byte(s.Prologue[len(s.Prologue)-1].End), byte(len(codes)), 0}
	return image.Pad(image.Append(header, codes), 4)
}

func x64Codes(s *object.Symbol, step object.Step) []uint16 {
	code := func(op, info uint16) uint16 { return info<<12 | op<<8 | uint16(step.End) }
	n, reg := step.Bytes, uint16(step.Reg%object.Vector)
	// A save has a near form with a scaled offset; the next operation is its far form.
	save := func(op uint16, scale uint32) []uint16 {
		if n/scale <= 0xffff {
			return []uint16{code(op, reg), uint16(n / scale)}
		}
		return []uint16{code(op+1, reg), uint16(n), uint16(n >> 16)}
	}
	vector := step.Reg >= object.Vector
	switch {
	case step.Kind == object.SetFrame:
		return nil
	case n%8 != 0 || reg > 15:
	case step.Kind == object.Push && n == 8 && !vector:
		return []uint16{code(x64Push, reg)}
	case step.Kind == object.Allocate && n > 0 && n <= 128:
		return []uint16{code(x64AllocateSmall, uint16(n/8-1))}
	case step.Kind == object.Allocate && n/8 <= 0xffff:
		return []uint16{code(x64AllocateLarge, 0), uint16(n / 8)}
	case step.Kind == object.Allocate:
		return []uint16{code(x64AllocateLarge, 1), uint16(n), uint16(n >> 16)}
	case step.Kind == object.Save && !vector:
		return save(x64Save, 8)
	case step.Kind == object.Save && n%16 == 0:
		return save(x64SaveVector, 16)
	}
	panic(badStep(s, step))
}
