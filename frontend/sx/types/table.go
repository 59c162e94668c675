package types

import (
	"encoding/binary"
	"slices"

	"sx/ir/target"
)

// Definer supplies the members of declared types when they are first needed,
// and hears of the types that have no layout.
type Definer interface {
	// Define calls t.SetFields or t.SetVariants. If doing so needs t's members, it is called
	// again from within, and reports the cycle.
	Define(t *Type)
	// ContainsItself reports types of which each holds the next by value, and the last the first.
	// The first, which is being defined, gets Invalid in place of the second.
	ContainsItself(cycle []*Type)
	// TooLarge reports a type of more than MaxSize bytes.
	TooLarge(t *Type)
}

// Table makes and interns the types of one program. It is not safe for concurrent use,
// but after Complete its types can be read from any goroutine.
type Table struct {
	String, Any *Type

	pointerSize int64
	definer     Definer
	all         []*Type // by ID
	completed   int     // all[:completed] have been offered a layout
	interned    map[shape]*Type
	derived     [][derivedKinds]*Type // by the ID of the element: the commonest types, found without hashing
	searches    int32
}

// shape is what makes two structural types the same.
type shape struct {
	kind  Kind
	mark  bool // Sentinel or Variadic
	elem  int32
	len   int64
	parts string // the IDs, and names, of parameters or elements
}

// NewTable returns a table that lays types out for a target.
func NewTable(t target.Target, definer Definer) *Table {
	table := &Table{
		pointerSize: int64(t.PointerSize()),
		definer:     definer,
		all:         slices.Clone(predeclared),
		derived:     make([][derivedKinds]*Type, len(predeclared)),
		interned:    map[shape]*Type{},
	}
	table.String = table.add(&Type{Kind: KindString, name: "string", Elem: U8, fields: table.viewFields(U8)})
	table.Any = table.add(&Type{Kind: KindAny, name: "Any", fields: []Field{{Name: "type", Type: Meta}, {Name: "payload", Type: U64}}})
	return table
}

func (table *Table) add(t *Type) *Type {
	t.ID, t.table, t.stage = len(table.all), table, defined
	table.all, table.derived = append(table.all, t), append(table.derived, [derivedKinds]*Type{})
	return t
}

// intern returns the type of a shape. If it is new, fill supplies what the shape does not say.
func (table *Table) intern(s shape, elem *Type, fill func(t *Type)) *Type {
	if elem == Invalid {
		return Invalid
	}
	s.elem = int32(elem.ID)
	t := table.interned[s]
	if t == nil {
		t = table.add(&Type{Kind: s.kind, Elem: elem, Len: s.len, depth: elem.depth + 1})
		table.interned[s] = t
		if fill != nil {
			fill(t)
		}
	}
	return t
}

// The kinds of type that are made of an element and nothing else.
const (
	derivedPointer = iota
	derivedManyPointer
	derivedOptional
	derivedSlice
	derivedKinds
)

func (table *Table) derive(slot int, kind Kind, elem *Type) *Type {
	if elem == Invalid {
		return Invalid
	}
	t := table.derived[elem.ID][slot]
	if t == nil {
		t = table.add(&Type{Kind: kind, Elem: elem, depth: elem.depth + 1})
		table.derived[elem.ID][slot] = t
		switch kind {
		case KindSlice:
			t.fields = table.viewFields(elem)
		case KindOptional:
			t.spread = elem.spread
		}
	}
	return t
}

func (table *Table) viewFields(elem *Type) []Field {
	return []Field{{Name: "ptr", Type: table.ManyPointer(elem)}, {Name: "len", Type: S64}}
}

// Pointer is *elem. Like every constructor, it gives Invalid if a part is Invalid.
func (table *Table) Pointer(elem *Type) *Type {
	return table.derive(derivedPointer, KindPointer, elem)
}

// ManyPointer is [*]elem.
func (table *Table) ManyPointer(elem *Type) *Type {
	return table.derive(derivedManyPointer, KindManyPointer, elem)
}

// Optional is ?elem.
func (table *Table) Optional(elem *Type) *Type {
	return table.derive(derivedOptional, KindOptional, elem)
}

