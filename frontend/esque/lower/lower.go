// Package lower builds the IR of a checked esque program. It decides where each tensor lives, or
// whether it needs memory at all, and writes the vector loops itself: see fusion.go.
package lower

import (
	"encoding/binary"
	"slices"

	"sx/frontend"
	"sx/frontend/esque/typed"
	"sx/frontend/source"
	"sx/ir"
)

// lowerer builds the IR of one instance at a time. Every value is one IR value. A tensor is passed
// by address, as it never changes, and returned in room that the first parameter points to.
type lowerer struct {
	frontend.Builder
	checked   bool
	symbols   map[*typed.Instance]ir.Sym
	variables map[*typed.Variable]value

	in         *typed.Instance
	resultRoom ir.Value
	mark       ir.Value // of the scratch memory, as the function began
}

// Program adds a program to the runtime's module, and returns the function that it starts in.
// With checked, indexes are checked against their range.
func Program(p *typed.Program, runtime frontend.Runtime, checked bool) ir.Sym {
	l := &lowerer{
		Builder: frontend.NewBuilder(runtime), checked: checked,
		symbols: map[*typed.Instance]ir.Sym{}, variables: map[*typed.Variable]value{},
	}
	for _, in := range p.Instances {
		l.symbols[in] = l.Module.Declare(&ir.Symbol{Name: in.Name, Pos: ir.Pos(in.Pos), Sig: signature(in)})
	}
	for _, in := range p.Instances {
		l.function(in)
	}
	start := l.Module.Declare(&ir.Symbol{Name: "exit_status", Sig: &ir.Signature{Results: []ir.Type{ir.I32}}})
	l.Start(start)
	l.Return(l.BinaryInt(ir.And, l.Resize(l.Call(l.symbols[p.Main])[0], ir.I32, false), 0xff))
	l.Finish()
	return start
}

func signature(in *typed.Instance) *ir.Signature {
	sig := new(ir.Signature)
	if in.Result.IsTensor() {
		sig.Params = append(sig.Params, ir.Ptr)
	} else {
		sig.Results = append(sig.Results, in.Result.IRType())
	}
	for _, param := range in.Params {
		sig.Params = append(sig.Params, param.Type.IRType())
	}
	return sig
}

func (l *lowerer) function(in *typed.Instance) {
	params := l.Start(l.symbols[in])
	if l.in, l.resultRoom = in, 0; in.Result.IsTensor() {
		l.resultRoom, params = params[0], params[1:]
	}
	for i, param := range in.Params {
		l.variables[param] = value{v: params[i]}
	}
	l.mark = l.markScratch()
	l.leave(in.Body)
	l.Finish()
}

func (l *lowerer) leave(result *typed.Term) {
	v := l.held(result, l.resultRoom)
	if l.releaseScratch(l.mark); l.resultRoom != 0 {
		l.Return()
	} else {
		l.Return(v)
	}
}

// held computes t as one IR value. A tensor is put at dst, unless that is 0.
func (l *lowerer) held(t *typed.Term, dst ir.Value) ir.Value {
	v := l.eval(t, dst)
	if !l.Reachable() || !t.Type.IsTensor() {
		return v.v
	}
	return l.inMemory(t.Type, v, dst)
}

// eval computes t. If dst is not 0 a tensor may be built there, and t has no other way to reach it.
// Where control does not get past t the result is empty.
func (l *lowerer) eval(t *typed.Term, dst ir.Value) value {
	if !l.Reachable() {
		return value{}
	}
	l.here(t)
	switch t.Kind {
	case typed.Constant:
		return value{v: l.Leaf(ir.Const, t.Type.IRType(), t.Bits)}
	case typed.Text:
		return value{v: l.static(append(binary.LittleEndian.AppendUint64(nil, uint64(len(t.Text))), t.Text...))}
	case typed.Read:
		return l.variables[t.Variable]
	case typed.Let:
		l.let(t.Variable, t.Args[0])
		return l.unit()
	case typed.Sequence:
		last := len(t.Args) - 1
		for _, statement := range t.Args[:last] {
			l.eval(statement, 0)
		}
		return l.eval(t.Args[last], dst)
	case typed.If:
		return value{v: l.ifElse(t, dst)}
	case typed.Return:
		l.leave(t.Args[0])
		return value{}
	case typed.NoMatch:
		l.CallRuntime("fail_no_match", l.Location())
		return value{}
	case typed.Tensor:
		return value{v: l.tensorLiteral(t, dst)}
	}

	args := make([]value, len(t.Args))
	for i, arg := range t.Args {
		args[i] = l.operand(t, arg)
	}
	if l.here(t); !l.Reachable() {
		return value{}
	}
	return l.operate(t, args, dst)
}

