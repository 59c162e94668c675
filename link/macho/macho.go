// Package macho writes macOS executables: position independent, bound to libSystem by dyld, and
// signed ad hoc, as arm64 demands.
package macho

import (
	"crypto/sha256"
	"debug/macho"
	"fmt"
	"math/bits"
	"slices"

	"sx/ir/target"
	"sx/link/image"
	"sx/link/object"
)

// imageBase is also the size of __PAGEZERO.
const imageBase = 1 << 32

// maxARM64Size keeps the image, wherever it slides, below the system's libraries, which arm64 maps at 6 GiB.
const maxARM64Size = 1<<31 - 1<<28

// Memory protections and section flags, from <mach/vm_prot.h> and <mach-o/loader.h>.
const (
	read, write, execute = 1, 2, 4

	readOnlyAfterFixups = 0x10 // SG_READ_ONLY

	zeroFill     = 0x1        // S_ZEROFILL
	pointerSlots = 0x6        // S_NON_LAZY_SYMBOL_POINTERS
	symbolStubs  = 0x8        // S_SYMBOL_STUBS
	debugging    = 0x02000000 // S_ATTR_DEBUG
	instructions = 0x80000400 // S_ATTR_PURE_INSTRUCTIONS | S_ATTR_SOME_INSTRUCTIONS
)

// executable is a file in the making.
type executable struct {
	*image.Image
	pageSize uint64
	dylibs   []string // install names; libSystem is the first
	ordinals []int    // for each import, its place in dylibs counted from 1

	slots    image.Section
	segments []*segment // those between __PAGEZERO and __LINKEDIT that are loaded
	debug    *segment   // nil without debug information
	tables   linkEdit
	uuid     [16]byte
}

type segment struct {
	name              string
	protection, flags uint32
	sections          []section
	start, end        image.Cursor
}

type section struct {
	*image.Section
	name  string
	flags uint32
}

// Link returns the executable for o.
func Link(o *object.Object, options image.Options) ([]byte, error) {
	m, err := image.New(o)
	if err != nil {
		return nil, err
	}
	e := &executable{Image: m, pageSize: 4 << 10}
	if o.Target.Arch == target.ARM64 {
		e.pageSize = 16 << 10
	}
	if err := e.chooseDylibs(options.LibraryDirs); err != nil {
		return nil, err
	}
	e.slots = m.NewSlots()
	e.addSegment("__TEXT", read|execute, 0,
		section{&m.Code, "__text", instructions},
		section{&m.Stubs, "__stubs", instructions | symbolStubs},
		section{&m.Constants, "__const", 0})
	e.addSegment("__DATA_CONST", read|write, readOnlyAfterFixups,
		section{&e.slots, "__got", pointerSlots},
		section{&m.Tables, "__const", 0})
	e.addSegment("__DATA", read|write, 0,
		section{&m.Data, "__data", 0},
		section{&m.Zeroed, "__bss", zeroFill})

	if options.Debug {
		e.debug = newDebugSegment()
	}

	end := e.layOut()
	if size := end.Addr - imageBase; o.Target.Arch == target.ARM64 && size > maxARM64Size {
		return nil, fmt.Errorf("the program is too large for macOS on arm64: it takes %d bytes of memory, and the limit is %d", size, maxARM64Size)
	}
	file := make([]byte, end.Offset)
	if err := m.Write(file); err != nil {
		return nil, err
	}
	if options.Debug {
		file = e.appendDebugSegment(file, &end)
	}
	file = e.appendLinkEdit(file, end, options.Debug)

	// The UUID names the contents, and the signature covers the UUID.
	copy(file, e.header())
	sum := sha256.Sum256(file)
	copy(e.uuid[:], sum[:])
	e.uuid[6], e.uuid[8] = e.uuid[6]&0x0f|0x30, e.uuid[8]&0x3f|0x80 // RFC 4122: made from a hash
	copy(file, e.header())
	return appendSignature(file, e.segments[0].end.Offset), nil
}

// addSegment leaves out empty sections, and the segment if that is all of them.
func (e *executable) addSegment(name string, protection, flags uint32, sections ...section) {
	s := &segment{name: name, protection: protection, flags: flags}
	for _, section := range sections {
		if section.Size > 0 {
			s.sections = append(s.sections, section)
		}
	}
	if len(s.sections) > 0 {
		e.segments = append(e.segments, s)
	}
}

// layOut places the segments on whole pages, and returns the place for __LINKEDIT.
func (e *executable) layOut() image.Cursor {
	const spareHeader = 256 // lets install_name_tool add a search path
	c := image.Cursor{Addr: imageBase}
	for i, s := range e.segments {
		s.start = c
		if i == 0 {
			c.Skip(uint64(len(e.header())) + spareHeader)
		}
		for _, section := range s.sections {
			c.Place(section.Section)
		}
		c = image.Cursor{Addr: image.RoundUp(c.Addr, e.pageSize), Offset: image.RoundUp(c.Offset, e.pageSize)}
		s.end = c
	}
	e.AssignSlots(&e.slots)
	return c
}

