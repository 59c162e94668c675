package simplify

import (
	"cmp"
	"encoding/binary"
	"slices"

	"sx/ir"
	"sx/ir/cfg"
	"sx/ir/eval"
	"sx/ir/opt/alias"
	"sx/ir/opt/interval"
	"sx/ir/table"
)

// memory is what a few locations are known to hold at the current point of the walk.
type memory struct {
	held    []content
	saved   []content // runs of it, for the ends of blocks
	origin  run       // the saved run that held equals, if it is not dirty
	dirty   bool
	awaited int        // live edges from blocks that have been left to ones not yet entered
	scanned []ir.Block // by block: the header of the loop for which it was last looked at
	work    []ir.Block
}

// content says that a location holds the low bytes of a value, or if filled that byte throughout.
type content struct {
	value  ir.Value
	filled bool
	alias.Location
}

type run struct{ start, end int32 }

const (
	maxHeld     = 24
	maxLoopScan = 600 // instructions searched for writes, before all is forgotten instead
)

func (m *memory) reset(blocks int) {
	m.held, m.saved, m.origin, m.dirty, m.awaited = m.held[:0], m.saved[:0], run{}, false, 0
	m.scanned = table.Zeroed(m.scanned, blocks)
}

func (m *memory) remember(c content) {
	if c.Size == alias.Unsized {
		return
	}
	if len(m.held) == maxHeld {
		m.held = slices.Delete(m.held, 0, maxHeld/4)
	}
	m.held, m.dirty = append(m.held, c), true
}

// forget drops the contents for which lost holds.
func (m *memory) forget(lost func(*content) bool) {
	kept := 0
	for i := range m.held {
		if c := &m.held[i]; !lost(c) {
			if kept != i {
				m.held[kept] = *c
			}
			kept++
		}
	}
	m.held, m.dirty = m.held[:kept], m.dirty || kept < len(m.held)
}

// enterMemory keeps what holds on every edge into b.
func (s *Pass) enterMemory(b ir.Block) {
	if b == ir.Entry {
		return
	}
	s.awaited -= len(s.entries)
	if first := s.blocks[s.entries[0].From].held; first != s.origin || s.dirty {
		s.held, s.origin, s.dirty = append(s.held[:0], s.saved[first.start:first.end]...), first, false
	}
	for _, pred := range s.entries[1:] {
		if other := s.blocks[pred.From].held; other != s.origin {
			s.forget(func(c *content) bool {
				for i := other.start; i < other.end; i++ {
					if twin := &s.saved[i]; twin.value == c.value && *twin == *c {
						return false
					}
				}
				return true
			})
		}
	}
	if len(s.backEdges) > 0 {
		s.forgetLoopWrites(b)
	}
}

// forgetLoopWrites walks back from a loop's back edges to its header, through all its blocks.
func (s *Pass) forgetLoopWrites(header ir.Block) {
	s.work = append(s.work[:0], header)
	s.scanned[header] = header
	for budget := maxLoopScan; len(s.work) > 0 && len(s.held) > 0; {
		b := s.work[len(s.work)-1]
		s.work = s.work[:len(s.work)-1]
		if budget -= len(s.Blocks[b].Insts); budget < 0 {
			s.forget(func(*content) bool { return true })
			return
		}
		for _, v := range s.Blocks[b].Insts {
			if s.Op(v) >= ir.Store {
				s.forgetWrites(v)
			}
		}
		preds := s.backEdges
		if b != header {
			preds = s.graph.Preds(b)
		}
		for _, pred := range preds {
			if s.scanned[pred.From] != header {
				s.scanned[pred.From] = header
				s.work = append(s.work, pred.From)
			}
		}
	}
}

func (s *Pass) leaveMemory(b ir.Block) {
	if s.dirty {
		if s.awaited == 0 { // so nothing that was saved will be asked for again
			s.saved = s.saved[:0]
		}
		s.origin, s.dirty = run{int32(len(s.saved)), int32(len(s.saved) + len(s.held))}, false
		s.saved = append(table.WithRoom(s.saved, len(s.held)), s.held...)
	}
	s.blocks[b].held = s.origin
	for i, edge := range s.Blocks[b].Succs {
		if s.graph.Rank(edge.To) > s.graph.Rank(b) && s.isLive(cfg.Pred{From: b, Index: uint32(i)}) {
			s.awaited++
		}
	}
}

func (s *Pass) forgetWrites(v ir.Value) {
	switch op := s.Op(v); {
	case len(s.held) == 0:
	case op.IsStore() || op == ir.Copy || op == ir.Fill:
		written := s.Aliases.Of(v)
		s.forgetOverlaps(&written)
	case op == ir.Call || op == ir.Syscall:
		s.forget(func(c *content) bool { return s.Aliases.MayWrite(v, &c.Location) })
	}
}

func (s *Pass) forgetOverlaps(written *alias.Location) {
	s.forget(func(c *content) bool { return s.Aliases.MayOverlap(written, &c.Location) })
}

// effect places an instruction that is neither pure nor a load, store, check or terminator.
func (s *Pass) effect(v ir.Value) {
	in := s.Insts[v]
	if (in.Op == ir.Copy || in.Op == ir.Fill) && (s.isInt(in.Args[2], 0) || in.Args[0] == in.Args[1]) {
		return
	}
	s.Keep(v)
	s.define(v, interval.All(in.Type))
	s.forgetWrites(v)
	if in.Op == ir.Fill && s.Op(in.Args[1]) == ir.Const {
		s.remember(content{in.Args[1], true, s.Aliases.Of(v)})
	}
}

