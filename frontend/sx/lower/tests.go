package lower

import "sx/ir"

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
		f.If(f.BinaryInt(ir.Eq, chosen, int64(i)), func() {
			status := f.Call(f.Function(test))[0]
			if status == 0 {
				status = f.Int(ir.I32, 0)
			}
			f.Return(f.Resize(status, ir.I32, false))
		})
	}
	f.Return(f.Int(ir.I32, 1))
}
