package wasm

import (
	"strings"

	"sx/link/leb"
)

const header = "\x00asm\x01\x00\x00\x00"

// The identifiers of sections, and the other codes that they hold.
const (
	customSection   = 0
	typeSection     = 1
	importSection   = 2
	functionSection = 3
	tableSection    = 4
	memorySection   = 5
	globalSection   = 6
	exportSection   = 7
	elementSection  = 9
	codeSection     = 10
	dataSection     = 11

	funcKind      = 0 // of an import or export
	memoryKind    = 2
	funcRef       = 0x70
	noMaximum     = 0 // of limits
	withMaximum   = 1
	mutable       = 1
	active        = 0 // a segment that is copied into table or memory 0 at the start
	functionNames = 1 // a part of the name section
)

// Link returns the bytes of the module's file.
func Link(m *Module) []byte {
	codeSize := 0
	for i := range m.Funcs {
		codeSize += len(m.Funcs[i].Body) + 8
	}
	w := writer{file: append(make([]byte, 0, codeSize+1024), header...), section: make([]byte, 0, codeSize)}

	w.list(typeSection, len(m.types.items), func(out []byte, i int) []byte {
		return append(out, m.types.items[i]...)
	})
	w.list(importSection, len(m.imports.items), func(out []byte, i int) []byte {
		host := m.imports.items[i]
		out = appendName(appendName(out, host.module), host.name)
		return leb.AppendUnsigned(append(out, funcKind), host.typ)
	})
	w.list(functionSection, len(m.Funcs), func(out []byte, i int) []byte {
		return leb.AppendUnsigned(out, m.Funcs[i].Type)
	})
	w.list(tableSection, 1, func(out []byte, _ int) []byte {
		size := 1 + len(m.table.items) // an engine calls faster through a table that cannot grow
		return leb.AppendUnsigned(leb.AppendUnsigned(append(out, funcRef, withMaximum), size), size)
	})
	w.list(memorySection, 1, func(out []byte, _ int) []byte {
		return leb.AppendUnsigned(append(out, noMaximum), int((StackTop+m.dataSize+PageSize-1)/PageSize))
	})
	w.list(globalSection, 1, func(out []byte, _ int) []byte {
		return appendConstant(append(out, byte(I32), mutable), StackTop)
	})
	exports := []struct {
		name  string
		kind  byte
		index uint32
	}{{"_start", funcKind, m.Start}, {"memory", memoryKind, 0}}
	w.list(exportSection, len(exports), func(out []byte, i int) []byte {
		return leb.AppendUnsigned(append(appendName(out, exports[i].name), exports[i].kind), exports[i].index)
	})
	w.list(elementSection, min(1, len(m.table.items)), func(out []byte, _ int) []byte {
		out = leb.AppendUnsigned(appendConstant(append(out, active), 1), len(m.table.items))
		for _, index := range m.table.items {
			out = leb.AppendUnsigned(out, index)
		}
		return out
	})
	w.list(codeSection, len(m.Funcs), func(out []byte, i int) []byte {
		return appendSized(out, m.Funcs[i].Body)
	})
	segments := m.segments()
	w.list(dataSection, len(segments), func(out []byte, i int) []byte {
		return appendSized(appendConstant(append(out, active), segments[i].address), segments[i].bytes)
	})
	if m.Names {
		w.file = appendSized(append(w.file, customSection), m.nameSection())
	}
	return w.file
}

// writer gathers each section apart from the file, because its size comes first.
type writer struct {
	file, section []byte
}

// list writes a section of count items, unless there are none.
func (w *writer) list(id byte, count int, appendItem func(out []byte, i int) []byte) {
	if count == 0 {
		return
	}
	w.section = leb.AppendUnsigned(w.section[:0], count)
	for i := range count {
		w.section = appendItem(w.section, i)
	}
	w.file = appendSized(append(w.file, id), w.section)
}

func (m *Module) nameSection() []byte {
	names := leb.AppendUnsigned(nil, len(m.imports.items)+len(m.Funcs))
	for i, host := range m.imports.items {
		names = appendName(leb.AppendUnsigned(names, i), host.name)
	}
	for i := range m.Funcs {
		names = appendName(leb.AppendUnsigned(names, m.FuncIndex(i)), m.Funcs[i].Name)
	}
	return appendSized(append(appendName(nil, "name"), functionNames), names)
}

// appendSized appends a name, or any other bytes that follow their length.
func appendSized[T string | []byte](out []byte, bytes T) []byte {
	return append(leb.AppendUnsigned(out, len(bytes)), bytes...)
}

// appendName appends a name, which engines refuse unless it is UTF-8.
func appendName(out []byte, name string) []byte {
	return appendSized(out, strings.ToValidUTF8(name, "\uFFFD"))
}

// appendConstant appends the expression that gives a global or a segment its address.
func appendConstant(out []byte, n uint32) []byte {
	const i32Const, end = 0x41, 0x0b
	return append(leb.AppendSigned(append(out, i32Const), int64(int32(n))), end)
}
