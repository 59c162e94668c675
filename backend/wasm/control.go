package wasm

import (
	"slices"

	"sx/ir"
	"sx/ir/table"
	"sx/link/leb"
)

// scopes are the blocks, loops and ifs that are open at the point being encoded. A level is an
// index into ends.
type scopes struct {
	ends   []int32 // for each, the index in the layout before which it ends
	labels []label // by block

	children []ir.Block
	moved    []ir.Value
}

// label holds the levels of the scopes through which a branch reaches a block.
type label struct {
	forward, backward int
}

// withinBlock is the end of a scope that its opener closes.
const withinBlock = -1

// maxTable is the most targets that V8 accepts in one br_table.
const maxTable = 65_520

// blocks writes the whole function, to its final end.
func (e *encoder) blocks() {
	s := &e.scopes
	s.labels = table.Zeroed(s.labels, len(e.f.Blocks))
	for i, b := range e.layout.order {
		for len(s.ends) > 0 && s.ends[len(s.ends)-1] == int32(i) {
			e.close()
		}
		e.openScopes(b)
		e.statements(b)
		e.terminator(b)
	}
	for len(s.ends) > 0 {
		e.close()
		e.emit(opUnreachable) // validation assumes that control can leave a loop by its end
	}
	e.emit(opEnd)
}

// openScopes opens, outermost first, a scope for each exit of b, its loop, and its other children.
func (e *encoder) openScopes(b ir.Block) {
	s, l := &e.scopes, &e.layout
	s.children = l.appendChildren(s.children[:0], b)
	firstExit := len(s.children) - int(l.nodes[b].exits)
	inner, exits := s.children[:firstExit], s.children[firstExit:]
	if len(inner) > 0 && e.fallsThrough(b) {
		inner = inner[1:]
	}
	openFor := func(children []ir.Block) {
		for _, child := range slices.Backward(children) {
			s.labels[child].forward = e.open(opBlock, l.nodes[child].index)
		}
	}
	openFor(exits)
	if l.loops.IsHeader(b) {
		s.labels[b].backward = e.open(opLoop, l.bodyEnd(b))
	}
	openFor(inner)
}

// fallsThrough reports whether b needs no branch to reach the block that follows it.
func (e *encoder) fallsThrough(b ir.Block) bool {
	op, succs := e.f.Op(e.f.Terminator(b)), e.f.Blocks[b].Succs
	return op == ir.Jump || op == ir.Branch && succs[0].To != succs[1].To
}

func (e *encoder) open(op opcode, end int32) (level int) {
	e.code = append(e.code, byte(op), noResult)
	e.scopes.ends = append(e.scopes.ends, end)
	return len(e.scopes.ends) - 1
}

func (e *encoder) close() {
	e.emit(opEnd)
	e.scopes.ends = e.scopes.ends[:len(e.scopes.ends)-1]
}

// depth returns the number by which a branch names the scope at a level.
func (e *encoder) depth(level int) uint32 { return uint32(len(e.scopes.ends) - 1 - level) }

// level returns the level of the scope that leads from one block to another.
func (e *encoder) level(from, to ir.Block) int {
	if e.layout.nodes[to].index <= e.layout.nodes[from].index {
		return e.scopes.labels[to].backward
	}
	return e.scopes.labels[to].forward
}

func (e *encoder) terminator(b ir.Block) {
	v := e.f.Terminator(b)
	switch op, args := e.f.Op(v), e.f.Args(v); op {
	case ir.Jump:
		e.lastJump(b, &e.f.Blocks[b].Succs[0])
	case ir.Branch:
		e.branch(b, args[0])
	case ir.Table:
		e.table(b, args[0])
	case ir.Return:
		e.pushAll(args)
		e.leaveFrame()
		e.emit(opReturn)
	case ir.Unreachable:
		e.emit(opUnreachable)
	default:
		panic("wasm: cannot encode " + op.String())
	}
}

func (e *encoder) jump(from ir.Block, edge *ir.Edge) {
	e.move(edge)
	e.emitIndex(opBr, e.depth(e.level(from, edge.To)))
}

// lastJump is jump as the last thing in a block, from where control can run on into the next.
func (e *encoder) lastJump(from ir.Block, edge *ir.Edge) {
	if e.layout.follows(edge.To, from) {
		e.move(edge)
	} else {
		e.jump(from, edge)
	}
}

func (e *encoder) branch(b ir.Block, cond ir.Value) {
	taken, other := &e.f.Blocks[b].Succs[0], &e.f.Blocks[b].Succs[1]
	negate := e.layout.follows(taken.To, b) || !e.layout.follows(other.To, b) && e.hasMoves(taken)
	if negate {
		taken, other = other, taken
	}
	e.condition(cond, negate)
	if e.hasMoves(taken) {
		e.open(opIf, withinBlock)
		e.jump(b, taken)
		e.close()
	} else {
		e.emitIndex(opBrIf, e.depth(e.level(b, taken.To)))
	}
	e.lastJump(b, other)
}

// table writes a br_table. An edge that moves values goes by way of a scope of its own.
func (e *encoder) table(b ir.Block, index ir.Value) {
	succs := e.f.Blocks[b].Succs
	levels := make([]int, len(succs))
	var detours []*ir.Edge
	for i := range succs {
		levels[i] = e.level(b, succs[i].To)
		if e.hasMoves(&succs[i]) {
			levels[i] = e.open(opBlock, withinBlock)
			detours = append(detours, &succs[i])
		}
	}
	e.push(index)
	for len(levels) > maxTable { // the first part's default leads on to the rest
		const part = maxTable - 1
		rest := e.temporary(ir.I32, 0)
		e.set(rest)
		onward := e.open(opBlock, withinBlock)
		e.get(rest)
		e.branchTable(append(levels[:part:part], onward))
		e.close()
		e.get(rest)
		e.applyInt(ir.Sub, ir.I32, part)
		levels = levels[part:]
	}
	e.branchTable(levels)
	for _, edge := range slices.Backward(detours) {
		e.close()
		e.jump(b, edge)
	}
}

// branchTable writes a br_table whose default is the last level.
func (e *encoder) branchTable(levels []int) {
	e.emitIndex(opBrTable, uint32(len(levels)-1))
	for _, level := range levels {
		e.code = leb.AppendUnsigned(e.code, e.depth(level))
	}
}

// move gives the parameters at the end of an edge their arguments. All are pushed before any is
// set, so it does not matter that one's local may hold another's argument.
func (e *encoder) move(edge *ir.Edge) {
	moved := e.scopes.moved[:0]
	for i, param := range e.f.Blocks[edge.To].Params {
		if e.needsMove(edge.Args[i], param) {
			e.pushAs(e.demand.typeOf(param), edge.Args[i])
			moved = append(moved, param)
		}
	}
	for _, param := range slices.Backward(moved) {
		e.set(e.locals.values[param].local)
	}
	e.scopes.moved = moved
}

func (e *encoder) hasMoves(edge *ir.Edge) bool {
	for i, param := range e.f.Blocks[edge.To].Params {
		if e.needsMove(edge.Args[i], param) {
			return true
		}
	}
	return false
}

func (e *encoder) needsMove(arg, param ir.Value) bool {
	return e.demand.isUsed(param) && (e.f.Op(arg).IsLeaf() || e.schedule.values[arg].deferred ||
		e.locals.values[arg].local != e.locals.values[param].local)
}
