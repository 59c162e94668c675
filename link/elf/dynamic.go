package elf

import (
	"debug/elf"
	"slices"

	"sx/link/image"
)

// dynamic holds the tables that the dynamic loader reads. It binds every import before the
// program starts, so there is no lazy binding and the slots can become read-only.
type dynamic struct {
	image   *image.Image
	machine machine

	interpreter, hash, symbols, strings, versions, versionNeeds image.Section
	relocations, entries, slots                                 image.Section

	contents       map[*image.Section][]byte // of the tables that hold no address
	names          image.Strings
	needed         []uint32 // library names, as offsets in names
	versionedFiles int      // the number of records in versionNeeds
}

// newDynamic sizes every table, and builds those that do not depend on the layout.
func newDynamic(m *image.Image, machine machine, b *bindings) *dynamic {
	d := &dynamic{image: m, machine: machine, names: image.Strings{0}, contents: map[*image.Section][]byte{}}
	for _, library := range b.needed {
		d.needed = append(d.needed, d.names.Add(library))
	}
	symbols := make([]elf.Sym64, 1, 1+len(m.Imports))
	for _, imported := range m.Imports {
		symbols = append(symbols, elf.Sym64{Name: d.names.Add(imported.Name), Info: elf.ST_INFO(elf.STB_GLOBAL, elf.STT_FUNC)})
	}
	d.addVersions(b)

	// The program exports nothing, so its hash table has one bucket, and every chain is empty.
	hash := make([]uint32, 3+len(symbols))
	hash[0], hash[1] = 1, uint32(len(symbols))

	d.set(&d.interpreter, 1, append([]byte(machine.interpreter), 0))
	d.set(&d.hash, 8, image.Append(nil, hash))
	d.set(&d.symbols, 8, image.Append(nil, symbols))
	d.set(&d.strings, 1, d.names)
	d.slots = m.NewSlots()
	d.relocations = image.Section{Size: uint64(len(d.listRelocations())) * relocationSize, Align: 8}
	d.entries = image.Section{Size: uint64(len(d.listEntries())) * dynamicEntrySize, Align: 8}
	return d
}

func (d *dynamic) set(s *image.Section, align uint64, contents []byte) {
	*s = image.Section{Size: uint64(len(contents)), Align: align}
	d.contents[s] = contents
}

// versionNeed is Elf64_Verneed, which heads the versions wanted of one library.
type versionNeed struct {
	Format, Count     uint16
	File, First, Next uint32
}

// versionName is Elf64_Vernaux.
type versionName struct {
	Hash         uint32
	Flags, Index uint16
	Name, Next   uint32
}

const (
	versionRecordSize = 16
	anyVersion        = 1 // the index of a global symbol with no version
)

// addVersions builds the version of each symbol and the versions wanted of each library.
// If no import needs a version, both tables stay empty.
func (d *dynamic) addVersions(b *bindings) {
	indexes := slices.Repeat([]uint16{anyVersion}, len(b.versions))
	lastIndex := uint16(anyVersion)
	var needs []versionNeed
	var names [][]versionName
	for file, library := range b.needed {
		var wanted []versionName
		known := map[string]uint16{}
		for i, v := range b.versions {
			if v.library != library {
				continue
			}
			if known[v.name] == 0 {
				lastIndex++
				known[v.name] = lastIndex
				wanted = append(wanted, versionName{Hash: hashName(v.name), Index: lastIndex, Name: d.names.Add(v.name), Next: versionRecordSize})
			}
			indexes[i] = known[v.name]
		}
		if count := len(wanted); count > 0 {
			wanted[count-1].Next = 0
			names = append(names, wanted)
			needs = append(needs, versionNeed{
				Format: 1, Count: uint16(count), File: d.needed[file],
				First: versionRecordSize, Next: uint32(1+count) * versionRecordSize,
			})
		}
	}
	if len(needs) == 0 {
		return
	}
	needs[len(needs)-1].Next = 0
	var table []byte
	for i := range needs {
		table = image.Append(table, needs[i], names[i])
	}
	d.versionedFiles = len(needs)
	d.set(&d.versionNeeds, 8, table)
	d.set(&d.versions, 2, image.Append(nil, uint16(0), indexes))
}

// hashName is the hash function of the System V ABI.
func hashName(name string) uint32 {
	var h uint32
	for _, c := range []byte(name) {
		h = h<<4 + uint32(c)
		h = (h ^ h>>24&0xf0) & 0x0fffffff
	}
	return h
}

func (d *dynamic) listRelocations() []elf.Rela64 {
	var list []elf.Rela64
	for _, p := range d.image.Pointers(&d.image.Tables, &d.image.Data) {
		list = append(list, elf.Rela64{Off: p.Addr, Info: elf.R_INFO(0, d.machine.relative), Addend: int64(p.Value)})
	}
	for i, imported := range d.image.Imports {
		list = append(list, elf.Rela64{Off: imported.Slot, Info: elf.R_INFO(uint32(1+i), d.machine.bind)})
	}
	return list
}

func (d *dynamic) listEntries() []elf.Dyn64 {
	var list []elf.Dyn64
	add := func(tag elf.DynTag, value uint64) { list = append(list, elf.Dyn64{Tag: int64(tag), Val: value}) }
	for _, name := range d.needed {
		add(elf.DT_NEEDED, uint64(name))
	}
	add(elf.DT_HASH, d.hash.Addr)
	add(elf.DT_SYMTAB, d.symbols.Addr)
	add(elf.DT_SYMENT, symbolSize)
	add(elf.DT_STRTAB, d.strings.Addr)
	add(elf.DT_STRSZ, d.strings.Size)
	add(elf.DT_RELA, d.relocations.Addr)
	add(elf.DT_RELASZ, d.relocations.Size)
	add(elf.DT_RELAENT, relocationSize)
	if d.versionedFiles > 0 {
		add(elf.DT_VERSYM, d.versions.Addr)
		add(elf.DT_VERNEED, d.versionNeeds.Addr)
		add(elf.DT_VERNEEDNUM, uint64(d.versionedFiles))
	}
	add(elf.DT_FLAGS_1, uint64(elf.DF_1_NOW|elf.DF_1_PIE))
	add(elf.DT_DEBUG, 0) // where the loader tells a debugger which libraries it has loaded
	add(elf.DT_NULL, 0)
	return list
}

// write copies the tables into the laid-out file.
func (d *dynamic) write(file []byte) {
	for section, contents := range d.contents {
		section.Fill(file, contents)
	}
	d.relocations.Fill(file, image.Append(nil, d.listRelocations()))
	d.entries.Fill(file, image.Append(nil, d.listEntries()))
}
