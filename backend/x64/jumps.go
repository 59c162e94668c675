package x64

import (
	"sx/backend/mach"
	"sx/backend/x64/asm"
	"sx/ir/table"
	"sx/link/object"
)

// A label is a place in a function's code. The first labels are its blocks, by BlockID.
type label int32

const noLabel label = -1

// jumps holds the parts of a function whose size depends on where everything else ends up: jumps,
// and the padding before loops. The encoder writes the rest without them, noting a gap for each,
// and finish sizes the gaps and opens them.
type jumps struct {
	labels []place
	gaps   []gap
	spare  []byte
}

// place is a point in the code as it is before any gap is opened.
type place struct {
	offset int32
	gaps   int32 // how many come before it
	padded bool  // the last of those is padding for a loop that starts here
}

type gap struct {
	offset int32
	size   int32
	shift  int32 // the sizes of this gap and all before it

	to   label // noLabel for padding
	cond asm.Cond
	long bool

	lastJump int32 // of padding: the last gap that jumps back to its loop, or 0
	loopSize int32 // of padding: as the previous round measured it
}

func (j *jumps) reset(blocks int) { j.labels, j.gaps = table.Zeroed(j.labels, blocks), j.gaps[:0] }

func (j *jumps) newLabel() label {
	j.labels = table.Append(j.labels, place{})
	return label(len(j.labels) - 1)
}

func (j *jumps) bind(l label, offset int) {
	j.labels[l].offset, j.labels[l].gaps = int32(offset), int32(len(j.gaps))
}

// alignLoop asks for padding before head, which is bound next.
func (j *jumps) alignLoop(head label, offset int) {
	j.gaps = table.Append(j.gaps, gap{offset: int32(offset), to: noLabel})
	j.labels[head].padded = true
}

func (j *jumps) add(cond asm.Cond, to label, offset int) {
	if head := j.labels[to]; head.padded {
		j.gaps[head.gaps-1].lastJump = int32(len(j.gaps))
	}
	j.gaps = table.Append(j.gaps, gap{offset: int32(offset), to: to, cond: cond})
}

func (j *jumps) address(l label) int32 {
	p := j.labels[l]
	if p.gaps == 0 {
		return p.offset
	}
	return p.offset + j.gaps[p.gaps-1].shift
}

// end returns the address just past g.
func (g *gap) end() int32 { return g.offset + g.shift }

const (
	functionAlign = 16
	fetchLine     = 64 // processors fetch and cache instructions in aligned lines of this size
	maxPadding    = 40
	maxPaddedLoop = 4 * fetchLine
)

// padding returns the bytes to put before a loop at address so that it lies in the fewest lines.
func padding(address, loopSize int32) int32 {
	room := fetchLine - address%fetchLine
	if room > maxPadding || loopSize > maxPaddedLoop || (loopSize-1)%fetchLine < room {
		return 0
	}
	return room
}

// relax sizes the gaps. Jumps start out short and only ever grow, so it comes to an end; and it
// gives up on short jumps if each round only pushes another out of reach.
func (j *jumps) relax() {
	const maxRounds = 16
	for round, changed := 0, true; changed; round++ {
		shift := int32(0)
		for i := range j.gaps {
			g := &j.gaps[i]
			if g.to == noLabel {
				g.size = padding(g.offset+shift, g.loopSize)
			} else {
				g.size = int32(asm.JumpSize(g.cond, !g.long))
			}
			shift += g.size
			g.shift = shift
		}

		changed = false
		for i := range j.gaps {
			switch g := &j.gaps[i]; {
			case g.to == noLabel && g.lastJump != 0:
				g.loopSize = j.gaps[g.lastJump].end() - g.end()
				changed = changed || round == 0
			case g.to != noLabel && !g.long && (round == maxRounds || !fitsInt8(int64(j.address(g.to)-g.end()))):
				g.long, changed = true, true
			}
		}
	}
}

// finish fills the gaps of code, and moves everything that refers to an offset in it.
func (j *jumps) finish(code *mach.Code) {
	j.relax()
	whole, copied := j.spare[:0], int32(0)
	for i := range j.gaps {
		g := &j.gaps[i]
		whole, copied = append(whole, code.Bytes[copied:g.offset]...), g.offset
		if g.to != noLabel {
			whole = asm.AppendJump(whole, g.cond, !g.long, j.address(g.to)-g.end())
		} else {
			whole, code.Align = asm.AppendNops(whole, int(g.size)), fetchLine
		}
	}
	code.Bytes, j.spare = append(whole, code.Bytes[copied:]...), code.Bytes

	relocs, lines, calls := mover{gaps: j.gaps}, mover{gaps: j.gaps}, mover{gaps: j.gaps}
	for i := range code.Relocs {
		code.Relocs[i].Offset = relocs.move(code.Relocs[i].Offset)
	}
	for i := range code.Lines {
		code.Lines[i].Offset = lines.move(code.Lines[i].Offset)
	}
	for i := range code.Calls {
		code.Calls[i].Return = calls.moveEnd(code.Calls[i].Return)
	}
	for _, steps := range [...][]object.Step{code.Prologue, code.Epilogues} {
		ends := mover{gaps: j.gaps}
		for i := range steps {
			steps[i].End = ends.moveEnd(steps[i].End)
		}
	}
}

// mover finds where bytes are once the gaps are open. It takes their offsets in rising order.
type mover struct {
	gaps  []gap
	shift int32
}

// moveEnd is move for the offset just past an instruction, which stays before a gap that follows it.
func (m *mover) moveEnd(end uint32) uint32 { return m.move(end-1) + 1 }

func (m *mover) move(offset uint32) uint32 {
	for len(m.gaps) > 0 && uint32(m.gaps[0].offset) <= offset {
		m.shift, m.gaps = m.gaps[0].shift, m.gaps[1:]
	}
	return offset + uint32(m.shift)
}
