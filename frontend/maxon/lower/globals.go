package lower

import (
	"sx/frontend/maxon/typed"
	"sx/ir"
)

// global is the value of a global and then whether it has been set, and the function that sets it.
type global struct{ data, initialise ir.Sym }

const isSetOffset = fieldSize

func (l *lowerer) global(g *typed.Global) global {
	if known, found := l.globals[g]; found {
		return known
	}
	data := l.Module.Declare(&ir.Symbol{Name: g.Name, Kind: ir.Variable, Size: 2 * fieldSize, Align: fieldSize})
	l.globals[g] = global{data, l.define(g.Name+".set", g.Init.Pos, &ir.Signature{}, func([]ir.Value) {
		l.Store(l.Address(data, 0), 0, l.Call(l.function(g.Init))[0])
		l.Store(l.Address(data, 0), isSetOffset, l.Bool(true))
		l.Return()
	})}
	if l.Module.Symbol(l.globals[g].initialise).Cold = g.Lazy; g.Type.IsCounted() {
		l.held = append(l.held, g)
	}
	return l.globals[g]
}
