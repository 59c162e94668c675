package counted

import (
	"slices"

	"sx/ir"
)

// Owned is what the code being built must release before it leaves: variables and temporaries, the
// newest last. A scope is a Mark taken at its start.
//
//	scope := owned.Mark()
//	owned.Add(func() { e.Release(b.Load(ir.Ptr, slot, 0), destroy) })
//	…
//	owned.Jump(done, loop) // a break
//	…
//	owned.Close(scope) // at the end of the scope
type Owned struct {
	b    *ir.Builder
	held []holding
}

type holding struct {
	release func()
	links   map[ir.Block]ir.Block // by destination: the block that releases this and goes on there
}

// A Mark is a depth of ownership. The zero Mark is the start of the function.
type Mark int

// maxOwnReleases is the most releases that an exit has to itself, where the optimiser sees what
// it carries. Longer ones share their code, or that would grow as objects times exits.
const maxOwnReleases = 8

// caller is the destination of a return.
const caller = ^ir.Block(0)

// NewOwned returns an empty Owned for the functions that b writes.
func NewOwned(b *ir.Builder) *Owned { return &Owned{b: b} }

// Mark returns the present depth.
func (o *Owned) Mark() Mark { return Mark(len(o.held)) }

// Add records something owned. Its release is called to emit code for the ways out.
func (o *Owned) Add(release func()) { o.held = append(o.held, holding{release: release}) }

// Forget drops all that was added since mark without releasing it, as when it has a new owner.
func (o *Owned) Forget(mark Mark) { o.held = o.held[:mark] }

// Close ends a scope: it emits the release of all that was added since mark, and forgets it.
func (o *Owned) Close(mark Mark) {
	o.unwind(mark)
	o.Forget(mark)
}

// IsShared reports whether an exit past mark would share its releases with others, which must
// therefore not depend on the exit.
func (o *Owned) IsShared(mark Mark) bool { return o.Mark()-mark > maxOwnReleases }

// Jump releases all that was added since mark, and goes to a block. Every jump to one block must
// give the same mark. The paths that stay still own it all.
func (o *Owned) Jump(to ir.Block, mark Mark, args ...ir.Value) {
	if args = o.depart(to, mark, args); o.b.Reachable() {
		o.b.Jump(to, args...)
	} else {
		o.b.Unreachable()
	}
}

// Return releases everything, and leaves the function.
func (o *Owned) Return(results ...ir.Value) { o.b.Return(o.depart(caller, 0, results)...) }

func (o *Owned) unwind(mark Mark) {
	for _, h := range slices.Backward(o.held[mark:]) {
		if o.b.Reachable() {
			h.release()
		}
	}
}

// depart emits the releases of an exit, and returns the values that it carried past them.
// If it joins the code of an earlier exit, what follows is unreachable.
func (o *Owned) depart(to ir.Block, mark Mark, carried []ir.Value) []ir.Value {
	if !o.IsShared(mark) {
		o.unwind(mark)
		return carried
	}
	for i := o.Mark() - 1; i >= mark && o.b.Reachable(); i-- {
		h := &o.held[i]
		if link, written := h.links[to]; written {
			o.b.Jump(link, carried...)
			break
		}
		if h.links == nil {
			h.links = map[ir.Block]ir.Block{}
		}
		var types []ir.Type
		for _, v := range carried {
			types = append(types, o.b.Type(v))
		}
		h.links[to] = o.b.Block(types...)
		o.b.Jump(h.links[to], carried...)
		o.b.Enter(h.links[to])
		carried = o.b.Params(h.links[to])
		h.release()
	}
	return carried
}
