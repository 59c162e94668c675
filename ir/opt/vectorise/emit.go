package vectorise

import (
	"sx/ir"
	"sx/ir/eval"
)

// emitter is the state of the writing of a vector loop's body. Whether every operation exists, and
// what it all costs, is found by trying.
type emitter struct {
	cost   int
	failed bool
}

// emitBody fills a new block with the work of several turns, and reports whether that is a gain.
func (p *Pass) emitBody(body ir.Block) bool {
	p.emitter = emitter{}
	p.At(body)
	for _, param := range p.Blocks[p.Header].Params {
		v := p.state(param)
		if v.accumulator == 0 {
			v.scalar = p.AddParam(body, p.Type(param))
			continue
		}
		v.lane = p.Type(param).Bits()
		for range p.partsFor(v.lane) {
			v.parts = append(v.parts, p.AddParam(body, integers(v.lane)))
		}
	}
	for _, param := range p.Blocks[p.Header].Params {
		if v := p.state(param); v.accumulator == 0 && v.demand > 0 {
			p.emitCounter(param)
		}
	}
	scalarCost := 0
	for _, v := range p.Blocks[p.Header].Insts {
		if p.failed || p.state(v).demand == 0 && !p.Op(v).IsStore() {
			continue
		}
		if p.For(v); !isResizing(p.Op(v)) {
			scalarCost++
		}
		p.emitValue(v)
	}
	return !p.failed && 4*p.cost <= 3*scalarCost*p.width
}

// partsFor returns how many vectors the turns take with lanes of a given number of bits.
func (p *Pass) partsFor(lane int) int {
	parts := p.width * lane / (8 * ir.VectorSize)
	p.failed = p.failed || parts == 0
	return max(parts, 1)
}

// atLeast widens a lane, if need be, until the turns fill a vector.
func (p *Pass) atLeast(lane int) int { return max(lane, 8*ir.VectorSize/p.width) }

func integers(lane int) ir.Type {
	return [...]ir.Type{1: ir.I8x16, 2: ir.I16x8, 4: ir.I32x4, 8: ir.I64x2}[lane/8]
}

// vectorType returns the type of a vector of values of type t.
func (p *Pass) vectorType(t ir.Type, lane int) ir.Type {
	switch t {
	case ir.F32:
		return ir.F32x4
	case ir.F64:
		return ir.F64x2
	}
	p.failed = p.failed || !t.IsInt()
	return integers(lane)
}

// operate applies an operation part by part. The type t is the one that Op.Supports asks about.
func (p *Pass) operate(op ir.Op, t ir.Type, operands ...[]ir.Value) (parts []ir.Value) {
	if p.failed = p.failed || !op.Supports(t); op.IsComparison() {
		t = t.Mask()
	}
	for i := range operands[0] {
		in := ir.Inst{Op: op, Type: t}
		for j, operand := range operands {
			in.Args[j] = operand[min(i, len(operand)-1)]
		}
		parts = append(parts, p.Emit(in))
	}
	if p.cost += len(parts); op == ir.Select || op == ir.Narrow || op == ir.Mul && t == ir.I32x4 {
		p.cost += len(parts) // each takes two or three instructions
	}
	return parts
}

// splat returns a scalar in every lane.
func (p *Pass) splat(scalar ir.Value, lane int) []ir.Value {
	t := p.vectorType(p.Type(scalar), lane)
	if p.Type(scalar) == ir.I64 && lane < 64 {
		scalar = p.Convert(ir.Wrap, ir.I32, scalar)
	} else if p.Type(scalar) == ir.I32 && lane == 64 {
		scalar = p.Widen(ir.Sext, scalar)
	}
	parts := make([]ir.Value, p.partsFor(lane))
	parts[0] = p.Convert(ir.Splat, t, scalar)
	for i := range parts {
		parts[i] = parts[0]
	}
	return parts
}

// lanes returns the vectors of a value, with lanes of a given number of bits.
func (p *Pass) lanes(v ir.Value, lane int) []ir.Value {
	if p.IsInvariant(v) {
		return p.splat(v, lane)
	}
	state := p.state(v)
	if p.Op(v).IsComparison() {
		return p.operate(ir.Neg, integers(lane), p.resize(state.parts, state.lane, lane, true))
	}
	return p.resize(state.parts, state.lane, lane, state.Low < 0)
}

// mask returns vectors whose lanes are all ones where a condition is not zero.
func (p *Pass) mask(cond ir.Value, lane int) []ir.Value {
	if !p.IsInvariant(cond) && p.Op(cond).IsComparison() {
		return p.resize(p.state(cond).parts, p.state(cond).lane, lane, true)
	}
	own := p.atLeast(laneFor(exactBits(p.intervalOf(cond, 1))))
	return p.resize(p.operate(ir.Ne, integers(own), p.lanes(cond, own), []ir.Value{p.Zero(integers(own))}), own, lane, true)
}

