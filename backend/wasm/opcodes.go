package wasm

import (
	"fmt"

	"sx/ir"
)

// opcode is an instruction's number, below its prefix byte if it has one.
type opcode uint16

const (
	misc opcode = 0xfc << 8
	simd opcode = 0xfd << 8
)

const (
	opUnreachable  opcode = 0x00
	opBlock        opcode = 0x02
	opLoop         opcode = 0x03
	opIf           opcode = 0x04
	opElse         opcode = 0x05
	opEnd          opcode = 0x0b
	opBr           opcode = 0x0c
	opBrIf         opcode = 0x0d
	opBrTable      opcode = 0x0e
	opReturn       opcode = 0x0f
	opCall         opcode = 0x10
	opCallIndirect opcode = 0x11
	opDrop         opcode = 0x1a
	opSelect       opcode = 0x1b
	opLocalGet     opcode = 0x20
	opLocalSet     opcode = 0x21
	opLocalTee     opcode = 0x22
	opGlobalGet    opcode = 0x23
	opGlobalSet    opcode = 0x24
	opMemorySize   opcode = 0x3f
	opMemoryGrow   opcode = 0x40
	opI32Const     opcode = 0x41
	opI64Const     opcode = 0x42
	opF32Const     opcode = 0x43
	opF64Const     opcode = 0x44
	opWrap         opcode = 0xa7
	opMemoryCopy   opcode = misc | 10
	opMemoryFill   opcode = misc | 11
	opV128Const    opcode = simd | 12
	opShuffle      opcode = simd | 13
	opBitselect    opcode = simd | 82
)

// Immediates that never vary.
const (
	noResult  = 0x40 // the type of a scope
	theMemory = 0
)

// byType holds an opcode for each type at which there is one.
type byType [ir.F64x2 + 1]opcode

func ints(i32, i64 opcode) byType { return byType{ir.I32: i32, ir.I64: i64} }

func floats(f32, f64, f32x4, f64x2 opcode) byType {
	return byType{ir.F32: f32, ir.F64: f64, ir.F32x4: simd | f32x4, ir.F64x2: simd | f64x2}
}

func scalars(i32, i64, f32, f64 opcode) byType {
	return byType{ir.I32: i32, ir.I64: i64, ir.F32: f32, ir.F64: f64}
}

// vectors adds the SIMD instructions for I8x16 and the types after it; 0 leaves a type out.
func (row byType) vectors(numbers ...opcode) byType {
	for i, number := range numbers {
		if number != 0 {
			row[int(ir.I8x16)+i] = simd | number
		}
	}
	return row
}

// anyVector adds a SIMD instruction that does not look at lanes.
func (row byType) anyVector(number opcode) byType {
	for t := ir.I8x16; t <= ir.F64x2; t++ {
		row[t] = simd | number
	}
	return row
}

var testZero = ints(0x45, 0x50)