func (l *lowerer) here(t *typed.Term) {
	if t.Pos != source.NoPos {
		l.Pos = ir.Pos(t.Pos)
	}
}

// arithmetic applies t's operator to scalars, at t's place whenever that is; y is 0 if it takes one.
func (l *lowerer) arithmetic(t *typed.Term, x, y ir.Value) ir.Value {
	l.here(t)
	return l.Calculate(t.Op, t.Type.Elem().Number, x, y)
}

func (l *lowerer) operand(t, arg *typed.Term) value {
	switch {
	case t.Kind == typed.Call || t.Kind == typed.Index || t.Kind == typed.Product:
		return value{v: l.held(arg, 0)}
	case t.Kind == typed.Reduce && arg.Kind == typed.Tabulate && len(arg.Type.Dims) == 1 && (t.Op == ir.Add || t.Op == ir.Mul):
		// Whatever the lambda does happens once for each element, and in order. The other
		// reductions start from the first element, so they would expand the lambda twice.
		return l.tabulated(arg)
	}
	return l.eval(arg, 0)
}

func (l *lowerer) operate(t *typed.Term, args []value, dst ir.Value) value {
	switch t.Kind {
	case typed.Call:
		return value{v: l.call(t, args, dst)}
	case typed.Print:
		l.CallRuntime(t.Text, args[0].v)
		return args[0]
	case typed.Arithmetic, typed.Cast:
		return l.elementwise(t, args, dst)
	case typed.Compare:
		if t.Swapped {
			slices.Reverse(args)
		}
		return value{v: l.Arithmetic(t.Op, t.Args[0].Type.Elem().Number, args[0].v, args[1].v)}
	case typed.Index:
		return value{v: l.index(t, args)}
	case typed.Range:
		return l.countUp(t.Bits)
	case typed.Tabulate:
		return l.tabulate(t, dst)
	case typed.Product:
		return value{v: l.product(t, args[0].v, args[1].v, l.roomUnless(dst, t.Type))}
	case typed.Reduce, typed.Fold:
		return value{v: l.foldRows(t, args, l.roomUnless(dst, t.Type))}
	case typed.Scan:
		return value{v: l.scan(t, args[0].v, args[1], l.roomUnless(dst, t.Type))}
	case typed.Iterate:
		return value{v: l.iterate(t, args, l.roomUnless(dst, t.Type))}
	case typed.Each:
		l.each(t, args[0])
		return l.unit()
	}
	panic("esque: a term is not lowered")
}

func (l *lowerer) unit() value { return value{v: l.Bool(false)} }

func (l *lowerer) let(v *typed.Variable, t *typed.Term) {
	if v.Stored > 0 {
		l.variables[v] = value{v: l.held(t, 0)}
	} else {
		l.variables[v] = l.eval(t, 0)
	}
}

func (l *lowerer) ifElse(t *typed.Term, dst ir.Value) ir.Value {
	dst = l.roomUnless(dst, t.Type)
	arms, done := []ir.Block{l.Block(), l.Block()}, l.Block(t.Type.IRType())
	l.Branch(l.held(t.Args[0], 0), arms[0], arms[1])
	for i, arm := range arms {
		l.Enter(arm)
		l.Jump(done, l.held(t.Args[1+i], dst))
	}
	if l.Enter(done); t.Type.IsTensor() {
		return dst
	}
	return l.Params(done)[0]
}

func (l *lowerer) call(t *typed.Term, args []value, dst ir.Value) ir.Value {
	var list []ir.Value
	if dst = l.roomUnless(dst, t.Type); t.Type.IsTensor() {
		list = append(list, dst)
	}
	for _, arg := range args {
		list = append(list, arg.v)
	}
	if result := l.Call(l.symbols[t.Callee], list...)[0]; result != 0 {
		return result
	}
	return dst
}

// invoke expands a lambda in place.
func (l *lowerer) invoke(f *typed.Lambda, dst ir.Value, args ...ir.Value) ir.Value {
	for i, param := range f.Params {
		l.variables[param] = value{v: args[i]}
	}
	return l.held(f.Body, dst)
}

func (l *lowerer) index(t *typed.Term, args []value) ir.Value {
	whole, p := t.Args[0].Type, args[0].v
	for axis, index := range args[1:] {
		i := l.Resize(index.v, ir.I64, t.Args[1+axis].Type.Elem().Signed)
		if l.checked {
			l.Require(l.BinaryInt(ir.LtU, i, whole.Dims[axis]), "index out of range")
		}
		p = l.Element(p, i, whole.Inner(1+axis).Size())
	}
	if t.Type.IsTensor() {
		return p
	}
	return l.LoadNumber(t.Type.Elem().Number, p, 0)
}
