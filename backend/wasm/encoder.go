package wasm

import (
	"cmp"
	"fmt"
	"slices"

	"sx/ir"
	"sx/link/leb"
)

// encoder writes function bodies, one after another, in storage that it reuses.
type encoder struct {
	*program
	f *ir.Func

	layout   layout
	demand   demand
	schedule schedule
	locals   locals
	frame    frame
	scopes   scopes

	code, declarations []byte
	temporaries        []local
	lastSet            struct { // the latest statement that left its value in a local
		value      ir.Value
		start, end int // of its local.set, in code
	}
}

// function returns the body of f.
func (e *encoder) function(f *ir.Func) ([]byte, error) {
	e.f, e.code, e.temporaries, e.lastSet.value = f, e.code[:0], e.temporaries[:0], 0
	e.layout.compute(f)
	e.demand.compute(f, &e.layout.graph)
	e.schedule.compute(f, &e.layout, &e.demand)
	e.locals.compute(&e.schedule)

	e.enterFrame()
	e.blocks()
	e.declarations = e.locals.appendDeclarations(e.declarations[:0], len(f.Sig.Params))
	body := slices.Concat(e.declarations, e.code)
	return body, cmp.Or(
		e.checkLimit(len(f.Sig.Params), maxParams, "parameters"),
		e.checkLimit(len(e.locals.types), maxLocals, "locals"),
		e.checkLimit(len(body), maxBodySize, "bytes of code"),
	)
}

// What the JavaScript embedding allows a function, and so what engines are sure to accept.
const (
	maxParams   = 1000
	maxLocals   = 50_000
	maxBodySize = 7_654_321
)

func (e *encoder) checkLimit(count, limit int, what string) error {
	if count <= limit {
		return nil
	}
	symbol := e.module.Symbol(e.f.Sym)
	return &ir.LimitError{Pos: symbol.Pos, Message: fmt.Sprintf("`%s` needs %d %s, and wasm engines allow %d", symbol.Name, count, what, limit)}
}

// statements writes the instructions of b that are not part of another's tree, up to its terminator.
func (e *encoder) statements(b ir.Block) {
	insts := e.f.Blocks[b].Insts
	for i, v := range insts[:len(insts)-1] {
		switch op := e.f.Op(v); {
		case op == ir.Call:
			e.call(v, insts[i+1:])
		case op == ir.Result || e.demand.values[v].need == unused || e.schedule.values[v].deferred:
		default:
			e.compute(v)
			if e.f.Type(v) != ir.Void {
				e.keep(v)
			}
		}
	}
}

// call writes a call and keeps its results, whose instructions are the first of rest.
func (e *encoder) call(v ir.Value, rest []ir.Value) {
	args, sig := e.f.Args(v), e.f.Sigs[e.f.Insts[v].Aux]
	e.pushAll(args[1:])
	if callee := e.directCallee(e.f, v); callee != 0 {
		e.emitIndex(opCall, e.index[callee])
	} else {
		e.push(args[0])
		e.emitIndex(opCallIndirect, e.types[sig])
		e.code = append(e.code, 0) // the table
	}

	results := ir.Results{v}
	for i := 0; e.f.Op(rest[i]) == ir.Result; i++ {
		results[e.f.Insts[rest[i]].Aux] = rest[i]
	}
	for _, result := range slices.Backward(results[:len(sig.Results)]) {
		e.keep(result)
	}
}

// keep takes v off the operand stack, into its local if it is used.
func (e *encoder) keep(v ir.Value) {
	if !e.demand.isUsed(v) {
		e.emit(opDrop)
		return
	}
	e.lastSet.value, e.lastSet.start = v, len(e.code)
	e.set(e.locals.values[v].local)
	e.lastSet.end = len(e.code)
}

// push puts v on the operand stack, in the type that demand gave it.
func (e *encoder) push(v ir.Value) {
	switch last := &e.lastSet; {
	case e.f.Op(v).IsLeaf():
		e.leaf(v)
	case e.schedule.values[v].deferred:
		e.compute(v)
	case v != last.value || last.end != len(e.code):
		e.get(e.locals.values[v].local)
	case e.demand.values[v].uses == 1: // it was there a moment ago, and need never have left
		e.code, last.value = e.code[:last.start], 0
	default:
		e.code[last.start], last.value = byte(opLocalTee), 0
	}
}

func (e *encoder) pushAll(values []ir.Value) {
	for _, v := range values {
		e.push(v)
	}
}

// pushAs is push for a user that computes in type t, and so takes the low half of an I64 if t is I32.
func (e *encoder) pushAs(t ir.Type, v ir.Value) {
	if t != ir.I32 || e.demand.typeOf(v) != ir.I64 {
		e.push(v)
	} else if n, known := e.f.IntValue(v); known {
		e.integer(ir.I32, n)
	} else {
		e.push(v)
		e.emit(opWrap)
	}
}

// temporary returns local number n of those of type t that a fixed sequence of instructions may
// use. All sequences share them, so each pushes all of its operands before it sets one.
func (e *encoder) temporary(t ir.Type, n int) local {
	for i := 0; ; i++ {
		if i == len(e.temporaries) {
			e.temporaries = append(e.temporaries, e.locals.add(valueType(t)))
		}
		if e.locals.types[e.temporaries[i]] == valueType(t) {
			if n == 0 {
				return e.temporaries[i]
			}
			n--
		}
	}
}

func (e *encoder) emit(op opcode) {
	if prefix := byte(op >> 8); prefix != 0 {
		e.code = leb.AppendUnsigned(append(e.code, prefix), uint32(op&0xff))
	} else {
		e.code = append(e.code, byte(op))
	}
}

func (e *encoder) emitIndex(op opcode, index uint32) {
	e.code = leb.AppendUnsigned(append(e.code, byte(op)), index)
}

func (e *encoder) get(l local) { e.emitIndex(opLocalGet, uint32(l)) }
func (e *encoder) set(l local) { e.emitIndex(opLocalSet, uint32(l)) }
func (e *encoder) tee(l local) { e.emitIndex(opLocalTee, uint32(l)) }

// integer pushes n, wrapped to I32 or I64.
func (e *encoder) integer(t ir.Type, n int64) {
	op := opI64Const
	if t == ir.I32 {
		op, n = opI32Const, int64(int32(n))
	}
	e.code = leb.AppendSigned(append(e.code, byte(op)), n)
}

// apply writes the one instruction that does op at type t.
func (e *encoder) apply(op ir.Op, t ir.Type) {
	code := opcodes[op][t]
	if code == 0 {
		panic(fmt.Sprintf("wasm: cannot encode %s.%s", op, t))
	}
	e.emit(code)
}

// applyInt is apply with a constant for the right operand.
func (e *encoder) applyInt(op ir.Op, t ir.Type, n int64) {
	e.integer(t, n)
	e.apply(op, t)
}
