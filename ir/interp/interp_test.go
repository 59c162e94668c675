package interp

import (
	"strings"
	"testing"

	"sx/ir/target"
	"sx/ir/text"
)

const program = `
constant @digits size 4 align 1 bytes "\x01\x02\x03\xfc"
variable @cursor size 8 align 8 reloc 0 @digits+3
import @outside from "c" ()

func @fib(i64) -> i64 {
b0(v1: i64):
	jump => b1(v1, i64 0, i64 1)
b1(v2: i64, v3: i64, v4: i64):
	v5 = sub.i64 v2, i64 1
	v6 = add.i64 v3, v4
	v7 = eq.i32 v2, i64 0
	branch v7 => b2, b1(v5, v4, v6)
b2:
	return v3
}
func @peek(i64) -> i32 {
b0(v1: i64):
	v2 = load.ptr @cursor
	v3 = ptradd.ptr v2, v1
	v4 = load8s.i32 v3
	return v4
}
func @recurse(i64) {
b0(v1: i64):
	call @recurse, v1
	return
}
func @escape() -> ptr {
	s0 = slot size 8 align 8
b0:
	return s0
}
func @dangle(i64) {
b0(v1: i64):
	v2 = call.ptr @escape
	store v2, v1
	return
}
func @scribble(i64) {
b0(v1: i64):
	store8 @digits, i32 0
	return
}
func @leave(i64) {
b0(v1: i64):
	call @outside
	return
}
`

func TestRun(t *testing.T) {
	for _, target := range []target.Target{{}, {OS: target.WASI, Arch: target.Wasm32}} {
		module, err := text.Parse(program, target)
		if err != nil {
			t.Fatal(err)
		}
		for _, test := range []struct {
			function  string
			arg, want int64
			fault     string
		}{
			{"fib", 50, 12586269025, ""},
			{"peek", 0, -4, ""},
			{"peek", -2, 2, ""},
			{"peek", 1, 0, "offset 4 of an object of 4 bytes"},
			{"fib", -1, 0, "more than 100000 steps"},
			{"recurse", 0, 0, "more than 100 deep"},
			{"dangle", 0, 0, "no longer"},
			{"scribble", 0, 0, "constant data"},
			{"leave", 0, 0, "foreign function outside"},
		} {
			m := New(module)
			m.Limits.Steps, m.Limits.Depth = 100_000, 100
			results, err := m.Call(text.Lookup(module, test.function), Int(test.arg))
			if test.fault == "" && (err != nil || results[0].Bits != test.want) ||
				test.fault != "" && (err == nil || !strings.Contains(err.Error(), test.fault)) {
				t.Errorf("%v: %+v gave %v, %v", target, test, results, err)
			}
		}
	}
}
