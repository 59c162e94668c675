// Package vectorise makes a counted loop of one block do several turns at once, one in each lane of
// some vectors. It takes loops that map consecutive elements, and those that reduce integers with
// an operation whose order does not matter. Each lane does just what its turn did, so floats come
// out the same to the bit.
package vectorise

import (
	"slices"

	"sx/ir"
	"sx/ir/opt/alias"
	"sx/ir/opt/edit"
	"sx/ir/opt/loop"
	"sx/ir/table"
)

// Pass puts a vector loop before each loop that it can. The old loop makes the turns that are left
// over, and all of them if the arrays turn out to overlap.
// Needs: after selects and version, which leave a loop without branches or checks.
// Guarantees: nothing; hoist then moves the invariant vectors out.
type Pass struct {
	Nest    *loop.Nest
	Aliases *alias.Analysis

	loop.Counted
	width      int     // how many turns are made at once
	values     []value // of the loop
	places     []uint8 // by value of the loop: its index in those
	accesses   []ir.Value
	hazards    []hazard
	analysed   bool // Aliases is about this function
	remainders []bool
	emitter
}

// hazard is two accesses, in the order of the block, that must be shown not to interfere.
type hazard struct{ earlier, later ir.Value }

const (
	maxSize    = 240 // so that a place fits in a byte
	maxHazards = 32
)

// Run applies the pass to f.
func (p *Pass) Run(f *edit.Func) (changed bool) {
	loops := p.Nest.Find(f)
	p.analysed, p.remainders = false, p.remainders[:0]
	for i := range loops {
		var ok bool
		if p.Counted, ok = loops[i].Counted(); !ok || len(p.Body) > 1 || p.Size+len(f.Blocks[p.Header].Params) > maxSize || p.IsCold() || !p.HasFixedStep() {
			continue
		}
		if !p.findAccesses() || !p.hasEnoughTurns() {
			continue
		}
		if p.analyse() && p.findHazards() && p.transform() {
			p.remainders = table.Extended(p.remainders, len(f.Blocks))
			p.remainders[p.Header], changed = true, true
		}
	}
	f.Mend()
	return changed
}

// IsRemainder reports whether a block heads a loop that the last Run put a vector loop before.
func (p *Pass) IsRemainder(header ir.Block) bool {
	return int(header) < len(p.remainders) && p.remainders[header]
}

func (p *Pass) sizeOf(access ir.Value) int { return p.AccessSize(access, p.PointerSize()) }

// isFixed reports whether an access has the same address on every turn.
func (p *Pass) isFixed(access ir.Value) bool { return p.IsInvariant(p.Args(access)[0]) }

// findAccesses reports whether each access is to consecutive elements, or loads a fixed one. The
// narrowest element decides the width.
func (p *Pass) findAccesses() bool {
	p.accesses, p.width = p.accesses[:0], 0
	p.AtPreheader()
	for _, v := range p.Blocks[p.Header].Insts {
		switch op := p.Op(v); {
		case op.IsLoad() || op.IsStore():
			p.accesses = append(p.accesses, v)
			if op.IsLoad() && p.isFixed(v) {
				continue
			}
			size := p.sizeOf(v)
			if size == ir.VectorSize || !p.IsConsecutive(v) {
				return false
			}
			p.width = max(p.width, ir.VectorSize/size)
		case !op.IsPure() && op != ir.Branch:
			return false
		}
	}
	return p.width > 0
}

func (p *Pass) hasEnoughTurns() bool {
	turns, _ := p.ConstantTurns()
	return turns == int64(p.width) || p.MayMake(2*p.width)
}

// findHazards lists the pairs of accesses that need a test at run time. It reports false if there
// are too many, or one turn certainly depends on another close before it.
func (p *Pass) findHazards() bool {
	if !p.analysed {
		p.Aliases.Compute(p.Func.Func)
		p.analysed = true
	}
	p.hazards = p.hazards[:0]
	for i, later := range p.accesses {
		for _, earlier := range p.accesses[:i] {
			if p.Op(earlier).IsLoad() && p.Op(later).IsLoad() {
				continue
			}
			switch x, y := p.Aliases.Of(earlier), p.Aliases.Of(later); {
			case !p.Aliases.MayShareObject(&x, &y):
			case x.Base != y.Base || x.Size != y.Size || x.Size == alias.Unsized:
				p.hazards = append(p.hazards, hazard{earlier, later})
			case x.Offset < y.Offset && y.Offset-x.Offset < x.Size*int32(p.width):
				return false
			}
		}
	}
	return len(p.hazards) <= maxHazards
}

// requireApart tests that the earlier access of a turn does not touch what the later access of an
// earlier turn does, since the vector loop would do those in the wrong order.
func (p *Pass) requireApart(h hazard) {
	extent := func(access ir.Value) ir.Value {
		size := p.Int(ir.I64, int64(p.sizeOf(access)))
		if p.isFixed(access) {
			return size
		}
		return p.Fold(ir.Mul, p.Fold(ir.Add, p.Repeats(), p.Int(ir.I64, 1)), size)
	}
	later, earlier := p.StartOf(h.later), p.StartOf(h.earlier)
	distance := p.Distance(earlier, later)
	if size := p.sizeOf(h.earlier); size == p.sizeOf(h.later) && !p.isFixed(h.earlier) && !p.isFixed(h.later) {
		// They move in step, so only a short lead of the later one does harm.
		p.Require(p.Binary(ir.LeU, p.Int(ir.I64, int64(size*p.width-1)), p.BinaryInt(ir.Add, distance, -1)), p.Header)
		return
	}
	p.Require(p.Binary(ir.LeU, extent(h.earlier), distance), p.Header)
	p.Require(p.Binary(ir.LeU, extent(h.later), p.Distance(later, earlier)), p.Header)
}

// transform builds the vector loop's body, and links it in if that proves possible and worthwhile.
func (p *Pass) transform() bool {
	params := p.Blocks[p.Header].Params
	body := p.NewBlock()
	if !p.emitBody(body) {
		p.Blocks = p.Blocks[:body]
		return false
	}

	nearer := p.RequireTurns(p.width)
	p.Require(p.Regular(), p.Header)
	for _, h := range p.hazards {
		p.requireApart(h)
	}
	var first, next []ir.Value
	for i, param := range params {
		first = append(first, p.firstParts(param, p.Entry().Args[i])...)
	}
	starts := p.Entry().Args
	*p.Entry() = ir.Edge{To: body, Args: first}

	p.At(body)
	var counter ir.Value
	ends := make([][]ir.Value, len(params))
	for i, param := range params {
		if ends[i] = p.nextParts(param, p.BackEdge().Args[i]); param == p.Counter {
			counter = ends[i][0]
		}
		next = append(next, ends[i]...)
	}
	gather := p.NewBlock()
	p.Branch(p.Passes(counter, nearer), ir.Edge{To: body, Args: next}, ir.Edge{To: gather})

	// What follows stands in for the end of the old loop's last turn so far.
	p.At(gather)
	resume, results := p.NewBlock(), make([]ir.Value, len(params))
	for i, param := range params {
		results[i] = p.gathered(param, ends[i], starts[i])
		p.Redefine(p.BackEdge().Args[i], p.AddParam(resume, p.Type(param)))
	}
	p.Jump(resume, results...)
	p.At(resume)
	test := p.Emit(p.Insts[p.Args(p.Terminator(p.Latch))[0]])
	succs := slices.Clone(p.Blocks[p.Latch].Succs)
	p.Branch(test, succs[0], succs[1])
	return true
}
