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
		return l.long(fn.Owner.Length)
	case "#size":
		return l.long(slotSize(fn.Owner.Args[0]))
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
			return l.Bool(true)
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

func slotSize(t *typed.Type) int64 {
	if t.Kind == typed.Bool {
		return 1
	}
	return fieldSize
}

func (l *lowerer) slotAddress(fn *typed.Func, slots, index ir.Value) ir.Value {
	return l.Element(slots, index, slotSize(fn.Owner.Args[0]))
}

func (l *lowerer) loadSlot(t *typed.Type, address ir.Value) ir.Value {
	if t.Kind == typed.Bool {
		return l.LoadAs(ir.Load8U, ir.I32, address, 0)
	}
	return l.Load(t.Held(), address, 0)
}

func (l *lowerer) storeSlot(t *typed.Type, address, v ir.Value) {
	if t.Kind == typed.Bool {
		l.StoreAs(ir.Store8, address, 0, v)
	} else {
		l.Store(address, 0, v)
	}
}
