// Package simplify is the optimiser's main pass. In one walk down the dominator tree it folds
// constants, applies algebraic rules, shares equal values, forwards stores to loads, and decides
// branches and checks from what it knows of the ranges of integers. Each feeds the others, which
// is why they are one pass.
//
// Rules build their results with the same machinery, so whatever they make is simplified in turn.
// What is known of a value is worked out afresh on each walk and never stored in the IR, so other
// passes may move instructions without making it false.
package simplify

import (
	"slices"

	"sx/ir"
	"sx/ir/cfg"
	"sx/ir/opt/alias"
	"sx/ir/opt/edit"
	"sx/ir/opt/interval"
	"sx/ir/table"
)

// Pass simplifies a function.
// Needs: nothing.
// Guarantees: a commutative operation has any constant on its right, and a constant offset is in
// the load or store that uses it; no block is unreachable. It leaves dead code for prune.
type Pass struct {
	Aliases *alias.Analysis

	// Final turns division by a constant into multiplication, which hides it from other rules.
	Final bool

	*edit.Func
	graph      *cfg.Graph
	dominators *cfg.Dominators
	blocks     []blockState
	passed     []bool // by value: an edge passes it on
	numbering  numbering
	knowledge
	memory

	entries, backEdges []cfg.Pred // the live edges into the current block
}

type blockState struct {
	reached bool
	taken   int32 // 1 + the only successor that can be taken, or 0 if any can
	trail   int32 // the length of knowledge.trail at its end
	held    run   // of memory.saved: what memory holds at its end
}

// Run applies the pass to f.
func (s *Pass) Run(f *edit.Func) bool {
	f.DropUnreachable()
	s.Func, s.graph, s.dominators = f, f.Graph(), f.Dominators()
	s.blocks = table.Zeroed(s.blocks, len(f.Blocks))
	s.numbering.reset(len(f.Insts))
	s.knowledge.reset(len(f.Insts))
	s.memory.reset(len(f.Blocks))
	s.Aliases.Compute(f.Func)
	s.Aliases.Bounds = s.bounds
	s.passed = table.Zeroed(s.passed, len(f.Insts))
	for _, b := range s.graph.Order {
		for _, edge := range f.Blocks[b].Succs {
			for _, arg := range edge.Args {
				s.passed[arg] = true
			}
		}
	}

	// In this order a block comes after all its predecessors, back edges aside.
	for _, b := range s.dominators.Preorder {
		if s.enter(b) {
			for _, v := range s.Reopen(b) {
				s.visit(v)
			}
			s.leave(b)
		}
	}
	s.Aliases.Bounds = nil

	for _, b := range s.dominators.Preorder {
		if taken := s.blocks[b].taken; taken != 0 {
			s.Decide(b, int(taken-1))
		}
	}
	s.DropUnreachable()
	s.dropReplacedParams()
	return true
}

func (s *Pass) arguments(pred cfg.Pred) []ir.Value { return s.Blocks[pred.From].Succs[pred.Index].Args }

// isLive reports whether an edge from a block that has been visited can be taken.
func (s *Pass) isLive(pred cfg.Pred) bool {
	state := &s.blocks[pred.From]
	return state.reached && (state.taken == 0 || state.taken == int32(pred.Index)+1)
}

// enter sets up what is known at the start of b, and reports whether control can get there.
func (s *Pass) enter(b ir.Block) bool {
	s.entries, s.backEdges = s.entries[:0], s.backEdges[:0]
	for _, pred := range s.graph.Preds(b) {
		if s.graph.Rank(pred.From) >= s.graph.Rank(b) {
			s.backEdges = append(s.backEdges, pred)
		} else if s.isLive(pred) {
			s.entries = append(s.entries, pred)
		}
	}
	if b != ir.Entry {
		if len(s.entries) == 0 {
			return false
		}
		s.retract(s.blocks[s.dominators.Parent(b)].trail)
	}
	s.blocks[b].reached = true
	if len(s.entries) == 1 {
		s.assumeEdge(s.entries[0])
	}
	s.enterParams(b)
	s.enterMemory(b)
	return true
}

