package wasm

import "sx/ir"

// Measure encodes f. It returns the number of its locals, and a bound on the nesting of its scopes
// that is at most twice too high.
func Measure(m *ir.Module, f *ir.Func) (locals, nesting int) {
	p, err := newProgram(m)
	if err != nil {
		panic(err)
	}
	e := encoder{program: p}
	if _, err := e.function(f); err != nil {
		panic(err)
	}
	return len(e.locals.types), cap(e.scopes.ends)
}