func (p *Pass) resize(parts []ir.Value, from, to int, signed bool) []ir.Value {
	low, high := ir.WidenLowU, ir.WidenHighU
	if signed {
		low, high = ir.WidenLowS, ir.WidenHighS
	}
	for ; from < to; from *= 2 {
		var wider []ir.Value
		for i := range parts {
			wider = append(wider, p.operate(low, integers(2*from), parts[i:i+1])[0], p.operate(high, integers(2*from), parts[i:i+1])[0])
		}
		parts = wider
	}
	for ; from > to; from /= 2 {
		var narrower []ir.Value
		for i := 0; i < len(parts); i += 2 {
			narrower = append(narrower, p.operate(ir.Narrow, integers(from/2), parts[i:i+1], parts[i+1:i+2])...)
		}
		parts = narrower
	}
	return parts
}

// emitCounter gives each lane the value that a counter has on its turn.
func (p *Pass) emitCounter(param ir.Value) {
	v := p.state(param)
	step, constant := p.IntValue(p.IncrementOf(param))
	if v.lane = p.atLeast(laneFor(v.demand)); !constant || v.lane > p.Type(param).Bits() {
		p.failed = true
		return
	}
	t := integers(v.lane)
	offsets := make([]ir.Value, p.partsFor(v.lane))
	for i := range offsets {
		var bytes eval.Bytes
		for lane := range t.Lanes() {
			bytes = eval.WithLane(t, bytes, lane, step*int64(i*t.Lanes()+lane))
		}
		offsets[i] = p.VectorConst(t, bytes)
	}
	v.parts = p.operate(ir.Add, t, p.splat(v.scalar, v.lane), offsets)
	p.cost += 2
}

// scalar returns the copy of an affine value for the first of the turns.
func (p *Pass) scalar(v ir.Value) ir.Value {
	if p.IsInvariant(v) {
		return v
	}
	if p.state(v).scalar == 0 {
		in := p.Insts[v]
		for i := range in.Op.Arity() {
			in.Args[i] = p.scalar(in.Args[i])
		}
		p.state(v).scalar = p.Emit(in)
	}
	return p.state(v).scalar
}

func (p *Pass) emitValue(v ir.Value) {
	in, state := p.Insts[v], p.state(v)
	a, b := in.Args[0], in.Args[1]
	// The lanes must fill a vector, yet be no wider than the scalars that they stand for.
	narrowest := p.atLeast(8)
	for _, scalar := range []ir.Value{v, a, b} {
		if t := p.Type(scalar); t != ir.Void && t.Bits() < narrowest && !p.Op(scalar).IsComparison() || t.IsVector() {
			p.failed = true
			return
		}
	}
	if state.lane = in.Type.Bits(); in.Type.IsInt() && state.accumulator == 0 {
		state.lane = p.atLeast(laneFor(min(state.demand, exactBits(state.Interval))))
	}

	switch op := in.Op; {
	case op.IsLoad() || op.IsStore():
		p.emitAccess(v)
	case op.IsComparison():
		p.emitComparison(v)
	case op == ir.Select:
		p.emitSelect(v)
	case op == ir.Shl || op == ir.ShrS || op == ir.ShrU:
		p.emitShift(v)
	case isResizing(op):
		// Extending must start from no more bits than the operation keeps.
		p.failed = p.failed || op == ir.Sext8 && state.lane > 8 || op == ir.Sext16 && state.lane > 16 || state.lane > p.Type(a).Bits()
		if !p.failed {
			state.parts = p.lanes(a, state.lane)
		}
	case op == ir.SToF && p.Type(a) == ir.I32:
		state.parts = p.operate(op, p.vectorType(in.Type, state.lane), p.lanes(a, 32))
	case isModular(op) || ir.FAdd <= op && op <= ir.FNearest:
		if op == ir.Mul {
			state.lane = max(state.lane, 16)
		}
		operands := [][]ir.Value{p.lanes(a, state.lane)}
		if b != 0 {
			operands = append(operands, p.lanes(b, state.lane))
		}
		state.parts = p.operate(op, p.vectorType(in.Type, state.lane), operands...)
	default:
		p.failed = true
	}
}

func (p *Pass) emitAccess(v ir.Value) {
	in, state := p.Insts[v], p.state(v)
	if p.isFixed(v) {
		state.parts = p.splat(p.Emit(in), state.lane)
		p.cost += 2
		return
	}
	address, lane := p.scalar(in.Args[0]), 8*p.sizeOf(v)
	p.cost += p.partsFor(lane)
	p.failed = p.failed || in.Aux > 1<<30
	if in.Op.IsStore() {
		for i, part := range p.lanes(in.Args[1], lane) {
			p.Store(ir.VectorSize, address, in.Aux+int64(i*ir.VectorSize), part)
		}
		return
	}
	state.lane = lane
	for i := range p.partsFor(lane) {
		state.parts = append(state.parts, p.Load(p.vectorType(in.Type, lane), ir.VectorSize, address, in.Aux+int64(i*ir.VectorSize)))
	}
}

