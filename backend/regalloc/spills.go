package regalloc

// A value that is ever reloaded is stored either once, as it is written, or wherever it is evicted
// while its slot may be stale: whichever runs less often. So an eviction on a cold path costs the
// hot path nothing, and one inside a loop is paid for outside.

import (
	"cmp"
	"slices"

	"sx/backend/abi"
	"sx/backend/mach"
	"sx/ir"
	"sx/ir/table"
)

type spills struct {
	evictions  []eviction
	affinities []affinity
	anyOnWrite bool

	indexOf []int32 // by VReg: 1 + an index into spilled
	spilled []spilledValue
	uses    []use
	order   []int32
	open    [2]slotHeap // of scalars, and of vectors
	webs
}

type eviction struct {
	block    mach.BlockID
	weight   float32
	edit     int32 // its store in Allocator.edits; -1 on an edge
	previous int32 // 1 + the index of the same value's last eviction
}

// affinity says that an edge passes an argument in memory to a parameter in memory.
type affinity struct{ param, arg mach.VReg }

// point orders the events of a function: instruction i reads at 2i and writes at 2i+1.
type point int32

// span is the points from start up to, but not including, end.
type span struct{ start, end point }

type spilledValue struct {
	v       mach.VReg
	written point
	hull    span  // takes in every point where it is live; of a leader, where any of its web is
	lastUse int32 // 1 + an index into uses
	leader  int32 // the value whose slot it shares, as an index into spilled
	ranges  []span
}

type use struct {
	block    mach.BlockID
	end      point
	previous int32
}

func (a *Allocator) noteEviction(id mach.VReg, b mach.BlockID, weight float32, edit int) {
	s, v := &a.spills, &a.values[id]
	s.evictions = table.Append(s.evictions, eviction{b, weight, int32(edit), v.lastEvicted})
	v.lastEvicted = int32(len(s.evictions))
}

// cancelEvictions takes back the evictions of a value from the block first on.
func (a *Allocator) cancelEvictions(id mach.VReg, first mach.BlockID) {
	for v := &a.values[id]; v.lastEvicted != 0; {
		last := a.spills.evictions[v.lastEvicted-1]
		if last.block < first {
			break
		}
		a.edits[last.edit].from = a.edits[last.edit].to
		v.lastEvicted = last.previous
	}
}

// placeSpills decides where each reloaded value is stored, and gives it a slot.
func (a *Allocator) placeSpills() {
	s := &a.spills
	s.spilled, s.anyOnWrite = s.spilled[:0], false
	for id := range a.values {
		v := &a.values[id]
		if !v.reloaded {
			continue
		}
		cost, stores := float32(0), 0
		for i := v.lastEvicted; i != 0; i = s.evictions[i-1].previous {
			cost, stores = cost+s.evictions[i-1].weight, stores+1
		}
		if stores > 1 {
			cost *= 1.25 // in a near tie, the smaller code wins
		}
		v.storeOnWrite = !v.onStack && (v.untracked || cost > a.f.Blocks[v.defined].Weight)
		s.anyOnWrite = s.anyOnWrite || v.storeOnWrite
		s.spilled = table.Append(s.spilled, spilledValue{v: mach.VReg(id), leader: int32(len(s.spilled))})
	}
	if len(s.spilled) > 0 {
		a.findHulls()
		a.joinWebs()
		a.assignSlots()
	}
	s.affinities = s.affinities[:0]
}

