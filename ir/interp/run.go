package interp

import (
	"encoding/binary"
	"fmt"
	"unsafe"

	"sx/ir"
	"sx/ir/eval"
)

type results = [ir.MaxResults]Value

// call runs the function that callee points to.
func (m *Machine) call(callee Value, sig *ir.Signature, args []Value) results {
	o, offset := callee.Target()
	if o == nil || o.Sym == 0 || offset != 0 || m.module.Symbol(o.Sym).IsData() {
		m.failf("it called something that is not a function")
	}
	symbol := m.module.Symbol(o.Sym)
	if o.Sym == m.module.ThisCall {
		return results{}
	}
	if symbol.Kind == ir.Import {
		var native Native
		if m.Imports != nil {
			native = m.Imports(o.Sym)
		}
		return m.callNative(native, "a call of the foreign function "+symbol.Name, args)
	}
	if symbol.Func == nil && m.Prepare != nil {
		m.Fail(m.Prepare(o.Sym))
	}
	if symbol.Func == nil || !sig.Equal(symbol.Sig) {
		m.failf("it called %s as a function of another type", symbol.Name)
	}
	return m.enter(symbol.Func, args)
}

func (m *Machine) callNative(native Native, what string, args []Value) (all results) {
	if native == nil {
		m.Fail(fmt.Errorf("%s %w", what, ErrOutside))
	}
	values, err := native(m, args)
	m.Fail(err)
	copy(all[:], values)
	return all
}

// activation is the state of one call.
type activation struct {
	*Machine
	f         *ir.Func
	values    []Value
	firstSlot int
}

func (m *Machine) enter(f *ir.Func, args []Value) results {
	if len(m.frames) >= m.Limits.Depth {
		m.failf("its calls are nested more than %d deep", m.Limits.Depth)
	}
	frameSize := int64(len(f.Insts)) * int64(unsafe.Sizeof(Value{}))
	m.reserve(frameSize)
	a := activation{m, f, m.takeRegisters(len(f.Insts)), m.depth}
	for i, param := range f.Blocks[ir.Entry].Params {
		a.values[param] = args[i]
	}
	for _, slot := range f.Slots {
		m.pushSlot(slot.Size)
	}
	m.frames = append(m.frames, frame{f: f})

	all := a.run()

	m.frames = m.frames[:len(m.frames)-1]
	m.popSlots(a.firstSlot)
	m.giveBack(a.values)
	m.inUse -= frameSize
	return all
}

// takeRegisters hands out registers like a stack; giveBack returns the last that were taken.
func (m *Machine) takeRegisters(n int) []Value {
	if m.top += n; m.top > len(m.registers) {
		m.registers = make([]Value, max(m.top+m.top/2, 1<<10)) // running calls keep theirs in the old array
	}
	return m.registers[m.top-n : m.top]
}

func (m *Machine) giveBack(taken []Value) { m.top -= len(taken) }

func (a *activation) get(v ir.Value) Value {
	if in := &a.f.Insts[v]; in.Op <= ir.Slot {
		return a.leaf(in)
	}
	return a.values[v]
}

func (a *activation) leaf(in *ir.Inst) Value {
	switch {
	case in.Op == ir.Slot:
		return a.stack[a.firstSlot+int(in.Aux)].start()
	case in.Op == ir.Addr:
		s, offset := in.Symbol()
		return a.Address(s).Plus(offset)
	case in.Type.IsVector():
		return Vector(a.f.Vectors[in.Aux])
	case in.Type == ir.Ptr:
		return Int(in.Aux & a.addressMask)
	}
	return Int(in.Aux)
}

// gather returns the values of args, in registers that the caller gives back.
func (a *activation) gather(args []ir.Value) []Value {
	values := a.takeRegisters(len(args))
	for i, arg := range args {
		values[i] = a.get(arg)
	}
	return values
}

func (a *activation) run() (all results) {
	f, top := a.f, len(a.frames)-1
	block := &f.Blocks[ir.Entry]
	for {
		for _, v := range block.Insts {
			a.frames[top].at = v
			switch in := &f.Insts[v]; {
			case in.Op == ir.Result:
				a.values[v] = all[in.Aux]
			case in.Op == ir.Return:
				a.spend(int64(len(block.Insts)))
				for i, arg := range f.Args(v) {
					all[i] = a.get(arg)
				}
				return all
			case in.Op.HasList():
				all = a.callOut(in, f.Args(v))
				a.values[v] = all[0]
			case in.Op.IsTerminator():
				a.spend(int64(len(block.Insts)))
				block = a.follow(&block.Succs[a.successor(in, len(block.Succs))])
			default:
				a.values[v] = a.compute(in)
			}
		}
	}
}