// commonLane returns a lane that holds all of two values, and whether they must be read unsigned.
func (p *Pass) commonLane(a, b ir.Value, unsigned bool) (lane int, readUnsigned bool) {
	if !p.Type(a).IsInt() {
		return p.Type(a).Bits(), false
	}
	both := p.intervalOf(a, 1).Union(p.intervalOf(b, 1))
	lane = p.atLeast(laneFor(exactBits(both)))
	if both.Low >= 0 {
		return lane, signedBits(both) > lane
	}
	return lane, unsigned
}

// ordered returns the signed or the unsigned twin of an operation that has both.
func ordered(op ir.Op, unsigned bool) ir.Op {
	for _, twins := range [][2]ir.Op{{ir.LtS, ir.LtU}, {ir.LeS, ir.LeU}, {ir.MinS, ir.MinU}, {ir.MaxS, ir.MaxU}} {
		if op == twins[0] && unsigned {
			return twins[1]
		}
		if op == twins[1] && !unsigned {
			return twins[0]
		}
	}
	return op
}

func (p *Pass) emitComparison(v ir.Value) {
	in, state := p.Insts[v], p.state(v)
	a, b := in.Args[0], in.Args[1]
	lane, unsigned := p.commonLane(a, b, ordered(in.Op, false) != in.Op)
	state.lane = lane
	state.parts = p.operate(ordered(in.Op, unsigned), p.vectorType(p.Type(a), lane), p.lanes(a, lane), p.lanes(b, lane))
}

func (p *Pass) emitSelect(v ir.Value) {
	in, state := p.Insts[v], p.state(v)
	yes, no := in.Args[1], in.Args[2]
	if op := p.Extreme(v); op != ir.Invalid {
		lane, unsigned := p.commonLane(yes, no, ordered(op, false) != op)
		state.lane = lane
		state.parts = p.operate(ordered(op, unsigned), integers(lane), p.lanes(yes, lane), p.lanes(no, lane))
		return
	}
	state.parts = p.operate(ir.Select, p.vectorType(in.Type, state.lane), p.mask(in.Args[0], state.lane), p.lanes(yes, state.lane), p.lanes(no, state.lane))
}

func (p *Pass) emitShift(v ir.Value) {
	in, state := p.Insts[v], p.state(v)
	op, operand := in.Op, p.intervalOf(in.Args[0], 1)
	count, constant := p.IntValue(in.Args[1])
	count &= int64(in.Type.Bits() - 1)
	// A shift to the right needs the bits that come down, or else all of its operand.
	needed := state.demand + int(count)
	switch {
	case op == ir.Shl:
		needed = state.lane
	case operand.Low >= 0:
		op, needed = ir.ShrU, min(needed, exactBits(operand))
	case op == ir.ShrS:
		needed = min(needed, exactBits(operand))
	}
	state.lane = p.atLeast(laneFor(min(max(needed, int(count)+1, 16), in.Type.Bits())))
	p.failed = p.failed || !constant
	state.parts = p.operate(op, integers(state.lane), p.lanes(in.Args[0], state.lane), []ir.Value{p.Int(ir.I32, count)})
}

// firstParts emits what the vector loop's parameters for param start as. A reduction's lanes all
// start from the first value if repeating it does no harm, and otherwise from zero.
func (p *Pass) firstParts(param, start ir.Value) []ir.Value {
	switch v := p.state(param); v.combine {
	case ir.Invalid:
		return []ir.Value{start}
	case ir.Add, ir.Xor:
		return p.splat(p.Int(p.Type(param), 0), v.lane)
	default:
		return p.splat(start, v.lane)
	}
}

// nextParts emits what those parameters are for the following turns.
func (p *Pass) nextParts(param, next ir.Value) []ir.Value {
	v := p.state(param)
	if v.accumulator != 0 {
		return p.lanes(next, v.lane)
	}
	step := p.IncrementOf(param)
	return []ir.Value{p.Binary(p.Op(next), v.scalar, p.Fold(ir.Mul, step, p.Int(p.Type(step), int64(p.width))))}
}

// gathered emits the scalar that the parts of param amount to.
func (p *Pass) gathered(param ir.Value, parts []ir.Value, start ir.Value) ir.Value {
	combine := p.state(param).combine
	if combine == ir.Invalid {
		return parts[0]
	}
	vector := parts[0]
	for _, part := range parts[1:] {
		vector = p.Binary(combine, vector, part)
	}
	total := start
	for lane := range p.Type(vector).Lanes() {
		x := p.Emit(ir.Inst{Op: ir.Extract, Type: p.Type(param), Args: [3]ir.Value{vector}, Aux: int64(lane)})
		if combine.Supports(p.Type(param)) {
			total = p.Binary(combine, total, x)
			continue
		}
		choice := [3]ir.Value{p.Binary(ordered(ir.LtS, ordered(combine, false) != combine), total, x), total, x}
		if ordered(combine, false) == ir.MaxS {
			choice[1], choice[2] = x, total
		}
		total = p.Emit(ir.Inst{Op: ir.Select, Type: p.Type(param), Args: choice})
	}
	return total
}
