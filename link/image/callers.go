package image

import (
	"encoding/binary"

	"sx/ir/target"
	"sx/link/leb"
	"sx/link/object"
)

// thisCall is the code of an object.ThisCall.
func thisCall(arch target.Arch) []byte {
	if arch == target.X64 {
		return []byte{
			0x48, 0x8b, 0x04, 0x24, // mov rax, [rsp]
			0x48, 0x8d, 0x54, 0x24, 0x08, // lea rdx, [rsp + 8]
			0xc3, // ret
		}
	}
	return Append(nil, []uint32{
		0xaa1e03e0, // mov x0, x30
		0x910003e1, // mov x1, sp
		0xd65f03c0, // ret
	})
}

// callTable writes an object.CallTable, which rt/core/callers.sx reads:
//
//	table   = code runs (name | scope | detours)* run* 0
//	run     = count function frame.Size frame.ReturnAddress call*
//	call    = advance detours place
//	detours = (function place)* 0
//	place   = 0 | line scope
//	scope   = name name place
//	name    = byte* 0
//
// The first two fields have four bytes: the distance to the start of the code, and the offset of
// the first run. Other numbers are ULEB128, and a name, scope or detours within another item is
// its offset, or 0 for none. A call gives its return address as an advance on that of the one
// before. Its detours are the jumps that came between, if the frame below is that function's.
// A scope names a function and its file, and then the place where it was inlined.
// The library's places are left out.
type callTable struct {
	symbols []object.Symbol
	files   []object.File
	bytes   []byte
	runs    []byte

	names     map[string]uint64
	scopes    [][]writtenScope // by ID and ScopeID
	numbers   map[object.ID]uint64
	detoursAt map[object.ID]uint64 // by callee
}

type writtenScope struct {
	offset uint64
	file   uint32
}

// fillCallTable describes the calls in m.Code, which is packed.
func (m *Image) fillCallTable(table *object.Symbol) {
	t := callTable{
		symbols: m.Symbols, files: m.Files, bytes: make([]byte, 8), names: map[string]uint64{},
		scopes: make([][]writtenScope, len(m.Symbols)), numbers: map[object.ID]uint64{}, detoursAt: map[object.ID]uint64{},
	}
	t.numberJumpTargets(m.Code.Symbols)
	var previous uint64
	for _, id := range m.Code.Symbols {
		if m.Symbols[id].Source == nil {
			continue
		}
		for calls := m.Symbols[id].Source.Calls; len(calls) > 0; {
			frame, count := calls[0].Frame, 1
			for count < len(calls) && calls[count].Frame == frame {
				count++
			}
			t.runs = leb.AppendUnsigned(t.runs, uint64(count), t.numbers[id], uint64(frame.Size), uint64(frame.ReturnAddress))
			for i, call := range calls[:count] {
				offset := m.places[id].offset + uint64(call.Return)
				t.runs = leb.AppendUnsigned(t.runs, offset-previous, t.detours(&calls[i]))
				t.runs = t.place(id, call.Origin).appendTo(t.runs)
				previous = offset
			}
			calls = calls[count:]
		}
	}
	binary.LittleEndian.PutUint32(t.bytes[4:], uint32(len(t.bytes)))
	table.Align, table.Bytes = 4, append(append(t.bytes, t.runs...), 0)
	table.Relocs = []object.Reloc{{Kind: object.Rel32, Target: m.Code.Symbols[0]}}
}

type tablePlace struct{ line, scope uint64 }

func (p tablePlace) appendTo(b []byte) []byte {
	if p.line == 0 {
		return append(b, 0)
	}
	return leb.AppendUnsigned(b, p.line, p.scope)
}

// place finds the innermost call in the user's code that origin is part of, and writes its scope.
func (t *callTable) place(id object.ID, origin object.Origin) tablePlace {
	scopes := t.symbols[id].Source.Scopes
	for origin.Scope != 0 && scopes[origin.Scope-1].Callee == "" {
		origin.Scope = scopes[origin.Scope-1].Parent
	}
	name, outer := t.symbols[id].Name, object.Origin{}
	if origin.Scope != 0 {
		scope := &scopes[origin.Scope-1]
		name, outer = scope.Callee, object.Origin{Position: scope.Entered, Scope: scope.Parent}
	}
	switch {
	case origin.Line == 0 && origin.Scope == 0:
		return tablePlace{}
	case origin.Line == 0 || t.files[origin.File].Library:
		return t.place(id, outer)
	}
	if t.scopes[id] == nil {
		t.scopes[id] = make([]writtenScope, 1+len(scopes))
	}
	written := &t.scopes[id][origin.Scope]
	if written.offset == 0 || written.file != origin.File {
		function, file, inlinedAt := t.name(name), t.name(t.files[origin.File].Name), t.place(id, outer)
		*written = writtenScope{uint64(len(t.bytes)), origin.File}
		t.bytes = inlinedAt.appendTo(leb.AppendUnsigned(t.bytes, function, file))
	}
	return tablePlace{uint64(origin.Line), written.offset}
}

func (t *callTable) name(text string) uint64 {
	if t.names[text] == 0 {
		t.names[text] = uint64((*Strings)(&t.bytes).Add(text))
	}
	return t.names[text]
}