// enterParams replaces each parameter that can only have one value, and finds the range of the rest.
func (s *Pass) enterParams(b ir.Block) {
	for i, param := range s.Blocks[b].Params {
		if b == ir.Entry {
			s.define(param, interval.All(s.Type(param)))
		} else if only := s.onlyArgument(param, i); only != 0 {
			s.Replace(param, only)
		} else if len(s.backEdges) == 0 {
			s.define(param, s.known[param].Interval)
		}
	}
	if len(s.backEdges) > 0 {
		s.enterLoop(b)
	}
}

func (s *Pass) onlyArgument(param ir.Value, index int) ir.Value {
	only := s.arguments(s.entries[0])[index]
	for _, preds := range [][]cfg.Pred{s.entries[1:], s.backEdges} {
		for _, pred := range preds {
			if arg := s.Actual(s.arguments(pred)[index]); arg != only && arg != param {
				return 0
			}
		}
	}
	return only
}

// leave passes on what is known at the end of b.
func (s *Pass) leave(b ir.Block) {
	s.blocks[b].trail = int32(len(s.trail))
	s.leaveMemory(b)
	for i, edge := range s.Blocks[b].Succs {
		pred := cfg.Pred{From: b, Index: uint32(i)}
		if len(edge.Args) == 0 || !s.isLive(pred) {
			continue
		}
		// An argument that is constant only on this path stays as it is, in its register.
		for j, arg := range edge.Args {
			edge.Args[j] = s.Actual(arg)
			if s.Type(arg) == ir.I32 {
				edge.Args[j] = s.operand(arg) // but a truth value may let thread skip a branch
			}
		}
		if s.graph.Rank(edge.To) > s.graph.Rank(b) {
			s.assumeEdge(pred)
			for j, param := range s.Blocks[edge.To].Params {
				s.contribute(param, edge.Args[j])
			}
			s.retract(s.blocks[b].trail)
		}
	}
}

func (s *Pass) dropReplacedParams() {
	isReplaced := func(param ir.Value) bool { return s.Op(param) == ir.Alias }
	graph := s.Graph()
	for _, b := range graph.Order {
		params := s.Blocks[b].Params
		if !slices.ContainsFunc(params, isReplaced) {
			continue
		}
		for _, pred := range graph.Preds(b) {
			edge := pred.Edge(s.Func.Func)
			kept := edge.Args[:0]
			for i, arg := range edge.Args {
				if !isReplaced(params[i]) {
					kept = append(kept, arg)
				}
			}
			edge.Args = kept
		}
		s.Blocks[b].Params = slices.DeleteFunc(params, isReplaced)
	}
}

// operand returns the best stand-in for v at this point.
func (s *Pass) operand(v ir.Value) ir.Value {
	if s.Op(v) == ir.Alias {
		v = s.Actual(v)
	}
	if int(v) < len(s.known) {
		if k := &s.known[v]; k.Low == k.High && k.visited {
			return s.Int(s.Type(v), k.Low)
		}
	}
	return v
}

func (s *Pass) visit(v ir.Value) {
	for i, arg := range s.Args(v) {
		if better := s.operand(arg); better != arg {
			s.Args(v)[i] = better
		}
	}
	s.For(v)
	result := v
	switch op := s.Op(v); {
	case op.IsPure():
		result = s.pure(v)
	case op.IsLoad():
		result = s.load(v)
	case op.IsStore():
		s.store(v)
	case op == ir.Check:
		s.check(v)
	case op.IsTerminator():
		s.terminator(v)
	default:
		s.effect(v)
	}
	if result != v {
		s.Replace(v, result)
	}
}

