package backendtest

import (
	"testing"

	"sx/ir"
)

// Large tests a loop of well over 1 MiB of code, whose frame is as large, with jumps of many lengths.
func (b Backend) Large(t *testing.T) {
	const steps, frameSize = 45_000, 3 << 20
	p := newProgram(b.Target)
	p.addTest(test{records: 1, result: ir.I64, describe: func(int) string { return "the digest" }}, func(digest ir.Value) {
		slot := p.NewSlot(frameSize, 8)
		p.For(p.Int(ir.I64, 0), p.Int(ir.I64, 3), func(ir.Value) {
			for step := int64(0); step < steps; {
				length := 1 + step*step%251%7
				p.If(p.BinaryInt(ir.LtU, p.BinaryInt(ir.And, p.Load(ir.I64, digest, 0), 0x30), 0x30), func() {
					for i := range length {
						offset := (step + i) * 7919 % (frameSize - 8)
						p.Store(slot, offset, p.BinaryInt(ir.Mul, p.Load(ir.I64, digest, 0), 1_000_003))
						p.Store(digest, 0, p.BinaryInt(ir.Add, p.Load(ir.I64, slot, offset), step))
					}
				})
				p.Store(digest, 0, p.BinaryInt(ir.Add, p.Load(ir.I64, digest, 0), 0x11))
				step += length
			}
		})
	})
	b.check(t, p)
}
