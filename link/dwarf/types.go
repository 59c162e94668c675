package dwarf

import (
	"debug/dwarf"
	"encoding/binary"

	"sx/ir/datatype"
)

// typeUse is a reference that waits for the offset of its type.
type typeUse struct {
	at int
	to *datatype.Type
}

// typeOf gives the current entry a type, which is written later.
func (u *unit) typeOf(t *datatype.Type) {
	u.uses = append(u.uses, typeUse{len(u.bytes), t})
	u.offset(dwarf.AttrType, formReference, 0)
}

// writeUsedTypes writes each type in the order of its first use, which may be by another type.
func (u *unit) writeUsedTypes() {
	for i := 0; i < len(u.uses); i++ {
		use := u.uses[i]
		if u.types[use.to] == 0 {
			u.types[use.to] = u.here()
			u.writeType(use.to)
		}
		binary.LittleEndian.PutUint32(u.bytes[use.at:], u.types[use.to])
	}
}

var encodings = map[datatype.Kind]uint64{datatype.Bool: 0x02, datatype.Float: 0x04, datatype.Signed: 0x05, datatype.Unsigned: 0x07}

func (u *unit) writeType(t *datatype.Type) {
	if encoding, isNumber := encodings[t.Kind]; isNumber {
		u.begin(dwarf.TagBaseType)
		u.text(dwarf.AttrName, t.Name)
		u.unsigned(dwarf.AttrByteSize, uint64(t.Size))
		u.unsigned(dwarf.AttrEncoding, encoding)
		u.end()
		return
	}
	if t.Name != "" { // through a typedef, a debugger for C knows the name without `struct` before it
		u.begin(dwarf.TagTypedef)
		u.text(dwarf.AttrName, t.Name)
		u.offset(dwarf.AttrType, formReference, u.here()+4) // the next entry
		u.end()
	}
	switch t.Kind {
	case datatype.Pointer:
		u.begin(dwarf.TagPointerType)
		u.unsigned(dwarf.AttrByteSize, uint64(t.Size))
		if t.Elem != nil {
			u.typeOf(t.Elem)
		}
		u.end()
	case datatype.Array:
		u.begin(dwarf.TagArrayType)
		u.typeOf(t.Elem)
		u.endParent(true)
		u.begin(dwarf.TagSubrangeType)
		u.unsigned(dwarf.AttrCount, uint64(t.Len))
		u.end()
		u.endChildren(true)
	case datatype.Enum:
		u.begin(dwarf.TagEnumerationType)
		u.typeOf(t.Elem)
		u.members(t)
	case datatype.Struct:
		u.begin(dwarf.TagStructType)
		u.members(t)
	case datatype.Union:
		u.begin(dwarf.TagUnionType)
		u.members(t)
	}
}

// members ends the entry of t, and writes its fields or values.
func (u *unit) members(t *datatype.Type) {
	u.unsigned(dwarf.AttrByteSize, uint64(t.Size))
	u.endParent(len(t.Members) > 0)
	for _, member := range t.Members {
		if t.Kind == datatype.Enum {
			u.begin(dwarf.TagEnumerator)
			u.signed(dwarf.AttrConstValue, member.Value)
		} else {
			u.begin(dwarf.TagMember)
			u.typeOf(member.Type)
			u.unsigned(dwarf.AttrDataMemberLoc, uint64(member.Offset))
		}
		u.text(dwarf.AttrName, member.Name)
		u.end()
	}
	u.endChildren(len(t.Members) > 0)
}
