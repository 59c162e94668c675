package ir

// Number is a numeric type as source languages have them: a float, or an integer of 1 to 64 bits
// with or without a sign. The builder's methods for it keep an integer that is narrower than its
// Type extended to fill it.
type Number struct {
	Bits          uint8
	Signed, Float bool
}

// Size is the number of bytes that n takes in memory.
func (n Number) Size() int64 {
	size := int64(1)
	for 8*size < int64(n.Bits) {
		size *= 2
	}
	return size
}

// Type is the type of the values that hold an n.
func (n Number) Type() Type { return n.Vector().Lane() }

// Vector is the vector type whose lanes lie in memory as an array of n does.
func (n Number) Vector() Type {
	switch {
	case n.Float && n.Bits == 32:
		return F32x4
	case n.Float:
		return F64x2
	case n.Bits <= 8:
		return I8x16
	case n.Bits <= 16:
		return I16x8
	case n.Bits <= 32:
		return I32x4
	}
	return I64x2
}

// Min is the least value of an integer type.
func (n Number) Min() int64 {
	if n.Signed {
		return -1 << (n.Bits - 1)
	}
	return 0
}

// Max is the greatest value of an integer type.
func (n Number) Max() uint64 {
	if n.Signed {
		return 1<<(n.Bits-1) - 1
	}
	return ^uint64(0) >> (64 - n.Bits)
}

var (
	unsignedOps = [OpCount]Op{DivS: DivU, RemS: RemU, ShrS: ShrU, LtS: LtU, LeS: LeU}
	floatOps    = [OpCount]Op{Add: FAdd, Sub: FSub, Mul: FMul, DivS: FDiv, Neg: FNeg, Eq: FEq, Ne: FNe, LtS: FLt, LeS: FLe}
)

// Op returns what does for n what op does for signed integers; it is Invalid if nothing does.
func (n Number) Op(op Op) Op {
	switch {
	case n.Float:
		return floatOps[op]
	case !n.Signed && unsignedOps[op] != Invalid:
		return unsignedOps[op]
	}
	return op
}

// Arithmetic applies n.Op(op) to two numbers, or to one if y is 0, wrapping at n's own width.
// A divisor must not be zero, and a shift's count may be any integer.
func (b *Builder) Arithmetic(op Op, n Number, x, y Value) Value {
	switch op {
	case Neg, Not:
		return b.Extend(n, b.Unary(n.Op(op), x))
	case Shl, ShrS:
		y = b.Resize(y, b.Type(x), false)
	}
	result := b.Binary(n.Op(op), x, y)
	if op == Add || op == Sub || op == Mul || op == Shl || op == DivS && n.Signed {
		return b.Extend(n, result)
	}
	return result
}

// Extend makes an n of the low bits of x.
func (b *Builder) Extend(n Number, x Value) Value {
	spare := int64(b.Type(x).Bits()) - int64(n.Bits)
	switch {
	case spare == 0:
		return x
	case !n.Signed:
		return b.BinaryInt(And, x, int64(n.Max()))
	case n.Bits == 8:
		return b.Unary(Sext8, x)
	case n.Bits == 16:
		return b.Unary(Sext16, x)
	}
	return b.BinaryInt(ShrS, b.BinaryInt(Shl, x, spare), spare)
}

// Resize moves x between I32, I64 and Ptr.
func (b *Builder) Resize(x Value, to Type, signed bool) Value {
	from := b.Type(x)
	if n, known := b.IntValue(x); known && from != Ptr && to != Ptr {
		if from == I32 && !signed {
			n = int64(uint32(n))
		}
		return b.Int(to, n)
	}
	switch {
	case from == to:
		return x
	case from == Ptr:
		return b.Resize(b.Convert(PtrToInt, I64, x), to, signed)
	case to == Ptr:
		return b.Convert(IntToPtr, to, b.Resize(x, I64, signed))
	case to == I32:
		return b.Convert(Wrap, to, x)
	case signed:
		return b.Convert(Sext, to, x)
	}
	return b.Convert(Zext, to, x)
}

// Cast converts a number. An integer is extended by its own sign and then wrapped. A float
// becomes an integer by truncating, and saturates at that type's range; NaN gives 0.
func (b *Builder) Cast(x Value, from, to Number) Value {
	t := to.Type()
	switch {
	case from == to:
		return x
	case from.Float && to.Float:
		return b.Convert(FConv, t, x)
	case to.Float && !from.Signed && int(from.Bits) == from.Type().Bits():
		return b.Convert(UToF, t, x)
	case to.Float:
		return b.Convert(SToF, t, x)
	case from.Float && int(to.Bits) < t.Bits():
		n, least, most := b.Convert(FToS, t, x), b.Int(t, to.Min()), b.Int(t, int64(to.Max()))
		n = b.Select(b.Binary(LtS, n, least), least, n)
		return b.Select(b.Binary(LtS, most, n), most, n)
	case from.Float && to.Signed:
		return b.Convert(FToS, t, x)
	case from.Float:
		return b.Convert(FToU, t, x)
	}
	if x = b.Resize(x, t, from.Signed); to.Min() <= from.Min() && from.Max() <= to.Max() {
		return x
	}
	return b.Extend(to, x)
}

// LoadNumber adds the load that suits n.
func (b *Builder) LoadNumber(n Number, p Value, offset int64) Value {
	op := Load
	switch size := n.Size(); {
	case size == 1 && n.Signed:
		op = Load8S
	case size == 1:
		op = Load8U
	case size == 2 && n.Signed:
		op = Load16S
	case size == 2:
		op = Load16U
	}
	return b.LoadAs(op, n.Type(), p, offset)
}

// StoreNumber adds the store that suits n.
func (b *Builder) StoreNumber(n Number, p Value, offset int64, x Value) {
	op := Store
	switch n.Size() {
	case 1:
		op = Store8
	case 2:
		op = Store16
	}
	b.StoreAs(op, p, offset, x)
}

// ExtractNumber reads one lane of an n.Vector() as an n.
func (b *Builder) ExtractNumber(n Number, vector Value, lane int) Value {
	x := b.Extract(vector, lane)
	if n.Signed && n.Size() < 4 {
		return b.Extend(n, x)
	}
	return x
}
