package mach

import (
	"encoding/binary"

	"sx/backend/abi"
	"sx/ir"
	"sx/ir/table"
	"sx/link/object"
)

// Code is an encoded function. The driver empties it and copies out of it, so its storage is reused.
type Code struct {
	Bytes  []byte
	Relocs []object.Reloc
	Align  uint32 // of the function's start

	// Prologue describes the Prologue instruction that starts the function, if one does. Where
	// unwind tables are written, there is no other.
	Prologue []object.Step

	// Encode fills these through the Mark methods, which do nothing unless they are wanted.
	Lines                []Line
	Epilogues            []object.Step
	Calls                []CallSite
	WantLines, WantCalls bool

	// BlockOffsets has an element for each of Func.Blocks. Encode sets those of Func.Order.
	BlockOffsets []uint32

	declared           ir.Pos
	startsWithPrologue bool
}

// Reset empties c for the code of f, which is declared at pos.
func (c *Code) Reset(f *Func, pos ir.Pos) {
	c.BlockOffsets = table.Zeroed(c.BlockOffsets, len(f.Blocks))
	c.declared, c.startsWithPrologue = pos, f.Code(f.Order[0])[0].Op == Prologue
	c.Rewind()
}

// Rewind drops all that has been encoded of the function.
func (c *Code) Rewind() {
	c.Bytes, c.Relocs, c.Prologue = c.Bytes[:0], c.Relocs[:0], c.Prologue[:0]
	c.Lines, c.Epilogues, c.Calls = c.Lines[:0], c.Epilogues[:0], c.Calls[:0]
	if c.WantLines {
		c.Lines = append(c.Lines, Line{Origin: Origin{Pos: c.declared}})
	}
}

// Pool is the read-only data of one function: constants and jump tables. It becomes a symbol of
// its own, aligned to 16 bytes. Both Select and Encode may add constants.
type Pool struct {
	ID    object.ID
	Bytes []byte

	offsets map[poolKey]int32
	entries []tableEntry
}

type poolKey struct {
	bytes [ir.VectorSize]byte
	size  int
}

// tableEntry is an element of a jump table, which leads to Succs[succ] of the block from.
type tableEntry struct {
	table, offset int32
	from          BlockID
	succ          int32
}

func (p *Pool) reset(id object.ID) {
	p.ID, p.Bytes, p.entries = id, p.Bytes[:0], p.entries[:0]
	clear(p.offsets)
}

// Scalar returns the address of the low 4 or 8 bytes of bits, aligned to that size.
func (p *Pool) Scalar(bits int64, size int) Mem {
	key := poolKey{size: size}
	binary.LittleEndian.PutUint64(key.bytes[:], uint64(bits))
	return p.intern(key)
}

// Vector returns the address of a vector, aligned to its size.
func (p *Pool) Vector(bytes [ir.VectorSize]byte) Mem { return p.intern(poolKey{bytes, ir.VectorSize}) }

func (p *Pool) intern(key poolKey) Mem {
	offset, ok := p.offsets[key]
	if !ok {
		if p.offsets == nil {
			p.offsets = map[poolKey]int32{}
		}
		offset = p.reserve(key.size, key.size)
		copy(p.Bytes[offset:], key.bytes[:key.size])
		p.offsets[key] = offset
	}
	return p.address(offset)
}

func (p *Pool) reserve(size, align int) int32 {
	offset := abi.AlignUp(len(p.Bytes), align)
	p.Bytes = append(p.Bytes, make([]byte, offset+size-len(p.Bytes))...)
	return int32(offset)
}

func (p *Pool) address(offset int32) Mem { return Mem{Kind: InSymbol, Ref: uint32(p.ID), Disp: offset} }

// TableRelocs returns the relocations that fill the jump tables of f, encoded as the symbol id.
func (f *Func) TableRelocs(code *Code, id object.ID) []object.Reloc {
	relocs := make([]object.Reloc, len(f.Pool.entries))
	for i, entry := range f.Pool.entries {
		target := code.BlockOffsets[f.Blocks[entry.from].Succs[entry.succ].To]
		addend := int64(target) + int64(entry.offset-entry.table)
		relocs[i] = object.Reloc{Offset: uint32(entry.offset), Kind: object.Rel32, Target: id, Addend: addend}
	}
	return relocs
}