// pure returns the value of the pure instruction v, which it places only if it finds nothing better.
func (s *Pass) pure(v ir.Value) ir.Value {
	in := &s.Insts[v]
	if in.Op.IsCommutative() && s.Op(in.Args[0]) == ir.Const {
		in.Args[0], in.Args[1] = in.Args[1], in.Args[0]
	}
	if better := s.rewrite(*in); better != 0 {
		return better
	}
	in = &s.Insts[v]
	values := s.transfer(in)
	if values.Low == values.High {
		return s.Int(in.Type, values.Low)
	}
	cell := s.numbering.find(s.Insts, in)
	if twin := *cell; s.reaches(twin, s.Current()) {
		s.narrow(twin, values.Low, values.High)
		return s.operand(twin)
	}
	// A twin that does not dominate this block dominates none that are still to come.
	s.numbering.set(s.Insts, cell, v)
	s.define(v, values)
	s.Keep(v)
	return v
}

// available returns an instruction equal to in that has been met on every way to this point of b, or 0.
func (s *Pass) available(in *ir.Inst, b ir.Block) ir.Value {
	if twin := *s.numbering.find(s.Insts, in); s.reaches(twin, b) {
		return twin
	}
	return 0
}

// reaches reports whether a cell of the numbering holds an instruction that dominates b.
func (s *Pass) reaches(twin ir.Value, b ir.Block) bool {
	return twin != 0 && s.dominators.Dominates(s.Insts[twin].Block, b)
}

func (s *Pass) check(v ir.Value) {
	cond := s.condition(s.Args(v)[0])
	if !s.isNonZero(cond) {
		s.Args(v)[0] = cond
		s.Keep(v)
		s.assume(cond, true)
	}
}

// condition returns a value that is zero exactly when v is.
func (s *Pass) condition(v ir.Value) ir.Value {
	if in := &s.Insts[v]; in.Op == ir.Ne && s.Type(in.Args[0]) == ir.I32 && s.isInt(in.Args[1], 0) {
		return in.Args[0]
	}
	return v
}

func (s *Pass) terminator(v ir.Value) {
	s.Keep(v)
	taken, in := &s.blocks[s.Current()].taken, &s.Insts[v]
	switch in.Op {
	case ir.Branch:
		if in.Args[0] = s.condition(in.Args[0]); s.isNonZero(in.Args[0]) {
			*taken = 1
		} else if s.isInt(in.Args[0], 0) {
			*taken = 2
		}
	case ir.Switch:
		if n, ok := s.IntValue(in.Args[0]); ok {
			*taken = int32(slices.Index(s.Cases[in.Aux], n)) + 2
		}
	}
}

// build returns the value of a new pure instruction, simplified.
func (s *Pass) build(in ir.Inst) ir.Value { return s.pure(s.Unplaced(in)) }

func (s *Pass) unary(op ir.Op, t ir.Type, x ir.Value) ir.Value {
	return s.build(ir.Inst{Op: op, Type: t, Args: [3]ir.Value{x}})
}

func (s *Pass) binary(op ir.Op, x, y ir.Value) ir.Value { return s.build(s.BinaryInst(op, x, y)) }

func (s *Pass) binaryInt(op ir.Op, x ir.Value, n int64) ir.Value {
	return s.binary(op, x, s.Int(s.Type(x), n))
}

// isInt reports whether v is the constant n.
func (s *Pass) isInt(v ir.Value, n int64) bool {
	value, ok := s.IntValue(v)
	return ok && value == n
}

// match returns the operands of v if its operation is op.
func (s *Pass) match(v ir.Value, op ir.Op) (x, y ir.Value, ok bool) {
	in := &s.Insts[v]
	return in.Args[0], in.Args[1], in.Op == op
}

// matchInt is match for an operation whose right operand is a constant.
func (s *Pass) matchInt(v ir.Value, op ir.Op) (x ir.Value, n int64, ok bool) {
	if in := &s.Insts[v]; in.Op == op {
		n, ok = s.IntValue(in.Args[1])
		return in.Args[0], n, ok
	}
	return 0, 0, false
}
