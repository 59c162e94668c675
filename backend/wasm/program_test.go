package wasm_test

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/tetratelabs/wazero/sys"

	"sx/backend/wasm"
	"sx/ir"
	"sx/ir/text"
	"sx/ir/verify"
	link "sx/link/wasm"
)

// harness exits with the result of @main.
const harness = `entry @start
import @proc_exit from "wasi_snapshot_preview1" (i32)
func @start() {
b0:
	v1 = call.i32 @main
	call @proc_exit, v1
	return
}
`

func parse(t testing.TB, source string) *ir.Module {
	t.Helper()
	m, err := text.Parse(source, wasi)
	if err == nil {
		err = verify.Module(m)
	}
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// Each program either gives 42, or ends in the trap that its test names.
var programs = []struct{ name, trap, source string }{
	{"an address wraps below zero and back", "", `
variable @data size 8 align 4 bytes "\x28\x00\x00\x00\x02"
func @main() -> i32 {
b0:
	v1 = ptradd.ptr @data, i64 -1073741824
	v2 = call.i32 @far, v1
	v3 = call.i32 @before, i64 -4
	v4 = add.i32 v2, v3
	return v4
}
func @far(ptr) -> i32 {
b0(v1: ptr):
	v2 = load.i32 v1, +1073741824
	return v2
}
func @before(i64) -> i32 {
b0(v1: i64):
	v2 = ptradd.ptr @data, v1
	v3 = load.i32 v2, +8
	return v3
}`},
	{"memory grows, but not by a count that wraps", "", `
func @main() -> i32 {
b0:
	v1 = memorysize.i64
	v2 = memorygrow.i64 i64 4294967297
	v3 = memorygrow.i64 i64 43
	v4 = memorysize.i64
	v5 = sub.i64 v4, v3
	v6 = add.i64 v5, v2
	v7 = sub.i64 v3, v1
	v8 = add.i64 v6, v7
	v9 = wrap.i32 v8
	return v9
}`},
	{"an import declared twice has one address", "", `
import @proc_exit#2 from "wasi_snapshot_preview1" (i32)
variable @pointer size 4 align 4 reloc 0 @proc_exit#2
func @main() -> i32 {
b0:
	v1 = load.ptr @pointer
	v2 = eq.i32 v1, @proc_exit
	v3 = mul.i32 v2, i32 42
	call v1, v3 as (i32)
	unreachable
}`},
	{"a frame is given back", "", `
func @main() -> i32 {
b0:
	jump => b1(i32 0)
b1(v1: i32):
	v2 = call.i32 @large, v1
	v3 = lts.i32 v2, i32 42
	branch v3 => b1(v2), b2
b2:
	return v2
}
func @large(i32) -> i32 {
	s0 = slot size 4000000 align 4
b0(v1: i32):
	store s0, v1
	v2 = call.i32 @next, s0
	return v2
}
func @next(ptr) -> i32 {
	s0 = slot size 4000000 align 4
b0(v1: ptr):
	fill s0, i32 1, i64 4000000
	v2 = load.i32 v1
	v3 = load8u.i32 s0
	v4 = add.i32 v2, v3
	return v4
}`},
	{"recursion overflows the stack", "unreachable", `
func @main() -> i32 {
	s0 = slot size 100000 align 4
b0:
	store s0, i32 1
	v1 = call.i32 @main
	return v1
}`},
	{"a frame is larger than memory", "unreachable", `
func @main() -> i32 {
	s0 = slot size 4294967312 align 4
b0:
	store s0, i32 1
	return i32 42
}`},
	{"null is no function", "invalid table access", `
func @main() -> i32 {
b0:
	v1 = call.i32 ptr 0 as () -> i32
	return v1
}`},
	{"a function is called by another signature", "type mismatch", `
func @main() -> i32 {
b0:
	v1 = call.i32 @main, f64 1 as (f64) -> i32
	return v1
}`},
}

func TestPrograms(t *testing.T) {
	for _, p := range programs {
		t.Run(p.name, func(t *testing.T) {
			_, err := execute(t, build(t, parse(t, harness+p.source)))
			if p.trap == "" {
				wantStatus(t, err, 42)
			} else if err == nil || !strings.Contains(err.Error(), p.trap) {
				t.Errorf("got %v, want the trap %q", err, p.trap)
			}
		})
	}
}

func wantStatus(t *testing.T, err error, status uint32) {
	t.Helper()
	if exit, ok := errors.AsType[*sys.ExitError](err); !ok || exit.ExitCode() != status {
		t.Errorf("got %v, want status %d", err, status)
	}
}

func TestOutputDependsOnlyOnWhatIsReached(t *testing.T) {
	declarations := []string{
		harness,
		"func @main() -> i32 {\nb0:\n\tstore @zeros, @other\n\tv1 = load.i32 @table\n\treturn v1\n}\n",
		"func @other(f64) {\nb0(v1: f64):\n\treturn\n}\n",
		"constant @table size 8 align 4 reloc 0 @main reloc 4 @text\n",
		"constant @text size 2 align 1 bytes \"hi\"\n",
		"variable @zeros size 1000000 align 16\n",
	}
	first := build(t, parse(t, strings.Join(declarations, "")))
	declarations = append(declarations, "import @spare from \"nowhere\" (i64)\n", "constant @unread size 1 align 1 bytes \"x\"\n")
	slices.Reverse(declarations)
	if second := build(t, parse(t, strings.Join(declarations, ""))); !bytes.Equal(first, second) {
		t.Errorf("the modules differ:\n%x\n%x", first, second)
	}
}

func TestTooMuchData(t *testing.T) {
	m := parse(t, harness+"variable @vast size 4294967296 align 1\nfunc @main() -> i32 {\nb0:\n\tv1 = load.i32 @vast\n\treturn v1\n}")
	if _, err := wasm.Compile(m, wasm.Options{}); !errors.Is(err, link.ErrTooMuchData) {
		t.Errorf("got %v", err)
	}
}

func TestFaultReachesTheCaller(t *testing.T) {
	defer func() {
		if cause := fmt.Sprint(recover()); cause != "in main: wasm: cannot encode syscall.i64" {
			t.Errorf("got %q", cause)
		}
	}()
	build(t, parse(t, harness+"func @main() -> i32 {\nb0:\n\tv1 = syscall.i64 i64 1\n\treturn i32 0\n}"))
}
