package lower

import (
	"slices"

	"sx/frontend/stack/typed"
	"sx/ir"
)

// assign deals values out to cells.
func (l *lowerer) assign(cells []*typed.Cell, values []ir.Value) {
	for _, c := range cells {
		l.parts[c], values = slices.Clone(values[:len(c.Type.Parts)]), values[len(c.Type.Parts):]
	}
}

func (l *lowerer) value(c *typed.Cell) []ir.Value {
	switch {
	case !c.Literal:
		return l.parts[c]
	case !c.Type.IsScalar():
		return one(l.Address(l.counts.StaticText(c.Text), 0))
	}
	return one(l.Leaf(ir.Const, c.Type.IRType(), c.Bits))
}

func (l *lowerer) values(cells []*typed.Cell) (values []ir.Value) {
	for _, c := range cells {
		values = append(values, l.value(c)...)
	}
	return values
}

func one(v ir.Value) []ir.Value { return []ir.Value{v} }

func (l *lowerer) steps(steps []*typed.Step) {
	for _, s := range steps {
		if s.Kind == typed.LabelStep {
			l.labels[s] = l.Block()
			for _, param := range s.Out {
				for _, p := range param.Type.Parts {
					l.AddParam(l.labels[s], p.Type.IRType())
				}
			}
		}
	}
	for _, s := range steps {
		l.step(s)
	}
}

func (l *lowerer) step(s *typed.Step) {
	switch l.Pos = ir.Pos(s.Pos); s.Kind {
	case typed.WordStep:
		l.assign(s.Out, l.word(s))
	case typed.CallStep:
		l.call(s)
	case typed.ConstantStep:
		t := s.Out[0].Type
		l.assign(s.Out, l.retain(t, l.load(t.Parts, l.home(s.Constant))))
	case typed.RetainStep:
		l.retain(s.In[0].Type, l.parts[s.In[0]])
	case typed.ReleaseStep:
		l.release(s.In[0].Type, l.parts[s.In[0]])
	case typed.LabelStep:
		l.Enter(l.labels[s])
		l.assign(s.Out, l.Params(l.labels[s]))
	case typed.JumpStep:
		l.Jump(l.labels[s.To[0]], l.values(s.In)...)
	case typed.BranchStep:
		l.Branch(l.truth(s.In[0]), l.labels[s.To[0]], l.labels[s.To[1]])
	}
}

func (l *lowerer) truth(c *typed.Cell) ir.Value {
	x := l.value(c)[0]
	if c.Type.Kind == typed.Bool {
		return x
	}
	return l.Binary(c.Type.Op(ir.Ne), x, l.Zero(l.Type(x)))
}
