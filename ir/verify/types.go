package verify

import (
	"slices"

	"sx/ir"
)

// operandTypes lists the operations whose operands have the same types whatever the result's.
var operandTypes = [ir.OpCount][]ir.Type{
	ir.Sext: {ir.I32}, ir.Zext: {ir.I32}, ir.Wrap: {ir.I64},
	ir.PtrToInt: {ir.Ptr}, ir.IntToPtr: {ir.I64}, ir.PtrAdd: {ir.Ptr, ir.I64},
	ir.Load: {ir.Ptr}, ir.Load8S: {ir.Ptr}, ir.Load8U: {ir.Ptr}, ir.Load16S: {ir.Ptr}, ir.Load16U: {ir.Ptr},
	ir.Store8: {ir.Ptr, ir.I32}, ir.Store16: {ir.Ptr, ir.I32},
	ir.Copy: {ir.Ptr, ir.Ptr, ir.I64}, ir.Fill: {ir.Ptr, ir.I32, ir.I64},
	ir.MemoryGrow: {ir.I64}, ir.Branch: {ir.I32}, ir.Table: {ir.I32},
}

func (c *checker) haveTypes(values []ir.Value, types []ir.Type) bool {
	return slices.EqualFunc(values, types, func(v ir.Value, t ir.Type) bool { return c.f.Type(v) == t })
}

func (c *checker) types(v ir.Value) {
	in, args := &c.f.Insts[v], c.f.Args(v)
	listed := in.Type
	if in.Op.IsComparison() {
		listed = c.f.Type(args[0])
	}
	if !c.require(in.Op.Supports(listed), "the operation does not exist at this type") {
		return
	}
	c.require(c.operandsFit(in, args), "the operands do not fit the operation")
	if in.Op.HasNumber() {
		c.require(in.Aux == int64(int32(in.Aux)), "an offset is too large")
	}
}

func (c *checker) operandsFit(in *ir.Inst, args []ir.Value) bool {
	are := func(types ...ir.Type) bool { return c.haveTypes(args, types) }
	if types := operandTypes[in.Op]; types != nil {
		return are(types...)
	}
	t, first := in.Type, ir.Void
	if len(args) > 0 {
		first = c.f.Type(args[0])
	}
	if in.Op.IsComparison() {
		return are(first, first) && t == first.Mask()
	}
	switch in.Op {
	case ir.Shl, ir.ShrS, ir.ShrU:
		return t.IsVector() && are(t, ir.I32) || t.IsInt() && are(t, t)
	case ir.Select:
		return are(t.Mask(), t, t)
	case ir.SToF, ir.UToF:
		return t.IsFloat() && first.IsInt() || t == ir.F32x4 && first == ir.I32x4
	case ir.FToS, ir.FToU:
		return first.IsFloat()
	case ir.FConv:
		return first.IsFloat() && first != t
	case ir.Bitcast:
		return first.IsVector() && t.IsVector() || first.Bits() == t.Bits() && (first.IsInt() && t.IsFloat() || first.IsFloat() && t.IsInt())
	case ir.Splat:
		return are(t.Lane())
	case ir.Extract:
		return first.IsVector() && t == first.Lane() && uint64(in.Aux) < uint64(first.Lanes())
	case ir.Insert:
		return are(t, t.Lane()) && uint64(in.Aux) < uint64(t.Lanes())
	case ir.Shuffle:
		return are(t, ir.I8x16) && c.f.Op(args[1]) == ir.Const && isPermutation(c.f.Vector(args[1]))
	case ir.WidenLowS, ir.WidenLowU, ir.WidenHighS, ir.WidenHighU:
		return are(t - 1)
	case ir.Narrow:
		return are(t+1, t+1)
	case ir.Store:
		return first == ir.Ptr
	case ir.Call:
		return first == ir.Ptr && c.callFits(in, args[1:])
	case ir.Check:
		return first == ir.I32 && c.f.Op(args[1]) == ir.Addr && c.callFits(in, args[2:])
	case ir.Result:
		call := &c.f.Insts[args[0]]
		return call.Op == ir.Call && in.Aux > 0 && in.Aux < int64(len(c.f.Sigs[call.Aux].Results)) && t == c.f.Sigs[call.Aux].Results[in.Aux]
	case ir.Syscall:
		return len(args) > 0 && len(args) <= 7 && are(slices.Repeat([]ir.Type{ir.I64}, len(args))...)
	case ir.Switch:
		return first.IsInt() && casesFit(first, c.f.Cases[in.Aux])
	case ir.Return:
		return are(c.f.Sig.Results...)
	}
	return !slices.ContainsFunc(args, func(arg ir.Value) bool { return c.f.Type(arg) != t })
}

func isPermutation(indexes [ir.VectorSize]byte) bool { return slices.Max(indexes[:]) < ir.VectorSize }

func (c *checker) callFits(call *ir.Inst, args []ir.Value) bool {
	sig, result := c.f.Sigs[call.Aux], ir.Void
	if len(sig.Results) > 0 {
		result = sig.Results[0]
	}
	return c.haveTypes(args, sig.Params) && call.Type == result && len(sig.Results) <= ir.MaxResults &&
		(sig.C == nil || len(sig.C.Params) == len(sig.Params))
}

func casesFit(t ir.Type, cases []int64) bool {
	sorted := slices.Compact(slices.Sorted(slices.Values(cases)))
	return len(sorted) == len(cases) && !slices.ContainsFunc(cases, func(n int64) bool { return t == ir.I32 && n != int64(int32(n)) })
}
