package mach

import (
	"slices"

	"sx/ir"
	"sx/ir/table"
)

// Select fills f, which has been Reset, with the instructions for source.
// Needs: no Check, Switch, Copy, Fill or Alias, and calls as abi.Expander leaves them.
func (s *Selector) Select(source *ir.Func, f *Func) {
	s.IR, s.Func, s.Root = source, f, 0
	s.edges, s.vregs, s.aliases = s.edges[:0], s.vregs[:0], s.aliases[:0]
	f.Optimise, f.Vectors = s.options.Optimise, append(f.Vectors, s.IR.Vectors...)
	symbol := s.Module.Symbol(source.Sym)
	f.Rare = symbol.Cold || symbol.NoReturn
	for _, slot := range s.IR.Slots {
		f.Frame.NewSlot(int(slot.Size), slot.Align)
	}
	s.order.compute(s.IR, f)
	s.succOf = table.Zeroed(s.succOf, len(f.Blocks))
	count := s.countUses()
	f.Reserve(count+count/4, 3*count)
	f.VRegs = table.WithRoom(f.VRegs, count+count/4)
	s.placeStackParams()

	// Instructions pile up last first, and are turned round at the end.
	for id := len(f.Blocks) - 1; id >= 0; id-- {
		f.Blocks[id].End = int32(len(f.Insts))
		s.selectBlock(BlockID(id))
		f.Blocks[id].Start = int32(len(f.Insts))
	}
	slices.Reverse(f.Insts)
	for i := range f.Blocks {
		block := &f.Blocks[i]
		block.Start, block.End = int32(len(f.Insts))-block.Start, int32(len(f.Insts))-block.End
	}
	s.resolveAliases()
	s.findPreds()
	if scheduler, ok := s.machine.(Scheduler); ok && s.options.Optimise {
		for b := range f.selected {
			scheduler.Schedule(f, f.Code(b))
		}
	}
}

// countUses also returns the number of instructions.
func (s *Selector) countUses() (count int) {
	source := s.IR
	s.values = table.Zeroed(s.values, len(source.Insts))
	for _, b := range s.order.blocks {
		writes := uint32(0)
		count += len(source.Blocks[b].Insts)
		for _, v := range source.Blocks[b].Insts {
			for _, arg := range source.Args(v) {
				s.values[arg].uses++
			}
			if in := s.Inst(v); in.Op == ir.Sext {
				s.values[in.Args[0]].widened = true
			}
			s.values[v].writes = writes
			if source.Op(v).HasEffect() {
				writes++
			}
		}
		for _, edge := range source.Blocks[b].Succs {
			for _, arg := range edge.Args {
				s.values[arg].uses++
			}
		}
	}
	s.hasLocals = false
	for v := 0; v < len(source.Insts) && len(source.Slots) > 0 && !s.hasLocals; v++ {
		s.hasLocals = source.Insts[v].Op == ir.Slot && s.values[v].uses > 0
	}
	return count
}

func (s *Selector) selectBlock(id BlockID) {
	f := s.Func
	s.block = s.order.blocks[id]
	insts := s.IR.Blocks[s.block].Insts
	for i := len(insts) - 1; i >= 0; i-- {
		v := insts[i]
		in := &s.IR.Insts[v]
		if state := &s.values[v]; state.reg == 0 && state.factor == 0 && !in.Op.HasEffect() || state.sunk {
			continue
		}
		s.Root = v
		start := len(f.Insts)
		switch in.Op {
		case ir.Result: // defined by its Call
		case ir.PtrToInt, ir.IntToPtr:
			s.Alias(s.Reg(in.Args[0]))
		case ir.Call:
			s.selectCall(insts[i:])
		case ir.Syscall:
			s.selectSyscall(v)
		case ir.Jump, ir.Return:
			if results, returns := s.returned(); !returns {
				s.addEdges(id)
				s.Emit(Inst{Op: Jump})
			} else if call := s.tailCall(insts[:i], results); call >= 0 {
				i, s.Root = call, insts[call]
				s.selectTailCall(insts[call])
			} else {
				s.selectReturn(results)
			}
		case ir.Unreachable:
			s.Emit(Inst{Op: Trap})
		case ir.Branch, ir.Table:
			s.addEdges(id)
			s.machine.Select(s)
		default:
			s.machine.Select(s)
		}
		slices.Reverse(f.Insts[start:])
		if in.Op.IsTerminator() && len(f.Blocks[id].Succs) > 0 && s.options.Optimise {
			s.sinkSteps(v)
		}
	}
	if s.block == ir.Entry {
		start := len(f.Insts)
		s.selectParams()
		slices.Reverse(f.Insts[start:])
	} else {
		f.Blocks[id].Params = s.regs(s.IR.Blocks[s.block].Params)
	}
}

