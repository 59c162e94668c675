package ir

// Op is what an instruction does. The comments here are the definition of the IR, and
// ir/interp is their executable form. Operands are called a, b and c.
type Op uint8

const (
	Invalid Op = iota

	// Leaves belong to no block and are usable anywhere. A function has each only once, so
	// equal leaves are equal Values; a backend decides where to materialise them.
	Const // the bits in Aux: an I32 sign-extended, an F32 zero-extended; of a vector, Func.Vector
	Addr  // a symbol's address plus an offset: Inst.Symbol
	Slot  // the address of the stack slot Func.Slots[Aux], whose bytes start out unspecified

	Param // a parameter of its block; the entry block's are the function's
	Alias // replaced by a; exists only inside a pass, until Func.Resolve

	// Integer arithmetic wraps. Both operands have the result's type.
	Add
	Sub
	Mul
	MulHiS // the upper half of the 128-bit product
	MulHiU
	DivS // b must not be zero; truncates; MIN / -1 is MIN
	DivU
	RemS // b must not be zero; has the sign of a; MIN % -1 is 0
	RemU
	And
	Or
	Xor
	Shl // the count b is taken modulo the lane's width; for a vector it is one I32
	ShrS
	ShrU
	RotR
	MinS // vectors only; scalars use Select
	MinU
	MaxS
	MaxU
	Neg
	Not
	Clz // the width, for zero
	Ctz
	Popcnt
	Bswap

	// Float arithmetic is IEEE 754, rounding to nearest even. A NaN result may be any NaN.
	FAdd
	FSub
	FMul
	FDiv
	FNeg
	FAbs
	FSqrt
	FFloor
	FCeil
	FTrunc
	FNearest

	// Comparisons give Type.Mask of their operands: 0 or 1 for scalars, all bits or none in each
	// lane for vectors. "Greater" is written by swapping the operands. Only FNe holds for a NaN.
	Eq
	Ne
	LtS
	LeS
	LtU
	LeU
	FEq
	FNe
	FLt
	FLe

	Select // b if a is not zero, else c; a is an I32, or for vectors a comparison's mask

	Sext8    // the low 8 bits of a, sign-extended within its type; And zero-extends
	Sext16   // the low 16 bits likewise
	Sext     // I32 to I64
	Zext     // I32 to I64
	Wrap     // I64 to I32
	SToF     // a signed I32 or I64 to a float; or I32x4 to F32x4
	UToF     // an unsigned I32 or I64 to a float
	FToS     // a float to a signed I32 or I64: truncates, saturates, and gives 0 for NaN
	FToU     // the same, unsigned
	FConv    // F32 to F64, or back
	Bitcast  // between I32 and F32, I64 and F64, or two vector types
	PtrToInt // to I64, zero-extended
	IntToPtr // from I64, wrapped

	Splat      // a in every lane
	Extract    // lane Aux of a; a narrow lane is zero-extended
	Insert     // a with lane Aux set to b
	Shuffle    // byte i is byte b[i] of a; b is an I8x16 Const whose lanes are below 16
	WidenLowS  // the lower half of a's lanes, each sign-extended to twice its width
	WidenLowU  // the same, zero-extended
	WidenHighS // the upper half
	WidenHighU
	Narrow // the lanes of a, then those of b, each wrapped to half its width

	// Memory is bytes, little-endian, with no types and no demands on alignment. Loads and
	// stores use the address a plus the offset Aux, which fits in 32 signed bits.
	PtrAdd // a plus the I64 b; the result is only ever used to reach the object that a points into
	Load
	Load8S // the narrow loads give an I32
	Load8U
	Load16S
	Load16U
	Store  // stores b
	Store8 // the narrow stores take an I32
	Store16
	Copy // copies c bytes (an I64, not negative) from b to a; the two may overlap
	Fill // sets c bytes at a to the low byte of the I32 b

	// Calls keep their operands in Func.Lists.
	Call    // calls the Ptr a with the other operands, by signature Func.Sigs[Aux]; has the first result's type
	Result  // result number Aux (1 or more) of the Call a; Results directly follow their Call
	Check   // if the I32 a is zero, calls the Addr b, which never returns, like Call
	Syscall // Linux: system call a with up to six more I64 operands; gives an I64

	MemorySize // wasm: the size of memory in pages, as an I64
	MemoryGrow // wasm: adds the I64 a pages; gives the old size, or -1

	// Terminators end a block; their targets are its Succs.
	Jump
	Branch      // to Succs[0] if the I32 a is not zero, else to Succs[1]
	Switch      // to Succs[i+1] if the integer a equals Func.Cases[Aux][i], else to Succs[0]
	Table       // to Succs[a]; the I32 a must be in range
	Return      // returns its operands, kept in Func.Lists
	Unreachable // control never comes here; if it does, the program stops

	OpCount
)

