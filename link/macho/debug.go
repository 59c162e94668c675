package macho

import (
	"sx/link/dwarf"
	"sx/link/image"
)

// newDebugSegment returns __DWARF with its sections still empty, so that the header has its size.
// It takes no memory and has no protection, which is how dyld knows to leave it in the file.
func newDebugSegment() *segment {
	s := &segment{name: "__DWARF"}
	for _, name := range dwarf.Names {
		s.sections = append(s.sections, section{&image.Section{Align: 1}, "__" + name, debugging})
	}
	return s
}

// appendDebugSegment fills the segment that starts at c, and moves c past it.
func (e *executable) appendDebugSegment(file []byte, c *image.Cursor) []byte {
	s, next := e.debug, *c
	for i, contents := range dwarf.Sections(e.Image) {
		s.sections[i].Size = uint64(len(contents))
		next.Place(s.sections[i].Section)
		file = append(file, contents...)
	}
	file = image.Pad(file, e.pageSize)
	s.start = *c
	c.Offset = uint64(len(file))
	s.end = *c
	return file
}
