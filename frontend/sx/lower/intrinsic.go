package lower

import (
	"sx/frontend/sx/typed"
	"sx/frontend/sx/types"
	"sx/ir"
	"sx/ir/target"
)

// unaryIntrinsics are the #builtin functions that are one IR operation on one operand.
var unaryIntrinsics = map[string]ir.Op{
	"sqrt": ir.FSqrt, "floor": ir.FFloor, "ceil": ir.FCeil, "trunc": ir.FTrunc,
	"round_even": ir.FNearest, "float_abs": ir.FAbs,
	"count_leading_zeros": ir.Clz, "count_trailing_zeros": ir.Ctz, "count_ones": ir.Popcnt,
	"byte_swap": ir.Bswap, "memory_grow": ir.MemoryGrow,
}

// intrinsic lowers a call of one of the library's #builtin functions.
func (f *function) intrinsic(fn *typed.Func, args []value, dst value) value {
	if op, ok := unaryIntrinsics[fn.Intrinsic]; ok {
		if t := fn.Type.Result; t.Kind == types.KindVector {
			return f.mapChunks(t, dst, args[0], value{}, func(x, _ ir.Value, _ int) ir.Value { return f.Unary(op, x) })
		}
		return scalar(f.Unary(op, args[0].parts[0]))
	}
	x := make([]ir.Value, len(args))
	for i, arg := range args {
		x[i] = arg.parts[0]
	}
	switch compiling := f.program == nil; fn.Intrinsic {
	case "multiply_high":
		return scalar(f.Binary(ir.MulHiU, x[0], x[1]))
	case "offset_pointer":
		return scalar(f.Binary(ir.PtrAdd, x[0], x[1]))
	case "copy_bytes":
		f.Copy(x[0], x[1], x[2])
	case "fill_bytes":
		f.Fill(x[0], x[1], x[2])
	case "trap":
		f.Unreachable()
	case "syscall":
		return scalar(f.Syscall(x...))
	case "memory_size":
		return scalar(f.Emit(ir.Inst{Op: ir.MemorySize, Type: ir.I64}))
	case "compile_time":
		return scalar(f.Bool(compiling))
	case "links_c":
		return scalar(f.Bool(!compiling && f.program.LinksC && f.Target.OS != target.WASI))
	case "counts_objects":
		return scalar(f.Bool(f.CountObjects))
	case "program_main":
		return scalar(f.Call(f.symbol(mainKey{}))[0])
	case "is_frozen":
		return scalar(f.Call(f.symbol(isFrozenKey{}), x[0])[0])
	case "this_call":
		return value{parts: f.Call(f.symbol(thisCallKey{}))}
	case "call_table":
		return scalar(f.addressOf(callTableKey{}))
	case "source_files":
		return scalar(f.addressOf(fileNamesKey{}))
	default:
		panic("lower: no intrinsic is called " + fn.Intrinsic)
	}
	return value{}
}
