package macho

import (
	"debug/macho"

	"sx/link/image"
	"sx/link/leb"
)

// linkEdit is the last segment, which holds the tables that dyld and the kernel read. Apple's
// tools insist on this order, with no gaps.
type linkEdit struct {
	segment
	rebases, binds, symbols, indirect, strings, signature span

	definedCount uint32 // how many symbols come before the imports
}

// span is a part of the file, as load commands give it.
type span struct{ Offset, Size uint32 }

// appendLinkEdit appends every table but the signature, whose size it settles.
func (e *executable) appendLinkEdit(file []byte, start image.Cursor, debug bool) []byte {
	add := func(table []byte, align uint64) span {
		if len(table) == 0 {
			return span{}
		}
		offset := len(file)
		file = image.Pad(append(file, table...), align)
		return span{uint32(offset), uint32(len(file) - offset)}
	}

	names := image.Strings{' ', 0} // as Apple's linker begins it
	var symbols []macho.Nlist64
	if debug {
		symbols = e.definedSymbols(&names)
	}
	t := &e.tables
	t.definedCount = uint32(len(symbols))
	var indirect []uint32
	for i, imported := range e.Imports {
		const undefinedExternal = 0x01
		indirect = append(indirect, uint32(len(symbols)))
		symbols = append(symbols, macho.Nlist64{Name: names.Add("_" + imported.Name), Type: undefinedExternal, Desc: uint16(e.ordinals[i]) << 8})
	}

	t.rebases = add(e.rebaseOpcodes(), 8)
	t.binds = add(e.bindOpcodes(), 8)
	t.symbols = add(image.Append(nil, symbols), 8)
	t.indirect = add(image.Append(nil, indirect, indirect), 8) // for the stubs, then for the slots
	t.strings = add(names, 16)
	t.signature = span{uint32(len(file)), signatureSize(len(file))}

	end := uint64(t.signature.Offset + t.signature.Size)
	t.segment = segment{
		name: "__LINKEDIT", protection: read, start: start,
		end: image.Cursor{Addr: start.Addr + image.RoundUp(end-start.Offset, e.pageSize), Offset: end},
	}
	return file
}

// definedSymbols lists the program's own symbols. All are local, since names may repeat.
func (e *executable) definedSymbols(names *image.Strings) []macho.Nlist64 {
	const inSection = 0x0e
	numbers := map[*image.Section]uint8{}
	for _, s := range e.segments {
		for _, section := range s.sections {
			numbers[section.Section] = uint8(len(numbers) + 1)
		}
	}
	var symbols []macho.Nlist64
	for _, s := range e.Names() {
		symbols = append(symbols, macho.Nlist64{Name: names.Add("_" + s.Name), Type: inSection, Sect: numbers[s.Section], Value: s.Addr})
	}
	return symbols
}

// Fixups are programs for two small machines in dyld. An opcode's low four bits are an operand,
// and further numbers follow it as ULEB128. Each fixup advances the place by 8.
const (
	done        = 0x00
	pointerType = 1

	rebaseSetType  = 0x10
	rebaseSetPlace = 0x20 // segment; offset
	rebaseRepeat   = 0x60 // count

	bindSetDylib  = 0x20 // ordinal
	bindSetSymbol = 0x40 // name
	bindSetType   = 0x50
	bindSetPlace  = 0x70 // segment; offset
	bindOne       = 0x90
)

// appendPlace appends an opcode that moves to addr.
func (e *executable) appendPlace(opcodes []byte, opcode byte, addr uint64) []byte {
	for i, s := range e.segments {
		if addr < s.end.Addr {
			return leb.AppendUnsigned(append(opcodes, opcode|byte(1+i)), addr-s.start.Addr) // __PAGEZERO is 0
		}
	}
	panic("link: a fixup lies outside every segment")
}

// rebaseOpcodes has dyld add the image's displacement to every pointer in it.
func (e *executable) rebaseOpcodes() []byte {
	opcodes := []byte{rebaseSetType | pointerType}
	// A run of pointers may not cross from one segment to the next.
	for _, section := range []*image.Section{&e.Tables, &e.Data} {
		for pointers := e.Pointers(section); len(pointers) > 0; {
			run := 1
			for run < len(pointers) && pointers[run].Addr == pointers[run-1].Addr+8 {
				run++
			}
			opcodes = e.appendPlace(opcodes, rebaseSetPlace, pointers[0].Addr)
			opcodes = leb.AppendUnsigned(append(opcodes, rebaseRepeat), run)
			pointers = pointers[run:]
		}
	}
	return append(opcodes, done)
}

// bindOpcodes has dyld fill every slot before the program starts.
func (e *executable) bindOpcodes() []byte {
	if len(e.Imports) == 0 {
		return nil
	}
	opcodes := e.appendPlace([]byte{bindSetType | pointerType}, bindSetPlace, e.slots.Addr)
	for i, imported := range e.Imports {
		if i == 0 || e.ordinals[i] != e.ordinals[i-1] {
			opcodes = leb.AppendUnsigned(append(opcodes, bindSetDylib), e.ordinals[i])
		}
		opcodes = append(append(opcodes, bindSetSymbol, '_'), imported.Name...)
		opcodes = append(opcodes, 0, bindOne)
	}
	return append(opcodes, done)
}
