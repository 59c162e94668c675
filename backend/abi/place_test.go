package abi_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"sx/backend/abi"
	"sx/ir"
	"sx/ir/target"
)

var (
	systemV    = target.Target{OS: target.Linux, Arch: target.X64}
	win64      = target.Target{OS: target.Windows, Arch: target.X64}
	linuxARM   = target.Target{OS: target.Linux, Arch: target.ARM64}
	appleARM   = target.Target{OS: target.MacOS, Arch: target.ARM64}
	windowsARM = target.Target{OS: target.Windows, Arch: target.ARM64}
)

var scalars = map[rune]ir.Field{
	'c': {Size: 1, Type: ir.I32}, 's': {Size: 2, Type: ir.I32}, 'i': {Size: 4, Type: ir.I32},
	'l': {Size: 8, Type: ir.I64}, 'f': {Size: 4, Type: ir.F32}, 'd': {Size: 8, Type: ir.F64},
	'v': {Size: 16, Type: ir.F32x4},
}

// record lays out "{fd}" as a struct of a float and a double, and "<fd>" as a union of them.
func record(text string) *ir.Record {
	r := &ir.Record{Align: 1}
	for _, letter := range text[1 : len(text)-1] {
		field := scalars[letter]
		if text[0] == '{' {
			field.Offset = (r.Size + field.Size - 1) / field.Size * field.Size
		}
		r.Fields, r.Size, r.Align = append(r.Fields, field), max(r.Size, field.Offset+field.Size), max(r.Align, field.Size)
	}
	r.Size = (r.Size + r.Align - 1) / r.Align * r.Align
	return r
}

// signature reads a list of C types. A first one that starts with "=" is a record that is returned.
func signature(text string) *ir.Signature {
	sig := &ir.Signature{C: &ir.CDetails{}}
	for word := range strings.FieldsSeq(text) {
		t, param := ir.Ptr, ir.CParam{}
		switch {
		case word == "...":
			sig.C.Variadic, sig.C.Fixed = true, len(sig.Params)
			continue
		case word[0] == '=':
			sig.C.Result = record(word[1:])
		case len(word) > 1:
			param.Record = record(word)
		default:
			field := scalars[rune(word[0])]
			t, param.Size = field.Type, field.Size%4
		}
		sig.Params, sig.C.Params = append(sig.Params, t), append(sig.C.Params, param)
	}
	return sig
}

// describe lists registers by class and number, and stack offsets; "+" joins the pieces of one value.
func describe(pieces []abi.Piece) string {
	var text strings.Builder
	for i, piece := range pieces {
		if i > 0 && pieces[i-1].Param == piece.Param {
			text.WriteString("+")
		} else if i > 0 {
			text.WriteString(" ")
		}
		switch {
		case piece.Reg == abi.NoReg:
			fmt.Fprintf(&text, "@%d", piece.Stack)
		case piece.Reg >= abi.Vector:
			fmt.Fprintf(&text, "v%d", piece.Reg-abi.Vector)
		default:
			fmt.Fprintf(&text, "r%d", piece.Reg)
		}
	}
	return text.String()
}

