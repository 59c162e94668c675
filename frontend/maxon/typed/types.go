// Package typed is a checked Maxon program: types, and functions whose bodies are trees of a few
// kinds of node. Package check has removed all sugar and made an instance of each generic, so
// package lower decides nothing but where references are counted.
package typed

import (
	"fmt"
	"strings"

	"sx/ir"
)

// TypeKind says how values of a type are held.
type TypeKind uint8

// The kinds from String on are references to counted objects, whose fields are numbered from 0.
const (
	Invalid TypeKind = iota // of something whose error has been reported
	Void
	Never  // of code that control does not get past
	Opaque // a type parameter, while a generic body is checked by itself
	Int    // a node is a plain int or float; a ranged one occurs only as a type argument
	Float
	Bool
	Character // up to seven bytes packed in an integer, or a handle on an interned cluster
	Enum      // the ordinal
	Pointer   // a cstring, or the library's uncounted storage for Args[0]

	String
	Struct
	Tuple     // of Args
	Union     // the ordinal, then the values of that case
	Function  // from Args to Result: the code, the destructor, then what is captured
	Interface // a box: the Tag of the actual type, then the value
	Errors    // a box with one of Args, the types that a try block can throw
)

// The fields of unions and boxes.
const (
	TagField     = 0
	PayloadField = 1
)

// Type is a type. Equal types are one pointer.
type Type struct {
	Kind     TypeKind
	Name     string
	Args     []*Type
	Length   int64 // of a Vector
	Caseless bool  // it is an enum with no cases, so not even zero is a value of it
	Result   *Type
	Tag      int64 // no two types have the same

	// Plain is the type without its ranges, at any depth. Types with one Plain can stand for each
	// other, and it alone is sure to have Fields, Cases, Params and a Finaliser.
	Plain  *Type
	Stored ir.Number // how a collection holds a number or a bool

	Fields    []*Type // of a struct or tuple that the program constructs
	Cases     []Case
	Params    []*Var // of a function type: how all its values take their arguments
	Compared  bool   // by `is`, so each value must be an object of its own
	Finaliser *Func  // of a library type: runs before the fields are released
}

// Case is a case of an enum or union.
type Case struct {
	Name    string
	Raw     *Node
	Payload []*Type
}

// Held is the type of the one IR value that holds a t.
func (t *Type) Held() ir.Type {
	switch {
	case t.Kind == Float:
		return ir.F64
	case t.Kind == Bool:
		return ir.I32
	case t.Kind >= Pointer:
		return ir.Ptr
	}
	return ir.I64
}

// IsCounted reports whether a value of t is a reference.
func (t *Type) IsCounted() bool { return t.Kind >= String }

// IsBox reports whether a value of t holds one of another type.
func (t *Type) IsBox() bool { return t.Kind >= Interface }

// IsNumber reports whether t is int or float.
func (t *Type) IsNumber() bool { return t.Kind == Int || t.Kind == Float }

// HasValues reports whether code of type t gives a value.
func (t *Type) HasValues() bool { return t.Kind > Never }

func (t *Type) String() string {
	room := 32
	return t.spell(&room)
}

// spell stops when it has no room for more parts, since a type's name can multiply with each level.
func (t *Type) spell(room *int) string {
	*room--
	var args []string
	for _, arg := range t.Args {
		if *room <= 0 {
			args = append(args, "…")
			break
		}
		args = append(args, arg.spell(room))
	}
	list := strings.Join(args, ", ")
	switch {
	case t.Kind == Function && t.Result.HasValues():
		return "function(" + list + ") returns " + t.Result.spell(room)
	case t.Kind == Function:
		return "function(" + list + ")"
	case t.Kind == Tuple:
		return "(" + list + ")"
	case t.Kind == Errors:
		return strings.Join(args, " or ")
	case t.Length > 0:
		return fmt.Sprintf("%s with %d %s", t.Name, t.Length, list)
	case len(args) == 1:
		return t.Name + " with " + list
	case len(args) > 1:
		return t.Name + " with (" + list + ")"
	}
	return t.Name
}