// foldOffset moves the constant part of an address into the load or store.
func (s *Pass) foldOffset(v ir.Value) {
	address, offset := s.Insts[v].Args[0], s.Insts[v].Aux
	base, n, ok := s.matchInt(address, ir.PtrAdd)
	if in := &s.Insts[address]; in.Op == ir.Addr {
		var sym ir.Sym
		if sym, n = in.Symbol(); n != 0 {
			base, ok = s.Address(sym, 0), true
		}
	}
	if ok && fits32(n) && fits32(offset+n) {
		s.Insts[v].Args[0], s.Insts[v].Aux = base, offset+n
	}
}

func fits32(n int64) bool { return n == int64(int32(n)) }

func (s *Pass) store(v ir.Value) {
	s.foldOffset(v)
	at := s.Aliases.Of(v)
	value := s.Insts[v].Args[1]
	for i := range s.held {
		if c := &s.held[i]; c.value == value && !c.filled && c.Same(&at) {
			return
		}
	}
	if op := s.Op(v); op != ir.Store {
		s.Insts[v].Args[1] = s.lowBitsOf(value, 8*s.AccessSize(v, s.PointerSize()))
	}
	s.Keep(v)
	s.forgetOverlaps(&at)
	s.remember(content{Location: at, value: value})
}

// load returns the value of the load v, which it places only if that is not known already.
func (s *Pass) load(v ir.Value) ir.Value {
	s.foldOffset(v)
	at := s.Aliases.Of(v)
	in := s.Insts[v]
	if base := &s.Insts[at.Base]; base.Op == ir.Addr && s.Aliases.IsReadOnly(ir.Sym(base.Aux)) && s.Aliases.IsAccessible(&at) {
		if value := s.readData(s.Module.Symbol(ir.Sym(base.Aux)), in, &at); value != 0 {
			return value
		}
	}
	for i := len(s.held) - 1; i >= 0; i-- {
		if c := &s.held[i]; c.Covers(&at) {
			if value := s.readContent(*c, in, &at); value != 0 {
				return value
			}
		}
	}
	s.Keep(v)
	s.define(v, s.transfer(&in))
	s.remember(content{Location: at, value: v})
	return v
}

// readData returns what a load finds in data that never changes, or 0 if the linker settles that.
func (s *Pass) readData(symbol *ir.Symbol, load ir.Inst, at *alias.Location) ir.Value {
	offset, size := int64(at.Offset), int64(at.Size)
	next, _ := slices.BinarySearchFunc(symbol.Relocs, offset-int64(s.PointerSize())+1, func(r ir.Reloc, from int64) int {
		return cmp.Compare(r.Offset, from)
	})
	if next < len(symbol.Relocs) && symbol.Relocs[next].Offset < offset+size {
		r := symbol.Relocs[next]
		if r.Offset != offset || size != int64(s.PointerSize()) || !fits32(r.Addend) {
			return 0
		}
		return s.retype(s.Address(r.Sym, r.Addend), load.Type)
	}
	var bytes eval.Bytes
	copy(bytes[:size], symbol.Bytes[min(offset, int64(len(symbol.Bytes))):])
	return s.fromBytes(load, bytes)
}

// fromBytes returns the constant that a load makes of some bytes, which are followed by zeros.
func (s *Pass) fromBytes(load ir.Inst, bytes eval.Bytes) ir.Value {
	if load.Type.IsVector() {
		return s.VectorConst(load.Type, bytes)
	}
	n := int64(binary.LittleEndian.Uint64(bytes[:]))
	return s.extendAs(load.Op, s.Leaf(ir.Const, load.Type, interval.Wrapped(load.Type, n)))
}

// readContent returns what a load finds within c, or 0 if loading is the better way to get it.
func (s *Pass) readContent(c content, load ir.Inst, at *alias.Location) ir.Value {
	if c.filled {
		var bytes eval.Bytes
		for i := range at.Size {
			bytes[i] = byte(s.Insts[c.value].Aux)
		}
		return s.fromBytes(load, bytes)
	}
	value := s.operand(c.value)
	if c.Size != at.Size {
		if !s.Type(value).IsInt() || !load.Type.IsInt() {
			return 0
		}
		value = s.resize(ir.I32, s.binaryInt(ir.ShrU, value, int64(8*(at.Offset-c.Offset))))
	}
	if value = s.retype(value, load.Type); value == 0 {
		return 0
	}
	return s.extendAs(load.Op, value)
}

// retype returns the bytes of v as another type of the same size, or 0 if that takes several steps.
func (s *Pass) retype(v ir.Value, t ir.Type) ir.Value {
	switch from := s.Type(v); {
	case from == t:
		return v
	case from == ir.Ptr && t == ir.I64:
		return s.unary(ir.PtrToInt, t, v)
	case from == ir.I64 && t == ir.Ptr:
		return s.unary(ir.IntToPtr, t, v)
	case from == ir.Ptr || t == ir.Ptr:
		return 0
	}
	return s.unary(ir.Bitcast, t, v)
}

// extendAs extends the low bytes of v in the way that a load does.
func (s *Pass) extendAs(load ir.Op, v ir.Value) ir.Value {
	switch load {
	case ir.Load8S:
		return s.unary(ir.Sext8, ir.I32, v)
	case ir.Load8U:
		return s.binaryInt(ir.And, v, 0xff)
	case ir.Load16S:
		return s.unary(ir.Sext16, ir.I32, v)
	case ir.Load16U:
		return s.binaryInt(ir.And, v, 0xffff)
	}
	return v
}
