package random

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

type kind uint8

const (
	integer kind = iota
	float
	boolean
	text
	enum // its fields are variants, some with payloads
	record
	tuple
	array
	vector
	optional

	// Values of the rest refer to storage, so only locals and parameters hold them.
	pointer
	slice // never empty
	closure
)

// typ is an sx type. Two are the same if their names are.
type typ struct {
	kind   kind
	name   string
	bits   int
	signed bool
	length int
	elem   *typ    // also the result of a closure
	fields []field // also the parameters of a closure
}

type field struct {
	name string
	typ  *typ
}

func (t *typ) String() string     { return t.name }
func (t *typ) is(other *typ) bool { return t.name == other.name }
func (t *typ) isNumber() bool     { return t.kind == integer || t.kind == float }
func (t *typ) refers() bool       { return t.kind == pointer || t.kind == slice }

func integerType(signed bool, bits int) *typ {
	letter := "u"
	if signed {
		letter = "s"
	}
	return &typ{kind: integer, name: letter + strconv.Itoa(bits), bits: bits, signed: signed}
}

var (
	s64        = integerType(true, 64)
	u8         = integerType(false, 8)
	f32        = &typ{kind: float, name: "f32", bits: 32}
	f64        = &typ{kind: float, name: "f64", bits: 64}
	boolType   = &typ{kind: boolean, name: "bool"}
	stringType = &typ{kind: text, name: "string"}
)

func pointerTo(t *typ) *typ { return &typ{kind: pointer, name: "*" + t.name, elem: t} }
func sliceOf(t *typ) *typ   { return &typ{kind: slice, name: "[]" + t.name, elem: t} }

func arrayOf(t *typ, n int) *typ {
	return &typ{kind: array, name: fmt.Sprintf("[%d]%s", n, t), elem: t, length: n}
}

// contains reports whether a place of type part can be reached from a place of type t.
func (t *typ) contains(part *typ) bool {
	switch t.kind {
	case record, tuple:
		return t.is(part) || slices.ContainsFunc(t.fields, func(f field) bool { return f.typ.contains(part) })
	case array, vector, pointer, slice:
		return t.is(part) || t.elem.contains(part)
	}
	return t.is(part)
}

// scalars is about how many numbers a value holds.
func (t *typ) scalars() int {
	n := 0
	if t.elem != nil {
		n = max(t.length, 1) * t.elem.scalars()
	}
	for _, f := range t.fields {
		if f.typ != nil {
			n += f.typ.scalars()
		}
	}
	return max(n, 1)
}

// largest is the greatest value of an integer type.
func (t *typ) largest() uint64 { return ^uint64(0) >> (64 - t.bits + when(t.signed, 1)) }

func (g *generator) machineInteger() *typ { return integerType(g.oneIn(2), 8<<g.IntN(4)) }
func (g *generator) integer() *typ        { return pick(g, g.integers...) }
func (g *generator) value() *typ          { return pick(g, g.values...) }

func (g *generator) number() *typ {
	if len(g.floats) > 0 && g.oneIn(4) {
		return pick(g, g.floats...)
	}
	return g.integer()
}

// common is mostly a number.
func (g *generator) common() *typ {
	if g.oneIn(3) {
		return g.value()
	}
	return g.number()
}

// small is a type that an aggregate can hold several of.
func (g *generator) small() *typ {
	if t := g.common(); t.scalars() <= 6 {
		return t
	}
	return g.number()
}

// declareTypes picks the few types of this program, so that places of the same type are many.
func (g *generator) declareTypes() {
	g.integers = []*typ{s64}
	for range g.between(2, 4) {
		t := g.machineInteger()
		if g.oneIn(5) {
			t = integerType(g.oneIn(2), g.between(1, 63))
		}
		if !slices.ContainsFunc(g.integers, t.is) {
			g.integers = append(g.integers, t)
		}
	}
	g.floats = pick(g, nil, []*typ{f32}, []*typ{f64}, []*typ{f32, f64})
	g.values = slices.Concat(g.integers, g.floats, []*typ{boolType, arrayOf(g.integer(), g.between(2, 9))})
	for range g.between(2, 5) {
		if t := g.newAggregate(); !slices.ContainsFunc(g.values, t.is) {
			g.values = append(g.values, t)
		}
	}
}

