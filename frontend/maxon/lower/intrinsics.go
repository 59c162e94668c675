package lower

import (
	"sx/frontend/maxon/typed"
	"sx/ir"
)

var floatIntrinsics = map[string]ir.Op{
	"#abs": ir.FAbs, "#sqrt": ir.FSqrt, "#floor": ir.FFloor, "#ceil": ir.FCeil, "#round": ir.FNearest,
	"#trunc": ir.FToS, "#bits": ir.Bitcast,
}

// intrinsic emits a function of the library that is declared `extern "#name"`, which is where each is described.
func (l *lowerer) intrinsic(fn *typed.Func, args []ir.Value) ir.Value {
	if op, found := floatIntrinsics[fn.Extern]; found {
		return l.Convert(op, fn.Result.Held(), args[0])
	}
	switch fn.Extern {
	case "#same":
		return args[0]
	case "#below":
		return l.Binary(ir.LtU, args[0], args[1])
	case "#length":
		return l.Long(fn.Owner.Length)
	case "#size":
		return l.Long(slotSize(fn.Owner.Args[0]))
	case "#counted":
		return l.Bool(fn.Owner.Args[0].IsCounted())
	}
	t, address := fn.Owner.Args[0], l.slotAddress(fn, args[0], args[1])
	switch fn.Extern {
	case "#address":
		return address
	case "#load":
		return l.retained(l.loadSlot(t, address), t)
	case "#take":
		return l.loadSlot(t, address)
	case "#holds":
		if !t.IsCounted() && t.Kind != typed.Character {
			return l.Bool(!t.Caseless)
		}
		return l.BinaryInt(ir.Ne, l.loadSlot(t, address), 0)
	case "#put":
		l.storeSlot(t, address, l.retained(args[2], t))
	case "#copy":
		l.storeSlot(t, address, l.loadSlot(t, args[2]))
	case "#retain":
		l.retained(l.loadSlot(t, address), t)
	case "#release":
		l.releaseUnlessEmpty(l.loadSlot(t, address), t)
	default:
		panic("maxon: there is no intrinsic " + fn.Extern)
	}
	return 0
}

// isNarrow reports whether a slot for a t is smaller than a field.
func isNarrow(t *typed.Type) bool { return t.Stored.Bits != 0 && t.Stored.Size() < fieldSize }

func slotSize(t *typed.Type) int64 {
	if isNarrow(t) {
		return t.Stored.Size()
	}
	return fieldSize
}

func (l *lowerer) slotAddress(fn *typed.Func, slots, index ir.Value) ir.Value {
	return l.Element(slots, index, slotSize(fn.Owner.Args[0]))
}

func (l *lowerer) loadSlot(t *typed.Type, address ir.Value) ir.Value {
	if isNarrow(t) {
		return l.Resize(l.LoadNumber(t.Stored, address, 0), t.Held(), t.Stored.Signed)
	}
	return l.Load(t.Held(), address, 0)
}

func (l *lowerer) storeSlot(t *typed.Type, address, v ir.Value) {
	if isNarrow(t) {
		l.StoreNumber(t.Stored, address, 0, l.Resize(v, ir.I32, false))
	} else {
		l.Store(address, 0, v)
	}
}
