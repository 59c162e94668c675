package frontend

import (
	"sx/frontend/source"
	"sx/ir"
)

// Builder writes IR that calls a language's runtime. A runtime error names the place in Pos.
type Builder struct {
	*ir.Builder
	Runtime Runtime
}

// NewBuilder returns a builder for the runtime's module.
func NewBuilder(runtime Runtime) Builder { return Builder{ir.NewBuilder(runtime.Module()), runtime} }

// Long returns an I64 constant.
func (b Builder) Long(n int64) ir.Value { return b.Int(ir.I64, n) }

// Location returns the argument for the `at: u64` parameter of a function that can fail.
func (b Builder) Location() ir.Value { return b.Long(b.Runtime.Location(source.Pos(b.Pos))) }

// StringArgs returns the two arguments that a `string` parameter takes.
func (b Builder) StringArgs(text string) (bytes, length ir.Value) {
	return b.Address(b.Runtime.String(text), 0), b.Long(int64(len(text)))
}

// CallRuntime calls a function of the runtime, and returns its first result if it has one.
func (b Builder) CallRuntime(name string, args ...ir.Value) ir.Value {
	return b.Call(b.Runtime.Function(name), args...)[0]
}

// CheckWith calls a function of the runtime that never returns, with args and the location,
// unless ok holds.
func (b Builder) CheckWith(ok ir.Value, failure string, args ...ir.Value) {
	if n, constant := b.IntValue(ok); !constant || n == 0 {
		b.Check(ok, b.Runtime.Function(failure), append(args, b.Location())...)
	}
}

// Require ends the program with a runtime error unless ok holds. The runtime must import rt/core.sx.
func (b Builder) Require(ok ir.Value, message string) {
	bytes, length := b.StringArgs(message)
	b.CheckWith(ok, "fail", bytes, length)
}

// CallInF64 applies a function of the runtime that works on f64s to floats of type n.
func (b Builder) CallInF64(name string, n ir.Number, args ...ir.Value) ir.Value {
	f64 := ir.Number{Bits: 64, Float: true}
	wide := make([]ir.Value, len(args))
	for i, arg := range args {
		wide[i] = b.Cast(arg, n, f64)
	}
	return b.Cast(b.CallRuntime(name, wide...), f64, n)
}

// Calculate is Arithmetic for any operands: dividing an integer by zero is a runtime error, and the
// remainder of floats is C's fmod. The runtime must import rt/shared/arithmetic.sx.
func (b Builder) Calculate(op ir.Op, n ir.Number, x, y ir.Value) ir.Value {
	switch {
	case op == ir.RemS && n.Float:
		return b.CallInF64("float_remainder", n, x, y)
	case CanFail(op, n):
		b.Require(b.BinaryInt(ir.Ne, y, 0), "division by zero")
	}
	return b.Arithmetic(op, n, x, y)
}

// CanFail reports whether Calculate can end in a runtime error.
func CanFail(op ir.Op, n ir.Number) bool { return (op == ir.DivS || op == ir.RemS) && !n.Float }
