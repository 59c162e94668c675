package backendtest

import (
	"encoding/binary"
	"fmt"
	"math"
	"slices"

	"sx/ir"
	"sx/ir/eval"
)

var valueTypes = []ir.Type{ir.I32, ir.I64, ir.Ptr, ir.F32, ir.F64, ir.I8x16, ir.I16x8, ir.I32x4, ir.I64x2, ir.F32x4, ir.F64x2}

// The integers are where arithmetic overflows, shift counts wrap, and encodings of immediates change.
var edgeIntegers = []int64{
	0, 1, -1, 2, 3, 7, 8, -10, 31, 32, 63, 64, 127, 128, -128, 255, 4095, 4096, -4097, 0x7fff, 0x8000, 0xffff,
	math.MaxInt32, math.MinInt32, 1 << 31, math.MaxUint32, 1<<32 + 5, 0x00ff00ff00ff00ff, 0x123456789abcdef1,
	math.MaxInt64, math.MinInt64, math.MinInt64 + 1<<39 + 1, // as a u64 it rounds wrongly if rounded twice
}

// The floats are where rounding ties, conversions saturate, and IEEE 754 has special cases.
var edgeFloats = []float64{
	0, math.Copysign(0, -1), 1, -1, 0.5, -0.5, 1.5, 2.5, -2.5, 0.1, -123456.789, 1e-40, 5e-324,
	1<<31 - 1, 1 << 31, -1 << 31, -1<<31 - 1, 1<<32 - 1, 1 << 32, 1<<52 + 1, 1 << 63, -1 << 63, 1.5e19, 1 << 64,
	math.MaxFloat32, 1e300, math.Inf(1), math.Inf(-1), math.NaN(),
}

// edges holds the edge values of each type, as they lie in memory.
var edges = func() (edges [ir.F64x2 + 1][]eval.Bytes) {
	for _, t := range valueTypes {
		lanes := edgeLanes(t)
		for i := range lanes {
			if t.IsVector() && i%3 != 0 { // the lanes of a vector cover the rest
				continue
			}
			var value eval.Bytes
			for lane := range t.Lanes() {
				// With a stride that varies, some lanes of two vectors are equal and some are not.
				bits := lanes[(i+lane*(1+i%2))%len(lanes)]
				copy(value[lane*t.LaneSize():][:t.LaneSize()], binary.LittleEndian.AppendUint64(nil, uint64(bits)))
			}
			if !slices.Contains(edges[t], value) {
				edges[t] = append(edges[t], value)
			}
		}
		if t.IsVector() {
			edges[t] = append(edges[t], eval.Bytes{}, eval.Splat(ir.I8x16, -1), eval.Splat(t, lanes[3]))
		}
	}
	return edges
}()

func edgeLanes(t ir.Type) (lanes []int64) {
	if !t.Lane().IsFloat() {
		return edgeIntegers
	}
	for _, x := range edgeFloats {
		if t.Lane() == ir.F32 {
			lanes = append(lanes, int64(math.Float32bits(float32(x))))
		} else {
			lanes = append(lanes, int64(math.Float64bits(x)))
		}
	}
	return lanes
}

// constant returns the constant of type t with the given bytes.
func (p *program) constant(t ir.Type, value eval.Bytes) ir.Value {
	if t.IsVector() {
		return p.VectorConst(t, value)
	}
	if t == ir.Ptr {
		clear(value[p.module.Target.PointerSize():])
	}
	return p.Int(t, int64(laneBits(t, value, 0)))
}

func laneBits(t ir.Type, value eval.Bytes, lane int) uint64 {
	var bits [8]byte
	copy(bits[:t.LaneSize()], value[lane*t.LaneSize():])
	return binary.LittleEndian.Uint64(bits[:])
}

// agree reports whether two records hold the same value of type t. One NaN is as good as another.
func agree(t ir.Type, a, b eval.Bytes) bool {
	if a == b || !t.Lane().IsFloat() {
		return a == b
	}
	isNaN := func(bits uint64) bool {
		if t.Lane() == ir.F32 {
			return math.IsNaN(float64(math.Float32frombits(uint32(bits))))
		}
		return math.IsNaN(math.Float64frombits(bits))
	}
	for lane := range ir.VectorSize / t.LaneSize() {
		if x, y := laneBits(t, a, lane), laneBits(t, b, lane); x != y && !(isNaN(x) && isNaN(y)) {
			return false
		}
	}
	return true
}

func format(t ir.Type, value eval.Bytes) string {
	lanes := make([]uint64, t.Lanes())
	for lane := range lanes {
		lanes[lane] = laneBits(t, value, lane)
	}
	return fmt.Sprintf("%s %#x", t, lanes)
}
