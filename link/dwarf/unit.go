package dwarf

import (
	"debug/dwarf"
	"encoding/binary"

	"sx/ir/datatype"
	"sx/link/image"
	"sx/link/object"
)

// unit writes .debug_info and .debug_ranges.
type unit struct {
	entries
	image  *image.Image
	ranges []byte

	callees map[callee]uint32         // the offset of the entry that their inlined calls share
	types   map[*datatype.Type]uint32 // the offset of each that is written
	uses    []typeUse
}

type callee struct {
	name     string
	declared object.Position
}

// The operations of location expressions.
const (
	opAddress      = 0x03
	opDereference  = 0x06
	opFrameOffset  = 0x91
	opFrameAddress = 0x9c // the caller's stack pointer, which .debug_frame gives
)

func describeUnit(m *image.Image) *unit {
	u := &unit{image: m, callees: map[callee]uint32{}, types: map[*datatype.Type]uint32{}}
	u.codes = map[string]byte{}
	u.bytes = image.Append(nil, uint32(0), uint16(version), uint32(0), uint8(addressSize))
	u.ranges = make([]byte, 2*addressSize) // an empty list, so that the section is never empty

	const languageC99 = 0x0c
	u.begin(dwarf.TagCompileUnit)
	u.text(dwarf.AttrProducer, "sx")
	u.unsigned(dwarf.AttrLanguage, languageC99)
	if len(m.Files) > 0 {
		u.text(dwarf.AttrName, m.Files[0].Name)
	}
	u.text(dwarf.AttrCompDir, m.Folder)
	u.extent(m.Code.Addr, m.Code.Size)
	u.offset(dwarf.AttrStmtList, formSectionOffset, 0)
	u.endParent(true)
	for _, id := range m.Code.Symbols {
		u.function(id)
	}
	for _, section := range []*image.Section{&m.Constants, &m.Tables, &m.Data, &m.Zeroed} {
		for _, id := range section.Symbols {
			u.global(id)
		}
	}
	u.writeUsedTypes()
	u.endChildren(true)
	binary.LittleEndian.PutUint32(u.bytes, uint32(len(u.bytes)-4))
	return u
}

func (u *unit) global(id object.ID) {
	s := &u.image.Symbols[id]
	if s.Source == nil {
		return
	}
	u.begin(dwarf.TagVariable)
	u.declaration(s.Name, s.Source.Declared)
	u.flag(dwarf.AttrExternal)
	u.typeOf(s.Source.Type)
	u.expression(dwarf.AttrLocation, image.Append([]byte{opAddress}, u.image.Address(id)))
	u.end()
}

func (u *unit) function(id object.ID) {
	s := &u.image.Symbols[id]
	source := s.Source
	if source == nil {
		source = new(object.Source)
	}
	root := scopeTree(source, uint32(s.Size()))
	u.declareCallees(root)

	u.begin(dwarf.TagSubprogram)
	u.declaration(s.Name, source.Declared)
	u.flag(dwarf.AttrExternal)
	u.flag(dwarf.AttrPrototyped)
	if source.Type != nil {
		u.typeOf(source.Type)
	}
	u.extent(u.image.Address(id), s.Size())
	u.expression(dwarf.AttrFrameBase, []byte{opFrameAddress})
	u.contents(root, u.image.Address(id))
}

// declareCallees writes an entry for each function that is inlined within s, unless it has one.
func (u *unit) declareCallees(s *scope) {
	for _, child := range s.children {
		if key := (callee{child.Callee, child.Declared}); child.Callee != "" && u.callees[key] == 0 {
			const inlined = 1
			u.callees[key] = u.begin(dwarf.TagSubprogram)
			u.declaration(key.name, key.declared)
			u.flag(dwarf.AttrExternal)
			u.unsigned(dwarf.AttrInline, inlined)
			u.end()
		}
		u.declareCallees(child)
	}
}

// contents ends the entry of a scope in the function at start, and writes what lies in it.
func (u *unit) contents(s *scope, start uint64) {
	hasChildren := len(s.locals)+len(s.children) > 0
	u.endParent(hasChildren)
	for _, local := range s.locals {
		u.local(local)
	}
	for _, child := range s.children {
		if child.Callee == "" {
			u.begin(dwarf.TagLexDwarfBlock)
		} else {
			u.inlinedCall(child.Scope)
		}
		u.cover(child.spans, start)
		u.contents(child, start)
	}
	u.endChildren(hasChildren)
}

func (u *unit) inlinedCall(call object.Scope) {
	u.begin(dwarf.TagInlinedSubroutine)
	u.offset(dwarf.AttrAbstractOrigin, formReference, u.callees[callee{call.Callee, call.Declared}])
	if call.Entered.Line != 0 {
		u.unsigned(dwarf.AttrCallFile, fileNumber(call.Entered))
		u.unsigned(dwarf.AttrCallLine, uint64(call.Entered.Line))
	}
}

// cover says which code of the function at start belongs to the current entry.
func (u *unit) cover(spans []span, start uint64) {
	if len(spans) == 1 {
		u.extent(start+uint64(spans[0].start), uint64(spans[0].end-spans[0].start))
		return
	}
	u.offset(dwarf.AttrRanges, formSectionOffset, uint32(len(u.ranges)))
	start -= u.image.Code.Addr // ranges count from the start of the unit
	for _, s := range spans {
		u.ranges = binary.LittleEndian.AppendUint64(u.ranges, start+uint64(s.start))
		u.ranges = binary.LittleEndian.AppendUint64(u.ranges, start+uint64(s.end))
	}
	u.ranges = append(u.ranges, make([]byte, 2*addressSize)...)
}

func (u *unit) local(local *object.Local) {
	if local.IsParam {
		u.begin(dwarf.TagFormalParameter)
	} else {
		u.begin(dwarf.TagVariable)
	}
	u.declaration(local.Name, local.Declared)
	u.typeOf(local.Type)
	if local.Stored {
		place := appendSigned([]byte{opFrameOffset}, int64(local.Offset))
		if local.Indirect {
			place = append(place, opDereference)
		}
		u.expression(dwarf.AttrLocation, place)
	}
	u.end()
}