// findHulls finds the definition and the uses of each spilled value.
func (a *Allocator) findHulls() {
	f, s := a.f, &a.spills
	s.indexOf, s.uses = table.Zeroed(s.indexOf, len(a.values)), s.uses[:0]
	for i := range s.spilled {
		s.indexOf[s.spilled[i].v] = int32(i + 1)
	}
	for b := range mach.BlockID(len(f.Blocks)) {
		block := &f.Blocks[b]
		if !a.reachable(b) {
			continue
		}
		for _, param := range block.Params {
			if i := s.indexOf[param]; i != 0 { // the edges write its slot
				first, last := &f.Blocks[block.Preds[0]], &f.Blocks[block.Preds[len(block.Preds)-1]]
				s.spilled[i-1].written = point(2 * block.Start)
				s.spilled[i-1].hull = span{point(2*first.End - 1), point(2 * max(last.End, block.Start+1))}
			}
		}
		for at := block.Start; at < block.End; at++ {
			for _, operand := range f.Operands(&f.Insts[at]) {
				switch i, written := s.indexOf[operand.VReg], point(2*at+1); {
				case i == 0:
				case operand.Role == mach.Read:
					a.noteSpilledUse(&s.spilled[i-1], b, written)
				default:
					s.spilled[i-1].written, s.spilled[i-1].hull = written, span{written, written + 1}
				}
			}
		}
		for _, edge := range block.Succs {
			for _, arg := range edge.Args {
				if i := s.indexOf[arg]; i != 0 {
					a.noteSpilledUse(&s.spilled[i-1], b, point(2*block.End))
				}
			}
		}
	}
}

func (a *Allocator) noteSpilledUse(spilled *spilledValue, b mach.BlockID, end point) {
	f, s := a.f, &a.spills
	s.uses = table.Append(s.uses, use{b, end, spilled.lastUse})
	spilled.lastUse = int32(len(s.uses))
	defined := a.values[spilled.v].defined
	for loop := f.Blocks[b].Loop; loop != mach.NoLoop && !f.Loops[loop].Contains(defined); loop = f.Loops[loop].Parent {
		end = point(2 * f.Blocks[f.Loops[loop].End-1].End)
	}
	spilled.hull.end = max(spilled.hull.end, end)
}

// assignSlots is a linear scan over the hulls, in which a slot that falls free is used again.
func (a *Allocator) assignSlots() {
	f, s := a.f, &a.spills
	s.order = s.order[:0]
	for i := range int32(len(s.spilled)) {
		if s.leaderOf(i) == i {
			s.order = append(s.order, i)
		}
	}
	slices.SortFunc(s.order, func(x, y int32) int {
		return cmp.Or(cmp.Compare(s.spilled[x].hull.start, s.spilled[y].hull.start), cmp.Compare(x, y))
	})
	s.open[0], s.open[1] = s.open[0][:0], s.open[1][:0]
	for _, i := range s.order {
		spilled := &s.spilled[i]
		size, open := a.slotSize(spilled.v), &s.open[0]
		if size == ir.VectorSize {
			open = &s.open[1]
		}
		data := &f.VRegs[spilled.v]
		if len(*open) > 0 && (*open)[0].end <= spilled.hull.start {
			data.Slot = (*open)[0].slot
			open.replaceFirst(takenSlot{data.Slot, spilled.hull.end})
		} else {
			data.Slot = f.Frame.NewSlot(size, size)
			open.push(takenSlot{data.Slot, spilled.hull.end})
		}
	}
	for i := range int32(len(s.spilled)) {
		f.VRegs[s.spilled[i].v].Slot = f.VRegs[s.spilled[s.leaderOf(i)].v].Slot
	}
}

func (a *Allocator) slotSize(v mach.VReg) int {
	if a.values[v].typ.IsVector() {
		return ir.VectorSize
	}
	return 8
}

// shared returns the one name that l has among the values which share its slot on an edge.
func (a *Allocator) shared(l location) location {
	if l < abi.NumRegs {
		return l
	}
	s := &a.spills
	return slotOf(s.spilled[s.leaderOf(s.indexOf[l.owner()]-1)].v)
}

type takenSlot struct {
	slot mach.Slot
	end  point
}

// slotHeap has first the slot that falls free soonest.
type slotHeap []takenSlot

func (h *slotHeap) push(taken takenSlot) {
	*h = append(*h, taken)
	for heap, i := *h, len(*h)-1; i > 0 && heap[i].end < heap[(i-1)/2].end; i = (i - 1) / 2 {
		heap[i], heap[(i-1)/2] = heap[(i-1)/2], heap[i]
	}
}

func (h *slotHeap) replaceFirst(taken takenSlot) {
	heap, i := *h, 0
	for child := 1; child < len(heap); child = 2*i + 1 {
		if child+1 < len(heap) && heap[child+1].end < heap[child].end {
			child++
		}
		if heap[child].end >= taken.end {
			break
		}
		heap[i], i = heap[child], child
	}
	heap[i] = taken
}
