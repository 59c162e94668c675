package regalloc_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"sx/backend/abi"
	"sx/backend/mach"
	"sx/backend/regalloc"
	"sx/ir"
	"sx/ir/target"
)

// awkward is a machine that gives each instruction constraints at random, of every kind there is.
type awkward struct {
	mach.Machine
	random *rand.Rand
}

func (awkward) OpName(mach.Op) string { return "op" }

func (m awkward) Select(s *mach.Selector) {
	v := s.Root
	in := mach.Inst{Op: mach.FirstOp, Type: s.IR.Type(v)}
	var operands []mach.Operand
	if in.Type != ir.Void {
		operands = append(operands, mach.Def(s.Reg(v)))
	}
	for _, arg := range s.IR.Args(v) {
		operands = append(operands, mach.Use(s.Reg(arg)))
	}
	if s.IR.Op(v) == ir.Table {
		s.JumpTable()
	}
	last := &operands[len(operands)-1]
	if m.random.IntN(2) == 0 {
		*last = mach.UseOrStack(last.VReg)
	}
	if len(operands) == 3 {
		first := (abi.Class(in.Type) & s.Func.Convention.Allocatable).First()
		result, left, right := operands[0].VReg, operands[1].VReg, operands[2].VReg
		switch m.random.IntN(12) {
		case 0, 1, 2:
			operands[0], in.Commutes = mach.DefReuse(result, 1), m.random.IntN(2) == 0
		case 3:
			operands[0], *last = mach.DefReuse(result, 1), mach.UseFixed(right, first+1)
		case 4:
			operands[0] = mach.DefEarly(result)
		case 5:
			operands[0], operands[1] = mach.DefFixed(result, first), mach.UseFixed(left, first)
			operands = append(operands, mach.DefEarlyFixed(s.Temp(in.Type), first+2))
		case 6:
			in.Clobbers = abi.SetOf(first, first+1)
			operands = append(operands, mach.DefEarly(s.Temp(in.Type)))
		}
	}
	s.Emit(in, operands...)
}

// generator builds a function of nested branches, tables, loops and calls over many variables.
type generator struct {
	*ir.Builder
	random       *rand.Rand
	types        []ir.Type
	values       []ir.Value // what each variable holds
	callee, fail ir.Sym
}

var calleeSig = &ir.Signature{
	Params:  []ir.Type{ir.I64, ir.F64, ir.I64, ir.I32x4, ir.I64},
	Results: []ir.Type{ir.I64, ir.F64},
}

func generate(t target.Target, random *rand.Rand, variables, statements int) (*ir.Module, *ir.Func) {
	m := ir.NewModule(t)
	g := generator{Builder: ir.NewBuilder(m), random: random}
	for i := range variables {
		g.types = append(g.types, [...]ir.Type{ir.I64, ir.F64, ir.I32x4, ir.I64}[i%4])
	}
	g.callee = m.Declare(&ir.Symbol{Kind: ir.Import, Sig: calleeSig})
	g.fail = m.Declare(&ir.Symbol{Kind: ir.Import, Sig: &ir.Signature{Params: g.types[:1]}, NoReturn: true})
	g.values = slices.Clone(g.Start(m.Declare(&ir.Symbol{Sig: &ir.Signature{Params: g.types}})))
	for range statements {
		g.statement(3)
	}
	for _, v := range g.values {
		g.Store(g.Address(g.callee, 0), 0, v)
	}
	g.Return()
	return m, g.Finish()
}

func (g *generator) variable(t ir.Type) int {
	for {
		if i := g.random.IntN(len(g.types)); g.types[i] == t {
			return i
		}
	}
}

func (g *generator) operand(t ir.Type) ir.Value {
	if g.random.IntN(8) == 0 {
		return g.Zero(t)
	}
	return g.values[g.variable(t)]
}

func (g *generator) condition() ir.Value {
	return g.Convert(ir.Wrap, ir.I32, g.values[g.variable(ir.I64)])
}

func (g *generator) statement(depth int) {
	i := g.random.IntN(len(g.types))
	t := g.types[i]
	switch kind := g.random.IntN(16); {
	case kind == 0:
		var args []ir.Value
		for _, t := range calleeSig.Params {
			args = append(args, g.operand(t))
		}
		results := g.Call(g.callee, args...)
		g.values[g.variable(ir.I64)], g.values[g.variable(ir.F64)] = results[0], results[1]
	case kind == 1:
		g.If(g.condition(), func() { g.Call(g.fail, g.operand(ir.I64)) })
	case kind == 2:
		j := g.variable(t)
		g.values[i], g.values[j] = g.values[j], g.values[i]
	case kind == 3:
		g.values[i] = g.operand(t)
	case kind <= 6 && depth > 0:
		g.region(depth-1, kind == 6)
	default:
		g.values[i] = g.Binary(ir.Add, g.operand(t), g.operand(t))
	}
}

