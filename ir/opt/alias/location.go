package alias

import (
	"math"

	"sx/ir"
)

// Location is a run of bytes: Size of them at Base plus Offset.
type Location struct {
	Base         ir.Value
	Offset, Size int32 // a Size of Unsized may reach any part of the object
	Origin       ir.Value

	// Seen from Origin, the bytes lie between low and high, and start at phase plus a multiple of
	// stride. These tell apart the fields of a struct's array, or of an array's structs.
	low, high, phase, stride int32
	kind                     kind
}

// Unsized is the size of a location whose extent is not known.
const Unsized = -1

// far bounds the offsets that are reasoned about, so that their sums cannot overflow.
const far = 1 << 26

// Covers reports whether every byte of inner is certainly a byte of l.
func (l *Location) Covers(inner *Location) bool {
	return l.Base == inner.Base && l.Size != Unsized && inner.Size != Unsized &&
		l.Offset <= inner.Offset && inner.Offset+inner.Size <= l.Offset+l.Size
}

// Same reports whether l and other are certainly the same bytes.
func (l *Location) Same(other *Location) bool {
	return l.Base == other.Base && l.Offset == other.Offset && l.Size == other.Size && l.Size != Unsized
}

// InSlot reports whether l lies in one of the function's own slots.
func (l *Location) InSlot() bool { return l.kind == privateSlot || l.kind == escapedSlot }

// Of returns what a load reads, or what a store, Copy or Fill writes.
func (a *Analysis) Of(v ir.Value) Location {
	in := &a.f.Insts[v]
	if in.Op == ir.Copy || in.Op == ir.Fill {
		return a.bulk(in.Args[0], in.Args[2])
	}
	return a.At(in.Args[0], in.Aux, int64(a.f.AccessSize(v, a.module.Target.PointerSize())))
}

func (a *Analysis) bulk(p, size ir.Value) Location {
	if n, ok := a.f.IntValue(a.f.Actual(size)); ok {
		return a.At(p, 0, n)
	}
	return a.At(p, 0, Unsized)
}

// At returns the location of size bytes at p plus offset.
func (a *Analysis) At(p ir.Value, offset, size int64) Location {
	const maxLinks = 4
	f := a.f
	p = f.Actual(p)
	l := Location{Origin: a.Origin(p), Size: Unsized, low: math.MinInt32, high: math.MaxInt32, stride: 1}
	l.Base, l.kind = p, a.kindOf(l.Origin)
	if in := &f.Insts[l.Origin]; in.Op == ir.Addr {
		if sym, n := in.Symbol(); n != 0 {
			l.Origin = f.Address(sym, 0)
		}
	}
	if size < 0 || size > far || !near(offset) {
		return l
	}

	l.Offset, l.Size = int32(offset), int32(size)
	var low, high, stride int64
	for links := 0; f.Op(p) == ir.PtrAdd; links++ {
		if links == maxLinks {
			return l
		}
		step := f.Actual(f.Insts[p].Args[1])
		p = f.Actual(f.Insts[p].Args[0])
		if n, ok := f.IntValue(step); ok && near(n) {
			if offset += n; stride == 0 {
				l.Base, l.Offset = p, int32(offset)
			}
			continue
		}
		stride = gcd(stride, a.factorOf(step))
		least, most := a.boundsOf(step)
		low, high = low+least, high+most
	}
	// Not the origin's offset: that may have been found before a constant link was folded into the symbol.
	if in := &f.Insts[p]; in.Op == ir.Addr {
		_, n := in.Symbol()
		if offset += n; !near(n) {
			return l
		}
	}
	if stride == 0 {
		l.Base, l.Offset = l.Origin, int32(offset)
	}
	l.phase, l.stride = int32(offset), int32(stride)
	l.low = int32(max(low+offset, math.MinInt32))
	l.high = int32(min(high+offset+size, math.MaxInt32))
	return l
}

func near(n int64) bool { return -far <= n && n <= far }

// boundsOf returns bounds on an offset, where anything far is as good as infinite.
func (a *Analysis) boundsOf(offset ir.Value) (low, high int64) {
	const infinite = 1 << 40
	if a.Bounds == nil {
		return -infinite, infinite
	}
	if low, high = a.Bounds(offset); !near(low) {
		low = -infinite
	}
	if !near(high) {
		high = infinite
	}
	return low, high
}

// factorOf returns a number that divides an offset. An index whose scaling wraps around is far
// outside any object, so it is not allowed for.
func (a *Analysis) factorOf(offset ir.Value) int64 {
	in := &a.f.Insts[offset]
	if in.Op == ir.Mul || in.Op == ir.Shl {
		switch n, ok := a.f.IntValue(in.Args[1]); {
		case ok && in.Op == ir.Mul && 0 < n && n <= maxStride:
			return n
		case ok && in.Op == ir.Shl && uint64(n) <= 16:
			return 1 << n
		}
	}
	return 1
}

