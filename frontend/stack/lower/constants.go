package lower

import (
	"sx/frontend"
	"sx/frontend/stack/typed"
	"sx/ir"
)

// NewEvaluator returns a function that computes a constant cell in the interpreter, and gives its
// bits if it is a scalar.
func NewEvaluator(job *frontend.Job) func(*typed.Cell) (int64, error) {
	var l *lowerer
	return func(c *typed.Cell) (int64, error) {
		return job.Try(func(runtime frontend.Runtime) ir.Sym {
			if l == nil {
				l = newLowerer(runtime, true)
			}
			return l.trial(c)
		})
	}
}

// compute emits a constant's recipe by itself, apart from the body that it stands in.
func (l *lowerer) compute(c *typed.Cell) []ir.Value {
	steps := c.Steps()
	for _, s := range steps {
		for _, operand := range s.In {
			l.retain(operand.Type, l.value(operand))
		}
		l.step(s)
	}
	for _, s := range steps[:len(steps)-1] {
		l.release(s.Out[0].Type, l.value(s.Out[0]))
	}
	return l.value(c)
}

// home is the variable that holds a constant.
func (l *lowerer) home(c *typed.Constant) ir.Value {
	if l.homes[c] == 0 {
		l.homes[c] = l.Module.Declare(&ir.Symbol{Name: "constant", Kind: ir.Variable, Size: c.Value.Type.Size, Align: typed.ReferenceSize})
	}
	return l.Address(l.homes[c], 0)
}

func (l *lowerer) initialise(c *typed.Constant) {
	l.Call(l.helper(c, "initialise", &ir.Signature{}, func([]ir.Value) {
		l.store(c.Value.Type.Parts, l.home(c), l.compute(c.Value))
		l.Return()
	}))
}

// trial returns a function that computes c, and gives it if it is a scalar.
func (l *lowerer) trial(c *typed.Cell) ir.Sym {
	sig := new(ir.Signature)
	if c.Type.IsScalar() {
		sig.Results = []ir.Type{c.Type.IRType()}
	}
	s := l.helper(c, "constant", sig, func([]ir.Value) {
		l.initialiseNeeds(c, map[*typed.Constant]bool{})
		l.Return(l.compute(c)[:len(sig.Results)]...)
	})
	l.finishHelpers()
	return s
}

func (l *lowerer) initialiseNeeds(c *typed.Cell, done map[*typed.Constant]bool) {
	for _, s := range c.Steps() {
		if needed := s.Constant; needed != nil && !done[needed] {
			done[needed] = true
			l.initialiseNeeds(needed.Value, done)
			l.initialise(needed)
		}
	}
}
