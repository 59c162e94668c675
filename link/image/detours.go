package image

import (
	"sx/link/object"

	"sx/link/leb"
)

// A function that ends by jumping to another leaves no frame. But when the frame below a call is
// not its callee's, jumps must have led there, and often only one way of them can have.

// jump is a call in the function from that has become a jump.
type jump struct {
	from object.ID
	*object.Call
}

// maxJumpTargets bounds the functions that are followed from one callee, and so the table's size.
const maxJumpTargets = 16

// jumpsFrom lists the functions that jumps from start can lead to, and the ways into each.
// It gives up if there are too many.
func (t *callTable) jumpsFrom(start object.ID) (reached []object.ID, into map[object.ID][]jump) {
	reached, into = []object.ID{start}, map[object.ID][]jump{start: {}}
	for i := 0; i < len(reached); i++ {
		source := t.symbols[reached[i]].Source
		if source == nil {
			continue
		}
		for j, call := range source.Jumps {
			if into[call.Callee] == nil {
				reached = append(reached, call.Callee)
			}
			into[call.Callee] = append(into[call.Callee], jump{reached[i], &source.Jumps[j]})
		}
		if len(reached) > maxJumpTargets {
			return nil, nil
		}
	}
	return reached[1:], into
}

// detours returns the offset of the detours that a call may take, which it writes once for each
// callee, or 0 if there are none. It lists only the jumps that are certain, last first.
func (t *callTable) detours(call *object.Call) uint64 {
	if !call.Direct || t.symbols[call.Callee].Source == nil || len(t.symbols[call.Callee].Source.Jumps) == 0 {
		return 0
	}
	offset, written := t.detoursAt[call.Callee]
	if written {
		return offset
	}
	var list []byte
	reached, into := t.jumpsFrom(call.Callee)
	for _, last := range reached {
		for at := last; at != call.Callee && len(into[at]) == 1; at = into[at][0].from {
			if place := t.place(into[at][0].from, into[at][0].Origin); place.line != 0 {
				list = place.appendTo(leb.AppendUnsigned(list, t.numbers[last]))
			}
		}
	}
	if len(list) > 0 {
		offset = uint64(len(t.bytes))
		t.bytes = append(append(t.bytes, list...), 0)
	}
	t.detoursAt[call.Callee] = offset
	return offset
}

// numberJumpTargets gives a number, from 1, to each function that a jump leads to.
func (t *callTable) numberJumpTargets(functions []object.ID) {
	for _, id := range functions {
		if source := t.symbols[id].Source; source != nil {
			for _, call := range source.Jumps {
				if t.numbers[call.Callee] == 0 {
					t.numbers[call.Callee] = uint64(len(t.numbers) + 1)
				}
			}
		}
	}
}
