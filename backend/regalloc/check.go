package regalloc

// The check runs the allocated function on names instead of numbers. It tracks which virtual
// registers' values each register and spill slot is sure to hold, on every path, and finds each
// use where it is read. It trusts only the operands' VRegs and the edges' arguments, which
// allocation leaves as selection made them.

import (
	"fmt"
	"maps"
	"slices"

	"sx/backend/abi"
	"sx/backend/mach"
	"sx/ir"
)

// cell is a register, or abi.NumRegs plus a slot.
type cell uint32

func slotCell(s mach.Slot) cell { return abi.NumRegs + cell(s) }

// contents gives the names of the value in each cell. A list is never changed in place.
type contents map[cell][]mach.VReg

type checker struct {
	f       *mach.Func
	starts  []contents // by block; nil until a path to it is found
	changed bool       // a block that was checked already has lost something
	checked []bool
	needed  []mach.BlockID // by VReg: the last block in which it may be wanted
	order   []mach.BlockID
}

// Check proves that the allocation of f keeps every value where its uses read it, and meets every
// constraint. It must run before f is finished.
func Check(f *mach.Func) error {
	c := checker{f: f, starts: make([]contents, len(f.Blocks)), changed: true}
	c.findLastNeeds()
	c.starts[0] = contents{}
	for c.changed {
		c.changed, c.checked = false, make([]bool, len(f.Blocks))
		for _, b := range c.order {
			if err := c.checkBlock(b); err != nil {
				return fmt.Errorf("b%d: %w", b, err)
			}
		}
	}
	return nil
}

// findLastNeeds orders the blocks, each one added on an edge after its source, and bounds the life
// of each name. Forgetting a name can only make the check stricter; it keeps the states small.
func (c *checker) findLastNeeds() {
	f := c.f
	c.needed = make([]mach.BlockID, len(f.VRegs))
	for b := mach.BlockID(0); b < f.Selected(); b++ {
		first, last := len(c.order), b
		for loop := f.Blocks[b].Loop; loop != mach.NoLoop; loop = f.Loops[loop].Parent {
			last = f.Loops[loop].End
		}
		c.order = append(c.order, b)
		for _, edge := range f.Blocks[b].Succs {
			if edge.To >= f.Selected() {
				c.order = append(c.order, edge.To)
			}
		}
		for _, part := range c.order[first:] {
			for _, in := range f.Code(part) {
				for _, operand := range f.Operands(&in) {
					c.needed[operand.VReg] = last
				}
			}
			for _, edge := range f.Blocks[part].Succs {
				for _, arg := range edge.Args {
					c.needed[arg] = last
				}
			}
		}
	}
}

func (c *checker) checkBlock(b mach.BlockID) error {
	f, state := c.f, c.starts[b]
	if state == nil {
		return nil
	}
	c.checked[b] = true
	if f.IsHeader(b) || b == 0 {
		state = maps.Clone(state)
	} else {
		c.starts[b] = nil
	}
	for i, in := range f.Code(b) {
		if err := c.step(&in, state); err != nil {
			return fmt.Errorf("instruction %d: %w", i, err)
		}
	}
	for _, edge := range f.Blocks[b].Succs {
		c.arrive(edge.To, c.cross(edge, state))
	}
	return nil
}

// cross returns the state beyond an edge, where each argument is also known as its parameter.
func (c *checker) cross(edge mach.Edge, state contents) contents {
	params := c.f.Blocks[edge.To].Params
	aliases, stale := map[mach.VReg][]mach.VReg{}, map[mach.VReg]bool{}
	for i, param := range params {
		aliases[edge.Args[i]], stale[param] = append(aliases[edge.Args[i]], param), true
	}
	beyond := make(contents, len(state))
	for place, names := range state {
		var kept []mach.VReg
		for _, name := range names {
			if !stale[name] && (c.needed[name] >= edge.To || edge.To >= c.f.Selected()) {
				kept = append(kept, name)
			}
			kept = append(kept, aliases[name]...)
		}
		if kept != nil {
			beyond[place] = kept
		}
	}
	return beyond
}

