package dwarf

import (
	"debug/dwarf"
	"encoding/binary"

	"sx/ir/datatype"
	"sx/link/image"
	"sx/link/leb"
	"sx/link/object"
)

// unit writes the description of one file's symbols.
type unit struct {
	*writer
	start uint32 // its offset in .debug_info, from which its references count

	files       []uint32 // those that it mentions, as indexes into Object.Files
	fileNumbers map[uint32]uint64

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

func (w *writer) writeUnit(file uint32, symbols fileSymbols) {
	u := &unit{
		writer: w, start: uint32(len(w.bytes)),
		fileNumbers: map[uint32]uint64{}, callees: map[callee]uint32{}, types: map[*datatype.Type]uint32{},
	}
	u.bytes = image.Append(u.bytes, uint32(0), uint16(version), uint32(0), uint8(addressSize))

	const objectiveC = 0x10
	u.begin(dwarf.TagCompileUnit)
	u.text(dwarf.AttrProducer, "sx")
	u.unsigned(dwarf.AttrLanguage, objectiveC)
	if len(u.image.Files) > 0 {
		u.text(dwarf.AttrName, u.path(file))
		u.fileNumber(object.Position{File: file})
	}
	u.text(dwarf.AttrCompDir, u.image.Folder)
	u.offset(dwarf.AttrStmtList, formSectionOffset, uint32(len(u.lines)))
	u.address(dwarf.AttrLowpc, 0) // from which ranges count
	u.offset(dwarf.AttrRanges, formSectionOffset, uint32(len(u.ranges)))
	for _, id := range symbols.functions {
		u.addRange(u.image.Address(id), u.image.Address(id)+u.image.Symbols[id].Size())
	}
	u.addRange(0, 0)
	u.endParent(true)
	for _, id := range symbols.functions {
		u.function(id)
	}
	for _, id := range symbols.globals {
		u.global(id)
	}
	u.writeUsedTypes()
	u.endChildren(true)
	binary.LittleEndian.PutUint32(u.bytes[u.start:], u.here()-4)
	u.lines = append(u.lines, u.lineTable(symbols.functions)...)
}

// here is the reference to an entry that would begin next.
func (u *unit) here() uint32 { return uint32(len(u.bytes)) - u.start }

// addRange adds to the current list of ranges; two zeros end it.
func (u *unit) addRange(start, end uint64) {
	u.ranges = binary.LittleEndian.AppendUint64(binary.LittleEndian.AppendUint64(u.ranges, start), end)
}

func (u *unit) global(id object.ID) {
	s := &u.image.Symbols[id]
	u.begin(dwarf.TagVariable)
	u.declaration(s.Name, s.Source.Declared)
	u.flag(dwarf.AttrExternal)
	u.typeOf(s.Source.Type)
	u.expression(dwarf.AttrLocation, image.Append([]byte{opAddress}, u.image.Address(id)))
	u.end()
}

func (u *unit) function(id object.ID) {
	s := &u.image.Symbols[id]
	source := sourceOf(s)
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
			u.callees[key] = u.here()
			u.begin(dwarf.TagSubprogram)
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
		u.unsigned(dwarf.AttrCallFile, u.fileNumber(call.Entered))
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
	for _, s := range spans {
		u.addRange(start+uint64(s.start), start+uint64(s.end))
	}
	u.addRange(0, 0)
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
		place := leb.AppendSigned([]byte{opFrameOffset}, int64(local.Offset))
		if local.Indirect {
			place = append(place, opDereference)
		}
		u.expression(dwarf.AttrLocation, place)
	}
	u.end()
}

// declaration names the entry, and says where it was declared if that is known.
func (u *unit) declaration(name string, at object.Position) {
	u.text(dwarf.AttrName, name)
	if at.Line != 0 {
		u.unsigned(dwarf.AttrDeclFile, u.fileNumber(at))
		u.unsigned(dwarf.AttrDeclLine, uint64(at.Line))
	}
}
