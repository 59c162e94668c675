package eval

import "sx/ir"

// Bytes is a vector as it lies in memory.
type Bytes = [ir.VectorSize]byte

// Lane returns one lane of a vector of type t, as Extract does.
func Lane(t ir.Type, v Bytes, lane int) int64 {
	x := unsignedLane(t, v, lane)
	if t == ir.I32x4 {
		return int64(int32(x))
	}
	return x
}

func unsignedLane(t ir.Type, v Bytes, lane int) (x int64) {
	size := t.LaneSize()
	for i, b := range v[lane*size:][:size] {
		x |= int64(b) << (8 * i)
	}
	return x
}

func signedLane(t ir.Type, v Bytes, lane int) int64 {
	spare := 64 - t.Bits()
	return unsignedLane(t, v, lane) << spare >> spare
}

// WithLane returns v with one lane replaced, as Insert does.
func WithLane(t ir.Type, v Bytes, lane int, x int64) Bytes {
	size := t.LaneSize()
	for i := range size {
		v[lane*size+i] = byte(x >> (8 * i))
	}
	return v
}

// Splat returns the vector of type t that has x in every lane.
func Splat(t ir.Type, x int64) (v Bytes) {
	for lane := range t.Lanes() {
		v = WithLane(t, v, lane, x)
	}
	return v
}

// Select returns the bits of yes where mask has ones, and those of no elsewhere.
func Select(mask, yes, no Bytes) (v Bytes) {
	for i := range v {
		v[i] = mask[i]&yes[i] | ^mask[i]&no[i]
	}
	return v
}

// Vector returns op applied to a, of type from, and b; the result has type to. A shift's count is
// b's first byte. ok is false for operations that are not on one or two vectors.
func Vector(op ir.Op, to, from ir.Type, a, b Bytes) (v Bytes, ok bool) {
	switch op {
	case ir.Bitcast:
		return a, true
	case ir.Shuffle:
		for i := range v {
			v[i] = a[b[i]%ir.VectorSize]
		}
		return v, true
	}
	for lane := range to.Lanes() {
		x, ok := resultLane(op, to, from, a, b, lane)
		if !ok {
			return v, false
		}
		if op.IsComparison() {
			x = -x
		}
		v = WithLane(to, v, lane, x)
	}
	return v, true
}

func resultLane(op ir.Op, to, from ir.Type, a, b Bytes, lane int) (int64, bool) {
	switch op {
	case ir.WidenLowS:
		return signedLane(from, a, lane), true
	case ir.WidenLowU:
		return unsignedLane(from, a, lane), true
	case ir.WidenHighS:
		return signedLane(from, a, to.Lanes()+lane), true
	case ir.WidenHighU:
		return unsignedLane(from, a, to.Lanes()+lane), true
	case ir.Narrow:
		if lane >= from.Lanes() {
			a, lane = b, lane-from.Lanes()
		}
		return unsignedLane(from, a, lane), true
	case ir.Shl, ir.ShrS, ir.ShrU:
		return onInts(op, uint(from.Bits()), signedLane(from, a, lane), int64(b[0]))
	}
	if from.Lane().IsFloat() || to.Lane().IsFloat() {
		return Scalar(op, to.Lane(), from.Lane(), Lane(from, a, lane), Lane(from, b, lane))
	}
	return onInts(op, uint(from.Bits()), signedLane(from, a, lane), signedLane(from, b, lane))
}
