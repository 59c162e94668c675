package regalloc

// An edge that leaves a branch needs a block for its moves, and so one path takes an extra jump.
// If it has only one move, which the other edge cannot notice, that is cheaper made before the branch.

import (
	"sx/backend/abi"
	"sx/backend/mach"
	"sx/ir"
)

// hoistMove tries that for the plans of the block whose code is f.Insts[start:]. It empties a plan that it carries out.
func (a *Allocator) hoistMove(plans []edgePlan, start int) {
	f := a.f
	for i := range plans {
		plan := &plans[i]
		m, alone := a.loneMove(plan)
		if !alone || !a.isWorthHoisting(plan, m) || a.neededBeside(plan, plans).Has(abi.Reg(m.to)) {
			continue
		}
		a.emit(m)
		plan.moves = run{}
		code := f.Insts[start:]
		at := len(code) - 1
		code[at-1], code[at] = code[at], code[at-1]
		// A processor fuses a comparison with its branch only if nothing parts them.
		if at--; at > 0 && a.canPass(m, &code[at-1]) {
			code[at-1], code[at] = code[at], code[at-1]
		}
		return
	}
}

// loneMove returns the move of a plan that makes just one, from a register or a leaf to a register.
func (a *Allocator) loneMove(plan *edgePlan) (lone move, ok bool) {
	count := 0
	for _, e := range a.movesOf(plan) {
		if a.isMade(&e) {
			lone = e.move
			count++
		}
	}
	return lone, count == 1 && lone.to.isReg() && (lone.from.isReg() || lone.from == nowhere)
}

// isWorthHoisting refuses a move that is seldom wanted, that takes long, or that could bring the prologue forward.
func (a *Allocator) isWorthHoisting(plan *edgePlan, m move) bool {
	f := a.f
	block := &f.Blocks[plan.from]
	if len(block.Succs) != 2 {
		return false
	}
	to, other := block.Succs[plan.succ].To, &f.Blocks[block.Succs[1-plan.succ].To]
	const usual = 0.7 // less than the chance that a loop is entered
	mostlyOther := len(other.Preds) == 1 && other.Weight > usual*block.Weight
	if mostlyOther || other.Cold || f.Blocks[to].Cold || to <= plan.from {
		return false // the edge's block seldom runs, or is laid out where it costs no jump
	}
	if leaf := &f.VRegs[m.v]; m.from == nowhere && (leaf.Leaf != ir.Const || leaf.Type.IsVector() || leaf.Aux != int64(int16(leaf.Aux))) {
		return false
	}
	if block.Loop == mach.NoLoop {
		return !a.calleeSaved.Has(abi.Reg(m.to))
	}
	return f.Loops[block.Loop].Contains(to)
}

// neededBeside returns the registers that matter to the branch itself, and to the edge that is not plan's.
func (a *Allocator) neededBeside(plan *edgePlan, plans []edgePlan) (needed abi.RegSet) {
	f := a.f
	for _, operand := range f.Operands(&f.Insts[len(f.Insts)-1]) {
		needed |= 1 << operand.Reg
	}
	for _, held := range a.holdings(a.blocks[f.Blocks[plan.from].Succs[1-plan.succ].To].entry) {
		needed |= 1 << held.reg
	}
	for i := range plans {
		for _, e := range a.movesOf(&plans[i]) {
			if plans[i].succ != plan.succ && e.from.isReg() {
				needed |= 1 << e.from
			}
		}
	}
	return needed
}

// canPass reports whether m may be made before an instruction instead of after it.
func (a *Allocator) canPass(m move, in *mach.Inst) bool {
	for _, operand := range a.f.Operands(in) {
		if at := location(operand.Reg); at == m.to || at == m.from && operand.Role != mach.Read {
			return false
		}
	}
	return in.Op >= mach.FirstOp && in.Clobbers == 0
}