// arrive keeps, at the start of b, only what this path agrees with.
func (c *checker) arrive(b mach.BlockID, state contents) {
	if c.starts[b] == nil {
		c.starts[b] = state
		return
	}
	for place, names := range c.starts[b] {
		disputed := func(name mach.VReg) bool { return !slices.Contains(state[place], name) }
		if slices.ContainsFunc(names, disputed) {
			c.starts[b][place] = slices.DeleteFunc(slices.Clone(names), disputed)
			c.changed = c.changed || c.checked[b]
		}
	}
}

func (c *checker) step(in *mach.Inst, state contents) error {
	f := c.f
	operands := f.Operands(in)
	if len(operands) > 0 && operands[0].VReg == 0 {
		return c.copy(in, operands, state)
	}
	if err := c.checkConstraints(operands); err != nil {
		return err
	}
	for _, operand := range operands {
		place := cell(operand.Reg)
		if operand.Reg == abi.NoReg {
			if f.VRegs[operand.VReg].Leaf == ir.Const {
				continue
			}
			place = slotCell(f.VRegs[operand.VReg].Slot)
		}
		if operand.Role == mach.Read && !slices.Contains(state[place], operand.VReg) {
			return fmt.Errorf("%v is read from a place that holds %v", operand.VReg, state[place])
		}
	}
	for r := range in.Clobbers.All {
		delete(state, cell(r))
	}
	if in.Op == mach.Call {
		for r := range f.Convention.HalfSaved.All {
			state[cell(r)] = c.fitting(state[cell(r)], ir.F64)
		}
	}
	for _, operand := range operands {
		if operand.Role != mach.Read {
			state[cell(operand.Reg)] = []mach.VReg{operand.VReg}
		}
	}
	return nil
}

// copy follows one of the allocator's own moves, loads and stores.
func (c *checker) copy(in *mach.Inst, operands []mach.Operand, state contents) error {
	from, to := slotCell(in.Mem.Slot()), cell(operands[0].Reg)
	switch {
	case in.Op == mach.Move:
		from = cell(operands[1].Reg)
	case in.Mem.Slot() == mach.NoSlot:
		return fmt.Errorf("a spilled value has no slot")
	case in.Op == mach.Store:
		from, to = to, from
	}
	for _, operand := range operands {
		if !(abi.Class(in.Type) & c.f.Convention.Allocatable).Has(operand.Reg) {
			return fmt.Errorf("register %d cannot carry a %v", operand.Reg, in.Type)
		}
	}
	state[to] = c.fitting(state[from], in.Type)
	return nil
}

// fitting returns the names whose values survive when only a t is kept of them.
func (c *checker) fitting(names []mach.VReg, t ir.Type) []mach.VReg {
	return slices.DeleteFunc(slices.Clone(names), func(v mach.VReg) bool { return c.f.VRegs[v].Type.Size(8) > t.Size(8) })
}

func (c *checker) checkConstraints(operands []mach.Operand) error {
	var read, written abi.RegSet
	onStack := 0
	for _, operand := range operands {
		if operand.Role == mach.Read {
			read |= 1 << operand.Reg
		}
	}
	for _, operand := range operands {
		allowed := abi.Class(c.f.VRegs[operand.VReg].Type) & c.f.Convention.Allocatable
		switch {
		case operand.Reg == abi.NoReg && operand.Constraint == mach.RegOrStack && onStack == 0:
			onStack++
		case !allowed.Has(operand.Reg):
			return fmt.Errorf("%v may not be in register %d", operand.VReg, operand.Reg)
		case operand.Constraint == mach.ReusedReg && operand.Reg != operands[operand.Reuses].Reg:
			return fmt.Errorf("%v does not reuse its operand's register", operand.VReg)
		case operand.Role == mach.WriteEarly && read.Has(operand.Reg):
			return fmt.Errorf("%v is written early to the register of a use", operand.VReg)
		case operand.Role != mach.Read && written.Has(operand.Reg):
			return fmt.Errorf("%v shares its register with another result", operand.VReg)
		case operand.Role != mach.Read:
			written |= 1 << operand.Reg
		}
	}
	return nil
}
