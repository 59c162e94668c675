package counted

import "slices"

// Owned is what the code being built must release before it leaves: variables and temporaries, the
// newest last. A scope is a Mark taken at its start. The zero Owned is empty and ready.
//
//	scope := owned.Mark()
//	owned.Add(func() { e.Release(b.Load(ir.Ptr, slot, 0), destroy) })
//	…
//	owned.Unwind(loop) // before the jump of a break, a return or a throw
//	…
//	owned.Close(scope) // at the end of the scope
type Owned struct{ releases []func() }

// A Mark is a depth of ownership. The zero Mark is the start of the function.
type Mark int

// Mark returns the present depth.
func (o *Owned) Mark() Mark { return Mark(len(o.releases)) }

// Add records something owned. Its release is called to emit code once for each way out.
func (o *Owned) Add(release func()) { o.releases = append(o.releases, release) }

// Unwind emits the release of all that was added since mark, for a path that leaves early.
// The paths that stay still own it.
func (o *Owned) Unwind(mark Mark) {
	for _, release := range slices.Backward(o.releases[mark:]) {
		release()
	}
}

// Forget drops all that was added since mark without releasing it, as when it has a new owner.
func (o *Owned) Forget(mark Mark) { o.releases = o.releases[:mark] }

// Close ends a scope: it emits the release of all that was added since mark, and forgets it.
func (o *Owned) Close(mark Mark) {
	o.Unwind(mark)
	o.Forget(mark)
}
