package check

import (
	"fmt"
	"math"
	"math/big"

	"sx/frontend/maxon/syntax"
	"sx/frontend/maxon/typed"
	"sx/ir"
)

// bounds are the values of a ranged alias, both ends included. For integers they are those from low
// up to high with wrapping, which serves signed and unsigned ranges alike.
type bounds struct {
	isFloat             bool
	low, high           int64
	lowFloat, highFloat float64
}

func (r *bounds) isFull() bool {
	if r.isFloat {
		return r.lowFloat == -math.MaxFloat64 && r.highFloat == math.MaxFloat64
	}
	return r.high-r.low == -1
}

func (r *bounds) holds(bits int64) bool {
	if x := math.Float64frombits(uint64(bits)); r.isFloat {
		return r.lowFloat <= x && x <= r.highFloat
	}
	return uint64(bits-r.low) <= uint64(r.high-r.low)
}

func (r *bounds) String() string {
	switch {
	case r.isFloat:
		return fmt.Sprintf("%v to %v", r.lowFloat, r.highFloat)
	case r.low >= 0:
		return fmt.Sprintf("%d to %d", r.low, uint64(r.high))
	}
	return fmt.Sprintf("%d to %d", r.low, r.high)
}

// stored is the smallest number that holds every value; of two with one size, the signed.
func (r *bounds) stored() ir.Number {
	for bits := uint8(8); bits < 64; bits *= 2 {
		for _, n := range []ir.Number{{Bits: bits, Signed: true}, {Bits: bits}} {
			if n.Min() <= r.low && r.low <= r.high && r.high <= int64(n.Max()) {
				return n
			}
		}
	}
	return wide
}

func (r *bounds) size() int64 {
	switch {
	case !r.isFloat:
		return r.stored().Size()
	case r.lowFloat >= -math.MaxFloat32 && r.highFloat <= math.MaxFloat32:
		return 4
	}
	return 8
}

// sized are the names that exist only for their min and max.
var sized = map[string]ir.Number{
	"u8": {Bits: 8}, "u16": {Bits: 16}, "u32": {Bits: 32}, "u64": {Bits: 64},
	"i8": {Bits: 8, Signed: true}, "i16": {Bits: 16, Signed: true}, "i32": {Bits: 32, Signed: true}, "i64": {Bits: 64, Signed: true},
	"f32": {Bits: 32, Float: true}, "f64": {Bits: 64, Float: true},
}

// limit returns the value of the likes of u8.max, or nil.
func (b *body) limit(owner *syntax.Node, name string) *typed.Node {
	if owner == nil || owner.Kind != syntax.Name || name != "min" && name != "max" {
		return nil
	}
	n, found := sized[owner.Text]
	switch {
	case !found:
		return nil
	case n.Float:
		x := math.MaxFloat64
		if n.Bits == 32 {
			x = math.MaxFloat32
		}
		if name == "min" {
			x = -x
		}
		return b.floatConstant(x)
	case name == "min":
		return b.intConstant(n.Min())
	}
	return b.intConstant(int64(n.Max()))
}

// rangedType returns the one type for a range. That of a full range is the plain number.
func (c *checker) rangedType(in *context, written *syntax.Type) *typed.Type {
	plain := c.integer
	if written.Path[0].Text == "float" {
		plain = c.float
	}
	r := c.boundsOf(in, written, plain)
	if r == nil || r.isFull() {
		return plain
	}
	if c.ranged[*r] == nil {
		t := c.newType(typed.Type{Kind: plain.Kind, Name: fmt.Sprintf("%s(%s)", plain, r), Plain: plain, Stored: plain.Stored})
		if c.ranged[*r], c.about(t).bounds = t, r; !r.isFloat {
			t.Stored = r.stored()
		}
	}
	return c.ranged[*r]
}

