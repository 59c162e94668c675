package text

import (
	"math"
	"strconv"
	"strings"

	"sx/ir"
	"sx/ir/eval"
)

// bodyParser reads one function. Values and blocks are made when first named, so that a use may
// come before the definition.
type bodyParser struct {
	*parser
	f       *ir.Func
	values  map[string]ir.Value
	blocks  map[string]ir.Block
	pending map[string]bool // named, but not yet defined
}

// body = "{" {name "=" "slot" "size" integer "align" integer} {block} "}"
func (p *parser) body(s ir.Sym) *ir.Func {
	b := &bodyParser{p, new(ir.Func), map[string]ir.Value{}, map[string]ir.Block{}, map[string]bool{}}
	b.f.Reset(s, p.m.Symbol(s).Sig)
	for p.skipLineEnds(); isName(p.token, 's'); p.skipLineEnds() {
		name := p.next()
		p.expect("=")
		p.expect("slot")
		b.values[name] = b.f.NewSlot(p.labelled("size"), int(p.labelled("align")))
	}
	for b.block(); !p.accept("}"); {
		b.block()
	}
	for name, pending := range b.pending {
		if pending {
			p.failf("%s is not defined", name)
		}
	}
	return b.f
}

func isName(token string, letter byte) bool {
	return len(token) > 1 && token[0] == letter && isDigit(token[1])
}

func (b *bodyParser) define(name string) {
	if pending, named := b.pending[name]; named && !pending {
		b.failf("%s is defined twice", name)
	}
	b.pending[name] = false
}

func (b *bodyParser) value() ir.Value {
	name := b.next()
	if b.values[name] == 0 {
		if !isName(name, 'v') {
			b.failf("expected a value, found %q", name)
		}
		b.values[name], b.pending[name] = b.f.NewInst(ir.Inst{}), true
	}
	return b.values[name]
}

func (b *bodyParser) defineValue() ir.Value {
	name := b.token
	if !isName(name, 'v') {
		b.failf("expected a value, found %q", name)
	}
	defer b.define(name)
	return b.value()
}

func (b *bodyParser) label() ir.Block {
	name := b.next()
	if !isName(name, 'b') {
		b.failf("expected a block, found %q", name)
	}
	if _, named := b.blocks[name]; !named {
		b.blocks[name], b.pending[name] = b.f.NewBlock(), true
	}
	return b.blocks[name]
}

// block = label ["(" value ":" type {"," value ":" type} ")"] ":" ["cold"] {instruction}
func (b *bodyParser) block() {
	name := b.token
	block := b.label()
	b.define(name)
	if b.accept("(") {
		b.list(")", func() {
			v := b.defineValue()
			b.expect(":")
			b.f.Insts[v] = ir.Inst{Op: ir.Param, Type: b.valueType(), Block: block}
			b.f.Blocks[block].Params = append(b.f.Blocks[block].Params, v)
		})
	}
	b.expect(":")
	b.f.Blocks[block].Cold = b.accept("cold")
	for b.skipLineEnds(); b.token != "}" && !isName(b.token, 'b'); b.skipLineEnds() {
		b.instruction(block)
	}
}

// instruction = [value "="] operation [operand {"," operand}] ["," signed] ["[" {integer} "]"]
// ["as" signature] ["=>" edge {"," edge}]
func (b *bodyParser) instruction(block ir.Block) {
	var v ir.Value
	if isName(b.token, 'v') {
		v = b.defineValue()
		b.expect("=")
	} else {
		v = b.f.NewInst(ir.Inst{})
	}
	in := b.operation()
	var args []ir.Value
	for more := b.token != "\n" && b.token != "=>"; more; more = b.accept(",") {
		if in.Op.HasNumber() && b.atSigned() {
			in.Aux = b.integer()
		} else {
			args = append(args, b.operand())
		}
	}
	switch {
	case in.Op.HasList():
		in.Args = b.f.NewList(args...)
	case len(args) != in.Op.Arity():
		b.failf("%s takes %d operands", in.Op, in.Op.Arity())
	default:
		copy(in.Args[:], args)
	}
	b.f.Insts[v] = in
	b.f.Append(block, v)

	switch in.Op {
	case ir.Switch:
		b.cases(v)
	case ir.Call, ir.Check:
		b.callSignature(v)
	}
	for more := b.accept("=>"); more; more = b.accept(",") {
		b.edge(block)
	}
	b.expect("\n")
}

// operation = name ["." type]
func (b *bodyParser) operation() (in ir.Inst) {
	name, typeName, typed := strings.Cut(b.next(), ".")
	if typed {
		in.Type = b.typeNamed(typeName)
	}
	for in.Op = ir.Alias + 1; in.Op < ir.OpCount; in.Op++ {
		if in.Op.String() == name {
			return in
		}
	}
	b.failf("unknown operation %q", name)
	return in
}

func (b *bodyParser) cases(v ir.Value) {
	var cases []int64
	for b.expect("["); !b.accept("]"); {
		cases = append(cases, b.integer())
	}
	b.f.Insts[v].Aux = int64(len(b.f.Cases))
	b.f.Cases = append(b.f.Cases, cases)
}

func (b *bodyParser) callSignature(v ir.Value) {
	if count := len(b.f.Args(v)); count == 0 || count == 1 && b.f.Op(v) == ir.Check {
		b.failf("the callee is missing")
	}
	if b.accept("as") {
		b.f.Insts[v].Aux = b.f.NewSig(b.signature())
		return
	}
	line := b.line
	b.later = append(b.later, func() {
		callee := b.f.Callee(v)
		if b.line = line; callee == 0 || b.m.Symbol(callee).IsData() {
			b.failf("a call that names no function needs a signature")
		}
		b.f.Insts[v].Aux = b.f.NewSig(b.m.Symbol(callee).Sig)
	})
}

// edge = label ["(" operand {"," operand} ")"]
func (b *bodyParser) edge(from ir.Block) {
	to := b.label()
	var args []ir.Value
	if b.accept("(") {
		b.list(")", func() { args = append(args, b.operand()) })
	}
	b.f.AddEdge(from, to, args...)
}

// operand = value | slot | address | type number | type "[" {number} "]"
func (b *bodyParser) operand() ir.Value {
	if b.token == "@" {
		return b.f.Address(b.address())
	}
	t := findType(b.token)
	if t == ir.Void {
		return b.value()
	}
	if b.next(); !t.IsVector() {
		return b.f.Leaf(ir.Const, t, b.number(t))
	}
	var bytes eval.Bytes
	b.expect("[")
	for lane := range t.Lanes() {
		bytes = eval.WithLane(t, bytes, lane, b.number(t.Lane()))
	}
	b.expect("]")
	return b.f.VectorConst(t, bytes)
}

// number reads a scalar, encoded like the Aux of a Const.
func (b *bodyParser) number(t ir.Type) int64 {
	if t == ir.I32 {
		return int64(int32(b.integer()))
	}
	if !t.IsFloat() || strings.HasPrefix(b.token, "0x") {
		return b.integer()
	}
	x, err := strconv.ParseFloat(b.token, t.Bits())
	if err != nil {
		b.failf("expected a number, found %q", b.token)
	}
	if b.next(); t == ir.F32 {
		return int64(math.Float32bits(float32(x)))
	}
	return int64(math.Float64bits(x))
}
