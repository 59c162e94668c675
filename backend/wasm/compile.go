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

	"sx/ir"
	"sx/ir/parallel"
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

	encoders, errs := make([]encoder, parallel.Workers()), make([]error, len(p.funcs))
	parallel.For(len(p.funcs), func(worker, i int) {
		defer parallel.Blame(m.Symbol(p.funcs[i].Sym))
		e := &encoders[worker]
		e.program = p
		p.out.Funcs[i].Body, errs[i] = e.function(p.funcs[i])
	})
	if err := cmp.Or(errs...); err != nil {
		return nil, err
	}
	return p.out, nil
}