// boundsOf returns nil after an error.
func (c *checker) boundsOf(in *context, written *syntax.Type, t *typed.Type) *bounds {
	n := written.Bounds
	b := c.newBody(&function{Func: &typed.Func{}, in: in})
	low, high := b.bound(n.X, t), b.bound(n.Y, t)
	if low.Type != t || high.Type != t {
		return nil
	}
	var r *bounds
	if t == c.float {
		r = floatBounds(floatOf(low), floatOf(high), n.Text == "to")
	} else {
		r = integerBounds(b.boundValue(low, n.X), b.boundValue(high, n.Y), n.Text == "to")
	}
	if r == nil {
		c.errorf(n.Span, "this range is empty")
	} else if written.Path[0].Text == "byte" && (r.low < 0 || uint64(r.high) > math.MaxUint8) {
		c.errorf(n.Span, "the range of a `byte` must lie within 0 to 255")
	}
	return r
}

func (b *body) bound(n *syntax.Node, t *typed.Type) *typed.Node {
	if n.Kind != syntax.Int && n.Kind != syntax.Float && b.limit(n.X, n.Name.Text) == nil {
		return b.fail(n.Span, "the bound of a range must be a number, or the likes of `u8.max`")
	}
	return b.expect(n, t)
}

// boundValue reads a bound's 64 bits as unsigned, unless it is written as a negative number.
func (b *body) boundValue(x *typed.Node, written *syntax.Node) *big.Int {
	if written.Name.Text == "min" || b.source(written)[0] == '-' {
		return big.NewInt(x.Int)
	}
	return new(big.Int).SetUint64(uint64(x.Int))
}

// integerBounds and floatBounds return nil for an empty range.
func integerBounds(low, high *big.Int, inclusive bool) *bounds {
	span := new(big.Int).Sub(high, low)
	if !inclusive {
		span.Sub(span, big.NewInt(1))
	}
	if span.Sign() < 0 {
		return nil
	}
	first := low.Int64()
	if !low.IsInt64() {
		first = int64(low.Uint64())
	}
	if !span.IsUint64() {
		return &bounds{low: first, high: first - 1}
	}
	return &bounds{low: first, high: first + int64(span.Uint64())}
}

func floatBounds(low, high float64, inclusive bool) *bounds {
	if !inclusive {
		high = math.Nextafter(high, math.Inf(-1))
	}
	if low > high {
		return nil
	}
	return &bounds{isFloat: true, lowFloat: low, highFloat: high}
}

// withinRange checks x, the value of written, against an alias: now if it is a literal, else when it runs.
func (b *body) withinRange(x *typed.Node, written *syntax.Node, alias *typed.Type) *typed.Node {
	r := b.about(alias).bounds
	if r == nil || !x.Type.IsNumber() || x.Kind == typed.Const && r.holds(x.Int) {
		return x
	}
	if written.Kind == syntax.Int || written.Kind == syntax.Float {
		b.errorf(written.Span, "%s is outside the range %s", b.source(written), r)
		return x
	}
	b.at = written.Span
	declare, v := b.temporary(x)
	var inside *typed.Node
	if r.isFloat {
		inside = b.both(b.binary(ir.LeS, b.floatConstant(r.lowFloat), v), b.binary(ir.LeS, v, b.floatConstant(r.highFloat)))
	} else {
		inside = b.binary(ir.LeU, b.binary(ir.Sub, v, b.intConstant(r.low)), b.intConstant(r.high-r.low))
	}
	return b.sequence(declare, b.require(inside, "value is outside the range "+r.String()), v)
}

// sizeOf checks sizeof(T).
func (b *body) sizeOf(n *syntax.Node) *typed.Node {
	if len(n.List) != 1 {
		return b.fail(n.Span, "`sizeof` takes one type")
	}
	switch m := b.resolve(n.List[0].X, false); {
	case m.value != nil && m.value.Type == b.invalid:
		return m.value
	case m.typ == nil:
		return b.fail(n.List[0].Span, "`sizeof` takes a type")
	case b.about(m.typ).bounds != nil:
		return b.intConstant(b.about(m.typ).bounds.size())
	case m.typ == b.boolean || b.isLibrary(m.typ, "byte"):
		return b.intConstant(1)
	case m.typ.Kind == typed.Struct && !b.fromLibrary(m.typ):
		return b.intConstant(8 * int64(max(len(b.gather(m.typ).fields), 1)))
	}
	return b.intConstant(8)
}
