package types

import (
	"slices"
	"testing"

	"sx/ir/target"
)

// definitions is a Definer that takes each type's members from a function, and notes complaints.
type definitions struct {
	define     map[*Type]func()
	complaints []string
}

func (d *definitions) Define(t *Type) { d.define[t]() }

func (d *definitions) ContainsItself(cycle []*Type) {
	d.complaints = append(d.complaints, cycle[0].String()+" contains itself")
}

func (d *definitions) TooLarge(t *Type) {
	d.complaints = append(d.complaints, t.String()+" is too large")
}

func newTable(arch target.Arch) (*Table, *definitions) {
	d := &definitions{define: map[*Type]func(){}}
	return NewTable(target.Target{Arch: arch}, d), d
}

func fieldsOf(list ...*Type) (fields []Field) {
	for _, t := range list {
		fields = append(fields, Field{Type: t})
	}
	return fields
}

func TestLayout(t *testing.T) {
	for arch, pointer := range map[target.Arch]int64{target.X64: 8, target.Wasm32: 4} {
		table, d := newTable(arch)
		union, enum := table.Declare(KindUnion, "U", 0), table.Declare(KindEnum, "E", 0)
		d.define[union] = func() { union.SetFields(fieldsOf(table.Array(5, U8), U16)) }
		d.define[enum] = func() { enum.SetVariants(fieldsOf(nil, F32), U8, nil) }
		closure := table.Closure([]*Type{S32}, Void)
		for _, c := range []struct {
			t           *Type
			name        string
			size, align int64
		}{
			{Int(9, false), "u9", 2, 2},
			{table.String, "string", 16, 8},
			{table.SentinelSlice(U8), "[:0]u8", 16, 8},
			{table.Optional(S32), "?s32", 8, 4},
			{table.Optional(table.ManyPointer(U8)), "?[*]u8", pointer, pointer},
			{table.Optional(closure), "?Closure(s32) -> void", 2 * pointer, pointer},
			{table.Func([]*Type{Bool}, S32, true), "(bool, ..Any) -> s32", pointer, pointer},
			{table.Vector(3, F32), "Vector(3, f32)", 16, 16},
			{table.Vector(4, F64), "Vector(4, f64)", 32, 16},
			{table.Tuple(fieldsOf(U8, S32, U8, F64)), "(u8, s32, u8, f64)", 24, 8},
			{union, "U", 6, 2},
			{enum, "E", 8, 4},
		} {
			if c.t.String() != c.name || c.t.Size() != c.size || c.t.Align() != c.align {
				t.Errorf("%s: %s has size %d and alignment %d, want %s, %d, %d", arch, c.t, c.t.Size(), c.t.Align(), c.name, c.size, c.align)
			}
		}
		if offset := table.Slice(U8).Fields()[LenField].Offset; offset != 8 {
			t.Errorf("%s: the length of a slice is at %d", arch, offset)
		}
	}
}

func TestIdentity(t *testing.T) {
	table, _ := newTable(target.X64)
	pair := table.Tuple(fieldsOf(S32, table.Pointer(U8)))
	if pair != table.Tuple(fieldsOf(S32, table.Pointer(U8))) {
		t.Error("two tuples of the same types differ")
	}
	if table.Tuple(fieldsOf(S32)) == table.Tuple([]Field{{Name: "x", Type: S32}}) {
		t.Error("a name does not tell tuples apart")
	}
	if first := table.Declare(KindStruct, "S", 0); first == table.Declare(KindStruct, "S", 0) {
		t.Error("two declarations with one name are one type")
	}
	if table.Slice(table.Optional(Invalid)) != Invalid {
		t.Error("a type made of Invalid is not Invalid")
	}
}

func TestTypesWithoutALayout(t *testing.T) {
	table, d := newTable(target.X64)
	node, loop := table.Declare(KindStruct, "Node", 0), table.Declare(KindStruct, "Loop", 0)
	d.define[node] = func() { node.SetFields(fieldsOf(table.Pointer(node))) }
	d.define[loop] = func() { loop.SetFields(fieldsOf(table.Optional(loop))) }
	table.Array(2, table.Array(1<<30, U64))
	table.Complete()
	if want := []string{"Loop contains itself", "[1073741824]u64 is too large"}; !slices.Equal(d.complaints, want) {
		t.Errorf("got %q, want %q", d.complaints, want)
	}
}

func TestIntegerRanges(t *testing.T) {
	s3, u3 := Int(3, true), Int(3, false)
	if s3.Number().Min() != -4 || s3.Number().Max() != 3 || u3.Number().Max() != 7 || U64.Number().Max() != 1<<64-1 || S64.Number().Min() != -1<<63 {
		t.Error("wrong limits")
	}
	if int64(s3.Wrap(4)) != -4 || u3.Wrap(9) != 1 {
		t.Error("wrong wrapping")
	}
}