func (a *activation) callOut(in *ir.Inst, operands []ir.Value) (all results) {
	if in.Op == ir.Check {
		if a.get(operands[0]).Bits != 0 {
			return all
		}
		operands = operands[1:]
	}
	args := a.gather(operands)
	a.spend(int64(4 + len(args)))
	if in.Op == ir.Syscall {
		all = a.callNative(a.Syscall, "a system call", args)
	} else {
		all = a.call(args[0], a.f.Sigs[in.Aux], args[1:])
	}
	if a.giveBack(args); in.Op == ir.Check {
		a.failf("a function that must not return did")
	}
	return all
}

func (a *activation) successor(in *ir.Inst, count int) int {
	switch in.Op {
	case ir.Jump:
		return 0
	case ir.Branch:
		if a.get(in.Args[0]).Bits != 0 {
			return 0
		}
		return 1
	case ir.Switch:
		x := a.get(in.Args[0]).Bits
		for i, n := range a.f.Cases[in.Aux] {
			if n == x {
				return i + 1
			}
		}
		return 0
	case ir.Table:
		if index := a.get(in.Args[0]).Bits; uint64(index) < uint64(count) {
			return int(index)
		}
	}
	a.failf("it reached code that cannot be reached")
	return 0
}

// follow sets the parameters of an edge's target, all at once.
func (a *activation) follow(edge *ir.Edge) *ir.BlockData {
	to := &a.f.Blocks[edge.To]
	if len(edge.Args) > 0 {
		args := a.gather(edge.Args)
		for i, param := range to.Params {
			a.values[param] = args[i]
		}
		a.giveBack(args)
	}
	return to
}

// compute runs an instruction that neither calls nor ends its block.
func (a *activation) compute(in *ir.Inst) Value {
	x := a.get(in.Args[0])
	if in.Op.IsLoad() || in.Op.IsStore() {
		x.Bits = (x.Bits + in.Aux) & a.addressMask
	}
	switch in.Op {
	case ir.Load:
		return a.Load(in.Type, x)
	case ir.Load8S:
		return Int(int64(int8(a.Read(x, 1)[0])))
	case ir.Load8U:
		return Int(int64(a.Read(x, 1)[0]))
	case ir.Load16S:
		return Int(int64(int16(binary.LittleEndian.Uint16(a.Read(x, 2)))))
	case ir.Load16U:
		return Int(int64(binary.LittleEndian.Uint16(a.Read(x, 2))))
	case ir.PtrToInt:
		return Int(x.Bits)
	case ir.IntToPtr:
		return a.pointerAt(x.Bits)
	case ir.MemorySize, ir.MemoryGrow:
		a.Fail(fmt.Errorf("a change to wasm's memory %w", ErrOutside))
	}

	y := a.get(in.Args[1])
	switch in.Op {
	case ir.PtrAdd:
		x.Bits = (x.Bits + y.Bits) & a.addressMask
		return x
	case ir.Store:
		a.store(x, a.f.Type(in.Args[1]).Size(a.pointerSize), y)
	case ir.Store8:
		a.store(x, 1, y)
	case ir.Store16:
		a.store(x, 2, y)
	case ir.Copy:
		a.Copy(x, y, a.get(in.Args[2]).Bits)
	case ir.Fill:
		bytes := a.Write(x, a.get(in.Args[2]).Bits)
		a.spend(int64(len(bytes) / 4))
		for i := range bytes {
			bytes[i] = byte(y.Bits)
		}
	case ir.Select:
		switch z := a.get(in.Args[2]); {
		case in.Type.IsVector():
			return Vector(eval.Select(x.Bytes(), y.Bytes(), z.Bytes()))
		case x.Bits == 0:
			return z
		}
		return y
	default:
		return a.arithmetic(in, x, y)
	}
	return Value{}
}

func (a *activation) arithmetic(in *ir.Inst, x, y Value) Value {
	from := a.f.Type(in.Args[0])
	switch {
	case !from.IsVector() && !in.Type.IsVector():
		bits, ok := eval.Scalar(in.Op, in.Type, from, x.Bits, y.Bits)
		if !ok {
			a.failf("it divided by zero")
		}
		return Int(bits)
	case in.Op == ir.Splat:
		return Vector(eval.Splat(in.Type, x.Bits))
	case in.Op == ir.Extract:
		return Int(eval.Lane(from, x.Bytes(), int(in.Aux)))
	case in.Op == ir.Insert:
		return Vector(eval.WithLane(from, x.Bytes(), int(in.Aux), y.Bits))
	}
	a.spend(int64(4 * in.Type.Lanes()))
	bytes, ok := eval.Vector(in.Op, in.Type, from, x.Bytes(), y.Bytes())
	if !ok {
		panic("interp: no meaning for " + in.Op.String())
	}
	return Vector(bytes)
}
