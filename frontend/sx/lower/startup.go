package lower

import (
	"sx/frontend/sx/typed"
	"sx/ir"
)

// The functions that lowering adds around the program's main.

// initialise is the body of the function that gives a global its first value.
func (f *function) initialise(g *typed.Global) {
	to := at(f.Address(f.symbol(globalKey{g}), 0))
	if first := f.callDirect(g.Initialiser, nil, to); first.address == 0 {
		f.store(g.Type, to, first)
	}
	f.Return()
}

func (f *function) programMain() {
	for _, g := range f.program.Startup {
		f.Call(f.symbol(initialiseKey{g}))
	}
	f.returnStatusOf(f.main)
}

// returnStatusOf calls a function that gives an exit status, or nothing for 0.
func (f *function) returnStatusOf(main ir.Sym) {
	status := f.Call(main)[0]
	if status == 0 {
		status = f.Int(ir.I32, 0)
	}
	f.Return(f.Resize(status, ir.I32, false))
}

// testMainKey stands for the function that takes the place of main in a build of tests.
type testMainKey struct{ choose ir.Sym }

// TestMain returns a main function that runs one of the program's tests: the one whose index the
// core library's chosen_test gives.
func (l *Lowerer) TestMain() ir.Sym {
	return l.symbol(testMainKey{l.Function(l.source.CoreFunc("chosen_test"))})
}

func (f *function) testMain(choose ir.Sym) {
	chosen := f.Call(choose)[0]
	for i, test := range f.program.Tests {
		f.If(f.BinaryInt(ir.Eq, chosen, int64(i)), func() { f.returnStatusOf(f.Function(test)) })
	}
	f.Return(f.Int(ir.I32, 1))
}