const maxStride = 1 << 16

func gcd(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}

// MayOverlap reports whether two locations may share a byte. Where both depend on one value, it
// must be the same there: the answer does not hold between different turns of a loop that defines it.
func (a *Analysis) MayOverlap(x, y *Location) bool {
	if x.Origin != y.Origin {
		return a.mayBeOneObject(x, y)
	}
	switch {
	case x.Size == Unsized || y.Size == Unsized:
		return true
	case x.Base == y.Base:
		return x.Offset < y.Offset+y.Size && y.Offset < x.Offset+x.Size
	case x.high <= y.low || y.high <= x.low:
		return false
	}
	stride := int32(gcd(int64(x.stride), int64(y.stride)))
	if stride <= 1 {
		return true
	}
	gap := ((y.phase-x.phase)%stride + stride) % stride
	return gap < x.Size || stride-gap < y.Size
}

// MayShareObject reports whether two locations may lie in one object, whatever their offsets.
func (a *Analysis) MayShareObject(x, y *Location) bool {
	return x.Origin == y.Origin || a.mayBeOneObject(x, y)
}

// mayBeOneObject compares two different origins, of which one is written through.
func (a *Analysis) mayBeOneObject(x, y *Location) bool {
	if x.kind > y.kind {
		x, y = y, x
	}
	switch {
	case y.kind < argument || x.kind <= privateSlot:
		return false
	case x.kind == escapedSlot:
		return y.kind != argument
	case x.kind == privateGlobal:
		return y.kind == mixed && a.bitOf(x)&a.joinedVariables != 0
	}
	return true
}

func (a *Analysis) bitOf(global *Location) uint64 {
	return a.symbols[ir.Sym(a.f.Insts[global.Origin].Aux)].bit
}

// MayWrite reports whether the instruction v may change l and then carry on.
func (a *Analysis) MayWrite(v ir.Value, l *Location) bool {
	switch op := a.f.Op(v); {
	case l.kind == readOnly:
		return false
	case op.IsStore() || op == ir.Copy || op == ir.Fill:
		written := a.Of(v)
		return a.MayOverlap(&written, l)
	case op == ir.Syscall:
		return a.isReachable(l)
	case op != ir.Call:
		return false
	}
	e := a.effectsOf(v)
	if e.foreign && a.isReachable(l) {
		return true
	}
	switch l.kind {
	case privateSlot, escapedSlot:
	case privateGlobal, exposedGlobal:
		if e.variables&a.bitOf(l) != 0 {
			return true
		}
	case mixed:
		if e.variables&(a.exposedVariables|a.joinedVariables) != 0 {
			return true
		}
	default:
		if e.variables&a.exposedVariables != 0 {
			return true
		}
	}
	return a.isHandedTo(a.f.Args(v)[1:], e.writes, l)
}

// MayRead reports whether the instruction v may depend on what l holds.
func (a *Analysis) MayRead(v ir.Value, l *Location) bool {
	switch in := &a.f.Insts[v]; {
	case in.Op.IsLoad():
		read := a.Of(v)
		return a.MayOverlap(&read, l)
	case in.Op == ir.Copy:
		read := a.bulk(in.Args[1], in.Args[2])
		return a.MayOverlap(&read, l)
	case in.Op == ir.Call || in.Op == ir.Check || in.Op == ir.Syscall:
		return l.kind != privateSlot || a.isHandedTo(a.f.Args(v), ^paramSet(0), l)
	}
	return false
}

// isReachable reports whether a pointer found in memory may lead to l.
func (a *Analysis) isReachable(l *Location) bool {
	return l.kind != privateSlot && l.kind != privateGlobal
}

// isHandedTo reports whether one of the chosen arguments may point into the object that holds l.
func (a *Analysis) isHandedTo(args []ir.Value, chosen paramSet, l *Location) bool {
	for i, arg := range args {
		if chosen&paramBit(i) != 0 && a.f.Type(arg) == ir.Ptr {
			if object := a.At(arg, 0, Unsized); a.MayShareObject(&object, l) {
				return true
			}
		}
	}
	return false
}

// IsAccessible reports whether l lies within a slot or symbol, so that touching it cannot fault.
func (a *Analysis) IsAccessible(l *Location) bool {
	var size int64
	switch in := &a.f.Insts[l.Origin]; in.Op {
	case ir.Slot:
		size = a.f.Slots[in.Aux].Size
	case ir.Addr:
		size = a.module.Symbol(ir.Sym(in.Aux)).Size
	}
	return l.Base == l.Origin && l.Size > 0 && l.Offset >= 0 && int64(l.Offset+l.Size) <= size
}

// InVariable reports whether l lies in a symbol that may be written.
func (a *Analysis) InVariable(l *Location) bool {
	return l.kind == privateGlobal || l.kind == exposedGlobal
}
