package eval

import (
	"math"
	"testing"

	"sx/ir"
)

// The backends are compared with this package on all operations; these are the corners where it
// could be wrong in the same way as they are.
func TestCorners(t *testing.T) {
	f64 := func(x float64) int64 { return int64(math.Float64bits(x)) }
	for _, test := range []struct {
		op         ir.Op
		to, from   ir.Type
		a, b, want int64
	}{
		{ir.DivS, ir.I32, ir.I32, math.MinInt32, -1, math.MinInt32},
		{ir.DivS, ir.I64, ir.I64, math.MinInt64, -1, math.MinInt64},
		{ir.RemS, ir.I64, ir.I64, -7, 2, -1},
		{ir.DivU, ir.I32, ir.I32, -2, 2, math.MaxInt32},
		{ir.MulHiS, ir.I64, ir.I64, -1, 5, -1},
		{ir.MulHiU, ir.I64, ir.I64, -1, 5, 4},
		{ir.Shl, ir.I32, ir.I32, 1, 33, 2},
		{ir.ShrU, ir.I32, ir.I32, -1, 31, 1},
		{ir.RotR, ir.I32, ir.I32, 1, 1, math.MinInt32},
		{ir.Ctz, ir.I32, ir.I32, 0, 0, 32},
		{ir.Bswap, ir.I32, ir.I32, 0x01020380, 0, -0x7ffcfdff},
		{ir.FToS, ir.I32, ir.F64, f64(1e30), 0, math.MaxInt32},
		{ir.FToS, ir.I64, ir.F64, f64(math.NaN()), 0, 0},
		{ir.FToU, ir.I32, ir.F64, f64(-4), 0, 0},
		{ir.FNe, ir.I32, ir.F64, f64(math.NaN()), f64(math.NaN()), 1},
		{ir.SToF, ir.F32, ir.I64, 1<<60 + 1<<36 + 1, 0, 0x5d800001}, // a float64 on the way would round down
	} {
		if got, ok := Scalar(test.op, test.to, test.from, test.a, test.b); !ok || got != test.want {
			t.Errorf("%+v gave %d", test, got)
		}
	}
	if _, ok := Scalar(ir.RemU, ir.I32, ir.I32, 1, 0); ok {
		t.Error("a division by zero has a value")
	}
}