type opFlags uint16

const (
	leaf        opFlags = 1 << iota
	list                // operands are in Func.Lists
	commutative         // a and b can change places
	comparison
	partial // undefined for some operands, so it must stay behind whatever guards it
	reads
	writes // changes memory or the world, or may not come back
	terminator
	numbered // Aux is a plain number
)

// opInfo describes an operation. Its types are those of the result, or for a comparison
// those of the operands. Every backend implements every listed pair, and no other is valid.
type opInfo struct {
	name  string
	args  uint8
	types typeSet
	flags opFlags
}

var ops = [OpCount]opInfo{
	Invalid: {name: "invalid"},
	Const:   {"const", 0, values, leaf},
	Addr:    {"addr", 0, pointer, leaf},
	Slot:    {"slot", 0, pointer, leaf},
	Param:   {"param", 0, values, 0},
	Alias:   {"alias", 1, 0, 0},

	Add:    {"add", 2, ints | intVectors, commutative},
	Sub:    {"sub", 2, ints | intVectors, 0},
	Mul:    {"mul", 2, ints | 1<<I16x8 | 1<<I32x4, commutative},
	MulHiS: {"mulhis", 2, 1 << I64, commutative},
	MulHiU: {"mulhiu", 2, 1 << I64, commutative},
	DivS:   {"divs", 2, ints, partial},
	DivU:   {"divu", 2, ints, partial},
	RemS:   {"rems", 2, ints, partial},
	RemU:   {"remu", 2, ints, partial},
	And:    {"and", 2, ints | intVectors, commutative},
	Or:     {"or", 2, ints | intVectors, commutative},
	Xor:    {"xor", 2, ints | intVectors, commutative},
	Shl:    {"shl", 2, ints | intVectors&^(1<<I8x16), 0},
	ShrS:   {"shrs", 2, ints | 1<<I16x8 | 1<<I32x4, 0},
	ShrU:   {"shru", 2, ints | intVectors&^(1<<I8x16), 0},
	RotR:   {"rotr", 2, ints, 0},
	MinS:   {"mins", 2, shortVectors, commutative},
	MinU:   {"minu", 2, shortVectors, commutative},
	MaxS:   {"maxs", 2, shortVectors, commutative},
	MaxU:   {"maxu", 2, shortVectors, commutative},
	Neg:    {"neg", 1, ints | intVectors, 0},
	Not:    {"not", 1, ints | intVectors, 0},
	Clz:    {"clz", 1, ints, 0},
	Ctz:    {"ctz", 1, ints, 0},
	Popcnt: {"popcnt", 1, ints, 0},
	Bswap:  {"bswap", 1, ints, 0},

	FAdd:     {"fadd", 2, floats | floatVectors, commutative},
	FSub:     {"fsub", 2, floats | floatVectors, 0},
	FMul:     {"fmul", 2, floats | floatVectors, commutative},
	FDiv:     {"fdiv", 2, floats | floatVectors, 0},
	FNeg:     {"fneg", 1, floats | floatVectors, 0},
	FAbs:     {"fabs", 1, floats | floatVectors, 0},
	FSqrt:    {"fsqrt", 1, floats | floatVectors, 0},
	FFloor:   {"ffloor", 1, floats | floatVectors, 0},
	FCeil:    {"fceil", 1, floats | floatVectors, 0},
	FTrunc:   {"ftrunc", 1, floats | floatVectors, 0},
	FNearest: {"fnearest", 1, floats | floatVectors, 0},

	Eq:  {"eq", 2, ints | pointer | intVectors, comparison | commutative},
	Ne:  {"ne", 2, ints | pointer | intVectors, comparison | commutative},
	LtS: {"lts", 2, ints | intVectors, comparison},
	LeS: {"les", 2, ints | intVectors, comparison},
	LtU: {"ltu", 2, ints | pointer | shortVectors, comparison},
	LeU: {"leu", 2, ints | pointer | shortVectors, comparison},
	FEq: {"feq", 2, floats | floatVectors, comparison | commutative},
	FNe: {"fne", 2, floats | floatVectors, comparison | commutative},
	FLt: {"flt", 2, floats | floatVectors, comparison},
	FLe: {"fle", 2, floats | floatVectors, comparison},

	Select: {"select", 3, values, 0},

	Sext8:    {"sext8", 1, ints, 0},
	Sext16:   {"sext16", 1, ints, 0},
	Sext:     {"sext", 1, 1 << I64, 0},
	Zext:     {"zext", 1, 1 << I64, 0},
	Wrap:     {"wrap", 1, 1 << I32, 0},
	SToF:     {"stof", 1, floats | 1<<F32x4, 0},
	UToF:     {"utof", 1, floats, 0},
	FToS:     {"ftos", 1, ints, 0},
	FToU:     {"ftou", 1, ints, 0},
	FConv:    {"fconv", 1, floats, 0},
	Bitcast:  {"bitcast", 1, values &^ pointer, 0},
	PtrToInt: {"ptrtoint", 1, 1 << I64, 0},
	IntToPtr: {"inttoptr", 1, pointer, 0},

	Splat:      {"splat", 1, vectors, 0},
	Extract:    {"extract", 1, ints | floats, numbered},
	Insert:     {"insert", 2, vectors, numbered},
	Shuffle:    {"shuffle", 2, vectors, 0},
	WidenLowS:  {"widenlows", 1, intVectors &^ (1 << I8x16), 0},
	WidenLowU:  {"widenlowu", 1, intVectors &^ (1 << I8x16), 0},
	WidenHighS: {"widenhighs", 1, intVectors &^ (1 << I8x16), 0},
	WidenHighU: {"widenhighu", 1, intVectors &^ (1 << I8x16), 0},
	Narrow:     {"narrow", 2, shortVectors, 0},

	PtrAdd:  {"ptradd", 2, pointer, 0},
	Load:    {"load", 1, values, reads | partial | numbered},
	Load8S:  {"load8s", 1, 1 << I32, reads | partial | numbered},
	Load8U:  {"load8u", 1, 1 << I32, reads | partial | numbered},
	Load16S: {"load16s", 1, 1 << I32, reads | partial | numbered},
	Load16U: {"load16u", 1, 1 << I32, reads | partial | numbered},
	Store:   {"store", 2, nothing, writes | numbered},
	Store8:  {"store8", 2, nothing, writes | numbered},
	Store16: {"store16", 2, nothing, writes | numbered},
	Copy:    {"copy", 3, nothing, reads | writes},
	Fill:    {"fill", 3, nothing, writes},

	Call:    {"call", 0, values | nothing, list | reads | writes},
	Result:  {"result", 1, values, partial | numbered},
	Check:   {"check", 0, nothing, list | writes},
	Syscall: {"syscall", 0, 1 << I64, list | reads | writes},

	MemorySize: {"memorysize", 0, 1 << I64, reads},
	MemoryGrow: {"memorygrow", 1, 1 << I64, reads | writes},

	Jump:        {"jump", 0, nothing, terminator},
	Branch:      {"branch", 1, nothing, terminator},
	Switch:      {"switch", 1, nothing, terminator},
	Table:       {"table", 1, nothing, terminator},
	Return:      {"return", 0, nothing, list | terminator},
	Unreachable: {"unreachable", 0, nothing, terminator},
}