func (g *generator) newAggregate() *typ {
	switch g.choose(6, 2, 4, 3, 3, 3, 1) {
	case 0:
		return g.newRecord()
	case 1:
		t := &typ{kind: tuple}
		for i := range g.between(2, 4) {
			t.fields = append(t.fields, field{strconv.Itoa(i), g.small()})
		}
		t.name = "(" + list(len(t.fields), func(i int) string { return t.fields[i].typ.name }) + ")"
		return t
	case 2:
		return arrayOf(g.small(), g.between(1, 6))
	case 3:
		t := &typ{kind: vector, elem: g.number(), length: pick(g, 2, 3, 4, 4, 5, 8, 16)}
		t.name = fmt.Sprintf("Vector(%d, %s)", t.length, t.elem)
		return t
	case 4:
		return g.newEnum()
	case 5:
		elem := g.small()
		if elem.kind == optional {
			elem = elem.elem
		}
		return &typ{kind: optional, name: "?" + elem.name, elem: elem}
	}
	return stringType
}

func (g *generator) newRecord() *typ {
	t := &typ{kind: record, name: g.topName("Struct")}
	var members strings.Builder
	for i := range g.between(1, 6) {
		f := field{fmt.Sprintf("f%d", i), g.small()}
		t.fields = append(t.fields, f)
		if g.oneIn(5) {
			fmt.Fprintf(&members, " %s: %s = %s;", f.name, f.typ, g.literal(f.typ))
		} else {
			fmt.Fprintf(&members, " %s: %s;", f.name, f.typ)
		}
	}
	g.declare("%s :: struct {%s }", t, &members)
	return t
}

func (g *generator) newEnum() *typ {
	t := &typ{kind: enum, name: g.topName("Enum")}
	payloads := g.oneIn(2)
	var members strings.Builder
	for i := range g.between(2, 6) {
		f := field{name: fmt.Sprintf("v%d", i)}
		if payloads && !g.oneIn(3) {
			f.typ = g.small()
			fmt.Fprintf(&members, " %s: %s;", f.name, f.typ)
		} else {
			fmt.Fprintf(&members, " %s;", f.name)
		}
		t.fields = append(t.fields, f)
	}
	g.declare("%s :: enum %s{%s }", t, pick(g, "", "u8 ", "s16 ", "u32 "), &members)
	return t
}

// observe adds the value of x to the sum.
func (g *generator) observe(x string, t *typ) {
	switch t.kind {
	case integer, boolean:
		g.line("mix(cast(u64) %s);", x)
	case float:
		g.line("mix_float(%s);", x)
	case pointer:
		g.observe(x+".*", t.elem)
	case closure:
	default:
		g.spend(t.scalars() * max(1, when(t.kind == slice, longestSlice)))
		g.line("%s(%s);", g.mixer(t), x)
	}
}

// mixer names the function that adds a value of type t to the sum.
func (g *generator) mixer(t *typ) string {
	if name, written := g.mixers[t.name]; written {
		return name
	}
	name := g.topName("mix")
	g.mixers[t.name] = name
	g.define(fmt.Sprintf("%s :: (x: %s)%s", name, t, pick(g, "", " #cold")), newBody(nil, 0), func() {
		switch t.kind {
		case record, tuple:
			for _, f := range t.fields {
				g.observe("x."+f.name, f.typ)
			}
		case array, slice:
			g.block("for x: (e)", func() { g.observe("e", t.elem) })
		case text:
			g.block("for x: (e)", func() { g.observe("e", u8) })
		case vector:
			g.block(fmt.Sprintf("for 0..%d: (i)", t.length), func() { g.observe("x[i]", t.elem) })
		case optional:
			g.block("if v := x", func() { g.observe("v", t.elem) })
		case enum:
			g.block("if x ==", func() {
				for i, f := range t.fields {
					if f.typ == nil {
						g.line("case .%s: mix(%d);", f.name, i)
					} else {
						g.block(fmt.Sprintf("case .%s: (v)", f.name), func() { g.observe("v", f.typ) })
					}
				}
			})
		}
	})
	return name
}
