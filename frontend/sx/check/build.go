package check

import (
	"sx/frontend/source"
	"sx/frontend/sx/slab"
	"sx/frontend/sx/typed"
	"sx/frontend/sx/types"
)

// slabs holds a slab for each kind of value that a program has by the thousand.
type slabs struct {
	symbols   slab.Slab[symbol]
	locals    slab.Slab[typed.Local]
	literals  slab.Slab[intLiteral]
	ints      slab.Slab[typed.Int]
	localRefs slab.Slab[typed.LocalRef]
	binaries  slab.Slab[typed.Binary]
	fields    slab.Slab[typed.Field]
	blocks    slab.Slab[typed.Block]
	declares  slab.Slab[typed.Declare]
	assigns   slab.Slab[typed.Assign]
}

func node(t *types.Type, at source.Pos) typed.Node { return typed.Node{T: t, At: at} }

func (c *checker) integer(t *types.Type, value uint64) *typed.Int {
	x := c.ints.New()
	x.T, x.Value = t, value
	return x
}

func (c *checker) s64(value int64) typed.Expr { return c.integer(types.S64, uint64(value)) }

func (c *checker) boolean(value bool) typed.Expr {
	if value {
		return c.integer(types.Bool, 1)
	}
	return c.integer(types.Bool, 0)
}

// float rounds value to the float type t.
func float(t *types.Type, value float64) typed.Expr {
	if t == types.F32 {
		value = float64(float32(value))
	}
	return &typed.Float{Node: typed.Node{T: t}, Value: value}
}

func (c *checker) string(value string) typed.Expr {
	return &typed.String{Node: typed.Node{T: c.types.String}, Value: value}
}

func typeValue(t *types.Type) typed.Expr {
	if t == types.Invalid {
		return invalid
	}
	return &typed.TypeValue{Node: typed.Node{T: types.Meta}, Value: t}
}

func zero(t *types.Type) typed.Expr { return &typed.Zero{Node: typed.Node{T: t}} }

// anyValue stands for a value of which only the type matters.
func anyValue(t *types.Type) typed.Expr { return &typed.Undefined{Node: typed.Node{T: t}} }

func location(at source.Pos) typed.Expr { return &typed.Location{Node: node(types.U64, at)} }

func (c *checker) localRef(local *typed.Local, at source.Pos) typed.Expr {
	x := c.localRefs.New()
	x.Node, x.Local = node(local.Type, at), local
	return x
}

func deref(pointer typed.Expr) typed.Expr {
	if pointer.Type().Elem == types.Invalid {
		return invalid
	}
	return &typed.Deref{Node: node(pointer.Type().Elem, pointer.Pos()), X: pointer}
}

func (c *checker) field(x typed.Expr, index int) typed.Expr {
	f := c.fields.New()
	f.Node, f.X, f.Index = node(x.Type().Members()[index].Type, x.Pos()), x, index
	return f
}

// payload is the value of an optional that is known to be present.
func payload(optional typed.Expr) *typed.Unwrap {
	return &typed.Unwrap{Node: node(optional.Type().Elem, optional.Pos()), X: optional}
}

func converted(kind typed.Conversion, x typed.Expr, to *types.Type) typed.Expr {
	return &typed.Convert{Node: node(to, x.Pos()), Kind: kind, X: x}
}

func isPresent(optional typed.Expr) typed.Expr {
	return converted(typed.IsPresent, optional, types.Bool)
}

func choose(t *types.Type, cond, then, otherwise typed.Expr) typed.Expr {
	return &typed.If{Node: node(t, cond.Pos()), Cond: cond, Then: then, Else: otherwise}
}

// composite lists every part of a value in order.
func composite(t *types.Type, values []typed.Expr, at source.Pos) typed.Expr {
	if t == types.Invalid {
		return invalid
	}
	parts := make([]typed.Part, len(values))
	for i, value := range values {
		if bad(value) {
			return invalid
		}
		parts[i] = typed.Part{Index: i, Value: value}
	}
	return &typed.Composite{Node: node(t, at), Parts: parts}
}

func (b *body) initialise(local *typed.Local, value typed.Expr, at source.Pos) typed.Expr {
	s := b.declares.New()
	s.Node, s.Local, s.Value = node(types.Void, at), local, value
	b.handOver(&s.Value, holder{local: local})
	return s
}

// store assigns to a place, and notes that on the local it lies in.
func (b *body) store(target, value typed.Expr, at source.Pos) typed.Expr {
	s := b.assigns.New()
	s.Node, s.Target, s.Value = node(types.Void, at), target, value
	b.noteWrite(target, &s.Value)
	return s
}

func (b *body) noteWrite(target typed.Expr, value *typed.Expr) {
	if ref, ok := target.(*typed.LocalRef); ok {
		ref.Local.Reassigned = true
		b.handOver(value, holder{local: ref.Local})
	} else if ref, ok := typed.Root(target).(*typed.LocalRef); ok {
		ref.Local.PartWritten = true
	} else {
		b.handOverPlace(target, target.Pos(), holder{})
	}
}

// A sequence is the statements that a desugared expression runs before it has its value.
type sequence []typed.Expr

func (s *sequence) add(stmt typed.Expr) { *s = append(*s, stmt) }

// temporary computes x at this point of s into a new local.
func (b *body) temporary(s *sequence, x typed.Expr) typed.Expr {
	local := b.newLocal(x.Type(), nil)
	s.add(b.initialise(local, x, x.Pos()))
	return b.localRef(local, x.Pos())
}

// once computes x at this point of s, and returns a leaf that stands for its value from then on.
func (b *body) once(s *sequence, x typed.Expr) typed.Expr {
	if pending, ok := x.(*choice); ok {
		x = b.settle(pending, pending.span)
	}
	if typed.IsConstant(x) || x.Type().Kind == types.KindUntyped || bad(x) || isEntity(x) {
		return x
	}
	return b.temporary(s, x)
}

// then runs s and then computes value.
func (c *checker) then(s sequence, value typed.Expr) typed.Expr {
	if len(s) == 0 || bad(value) {
		return value
	}
	block := c.blocks.New()
	block.Node, block.Stmts = node(value.Type(), s[0].Pos()), s
	if !hasValue(value.Type()) {
		block.Stmts = append(s, value)
		return block
	}
	block.Value = value
	if block.T.Kind == types.KindUntyped {
		return &choice{Node: block.Node, whole: block, heads: []*typed.Node{&block.Node}, branches: []branch{{slot: &block.Value}}}
	}
	return block
}

// statements is a block with no value.
func (c *checker) statements(s sequence, at source.Pos) *typed.Block {
	block := c.blocks.New()
	block.Node, block.Stmts = node(types.Void, at), s
	for _, stmt := range s {
		if stmt.Type() == types.NoReturn {
			block.T = types.NoReturn
		}
	}
	return block
}

func hasValue(t *types.Type) bool { return t != types.Void && t != types.NoReturn }
