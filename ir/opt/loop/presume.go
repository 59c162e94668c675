package loop

import (
	"slices"

	"sx/ir"
	"sx/ir/opt/alias"
)

// This file is the part of Version that frees a load from stores which might reach it, but hardly
// ever do: a slice's own pointer and length, say, in a loop that writes the slice's elements. The
// load is presumed invariant, which makes the stores' addresses affine, and so their whole range can
// be tested against it before the loop.

const (
	minPresumedTurns = 4
	maxPresumed      = 12
	maxOverlapTests  = 6
)

// findPresumable lists in v.presumed the loads to presume invariant. It tries the idea out by
// pretending that they, and what follows from them, are outside the loop.
func (v *Version) findPresumable(l *Loop) {
	v.presumed, v.moved = v.presumed[:0], v.moved[:0]
	memory := &v.Hoist.memory
	if memory.enter(l); !v.isCounted || !v.counted.HasFixedStep() || !v.counted.MayMake(minPresumedTurns) {
		return
	}
	// Only what comes before the first store is sure to load on the first turn what it did.
	stored := false
	for _, inst := range l.Blocks[l.Header].Insts {
		op := l.Op(inst)
		stored = stored || op.HasEffect() && op != ir.Check
		if !op.IsTotal() && (!op.IsLoad() || stored) || op.IsComparison() || !l.AreInvariant(l.Args(inst)) {
			continue
		}
		if op.IsLoad() {
			at := memory.locate(inst)
			if memory.mayChangeBesides(&at, func(store *access) bool { return store.at.Origin != at.Origin }) {
				continue
			}
			if memory.mayChange(&at) {
				v.presumed = append(v.presumed, access{inst, at})
			}
		}
		l.Insts[inst].Block, v.moved = l.Preheader, append(v.moved, inst)
	}
	if len(v.presumed) > maxPresumed || len(v.presumed) > 0 && !v.canTestStores(v.presumed) {
		v.presumed = v.presumed[:0]
	}
	for _, inst := range v.moved {
		l.Insts[inst].Block = l.Header
	}
}

// threatens returns the test of whether a store may change a load.
func (v *Version) threatens(store *access) func(load access) bool {
	return func(load access) bool { return v.Hoist.Aliases.MayOverlap(&store.at, &load.at) }
}

// canTestStores reports whether the stores that may change some loads are few, and all affine.
func (v *Version) canTestStores(loads []access) bool {
	tests := 0
	for i := range v.Hoist.memory.stores {
		if store := &v.Hoist.memory.stores[i]; slices.ContainsFunc(loads, v.threatens(store)) {
			if tests++; tests > maxOverlapTests || !v.counted.IsAffine(v.counted.Args(store.inst)[0]) {
				return false
			}
		}
	}
	return !slices.ContainsFunc(loads, func(load access) bool { return load.at.Size == alias.Unsized })
}

// isPresumed reports whether a load is one of those that may leave the loop despite its stores.
func (v *Version) isPresumed(load ir.Value) bool {
	return slices.ContainsFunc(v.presumed, func(presumed access) bool { return presumed.inst == load })
}

// requireUnchanged makes good the presumption, for those loads that did leave the loop.
func (v *Version) requireUnchanged() {
	c := &v.counted
	loads := slices.DeleteFunc(v.presumed, func(load access) bool { return !c.IsInvariant(load.inst) })
	if len(loads) == 0 {
		return
	}
	v.requireRegular()
	if !v.canTestStores(loads) {
		c.Require(c.Bool(false), v.fallback) // a check that could not go has held back part of an address
		return
	}
	for i := range v.Hoist.memory.stores {
		store := &v.Hoist.memory.stores[i]
		threatened := slices.DeleteFunc(slices.Clone(loads), func(load access) bool { return !v.threatens(store)(load) })
		if len(threatened) > 0 {
			v.requireMisses(store.inst, threatened)
		}
	}
}

// requireMisses tests that on no turn does a store touch the loads. Those of one base are tested as one.
func (v *Version) requireMisses(store ir.Value, loads []access) {
	c := &v.counted
	start, extent, isSmall := c.reach(store)
	c.Require(isSmall, v.fallback)
	for len(loads) > 0 {
		base, from, to := loads[0].at.Base, loads[0].at.Offset, loads[0].at.Offset
		loads = slices.DeleteFunc(loads, func(load access) bool {
			if load.at.Base == base {
				from, to = min(from, load.at.Offset), max(to, load.at.Offset+load.at.Size)
			}
			return load.at.Base == base
		})
		c.Require(c.areApart(start, extent, c.address(base, int64(from)), int64(to-from)), v.fallback)
	}
}
