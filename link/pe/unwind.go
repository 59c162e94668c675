package pe

import (
	"fmt"

	"sx/ir/target"
	"sx/link/image"
	"sx/link/object"
)

// unwind holds the tables by which Windows walks the stack, for exceptions, longjmp and debuggers.
// A function with no entry is taken to leave the stack alone.
type unwind struct {
	index   image.Section // .pdata: an entry for each range, by rising address
	records image.Section // .xdata: how to undo a prologue; equal records are shared

	image    *image.Image
	ranges   []unwindRange
	contents []byte            // of records
	known    map[string]uint32 // the offset of each record in contents
}

// unwindRange is the part of a function that one record covers.
type unwindRange struct {
	function object.ID
	start    uint32 // offset in the function
	record   uint32 // offset in records
}

func newUnwind(m *image.Image) (*unwind, error) {
	u := &unwind{image: m, known: map[string]uint32{}}
	for _, id := range m.Code.Symbols {
		switch s := &m.Symbols[id]; {
		case len(s.Prologue) == 0:
		case m.Target.Arch == target.X64:
			u.add(id, 0, x64Record(s))
		default:
			codes, err := arm64Codes(s)
			if err != nil {
				return nil, err
			}
			for start := 0; start < len(s.Bytes); start += arm64MaxRange {
				u.add(id, uint32(start), arm64Record(codes, start, min(len(s.Bytes)-start, arm64MaxRange)))
			}
		}
	}
	u.records = image.Section{Size: uint64(len(u.contents)), Align: 4}
	u.index = image.Section{Size: 4 * uint64(len(u.listIndex())), Align: 4}
	return u, nil
}

func (u *unwind) add(function object.ID, start uint32, record []byte) {
	offset, ok := u.known[string(record)]
	if !ok {
		offset = uint32(len(u.contents))
		u.known[string(record)] = offset
		u.contents = append(u.contents, record...)
	}
	u.ranges = append(u.ranges, unwindRange{function, start, offset})
}

// listIndex returns the words of the index. An arm64 entry has no end: its record gives the length.
func (u *unwind) listIndex() []uint32 {
	var words []uint32
	for _, r := range u.ranges {
		start := rva(u.image.Address(r.function)) + r.start
		words = append(words, start)
		if u.image.Target.Arch == target.X64 {
			words = append(words, start+uint32(u.image.Symbols[r.function].Size()))
		}
		words = append(words, rva(u.records.Addr)+r.record)
	}
	return words
}

func (u *unwind) write(file []byte) {
	u.records.Fill(file, u.contents)
	u.index.Fill(file, image.Append(nil, u.listIndex()))
}

// badStep is the panic for a prologue that breaks the rules stated at object.Step.
func badStep(s *object.Symbol, step object.Step) string {
	return fmt.Sprintf("link: Windows unwind data cannot describe step %+v in the prologue of %s: %+v", step, s.Name, s.Prologue)
}