// opcodes holds the operations that are one instruction. The type is that of the result, or of
// what is compared, stored or extracted from; a pointer counts as an I32.
var opcodes = [ir.OpCount]byType{
	ir.Add:    ints(0x6a, 0x7c).vectors(110, 142, 174, 206),
	ir.Sub:    ints(0x6b, 0x7d).vectors(113, 145, 177, 209),
	ir.Mul:    ints(0x6c, 0x7e).vectors(0, 149, 181, 213),
	ir.DivS:   ints(0x6d, 0x7f),
	ir.DivU:   ints(0x6e, 0x80),
	ir.RemS:   ints(0x6f, 0x81),
	ir.RemU:   ints(0x70, 0x82),
	ir.And:    ints(0x71, 0x83).anyVector(78),
	ir.Or:     ints(0x72, 0x84).anyVector(80),
	ir.Xor:    ints(0x73, 0x85).anyVector(81),
	ir.Shl:    ints(0x74, 0x86).vectors(107, 139, 171, 203),
	ir.ShrS:   ints(0x75, 0x87).vectors(108, 140, 172, 204),
	ir.ShrU:   ints(0x76, 0x88).vectors(109, 141, 173, 205),
	ir.RotR:   ints(0x78, 0x8a),
	ir.MinS:   byType{}.vectors(118, 150, 182),
	ir.MinU:   byType{}.vectors(119, 151, 183),
	ir.MaxS:   byType{}.vectors(120, 152, 184),
	ir.MaxU:   byType{}.vectors(121, 153, 185),
	ir.Neg:    byType{}.vectors(97, 129, 161, 193),
	ir.Not:    byType{}.anyVector(77),
	ir.Clz:    ints(0x67, 0x79),
	ir.Ctz:    ints(0x68, 0x7a),
	ir.Popcnt: ints(0x69, 0x7b),

	ir.FAdd:     floats(0x92, 0xa0, 228, 240),
	ir.FSub:     floats(0x93, 0xa1, 229, 241),
	ir.FMul:     floats(0x94, 0xa2, 230, 242),
	ir.FDiv:     floats(0x95, 0xa3, 231, 243),
	ir.FNeg:     floats(0x8c, 0x9a, 225, 237),
	ir.FAbs:     floats(0x8b, 0x99, 224, 236),
	ir.FSqrt:    floats(0x91, 0x9f, 227, 239),
	ir.FFloor:   floats(0x8e, 0x9c, 104, 117),
	ir.FCeil:    floats(0x8d, 0x9b, 103, 116),
	ir.FTrunc:   floats(0x8f, 0x9d, 105, 122),
	ir.FNearest: floats(0x90, 0x9e, 106, 148),

	ir.Eq:  ints(0x46, 0x51).vectors(35, 45, 55, 214),
	ir.Ne:  ints(0x47, 0x52).vectors(36, 46, 56, 215),
	ir.LtS: ints(0x48, 0x53).vectors(37, 47, 57, 216),
	ir.LeS: ints(0x4c, 0x57).vectors(41, 51, 61, 218),
	ir.LtU: ints(0x49, 0x54).vectors(38, 48, 58),
	ir.LeU: ints(0x4d, 0x58).vectors(42, 52, 62),
	ir.FEq: floats(0x5b, 0x61, 65, 71),
	ir.FNe: floats(0x5c, 0x62, 66, 72),
	ir.FLt: floats(0x5d, 0x63, 67, 73),
	ir.FLe: floats(0x5f, 0x65, 69, 75),

	ir.Sext8:    ints(0xc0, 0xc2),
	ir.Sext16:   ints(0xc1, 0xc3),
	ir.Sext:     {ir.I64: 0xac},
	ir.Zext:     {ir.I64: 0xad},
	ir.PtrToInt: {ir.I64: 0xad},
	ir.FConv:    {ir.F32: 0xb6, ir.F64: 0xbb},
	ir.Bitcast:  scalars(0xbc, 0xbd, 0xbe, 0xbf),

	ir.Splat:      byType{}.vectors(15, 16, 17, 18, 19, 20),
	ir.Extract:    byType{}.vectors(22, 25, 27, 29, 31, 33),
	ir.Insert:     byType{}.vectors(23, 26, 28, 30, 32, 34),
	ir.WidenLowS:  byType{}.vectors(0, 135, 167, 199),
	ir.WidenHighS: byType{}.vectors(0, 136, 168, 200),
	ir.WidenLowU:  byType{}.vectors(0, 137, 169, 201),
	ir.WidenHighU: byType{}.vectors(0, 138, 170, 202),

	ir.PtrAdd:  {ir.I32: 0x6a},
	ir.Load:    scalars(0x28, 0x29, 0x2a, 0x2b).anyVector(0),
	ir.Load8S:  {ir.I32: 0x2c},
	ir.Load8U:  {ir.I32: 0x2d},
	ir.Load16S: {ir.I32: 0x2e},
	ir.Load16U: {ir.I32: 0x2f},
	ir.Store:   scalars(0x36, 0x37, 0x38, 0x39).anyVector(11),
	ir.Store8:  {ir.I32: 0x3a},
	ir.Store16: {ir.I32: 0x3b},
}

// conversions holds the signed conversions between integers and floats, by the type of the result
// and then of the operand. Each is directly followed by its unsigned twin.
var conversions = [len(byType{})]byType{
	ir.I32:   {ir.F32: misc, ir.F64: misc | 2},
	ir.I64:   {ir.F32: misc | 4, ir.F64: misc | 6},
	ir.F32:   ints(0xb2, 0xb4),
	ir.F64:   ints(0xb7, 0xb9),
	ir.F32x4: {ir.I32x4: simd | 250},
}

func conversion(op ir.Op, to, from ir.Type) opcode {
	code := conversions[to][from]
	if code == 0 {
		panic(fmt.Sprintf("wasm: cannot encode %s.%s of %s", op, to, from))
	}
	if op == ir.UToF || op == ir.FToU {
		code++
	}
	return code
}
