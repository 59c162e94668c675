package arm64

import (
	"encoding/binary"

	"sx/backend/arm64/asm"
	"sx/backend/mach"
)

// A jump is a branch to a block, written before the block's place is known.
//
// A function is first encoded as if every conditional branch reached. If one does not, it is
// encoded once more, with each doubtful branch turned into its opposite and a b.
type jump struct {
	code     asm.Inst
	offset   int32
	from, to mach.BlockID
}

// branch ends b with a conditional branch, which is taken to reach Succs[0].
func (e *encoder) branch(b mach.BlockID, code asm.Inst) {
	succs := e.f.Blocks[b].Succs
	yes, no := succs[0].To, succs[1].To
	// If neither is next, the likelier goes first and saves itself the second jump.
	if yes == e.next || no != e.next && e.f.Blocks[no].Weight > e.f.Blocks[yes].Weight {
		code, yes, no = code.Inverted(), no, yes
	}
	if e.far[b] {
		e.put(code.Inverted().To(2 * instSize))
		code = asm.B
	}
	e.jump(code, b, yes)
	e.goTo(b, no)
}

func (e *encoder) goTo(from, to mach.BlockID) {
	if to != e.next {
		e.jump(asm.B, from, to)
	}
}

func (e *encoder) jump(code asm.Inst, from, to mach.BlockID) {
	e.jumps = append(e.jumps, jump{code, int32(len(e.code.Bytes)), from, to})
	e.put(code)
}

func (e *encoder) distance(j jump) int { return int(e.code.BlockOffsets[j.to]) - int(j.offset) }

func (e *encoder) jumpsReach() bool {
	for _, j := range e.jumps {
		if !j.code.Reaches(e.distance(j)) {
			return false
		}
	}
	return true
}

// markFarJumps marks every branch that could be out of reach once the marked ones have grown.
// Each grows from one instruction to two, so no distance more than doubles.
func (e *encoder) markFarJumps() {
	for _, j := range e.jumps {
		if !j.code.Reaches(2 * e.distance(j)) {
			e.far[j.from] = true
		}
	}
}

func (e *encoder) resolveJumps() {
	for _, j := range e.jumps {
		binary.LittleEndian.PutUint32(e.code.Bytes[j.offset:], uint32(j.code.To(e.distance(j))))
	}
}
