// Package cabi writes random C signatures twice, as a C library and as an sx program that calls it
// and is called back. Each side checks every scalar that it receives, so the two agree only if sx
// follows the calling convention as the C compiler understands it.
package cabi

import (
	"fmt"
	"math/rand/v2"
	"strings"

	"sx/ir/target"
)

// typ is a type, as each language spells it. It is a scalar unless it has members.
type typ struct {
	c, sx   string
	bits    int
	members []member
	isUnion bool
}

type member struct {
	typ    *typ
	length int // 0 unless it is an array
}

func (t *typ) isFloat() bool { return t.sx[0] == 'f' }

var (
	integers = []*typ{
		{c: "signed char", sx: "s8", bits: 8}, {c: "unsigned char", sx: "u8", bits: 8},
		{c: "short", sx: "s16", bits: 16}, {c: "unsigned short", sx: "u16", bits: 16},
		{c: "int", sx: "s32", bits: 32}, {c: "unsigned", sx: "u32", bits: 32},
		{c: "long long", sx: "s64", bits: 64}, {c: "unsigned long long", sx: "u64", bits: 64},
		{c: "_Bool", sx: "bool", bits: 1}, {c: "void *", sx: "*void", bits: 64},
	}
	floats = []*typ{{c: "float", sx: "f32"}, {c: "double", sx: "f64"}}
)

// value is an argument or a result, with what each of its scalars holds.
type value struct {
	name   string
	typ    *typ
	leaves []leaf
}

// leaf is a scalar of a value. Both languages spell its path the same.
type leaf struct {
	path string
	typ  *typ
	bits uint64 // an integer is these, wrapped to its type; a float is made from them
}

type signature struct {
	name   string
	params []value
	fixed  int    // the parameters before "...", if that is fewer than all
	result *value // nil for none
}

func (s signature) isVariadic() bool { return s.fixed < len(s.params) }

// A Suite is some signatures, and the structs and unions that they use.
type Suite struct {
	random *rand.Rand
	quirks
	records    []*typ
	signatures []signature
}

// quirks are the places where the C compiler for a target, clang 14, is no guide to its convention.
type quirks struct {
	// For x64 it passes only 4 bytes of a union's double if a float and padding overlap it, even
	// between two C functions. gcc covers such unions for the same convention, on Linux.
	losesPadding bool
	// On arm64 Windows, a variadic function's record may straddle x7 and the stack. clang expects
	// that of an unnamed one, but looks for a named one wholly on the stack.
	neverSplitsNamed bool
}

// New makes n signatures for a target, from a seed.
func New(on target.Target, seed uint64, n int) *Suite {
	s := &Suite{random: rand.New(rand.NewPCG(seed, 0xcab1))}
	s.losesPadding = on.OS == target.MacOS && on.Arch == target.X64
	s.neverSplitsNamed = on.OS == target.Windows && on.Arch == target.ARM64
	for i := range n {
		s.signatures = append(s.signatures, s.signature(fmt.Sprintf("fn%d", i)))
	}
	return s
}

func pick[T any](s *Suite, from ...T) T { return from[s.random.IntN(len(from))] }

// Each signature has its own shares of floats and records, so that either kind of register runs out.
func (s *Suite) signature(name string) signature {
	floatShare, recordShare := pick(s, 0.1, 0.5, 0.9), pick(s, 0, 0.3, 0.3, 0.8)
	anyType := func() *typ {
		if s.random.Float64() < recordShare {
			return s.record(pick(s, 0, 0.5, 1, floatShare))
		}
		return s.scalar(floatShare)
	}
	sig := signature{name: name}
	for i := range pick(s, 0, 1, 2, 3, 5, 7, 9, 12, 16, 22) {
		sig.params = append(sig.params, s.value(fmt.Sprintf("a%d", i), anyType()))
	}
	if sig.fixed = len(sig.params); sig.fixed > 1 && s.random.IntN(4) == 0 {
		sig.fixed = 1 + s.random.IntN(sig.fixed-1)
		if s.neverSplitsNamed {
			sig.fixed = min(sig.fixed, 4) // which fit in the eight registers
		}
	}
	if recordShare = 0.6; s.random.IntN(8) > 0 {
		result := s.value("r", anyType())
		sig.result = &result
	}
	return sig
}

func (s *Suite) scalar(floatShare float64) *typ {
	if s.random.Float64() < floatShare {
		return pick(s, floats...)
	}
	return pick(s, integers...)
}

// record often repeats one scalar, as that makes arm64's homogeneous aggregates and the odd sizes.
func (s *Suite) record(floatShare float64) *typ {
	favourite, loyalty := s.scalar(floatShare), pick(s, 0, 0.8, 1)
	var build func(depth int, mixed bool) *typ
	build = func(depth int, mixed bool) *typ {
		t := &typ{isUnion: s.random.IntN(5) == 0}
		for range pick(s, 1, 1, 2, 2, 2, 3, 3, 4, 5) {
			m := member{typ: favourite, length: pick(s, 0, 0, 0, 0, 0, 0, 0, 1, 2, 3)}
			if depth > 0 && s.random.IntN(8) == 0 {
				m.typ = build(depth-1, mixed && !(s.losesPadding && t.isUnion))
			} else if s.random.Float64() >= loyalty && mixed {
				m.typ = s.scalar(floatShare)
			}
			t.members = append(t.members, m)
		}
		if depth == 2 && s.random.IntN(25) == 0 {
			t.members = append(t.members, member{typ: favourite, length: 65}) // System V may then copy it as a block
		}
		t.c = fmt.Sprintf("Record%d", len(s.records))
		t.sx = t.c
		s.records = append(s.records, t)
		return t
	}
	return build(2, true)
}

func (s *Suite) value(name string, t *typ) value {
	v := value{name: name, typ: t}
	var fill func(path string, t *typ)
	fill = func(path string, t *typ) {
		if t.members == nil {
			v.leaves = append(v.leaves, leaf{path, t, s.random.Uint64()})
			return
		}
		active := s.random.IntN(len(t.members))
		for i, m := range t.members {
			if t.isUnion && i != active {
				continue
			}
			if m.length == 0 {
				fill(fmt.Sprintf("%s.m%d", path, i), m.typ)
			}
			for j := range m.length {
				fill(fmt.Sprintf("%s.m%d[%d]", path, i, j), m.typ)
			}
		}
	}
	fill(name, t)
	return v
}

// integer is the leaf's value, extended to 64 bits.
func (l leaf) integer() int64 {
	unused := 64 - l.typ.bits
	if l.typ.sx[0] == 's' {
		return int64(l.bits<<unused) >> unused
	}
	return int64(l.bits << unused >> unused)
}

// float is the leaf's value, which even an f32 holds exactly.
func (l leaf) float() string { return fmt.Sprintf("%.3f", float64(int64(l.bits)>>44)/8) }

// text collects lines of source.
type text struct{ strings.Builder }

func (t *text) line(format string, args ...any) { fmt.Fprintf(t, format+"\n", args...) }

func join(values []value, spell func(value) string) string {
	parts := make([]string, len(values))
	for i, v := range values {
		parts[i] = spell(v)
	}
	return strings.Join(parts, ", ")
}

func name(v value) string { return v.name }

func (t *typ) keyword() string {
	if t.isUnion {
		return "union"
	}
	return "struct"
}
