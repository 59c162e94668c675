package esque

import (
	"encoding/binary"

	"sx/frontend"
	"sx/frontend/source"
	"sx/ir"
)

// maxOnStack is the size in bytes above which a tensor lives in the runtime's scratch memory.
const maxOnStack = 1024

// lowerer builds the IR of one instance at a time. Every value is one IR value. A tensor is passed
// by address, as it never changes, and returned in room that the first parameter points to.
type lowerer struct {
	frontend.Builder
	checked bool

	in         *instance
	resultRoom ir.Value
	mark       ir.Value // of the scratch memory, as the function began
}

// Build implements frontend.Program.
func (p *program) Build(runtime frontend.Runtime) ir.Sym {
	l := &lowerer{Builder: frontend.NewBuilder(runtime), checked: p.checked}
	for _, in := range p.instances {
		in.sym = l.Module.Declare(&ir.Symbol{Name: in.String(), Pos: ir.Pos(in.name.span.Start), Sig: in.signature()})
	}
	for _, in := range p.instances {
		l.function(in)
	}
	start := l.Module.Declare(&ir.Symbol{Name: "exit_status", Sig: &ir.Signature{Results: []ir.Type{ir.I32}}})
	l.Start(start)
	l.Return(l.BinaryInt(ir.And, l.Resize(l.Call(p.main.sym)[0], ir.I32, false), 0xff))
	l.Finish()
	return start
}

func (in *instance) signature() *ir.Signature {
	sig := new(ir.Signature)
	if in.gives.isTensor() {
		sig.Params = append(sig.Params, ir.Ptr)
	} else {
		sig.Results = append(sig.Results, in.gives.irType())
	}
	for _, param := range in.takes {
		sig.Params = append(sig.Params, param.typ.irType())
	}
	return sig
}

func (l *lowerer) function(in *instance) {
	params := l.Start(in.sym)
	if l.in, l.resultRoom = in, 0; in.gives.isTensor() {
		l.resultRoom, params = params[0], params[1:]
	}
	for i, param := range in.takes {
		param.value = value{v: params[i]}
	}
	l.mark = l.markScratch()
	l.leave(in.term)
	l.Finish()
}

func (l *lowerer) leave(result *term) {
	v := l.held(result, l.resultRoom)
	if l.releaseScratch(l.mark); l.resultRoom != 0 {
		l.Return()
	} else {
		l.Return(v)
	}
}

// room returns memory for a tensor. It lasts until the function or the turn of a loop ends.
func (l *lowerer) room(t typ) ir.Value {
	if t.size() > maxOnStack {
		return l.CallRuntime("take_scratch", l.Long(t.size()))
	}
	return l.NewSlot(t.size(), ir.VectorSize)
}

// roomUnless returns dst if there is one, else new room.
func (l *lowerer) roomUnless(dst ir.Value, t typ) ir.Value {
	if dst == 0 && t.isTensor() {
		return l.room(t)
	}
	return dst
}

func (l *lowerer) markScratch() ir.Value {
	if !l.in.large {
		return 0
	}
	return l.CallRuntime("mark_scratch")
}

func (l *lowerer) releaseScratch(mark ir.Value) {
	if mark != 0 {
		l.CallRuntime("release_scratch", mark)
	}
}

// held computes t as one IR value. A tensor is put at dst, unless that is 0.
func (l *lowerer) held(t *term, dst ir.Value) ir.Value {
	v := l.eval(t, dst)
	if !l.Reachable() || !t.typ.isTensor() {
		return v.v
	}
	return l.inMemory(t.typ, v, dst)
}

// eval computes t. If dst is not 0 a tensor may be built there, and t has no other way to reach it.
// Where control does not get past t the result is empty.
func (l *lowerer) eval(t *term, dst ir.Value) value {
	if !l.Reachable() {
		return value{}
	}
	l.here(t)
	switch t.kind {
	case constantTerm:
		return value{v: l.Leaf(ir.Const, t.typ.irType(), t.bits)}
	case stringTerm:
		return value{v: l.static(append(binary.LittleEndian.AppendUint64(nil, uint64(len(t.text))), t.text...))}
	case variableTerm:
		return t.variable.value
	case letTerm:
		l.let(t.variable, t.args[0])
		return value{v: l.Bool(false)}
	case sequenceTerm:
		last := len(t.args) - 1
		for _, statement := range t.args[:last] {
			l.eval(statement, 0)
		}
		return l.eval(t.args[last], dst)
	case ifTerm:
		return value{v: l.ifElse(t, dst)}
	case returnTerm:
		l.leave(t.args[0])
		return value{}
	case noMatchTerm:
		l.CallRuntime("fail_no_match", l.Location())
		return value{}
	case tensorTerm:
		return value{v: l.tensorLiteral(t, dst)}
	}

	args := make([]value, len(t.args))
	for i, arg := range t.args {
		args[i] = l.operand(t, arg)
	}
	if l.here(t); !l.Reachable() {
		return value{}
	}
	return l.operate(t, args, dst)
}