func (op Op) String() string { return ops[op].name }

func (op Op) is(flags opFlags) bool { return ops[op].flags&flags != 0 }

// Supports reports whether op exists at type t: the result's type, or a comparison's operands'.
func (op Op) Supports(t Type) bool { return ops[op].types.has(t) }

// IsLeaf reports whether op makes a value that belongs to no block.
func (op Op) IsLeaf() bool { return op.is(leaf) }

// HasList reports whether op keeps its operands in Func.Lists.
func (op Op) HasList() bool { return op.is(list) }

// IsCommutative reports whether op's two operands can change places.
func (op Op) IsCommutative() bool { return op.is(commutative) }

// IsComparison reports whether op compares two operands.
func (op Op) IsComparison() bool { return op.is(comparison) }

// IsTerminator reports whether op ends a block.
func (op Op) IsTerminator() bool { return op.is(terminator) }

// IsLoad reports whether op is one of the loads.
func (op Op) IsLoad() bool { return Load <= op && op <= Load16U }

// IsStore reports whether op is one of the stores.
func (op Op) IsStore() bool { return Store <= op && op <= Store16 }

// ReadsMemory reports whether op's outcome depends on memory.
func (op Op) ReadsMemory() bool { return op.is(reads) }

// HasEffect reports whether op must run even if nothing uses its value.
func (op Op) HasEffect() bool { return op.is(writes | terminator) }

// IsPure reports whether op's value depends on its operands alone, and computing it does nothing else.
func (op Op) IsPure() bool { return op > Alias && op != Result && !op.is(reads|writes|terminator) }

// IsTotal reports whether op is pure and defined for all operands, so that it can run anywhere.
func (op Op) IsTotal() bool { return op.IsPure() && !op.is(partial) }

// Arity is the number of operands of an operation that has no list.
func (op Op) Arity() int { return int(ops[op].args) }

// HasNumber reports whether op's Aux is a plain number: an offset, a lane or a result's index.
func (op Op) HasNumber() bool { return op.is(numbered) }
