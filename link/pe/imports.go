package pe

import (
	"slices"
	"strings"

	"sx/link/image"
)

// imports holds the tables by which the loader binds functions of DLLs. Each DLL has an entry in
// the directory, and a run of lookups and a like run of slots, each ended by a zero.
type imports struct {
	directory, lookups, slots, names image.Section

	dlls []*dll
	text image.Strings // the contents of names
}

type dll struct {
	file      string
	name      uint32 // offset in text
	functions []importedFunction
}

type importedFunction struct {
	*image.Import
	name uint32 // offset in text
}

// importDescriptor is IMAGE_IMPORT_DESCRIPTOR.
type importDescriptor struct{ Lookups, Time, Forwarder, Name, Slots uint32 }

const importDescriptorSize = 20

func newImports(m *image.Image, dirs []string) (*imports, error) {
	t := &imports{}
	if len(m.Imports) == 0 {
		return t, nil
	}
	for name, imports := range m.ImportsByLibrary {
		lib, err := findLibrary(name, machineOf(m.Target.Arch), dirs)
		if err != nil {
			return nil, err
		}
		if err := lib.Check(imports); err != nil {
			return nil, err
		}
		d := t.dllNamed(lib.File)
		for i, imported := range imports {
			// A function's name is aligned to 2 and follows a 2-byte hint, which may be zero.
			t.text = append(image.Pad(t.text, 2), 0, 0)
			d.functions = append(d.functions, importedFunction{&imports[i], t.text.Add(imported.Name) - 2})
		}
	}
	t.directory = image.Section{Size: uint64(len(t.dlls)+1) * importDescriptorSize, Align: 4}
	t.slots = image.Section{Size: uint64(len(m.Imports)+len(t.dlls)) * image.SlotSize, Align: image.SlotSize}
	t.lookups = t.slots
	t.names = image.Section{Size: uint64(len(t.text)), Align: 2}
	return t, nil
}

func (t *imports) dllNamed(file string) *dll {
	if i := slices.IndexFunc(t.dlls, func(d *dll) bool { return strings.EqualFold(d.file, file) }); i >= 0 {
		return t.dlls[i]
	}
	d := &dll{file: file, name: t.text.Add(file)}
	t.dlls = append(t.dlls, d)
	return d
}

// write fills in the placed tables, and gives each import its slot.
func (t *imports) write(file []byte) {
	if len(t.dlls) == 0 {
		return
	}
	var directory []importDescriptor
	var lookups []uint64
	next := func(table *image.Section) uint64 { return table.Addr + uint64(len(lookups))*image.SlotSize }
	for _, d := range t.dlls {
		directory = append(directory, importDescriptor{
			Name: rva(t.names.Addr) + d.name, Lookups: rva(next(&t.lookups)), Slots: rva(next(&t.slots)),
		})
		for _, f := range d.functions {
			f.Slot = next(&t.slots)
			lookups = append(lookups, uint64(rva(t.names.Addr)+f.name))
		}
		lookups = append(lookups, 0)
	}
	t.directory.Fill(file, image.Append(nil, directory, importDescriptor{}))
	t.lookups.Fill(file, image.Append(nil, lookups))
	t.slots.Fill(file, image.Append(nil, lookups))
	t.names.Fill(file, t.text)
}
