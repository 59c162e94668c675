package wasm

import (
	"slices"

	"sx/ir"
	"sx/ir/cfg"
	"sx/ir/table"
)

// schedule says when each value is computed and how long it must be kept. A value with one use,
// in its own block, is deferred: it is computed on the operand stack, as part of its user's
// expression tree. Any other instruction is a statement, whose value goes to a local.
//
// Time counts up through the layout. A block has a time for its parameters, one for each
// instruction, and one for the edges of a branch, whose arguments are never deferred: in a local,
// an argument may be in place already, and the branch is then a bare br_if.
type schedule struct {
	values  []lifetime
	leaveAt []int32 // by index in the layout: the time of the block's edges
	end     int32   // later than every other time

	f      *ir.Func
	layout *layout
	demand *demand
}

type lifetime struct {
	start, end int32
	lastUser   ir.Block
	depth      uint8 // in its user's tree
	deferred   bool
}

// maxDepth bounds the encoder's recursion and the operand stack.
const maxDepth = 32

// compute walks the function backwards, so it meets every use of a value before the value.
func (s *schedule) compute(f *ir.Func, l *layout, d *demand) {
	s.f, s.layout, s.demand = f, l, d
	s.values = table.Zeroed(s.values, len(f.Insts))
	s.leaveAt, s.end = s.leaveAt[:0], 0
	for _, b := range l.order {
		s.end += int32(len(f.Blocks[b].Insts)) + 2
		s.leaveAt = append(s.leaveAt, s.end-1)
	}
	for i, b := range slices.Backward(l.order) {
		s.block(b, s.leaveAt[i])
	}
}

func (s *schedule) block(b ir.Block, leave int32) {
	block := &s.f.Blocks[b]
	edgeTime := leave
	if len(block.Succs) == 1 {
		edgeTime--
	}
	for _, edge := range block.Succs {
		for i, param := range s.f.Blocks[edge.To].Params {
			if s.demand.isUsed(param) {
				s.use(edge.Args[i], b, edgeTime, 0)
			}
		}
	}

	now, nextEffect := leave, leave
	for _, v := range slices.Backward(block.Insts) {
		now--
		if s.demand.values[v].need == unused {
			continue
		}
		op, life := s.f.Op(v), &s.values[v]
		latest := leave - 1
		if op.IsLoad() {
			latest = nextEffect
		}
		life.deferred = (op.IsPure() || op.IsLoad()) &&
			s.demand.values[v].uses == 1 && life.end <= latest && life.depth < maxDepth
		at, depth := life.end, life.depth+1
		if !life.deferred {
			at, depth = now, 0
			s.define(v, b, now)
		}
		if op.HasEffect() {
			nextEffect = now
		}
		for _, arg := range s.f.Args(v) {
			s.use(arg, b, at, depth)
		}
	}
	for _, param := range block.Params {
		s.define(param, b, now-1)
	}
}

func (s *schedule) use(v ir.Value, user ir.Block, at int32, depth uint8) {
	if life := &s.values[v]; at > life.end {
		life.end, life.lastUser, life.depth = at, user, depth
	}
}

// define completes the lifetime of v. If a loop that starts later uses v, it does so on every
// turn, and v must last to the loop's end. Only loops around the last use can end after it.
func (s *schedule) define(v ir.Value, b ir.Block, now int32) {
	life, l := &s.values[v], s.layout
	life.start = now
	if life.end == 0 {
		life.end = now
		return
	}
	for loop := l.loopOf(life.lastUser); loop != cfg.None && l.nodes[loop].index > l.nodes[b].index; {
		life.end = s.leaveAt[l.bodyEnd(loop)-1]
		loop = l.nodes[loop].around
	}
}

// isKept reports whether v, which is no leaf, needs a local.
func (s *schedule) isKept(v ir.Value) bool { return s.demand.isUsed(v) && !s.values[v].deferred }
