package loop

import (
	"slices"

	"sx/ir"
	"sx/ir/cfg"
	"sx/ir/opt/alias"
	"sx/ir/opt/edit"
	"sx/ir/table"
)

// Carry keeps a location in a value for the length of a loop, if the loop writes it at one fixed
// address and in no other way. The loads go. So do the stores, to the loop's exits, unless
// something else in the loop may read the location.
// Needs: after rotate and hoist.
// Guarantees: memory holds the same whenever it can be observed.
type Carry struct {
	Nest    *Nest
	Aliases *alias.Analysis

	memory  memory
	carried []carried
	roles   []role // by load or store
	members []ir.Value
}

// carried is a location in one loop.
type carried struct {
	typ      ir.Type
	variable edit.Variable
}

// role says what becomes of an instruction that touches the location carried[index-1].
type role struct {
	index  int32
	action action
}

type action uint8

const (
	fetch     action = iota // a load before the loop: it gives the first value
	forward                 // a load that goes
	mirror                  // a store that stays
	absorb                  // a store that goes
	writeBack               // a store at an exit: it takes the last value
)

const maxCarriedLoop = 400

// Run applies the pass to f.
func (c *Carry) Run(f *edit.Func) bool {
	loops := c.Nest.Find(f)
	c.memory.open(c.Aliases)
	c.carried, c.roles = c.carried[:0], c.roles[:0]
	for i := range slices.Backward(loops) {
		if l := &loops[i]; l.Size <= maxCarriedLoop && !l.IsCold() {
			c.choose(l)
		}
	}
	if len(c.carried) == 0 {
		return false
	}
	variables := f.NewVariables()
	for i := range c.carried {
		c.carried[i].variable = variables.New(c.carried[i].typ)
	}
	for _, b := range f.Graph().Order {
		c.rewrite(f, variables, b)
	}
	variables.Finish()
	return true
}

func (c *Carry) roleOf(v ir.Value) role {
	if int(v) < len(c.roles) {
		return c.roles[v]
	}
	return role{}
}

func (c *Carry) assign(v ir.Value, what action) {
	c.roles = table.Extended(c.roles, int(v)+1)
	c.roles[v] = role{int32(len(c.carried)), what}
}

// choose looks at each load of a fixed address that no outer loop has dealt with.
func (c *Carry) choose(l *Loop) {
	c.memory.enter(l)
	var turn firstTurn
	for _, b := range l.Body {
		turn.enter(l, b)
		for _, v := range l.Blocks[b].Insts {
			if l.Op(v) == ir.Load && l.IsInvariant(l.Args(v)[0]) && c.roleOf(v).index == 0 && !l.Blocks[b].Cold {
				if at := c.memory.locate(v); turn.isCertain() || c.Aliases.IsAccessible(&at) {
					c.consider(l, v, &at)
				}
			}
			turn.pass(l.Op(v))
		}
		turn.leave(l, b)
	}
}

func (c *Carry) consider(l *Loop, load ir.Value, at *alias.Location) {
	in := l.Insts[load]
	isMember := func(v ir.Value) bool {
		other := &l.Insts[v]
		sameType := other.Op == ir.Load && other.Type == in.Type || other.Op == ir.Store && l.Type(other.Args[1]) == in.Type
		return sameType && other.Args[0] == in.Args[0] && other.Aux == in.Aux && c.roleOf(v).index == 0
	}
	if c.memory.mayChangeBesides(at, func(store *access) bool { return isMember(store.inst) }) {
		return
	}
	// Storing at the exits must not be the first write to memory that may be read-only.
	observed, stored := false, at.InSlot() || c.Aliases.InVariable(at)
	c.members = c.members[:0]
	for _, b := range l.Body {
		for _, v := range l.Blocks[b].Insts {
			if isMember(v) {
				c.members = append(c.members, v)
				stored = stored || l.Op(v) == ir.Store && b == l.Header
			} else if !observed && l.Op(v) >= ir.Load {
				observed = c.Aliases.MayRead(v, at)
			}
		}
	}
	if !slices.ContainsFunc(c.members, func(v ir.Value) bool { return l.Op(v) == ir.Store }) {
		return
	}

	c.carried = append(c.carried, carried{typ: in.Type})
	l.AtPreheader()
	c.assign(l.Emit(in), fetch)
	sink := stored && !observed && l.Innermost
	for _, v := range c.members {
		switch {
		case l.Op(v) == ir.Load:
			c.assign(v, forward)
		case sink:
			c.assign(v, absorb)
		default:
			c.assign(v, mirror)
		}
	}
	if sink {
		c.storeAtExits(l, in)
	}
}

func (c *Carry) storeAtExits(l *Loop, load ir.Inst) {
	for _, b := range l.Body {
		for i, edge := range l.Blocks[b].Succs {
			if !l.Contains(edge.To) {
				l.Funnel(cfg.Pred{From: b, Index: uint32(i)})
				c.assign(l.Emit(ir.Inst{Op: ir.Store, Args: [3]ir.Value{load.Args[0], l.Zero(load.Type)}, Aux: load.Aux}), writeBack)
			}
		}
	}
}

func (c *Carry) rewrite(f *edit.Func, variables *edit.Variables, b ir.Block) {
	for _, v := range f.Blocks[b].Insts {
		r := c.roleOf(v)
		if r.index == 0 {
			continue
		}
		switch x := c.carried[r.index-1].variable; r.action {
		case fetch:
			variables.Write(x, b, v)
		case forward:
			f.Replace(v, variables.Read(x, b))
		case mirror:
			variables.Write(x, b, f.Args(v)[1])
		case absorb:
			variables.Write(x, b, f.Args(v)[1])
			f.Remove(v)
		case writeBack:
			last := variables.Read(x, b)
			f.Args(v)[1] = last
		}
	}
}