// sinkSteps selects, just before the terminator, each step "x + constant" that only it needs.
// The old value of a counter is then dead by the time the new one is made, and they share a register.
func (s *Selector) sinkSteps(terminator ir.Value) {
	succs := s.IR.Blocks[s.block].Succs
	for _, edge := range succs {
		for _, v := range edge.Args {
			s.values[v].atEnd++
		}
	}
	var tested []ir.Value
	if in := s.Inst(terminator); in.Op == ir.Branch && s.values[in.Args[0]].reg == 0 && s.Foldable(in.Args[0]) {
		tested = s.IR.Args(in.Args[0])
	}
	for _, edge := range succs {
		for _, v := range edge.Args {
			in, state := s.Inst(v), &s.values[v]
			atEnd := state.atEnd
			if state.atEnd = 0; atEnd > 0 && slices.Contains(tested, v) {
				atEnd++
			}
			isStep := (in.Op == ir.Add || in.Op == ir.Sub || in.Op == ir.PtrAdd) && s.IR.Op(in.Args[1]) == ir.Const
			if isStep && atEnd == state.uses && s.InSameLoop(v) {
				start := len(s.Func.Insts)
				s.Root, state.sunk, state.writes = v, true, s.values[terminator].writes
				s.machine.Select(s)
				slices.Reverse(s.Func.Insts[start:])
			}
		}
	}
}

// returned reports whether the current block ends the function, and with what. A jump to a block
// that does nothing but return counts, as each copy of a return can have registers of its own.
func (s *Selector) returned() (results []ir.Value, returns bool) {
	source := s.IR
	if last := source.Terminator(s.block); source.Op(last) == ir.Return {
		return source.Args(last), true
	}
	edge := &source.Blocks[s.block].Succs[0]
	to := &source.Blocks[edge.To]
	if source.Op(to.Insts[0]) != ir.Return {
		return nil, false
	}
	results = append(s.results[:0], source.Args(to.Insts[0])...)
	for i, result := range results {
		if param := slices.Index(to.Params, result); param >= 0 {
			results[i] = edge.Args[param]
		}
	}
	return results, true
}

func (s *Selector) addEdges(id BlockID) {
	start := len(s.edges)
	for _, edge := range s.IR.Blocks[s.block].Succs {
		s.edges = table.Append(s.edges, Edge{To: s.order.id[edge.To], Args: s.regs(edge.Args)})
	}
	s.Func.Blocks[id].Succs = slices.Clip(s.edges[start:])
}

func (s *Selector) regs(values []ir.Value) []VReg {
	start := len(s.vregs)
	for _, v := range values {
		s.vregs = table.Append(s.vregs, s.Reg(v))
	}
	return slices.Clip(s.vregs[start:])
}

func (s *Selector) resolveAliases() {
	if len(s.aliases) == 0 {
		return
	}
	f := s.Func
	for i := range f.operands {
		f.operands[i].VReg = s.actual(f.operands[i].VReg)
	}
	for i := range f.Blocks {
		for _, edge := range f.Blocks[i].Succs {
			for j, arg := range edge.Args {
				edge.Args[j] = s.actual(arg)
			}
		}
	}
}

func (s *Selector) actual(v VReg) VReg {
	actual := v
	for int(actual) < len(s.aliases) && s.aliases[actual] != 0 {
		actual = s.aliases[actual]
	}
	for v != actual { // shorten the chain, so that a long one is walked once
		v, s.aliases[v] = s.aliases[v], actual
	}
	return actual
}

// findPreds leaves a block with none if every jump to it has become a return.
func (s *Selector) findPreds() {
	blocks, counts := s.Func.Blocks, s.succOf
	for _, edge := range s.allEdges {
		counts[edge.To]++
	}
	s.preds = table.Zeroed(s.preds, len(s.edges))
	rest := s.preds
	for i, count := range counts {
		blocks[i].Preds, rest = rest[:0:count], rest[count:]
	}
	for from, edge := range s.allEdges {
		blocks[edge.To].Preds = append(blocks[edge.To].Preds, from)
	}
}

func (s *Selector) allEdges(yield func(BlockID, Edge) bool) {
	for i := range s.Func.Blocks {
		for _, edge := range s.Func.Blocks[i].Succs {
			if !yield(BlockID(i), edge) {
				return
			}
		}
	}
}