// region builds a choice among arms that join again, or that may also go round again.
// Only some variables pass through it as parameters, so the others are merely live.
func (g *generator) region(depth int, loop bool) {
	carried := g.random.Perm(len(g.types))[:g.random.IntN(len(g.types)+1)]
	var types []ir.Type
	for _, i := range carried {
		types = append(types, g.types[i])
	}
	args := func() (args []ir.Value) {
		for _, i := range carried {
			args = append(args, g.values[i])
		}
		return args
	}
	enter := func(b ir.Block) {
		g.Enter(b)
		for n, i := range carried {
			g.values[i] = g.Params(b)[n]
		}
	}

	head, join := g.Block(types...), g.Block(types...)
	g.Jump(head, args()...)
	enter(head)
	before, arms := slices.Clone(g.values), make([]ir.Block, 1+g.random.IntN(3))
	for i := range arms {
		arms[i] = g.Block()
		g.Blocks[arms[i]].Cold = g.random.IntN(6) == 0
	}
	// The builder makes no tables, and no choice whose edges have arguments.
	g.Switch(g.condition(), nil, arms, arms[0])
	g.Insts[g.Terminator(head)].Op = ir.Table
	g.AddEdge(head, join, args()...)
	for i, arm := range arms {
		g.Enter(arm)
		for range g.random.IntN(6) {
			g.statement(depth)
		}
		if loop && i > 0 {
			g.Jump(head, args()...)
		} else {
			g.Jump(join, args()...)
		}
		copy(g.values, before)
	}
	enter(join)
}

// scarce returns a convention with few registers beyond those that calls need.
func scarce(t target.Target) *abi.Convention {
	c := abi.For(t)
	c.Allocatable &= abi.SetOf(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 19) | 0x1ff<<abi.Vector
	return c
}

func allocate(seed uint64, allocator *regalloc.Allocator) (*mach.Func, mach.Machine) {
	random := rand.New(rand.NewPCG(seed, 0))
	t := target.All[random.IntN(4)]
	variables := [...]int{4, 8, 16, 24, 40, 120}[random.IntN(6)]
	m, source := generate(t, random, variables, 1+random.IntN(20))
	machine, f := awkward{random: random}, new(mach.Func)
	if random.IntN(2) == 0 {
		f.Reset(scarce(t), 0)
	} else {
		f.Reset(abi.For(t), 0)
	}
	mach.NewSelector(m, machine, mach.Options{Optimise: true}).Select(source, f)
	allocator.Allocate(f)
	return f, machine
}

func FuzzAllocate(f *testing.F) {
	for seed := range uint64(300) {
		f.Add(seed)
	}
	var allocator regalloc.Allocator
	f.Fuzz(func(t *testing.T, seed uint64) {
		allocated, machine := allocate(seed, &allocator)
		if err := regalloc.Check(allocated); err != nil {
			t.Fatalf("%v\n%s", err, allocated.Listing(machine, true))
		}
	})
}

func TestCheckFindsFaults(t *testing.T) {
	spill := func(f *mach.Func, in *mach.Inst) bool { return in.Op == mach.Store && f.Operands(in)[0].VReg == 0 }
	faults := map[string]func(*mach.Func, *mach.Inst){
		"calls keep no register": func(f *mach.Func, in *mach.Inst) {
			if in.Op == mach.Call {
				in.Clobbers = f.Convention.Allocatable
			}
		},
		"half of a vector is spilled": func(f *mach.Func, in *mach.Inst) {
			if spill(f, in) && in.Type.IsVector() {
				in.Type = ir.F64
			}
		},
		"spills share one slot": func(f *mach.Func, in *mach.Inst) {
			if spill(f, in) {
				in.Mem.Ref = uint32(mach.Outgoing)
			}
		},
		"moves do nothing": func(f *mach.Func, in *mach.Inst) {
			if operands := f.Operands(in); in.Op == mach.Move {
				operands[1].Reg = operands[0].Reg
			}
		},
	}
	for name, fault := range faults {
		const seeds = 40
		found := 0
		for seed := range uint64(seeds) {
			f, _ := allocate(seed, new(regalloc.Allocator))
			for i := range f.Insts {
				fault(f, &f.Insts[i])
			}
			if regalloc.Check(f) != nil {
				found++
			}
		}
		// Some functions have no instruction that the fault touches.
		if found < seeds/4 {
			t.Errorf("%s: found in only %d of %d functions", name, found, seeds)
		}
	}
}
