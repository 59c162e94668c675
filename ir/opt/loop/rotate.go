package loop

import "sx/ir/opt/edit"

// Rotate moves the test of a loop from its top to its bottom, and puts a copy of it before the
// loop. A turn then takes one branch instead of two, and the body is certain to run once entered.
// Needs: after hoist, so that the header holds nothing invariant, which would come to vary.
// Guarantees: nothing; merge then joins the old header to the latch.
type Rotate struct {
	Nest *Nest
}

const maxRotatedHeader = 14

// Run applies the pass to f.
func (r Rotate) Run(f *edit.Func) bool {
	for _, l := range r.Nest.Find(f) {
		header := &f.Blocks[l.Header]
		if len(header.Succs) == 2 && len(header.Insts) <= maxRotatedHeader && !l.IsCold() && l.Exits(l.Header) && !l.Exits(l.Latch) {
			l.Entry().To = f.Duplicate(l.Header)
		}
	}
	return f.Mend()
}