func (l *lowerer) here(t *term) {
	if t.pos != source.NoPos {
		l.Pos = ir.Pos(t.pos)
	}
}

// arithmetic applies t's operator to scalars, at t's place whenever that is; y is 0 if it takes one.
func (l *lowerer) arithmetic(t *term, x, y ir.Value) ir.Value {
	l.here(t)
	return l.Calculate(t.op, t.typ.elem().Number, x, y)
}

func (l *lowerer) operand(t, arg *term) value {
	switch {
	case t.kind == callTerm || t.kind == indexTerm || t.kind == productTerm:
		return value{v: l.held(arg, 0)}
	case t.kind == reduceTerm && arg.kind == tabulateTerm && len(arg.typ.dims) == 1 && (t.op == ir.Add || t.op == ir.Mul):
		// Whatever the lambda does happens once for each element, and in order. The other
		// reductions start from the first element, so they would expand the lambda twice.
		return l.tabulated(arg)
	}
	return l.eval(arg, 0)
}

func (l *lowerer) operate(t *term, args []value, dst ir.Value) value {
	switch t.kind {
	case callTerm:
		return value{v: l.call(t, args, dst)}
	case printTerm:
		l.CallRuntime(t.text, args[0].v)
		return args[0]
	case arithmeticTerm, castTerm:
		return l.elementwise(t, args, dst)
	case compareTerm:
		return value{v: l.Arithmetic(t.op, t.args[0].typ.elem().Number, args[t.bits].v, args[1-t.bits].v)}
	case indexTerm:
		return value{v: l.index(t, args)}
	case rangeTerm:
		return l.countUp(t.bits)
	case tabulateTerm:
		return l.tabulate(t, dst)
	case productTerm:
		return value{v: l.product(t, args[0].v, args[1].v, l.roomUnless(dst, t.typ))}
	case reduceTerm, foldTerm:
		return value{v: l.foldRows(t, args, l.roomUnless(dst, t.typ))}
	case scanTerm:
		return value{v: l.scan(t, args[0].v, args[1], l.roomUnless(dst, t.typ))}
	case iterateTerm:
		return value{v: l.iterate(t, args, l.roomUnless(dst, t.typ))}
	}
	l.repeat(l.Long(t.args[0].typ.count()), func(i ir.Value) { l.invoke(t.f, 0, l.element(t.args[0].typ, args[0], i)) })
	return value{v: l.Bool(false)}
}

func (l *lowerer) static(bytes []byte) ir.Value {
	return l.Address(l.Module.Declare(&ir.Symbol{Name: "literal", Kind: ir.Constant, Size: int64(len(bytes)), Align: ir.VectorSize, Bytes: bytes}), 0)
}

func (l *lowerer) let(v *variable, t *term) {
	if v.stored > 0 {
		v.value = value{v: l.held(t, 0)}
	} else {
		v.value = l.eval(t, 0)
	}
}

func (l *lowerer) ifElse(t *term, dst ir.Value) ir.Value {
	dst = l.roomUnless(dst, t.typ)
	arms, done := []ir.Block{l.Block(), l.Block()}, l.Block(t.typ.irType())
	l.Branch(l.held(t.args[0], 0), arms[0], arms[1])
	for i, arm := range arms {
		l.Enter(arm)
		l.Jump(done, l.held(t.args[1+i], dst))
	}
	if l.Enter(done); t.typ.isTensor() {
		return dst
	}
	return l.Params(done)[0]
}

func (l *lowerer) call(t *term, args []value, dst ir.Value) ir.Value {
	var list []ir.Value
	if dst = l.roomUnless(dst, t.typ); t.typ.isTensor() {
		list = append(list, dst)
	}
	for _, arg := range args {
		list = append(list, arg.v)
	}
	if result := l.Call(t.callee.sym, list...)[0]; result != 0 {
		return result
	}
	return dst
}

// invoke expands a lambda in place.
func (l *lowerer) invoke(f *lambda, dst ir.Value, args ...ir.Value) ir.Value {
	for i, param := range f.params {
		param.value = value{v: args[i]}
	}
	return l.held(f.body, dst)
}

func (l *lowerer) index(t *term, args []value) ir.Value {
	whole, p := t.args[0].typ, args[0].v
	for axis, index := range args[1:] {
		i := l.Resize(index.v, ir.I64, t.args[1+axis].typ.elem().Signed)
		if l.checked {
			l.Require(l.BinaryInt(ir.LtU, i, whole.dims[axis]), "index out of range")
		}
		p = l.Element(p, i, whole.inner(1+axis).size())
	}
	if t.typ.isTensor() {
		return p
	}
	return l.LoadNumber(t.typ.elem().Number, p, 0)
}
