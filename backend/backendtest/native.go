package backendtest

import (
	"testing"

	"sx/backend"
	"sx/ir"
	"sx/ir/target"
	"sx/link/object"
)

// Compile compiles m for a native target, and proves each allocation of registers.
func Compile(t *testing.T, m *ir.Module) *object.Object {
	t.Helper()
	o, err := backend.Compile(m, backend.Options{Optimise: true, Verify: true})
	if err != nil {
		t.Fatal(err)
	}
	return o
}

// Caller compiles an entry that needs every part of a frame: it has a slot, keeps some integers
// and as many floats across calls, and ends with another call.
func Caller(t *testing.T, on target.Target, kept int, slotSize int64) *object.Object {
	m := ir.NewModule(on)
	sig := &ir.Signature{Params: []ir.Type{ir.Ptr}}
	callee := m.Declare(&ir.Symbol{Name: "puts", Kind: ir.Import, Library: "c", Sig: sig})
	m.Entry = m.Declare(&ir.Symbol{Name: "caller", Sig: sig})

	b := ir.NewBuilder(m)
	p, slot := b.Start(m.Entry)[0], b.NewSlot(slotSize, 8)
	var values []ir.Value
	for i := range int64(kept) {
		values = append(values, b.Load(ir.I64, p, 8*i), b.Load(ir.F64, p, 8*i))
	}
	b.For(b.Int(ir.I64, 0), b.Int(ir.I64, 9), func(ir.Value) {
		b.Call(callee, slot)
		for _, v := range values {
			b.Store(slot, 0, v)
		}
	})
	b.Call(callee, slot)
	b.Return()
	b.Finish()
	return Compile(t, m)
}