// Array is [length]elem.
func (table *Table) Array(length int64, elem *Type) *Type {
	return table.intern(shape{kind: KindArray, len: length}, elem, nil)
}

// Vector is Vector(lanes, elem).
func (table *Table) Vector(lanes int64, elem *Type) *Type {
	return table.intern(shape{kind: KindVector, len: lanes}, elem, nil)
}

// Slice is []elem.
func (table *Table) Slice(elem *Type) *Type {
	return table.derive(derivedSlice, KindSlice, elem)
}

// SentinelSlice is [:0]elem.
func (table *Table) SentinelSlice(elem *Type) *Type {
	return table.intern(shape{kind: KindSlice, mark: true}, elem, func(t *Type) {
		t.Sentinel, t.fields = true, table.viewFields(elem)
	})
}

// maxSpread keeps the count from overflowing.
const maxSpread = 1 << 24

// Tuple is the tuple of the fields' names and types.
func (table *Table) Tuple(fields []Field) *Type {
	parts := make([]byte, 0, 64)
	for _, f := range fields {
		if f.Type == Invalid {
			return Invalid
		}
		parts = binary.AppendUvarint(parts, uint64(f.Type.ID))
		parts = append(append(parts, f.Name...), 0)
	}
	return table.intern(shape{kind: KindTuple, parts: string(parts)}, Void, func(t *Type) {
		t.Elem, t.fields = nil, slices.Clone(fields)
		for _, f := range fields {
			t.depth, t.spread = max(t.depth, f.Type.depth+1), min(t.spread+1+f.Type.spread, maxSpread)
		}
	})
}

// Func is (params) -> result; variadic adds C's `...`.
func (table *Table) Func(params []*Type, result *Type, variadic bool) *Type {
	return table.signature(shape{kind: KindFunc, mark: variadic}, params, result)
}

// Closure is Closure(params) -> result.
func (table *Table) Closure(params []*Type, result *Type) *Type {
	return table.signature(shape{kind: KindClosure}, params, result)
}

func (table *Table) signature(s shape, params []*Type, result *Type) *Type {
	parts := make([]byte, 0, 64)
	for _, p := range params {
		if p == Invalid {
			return Invalid
		}
		parts = binary.AppendUvarint(parts, uint64(p.ID))
	}
	s.parts = string(parts)
	return table.intern(s, result, func(t *Type) {
		t.Elem, t.Params, t.Result, t.Variadic = nil, slices.Clone(params), result, s.mark
		for _, p := range params {
			t.depth = max(t.depth, p.depth+1)
		}
		if s.kind == KindClosure {
			address := table.Pointer(Void)
			t.fields = []Field{{Name: "fn_ptr", Type: address}, {Name: "env", Type: address}}
		}
	})
}

// Declare makes a new struct, union or enum, distinct from every other, whose members the
// Definer will supply. Depth is the nesting of its generic arguments.
func (table *Table) Declare(kind Kind, name string, depth int) *Type {
	t := table.add(&Type{Kind: kind, name: name, depth: int32(depth)})
	t.stage = declared
	if kind == KindEnum {
		t.tag = S64
	}
	return t
}

// SetFields defines a declared struct or union.
func (t *Type) SetFields(fields []Field) {
	for i := range fields {
		fields[i].Type = t.withoutRing(fields[i].Type)
	}
	t.fields, t.stage = fields, defined
}

// SetVariants defines a declared enum. Frame is nil, or a struct with the fields `tag` and
// `payload` whose layout the enum takes.
func (t *Type) SetVariants(variants []Field, tag, frame *Type) {
	if t.withoutRing(frame) == Invalid {
		frame = nil
	}
	t.SetFields(variants)
	t.tag, t.frame = tag, frame
	t.tagged = frame != nil || slices.ContainsFunc(variants, func(v Field) bool { return v.Type != nil })
}

// Complete defines and lays out every type made so far, and those that this makes in turn.
func (table *Table) Complete() {
	for table.completed < len(table.all) {
		table.completed++
		table.all[table.completed-1].layOut()
	}
}