// Load commands that package debug/macho has no name for.
const (
	loadDylinker      = 0xe
	loadUUID          = 0x1b
	loadCodeSignature = 0x1d
	loadBuildVersion  = 0x32
	loadDyldInfoOnly  = 0x80000022
	loadMain          = 0x80000028
)

// header returns the Mach-O header and the load commands. Its size does not depend on the layout.
func (e *executable) header() []byte {
	const macOS, version12, version1 = 1, 12 << 16, 1 << 16
	t := &e.tables
	var commands []byte
	var count uint32
	add := func(kind macho.LoadCmd, fields ...any) {
		body := image.Pad(image.Append(nil, fields...), 8)
		commands = append(image.Append(commands, kind, uint32(8+len(body))), body...)
		count++
	}

	add(macho.LoadCmdSegment64, segmentCommand{Name: fixedName("__PAGEZERO"), MemorySize: imageBase})
	for _, s := range append(slices.Clip(e.segments), e.debug, &t.segment) {
		if s != nil {
			add(macho.LoadCmdSegment64, s.command(), e.sectionHeaders(s))
		}
	}
	add(loadDyldInfoOnly, t.rebases, t.binds, [3]span{}) // no weak or lazy binds, and no exports
	add(macho.LoadCmdSymtab, t.symbols.Offset, t.definedCount+uint32(len(e.Imports)), t.strings)
	add(macho.LoadCmdDysymtab,
		[]uint32{0, t.definedCount, t.definedCount, 0, t.definedCount, uint32(len(e.Imports))}, // local, exported, undefined
		[3]span{}, t.indirect.Offset, t.indirect.Size/4, [2]span{})
	add(loadDylinker, uint32(12), []byte("/usr/lib/dyld\x00")) // a string is given by its offset in the command
	add(loadUUID, e.uuid)
	add(loadBuildVersion, []uint32{macOS, version12, version12, 0}) // least system, SDK, no tools
	add(loadMain, e.Address(e.Entry)-imageBase, uint64(0))          // the usual stack size
	for _, name := range e.dylibs {
		add(macho.LoadCmdDylib, []uint32{24, 0, version1, 0}, []byte(name+"\x00")) // any version will do
	}
	add(loadCodeSignature, t.signature)

	h := macho.FileHeader{
		Magic: macho.Magic64, Type: macho.TypeExec, Ncmd: count, Cmdsz: uint32(len(commands)),
		Flags: macho.FlagNoUndefs | macho.FlagDyldLink | macho.FlagTwoLevel | macho.FlagPIE,
	}
	h.Cpu, h.SubCpu = cpuOf(e.Target.Arch)
	return append(image.Append(nil, h, uint32(0)), commands...)
}

// cpuOf returns a processor type, and the subtype that stands for all its models.
func cpuOf(arch target.Arch) (macho.Cpu, uint32) {
	if arch == target.ARM64 {
		return macho.CpuArm64, 0
	}
	return macho.CpuAmd64, 3
}

// segmentCommand is segment_command_64 after its kind and size.
type segmentCommand struct {
	Name                               [16]byte
	Addr, MemorySize, Offset, FileSize uint64
	MaxProtection, Protection          uint32
	Sections, Flags                    uint32
}

func (s *segment) command() segmentCommand {
	return segmentCommand{
		Name: fixedName(s.name), Addr: s.start.Addr, MemorySize: s.end.Addr - s.start.Addr,
		Offset: s.start.Offset, FileSize: s.end.Offset - s.start.Offset,
		MaxProtection: s.protection, Protection: s.protection, Sections: uint32(len(s.sections)), Flags: s.flags,
	}
}

func (e *executable) sectionHeaders(s *segment) []macho.Section64 {
	var headers []macho.Section64
	for _, section := range s.sections {
		h := macho.Section64{
			Name: fixedName(section.name), Seg: fixedName(s.name), Flags: section.flags,
			Addr: section.Addr, Size: section.Size, Offset: uint32(section.Offset),
			Align: uint32(bits.TrailingZeros64(section.Align)),
		}
		switch section.Section {
		case &e.Zeroed:
			h.Offset = 0
		case &e.Stubs:
			h.Reserve2 = uint32(e.StubSize())
		case &e.slots:
			h.Reserve1 = uint32(len(e.Imports)) // its indirect symbols follow those of the stubs
		}
		headers = append(headers, h)
	}
	return headers
}

func fixedName(name string) (field [16]byte) {
	copy(field[:], name)
	return field
}
