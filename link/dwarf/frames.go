package dwarf

import (
	"encoding/binary"
	"math"

	"sx/ir/target"
	"sx/link/image"
	"sx/link/leb"
	"sx/link/object"
)

// The instructions of call frame information. The CFA is the caller's stack pointer.
const (
	frameAdvance4     = 0x04
	frameSavedAt      = 0x05 // register; its distance below the CFA, in words
	frameUndefined    = 0x07
	frameDefineCFA    = 0x0c // register; distance
	frameCFAOffset    = 0x0e
	frameAdvanceShort = 0x40 // plus up to 63 bytes
)

const wordSize = 8

// machine holds what differs between architectures, with registers by DWARF's numbers.
type machine struct {
	stackPointer, returnAddress, firstVector uint64

	general    []uint8 // by their numbers in instructions, if those differ
	pushed     uint32  // what a call puts on the stack
	returnSize uint32  // of a return instruction
}

var machines = map[target.Arch]machine{
	target.X64: {
		stackPointer: 7, returnAddress: 16, firstVector: 17,
		general: []uint8{0, 2, 1, 3, 7, 6, 4, 5}, pushed: wordSize, returnSize: 1,
	},
	target.ARM64: {stackPointer: 31, returnAddress: 30, firstVector: 64, returnSize: 4},
}

func (m *machine) register(r object.Reg) uint64 {
	switch {
	case r >= object.Vector:
		return m.firstVector + uint64(r-object.Vector)
	case int(r) < len(m.general):
		return uint64(m.general[r])
	}
	return uint64(r)
}

// frameTable writes .debug_frame: what all functions start from, then a record for each.
func frameTable(m *image.Image) []byte {
	machine := machines[m.Target.Arch]
	common := image.Append(nil, uint32(math.MaxUint32), []byte{1, 0, 1}) // version 1, no augmentation, code in bytes
	common = leb.AppendUnsigned(leb.AppendSigned(common, -wordSize), machine.returnAddress)
	common = leb.AppendUnsigned(common, frameDefineCFA, machine.stackPointer, uint64(machine.pushed))
	if machine.pushed > 0 {
		common = leb.AppendUnsigned(common, frameSavedAt, machine.returnAddress, 1)
	}
	table := appendFrameRecord(nil, common)
	for _, id := range m.Code.Symbols {
		s := &m.Symbols[id]
		rules := frameRules{machine: machine, depth: machine.pushed}
		rules.bytes = image.Append(nil, uint32(0), m.Address(id), s.Size())
		if id == m.Entry && m.Target.OS == target.Linux { // nothing calls it
			rules.bytes = leb.AppendUnsigned(rules.bytes, frameUndefined, machine.returnAddress)
		}
		rules.prologue(s.Prologue)
		rules.epilogues(s.Epilogues)
		table = appendFrameRecord(table, rules.bytes)
	}
	return table
}

// appendFrameRecord pads with zeros, which are instructions that do nothing.
func appendFrameRecord(table, record []byte) []byte {
	record = append(record, make([]byte, -(4+len(record))&(addressSize-1))...)
	return append(table, withLength(record)...)
}

// frameRules writes how to unwind from each instruction of one function.
type frameRules struct {
	machine
	bytes  []byte
	offset uint32 // in the function, of the rules being written
	depth  uint32 // of the stack pointer below the CFA
}

func (r *frameRules) prologue(steps []object.Step) {
	for _, step := range steps {
		r.advance(step.End)
		switch step.Kind {
		case object.Allocate:
			r.setDepth(r.depth + step.Bytes)
		case object.Push:
			r.setDepth(r.depth + step.Bytes)
			r.save(step, r.depth)
		case object.Save:
			r.save(step, r.depth-step.Bytes)
		}
	}
}

// epilogues leaves the rules for saved registers alone, as their copies stay intact until the return.
func (r *frameRules) epilogues(steps []object.Step) {
	whole := r.depth
	for _, step := range steps {
		r.advance(step.End)
		if r.setDepth(r.depth - step.Bytes); r.depth == r.pushed {
			r.advance(step.End + r.returnSize)
			r.setDepth(whole)
		}
	}
}

func (r *frameRules) advance(to uint32) {
	if distance := to - r.offset; distance < frameAdvanceShort {
		r.bytes = append(r.bytes, frameAdvanceShort|byte(distance))
	} else {
		r.bytes = binary.LittleEndian.AppendUint32(append(r.bytes, frameAdvance4), distance)
	}
	r.offset = to
}

func (r *frameRules) setDepth(depth uint32) {
	r.depth, r.bytes = depth, leb.AppendUnsigned(r.bytes, frameCFAOffset, uint64(depth))
}

func (r *frameRules) save(step object.Step, below uint32) {
	r.bytes = leb.AppendUnsigned(r.bytes, frameSavedAt, r.register(step.Reg), uint64(below/wordSize))
	if step.Second != 0 {
		r.bytes = leb.AppendUnsigned(r.bytes, frameSavedAt, r.register(step.Second), uint64(below/wordSize-1))
	}
}