func TestPlacement(t *testing.T) {
	const eight = "l l l l l l l l "
	const eightRegs = "r0 r1 r2 r3 r4 r5 r6 r7 "
	for _, test := range []struct {
		target             target.Target
		sig, args, results string
	}{
		{systemV, "l d i f l l l l c s", "r7 v0 r6 v1 r2 r1 r8 r9 @0 @8", ""},
		{systemV, "{fi} {ffd} {dl} <fi> {v}", "r7 v0+v1 v2+r6 r2 v3", ""},
		{systemV, "l l l l l {ll} l", "r7 r6 r2 r1 r8 @0+@8 r9", ""},
		{systemV, "{ccc} {lll} {vv}", "r7 @0+@8+@16 @32+@40+@48+@56", ""},
		{systemV, "={dl} l", "r7", "v0+r0"},
		{systemV, "={lll} l", "r7 r6", "r0"},

		{win64, "l d i f l d", "r1 v1 r8 v3 @32 @40", ""},
		{win64, "{ff} {ccc} {d} {ll}", "r1 r2 r8 r9", ""},
		{win64, "l ... d l d d", "r1 v1+r2 r8 v3+r9 @32", ""},
		{win64, "={ff} d", "v0", "r0"},
		{win64, "={ll} d", "r1 v1", "r0"},

		{linuxARM, eight + "c s d", eightRegs + "@0 @8 v0", ""},
		{linuxARM, "{fff} {fd} {lll} <ff> {vv}", "v0+v1+v2 r0+r1 r2 v3 v4+v5", ""},
		{linuxARM, "{dddd} {ddd} {ff} f", "v0+v1+v2+v3 v4+v5+v6 @0+@4 @8", ""},
		{linuxARM, "l l l l l l l {ll} l", "r0 r1 r2 r3 r4 r5 r6 @0+@8 @16", ""},
		{linuxARM, "l <vl>", "r0 r2+r3", ""},
		{linuxARM, "l ... d l", "r0 v0 r1", ""},
		{linuxARM, "={dddd} l", "r0", "v0+v1+v2+v3"},
		{linuxARM, "={lll} l", "r8 r0", ""},

		{appleARM, eight + "c s c i l {ccc} c", eightRegs + "@0 @2 @4 @8 @16 @24 @32", ""},
		{appleARM, "{dddd} {dddd} f {fff} f", "v0+v1+v2+v3 v4+v5+v6+v7 @0 @4+@8+@12 @16", ""},
		{appleARM, "l <vl>", "r0 r1+r2", ""},
		{appleARM, "l d ... i d {ff} {lll}", "r0 v0 @0 @8 @16+@20 @24", ""},

		{windowsARM, "d {ff}", "v0 v1+v2", ""},
		{windowsARM, "d ... d {ff} {ddd}", "r0 r1 r2 r3", ""},
		{windowsARM, "l l l l l l l ... {ll} d", "r0 r1 r2 r3 r4 r5 r6 r7+@0 @8", ""},
	} {
		var p abi.Placement
		abi.For(test.target).Place(signature(test.sig), &p)
		if args, results := describe(p.Args), describe(p.Results); args != test.args || results != test.results {
			t.Errorf("%v %s:\ngot  %s -> %s\nwant %s -> %s", test.target, test.sig, args, results, test.args, test.results)
		}
	}
}

func TestSystemVCountsVectorRegistersForVariadics(t *testing.T) {
	var p abi.Placement
	abi.For(systemV).Place(signature("d ... l {dd} d"), &p)
	if p.CountReg != 0 || p.Count != 4 {
		t.Errorf("register %d holds %d, want 4 in rax", p.CountReg, p.Count)
	}
}

// The caller's record may end a page, so its accesses must cover each byte once and go no further.
func TestExpandTouchesExactlyTheRecord(t *testing.T) {
	for _, on := range []target.Target{systemV, linuxARM} {
		for size := 1; size <= 16; size++ {
			bytes := "{" + strings.Repeat("c", size) + "}"
			m := ir.NewModule(on)
			b := ir.NewBuilder(m)
			callee := m.Declare(&ir.Symbol{Kind: ir.Import, Sig: signature("=" + bytes + " " + bytes)})
			b.Call(callee, b.Start(m.Declare(&ir.Symbol{Sig: &ir.Signature{Params: []ir.Type{ir.Ptr, ir.Ptr}}}))...)
			b.Return()

			f := new(abi.Expander).Expand(abi.For(on), b.Finish())
			var read, written, want []int
			for _, v := range f.Blocks[ir.Entry].Insts {
				touched := &read
				if f.Op(v).IsStore() {
					touched = &written
				} else if !f.Op(v).IsLoad() {
					continue
				}
				for i := range f.AccessSize(v, 8) {
					*touched = append(*touched, int(f.Insts[v].Aux)+i)
				}
			}
			for i := range size {
				want = append(want, i)
			}
			if !slices.Equal(read, want) || !slices.Equal(written, want) {
				t.Errorf("%v, %d bytes: read %v and wrote %v", on, size, read, written)
			}
		}
	}
}
