// Package wasm turns IR into the functions and data of a WebAssembly module, whose file package
// link/wasm then writes. Check and Switch must have been lowered, and Syscall does not exist here.
//
// A function goes through five steps, a file each: layout orders its blocks so that their control
// flow nests; demand finds which values are needed, and which only in 32 bits; schedule groups
// them into expression trees; locals finds a home for the value of each tree; and the encoder
// writes the instructions. Engines allocate the real registers, so none of this is costly.
package wasm

import (
	"cmp"
	"fmt"
	"runtime"
	"runtime/debug"
	"sync"
	"sync/atomic"

	"sx/ir"
	"sx/link/wasm"
)

// Options are the choices that change a module.
type Options struct {
	Debug bool // name the functions
}

// Compile encodes all that m.Entry reaches. An error says that the program is too large for wasm.
func Compile(m *ir.Module, options Options) (*wasm.Module, error) {
	p, err := newProgram(m)
	if err != nil {
		return nil, err
	}
	p.out.Names = options.Debug

	errs := make([]error, len(p.funcs))
	var next atomic.Int64
	inParallel(min(len(p.funcs), runtime.GOMAXPROCS(0)), func() {
		e := encoder{program: p}
		for i := next.Add(1) - 1; i < int64(len(p.funcs)); i = next.Add(1) - 1 {
			p.out.Funcs[i].Body, errs[i] = e.function(p.funcs[i])
		}
	})
	if err := cmp.Or(errs...); err != nil {
		return nil, err
	}
	return p.out, nil
}

// inParallel runs work on n goroutines, and carries a panic over to the caller's, where it can be
// reported as an internal error.
func inParallel(n int, work func()) {
	panics := make([]string, n)
	var group sync.WaitGroup
	for i := range n {
		group.Go(func() {
			defer func() {
				if cause := recover(); cause != nil {
					panics[i] = fmt.Sprintf("%v\n%s", cause, debug.Stack())
				}
			}()
			work()
		})
	}
	group.Wait()
	if first := cmp.Or(panics...); first != "" {
		panic(first)
	}
}
