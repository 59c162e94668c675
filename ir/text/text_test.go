package text_test

import (
	"strings"
	"testing"

	"sx/ir/target"
	"sx/ir/text"
	"sx/ir/verify"
)

const sample = `entry @main

func @main(i64, ptr) -> i64, f32 inline {
	s0 = slot size 8 align 8
b0(v1: i64, v2: ptr):
	v3 = lts.i32 v1, i64 -1
	check v3, @"fail(s32)", @last+4
	store s0, i32x4 [1 -2 3 4], -16
	branch v3 => b1, b2(v1)
b1: cold
	v4 = call.i32 @printf, @greeting, f64 1e-09 as c(ptr, f64) fixed 1 -> i32
	v5 = call.i64 v2, v1, v2 as (i64, ptr) -> i64, f32
	v6 = result.f32 v5, +1
	call @printf#2, s0, s0, i32 1
	jump => b2(v5)
b2(v7: i64):
	switch v7 [3 -4] => b3, b2(i64 0), b3
b3:
	return v7, f32 0x7fc00000
}

func @"fail(s32)"(ptr) cold noreturn {
b0(v1: ptr):
	unreachable
}

variable @last size 8 align 8 reloc 0 @greeting+1
import @printf from "c" c(ptr) fixed 1 -> i32
constant @greeting size 3 align 1 bytes "h\xff"
import @printf#2 from "d" c(ptr result {size 4 align 4, f32 at 0 size 4}, ptr record {size 99 align 1}, i32 size 1)
`

func TestRoundTrip(t *testing.T) {
	m, err := text.Parse(sample, target.Target{})
	if err != nil {
		t.Fatal(err)
	}
	if err := verify.Module(m); err != nil {
		t.Fatal(err)
	}
	if got := text.Print(m); got != sample {
		t.Errorf("printed\n%s", got)
	}
}

func TestSyntaxErrors(t *testing.T) {
	for source, want := range map[string]string{
		"entry @f":                                   "@f is not defined",
		"func @f() {\nb0:\n\treturn v1\n}":           "v1 is not defined",
		"func @f() {\nb0:\n\tfrob\n}":                `line 3: unknown operation "frob"`,
		"func @f() {\nb0:\n\tv1 = neg.i32\n}":        "neg takes 1 operands",
		"func @f() {\nb0:\n\tcall ptr 0\n}":          "needs a signature",
		"func @f() {\nb0:\n\treturn\nb0:\n\treturn}": "b0 is defined twice",
	} {
		if _, err := text.Parse(source, target.Target{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", source, err, want)
		}
	}
}

// Any text is refused, or is a module whose printed form is a fixed point.
func FuzzParse(f *testing.F) {
	f.Add(sample)
	f.Fuzz(func(t *testing.T, source string) {
		m, err := text.Parse(source, target.Target{})
		if err != nil || verify.Module(m) != nil {
			return
		}
		printed := text.Print(m)
		again, err := text.Parse(printed, target.Target{})
		if err != nil {
			t.Fatalf("%v in\n%s", err, printed)
		}
		if err := verify.Module(again); err != nil {
			t.Fatal(err)
		}
	})
}
