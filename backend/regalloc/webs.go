package regalloc

// A parameter in memory shares its slot with its arguments wherever their lives do not overlap, so
// that a spilled variable is not copied from slot to slot on every edge. That takes exact live
// ranges, which can cost values times blocks to find; past a budget the rest simply keep apart.

import (
	"cmp"
	"slices"

	"sx/backend/mach"
	"sx/ir/table"
)

type webs struct {
	budget  int
	spans   []span  // backs the ranges of spilled values
	visited []int32 // by BlockID: 1 + the index of the last value found to be live out of it
	work    []mach.BlockID
}

// budgetPerBlock is the work that joining may take, for each block of the function.
const budgetPerBlock = 64

func (s *spills) leaderOf(i int32) int32 {
	for s.spilled[i].leader != i {
		s.spilled[i].leader = s.spilled[s.spilled[i].leader].leader
		i = s.spilled[i].leader
	}
	return i
}

func (a *Allocator) joinWebs() {
	s := &a.spills
	if len(s.affinities) == 0 {
		return
	}
	s.budget, s.spans = budgetPerBlock*(len(a.blocks)+len(s.affinities)), s.spans[:0]
	s.visited = table.Zeroed(s.visited, len(a.blocks))
	for _, pair := range s.affinities {
		if s.budget < 0 || s.indexOf[pair.arg] == 0 || a.slotSize(pair.param) != a.slotSize(pair.arg) {
			continue
		}
		i, j := s.leaderOf(s.indexOf[pair.param]-1), s.leaderOf(s.indexOf[pair.arg]-1)
		if i == j {
			continue
		}
		if joined, disjoint := s.union(a.liveRanges(i), a.liveRanges(j)); disjoint {
			x, y := &s.spilled[i], &s.spilled[j]
			y.leader, x.ranges = i, joined
			x.hull = span{min(x.hull.start, y.hull.start), max(x.hull.end, y.hull.end)}
		}
	}
}

// liveRanges returns where a spilled value, or the web that it leads, is live, in rising order.
func (a *Allocator) liveRanges(i int32) []span {
	f, s := a.f, &a.spills
	spilled := &s.spilled[i]
	if spilled.ranges != nil {
		return spilled.ranges
	}
	first, defined := len(s.spans), a.values[spilled.v].defined
	liveUntil := func(b mach.BlockID, end point) {
		s.budget, s.spans = s.budget-1, table.WithRoom(s.spans, 1)
		if b == defined {
			s.spans = append(s.spans, span{spilled.written, end})
			return
		}
		s.spans = append(s.spans, span{point(2 * f.Blocks[b].Start), end})
		for _, pred := range f.Blocks[b].Preds {
			if s.visited[pred] != i+1 {
				s.visited[pred] = i + 1
				s.work = append(s.work, pred)
			}
		}
	}
	liveUntil(defined, spilled.written+1)
	for u := spilled.lastUse; u != 0; u = s.uses[u-1].previous {
		liveUntil(s.uses[u-1].block, s.uses[u-1].end)
	}
	for len(s.work) > 0 {
		b := s.work[len(s.work)-1]
		s.work = s.work[:len(s.work)-1]
		liveUntil(b, point(2*f.Blocks[b].End))
	}

	found := s.spans[first:]
	slices.SortFunc(found, func(x, y span) int { return cmp.Compare(x.start, y.start) })
	s.spans = s.spans[:first+1]
	for _, next := range found[1:] {
		s.extend(next)
	}
	spilled.ranges = slices.Clip(s.spans[first:])
	return spilled.ranges
}

// extend adds a span that starts no sooner than the last, and makes them one if they touch.
func (s *spills) extend(next span) {
	if last := &s.spans[len(s.spans)-1]; next.start <= last.end {
		last.end = max(last.end, next.end)
	} else {
		s.spans = append(s.spans, next)
	}
}

// union merges two lists of spans, unless they overlap.
func (s *spills) union(x, y []span) (joined []span, disjoint bool) {
	s.budget, s.spans = s.budget-len(x)-len(y), table.WithRoom(s.spans, len(x)+len(y))
	first := len(s.spans)
	for len(x)+len(y) > 0 {
		if len(x) == 0 || len(y) > 0 && y[0].start < x[0].start {
			x, y = y, x
		}
		switch {
		case len(s.spans) == first:
			s.spans = append(s.spans, x[0])
		case x[0].start < s.spans[len(s.spans)-1].end:
			s.spans = s.spans[:first]
			return nil, false
		default:
			s.extend(x[0])
		}
		x = x[1:]
	}
	return slices.Clip(s.spans[first:]), true
}
