package syntax

import (
	"strings"

	"sx/frontend/diag"
)

// Inspect calls visit for n and, if that returns true, inspects the children of n in source order.
func Inspect(n Node, visit func(Node) bool) {
	if n == nil || !visit(n) {
		return
	}
	switch n := n.(type) {
	case *File:
		inspectAll(n.Decls, visit)
	case *EnumLit:
		inspectOne(n.Name, visit)
	case *Tuple:
		inspectAll(n.Elems, visit)
	case *StructLit:
		Inspect(n.Type, visit)
		inspectAll(n.Elems, visit)
	case *ArrayLit:
		Inspect(n.Type, visit)
		inspectAll(n.Elems, visit)
	case *Element:
		inspectOne(n.Name, visit)
		Inspect(n.Value, visit)
	case *Paren:
		Inspect(n.X, visit)
	case *Unary:
		Inspect(n.X, visit)
	case *Cast:
		Inspect(n.Type, visit)
		Inspect(n.X, visit)
	case *Binary:
		Inspect(n.X, visit)
		Inspect(n.Y, visit)
	case *Chain:
		inspectAll(n.Operands, visit)
	case *Pipe:
		Inspect(n.X, visit)
		Inspect(n.Into, visit)
	case *Call:
		Inspect(n.Callee, visit)
		inspectAll(n.Args, visit)
	case *Index:
		Inspect(n.X, visit)
		Inspect(n.Index, visit)
	case *Slice:
		Inspect(n.X, visit)
		Inspect(n.Low, visit)
		Inspect(n.High, visit)
	case *Selector:
		Inspect(n.X, visit)
		inspectOne(n.Name, visit)
	case *Deref:
		Inspect(n.X, visit)
	case *Unwrap:
		Inspect(n.X, visit)
	case *Block:
		inspectAll(n.Stmts, visit)
	case *If:
		inspectOne(n.Binding, visit)
		Inspect(n.Cond, visit)
		Inspect(n.Then, visit)
		Inspect(n.Else, visit)
	case *Match:
		Inspect(n.Subject, visit)
		inspectAll(n.Arms, visit)
	case *Arm:
		inspectAll(n.Patterns, visit)
		inspectOne(n.Capture, visit)
		inspectAll(n.Body, visit)
	case *While:
		inspectOne(n.Binding, visit)
		Inspect(n.Cond, visit)
		inspectOne(n.Body, visit)
	case *For:
		Inspect(n.Over, visit)
		inspectOne(n.Elem, visit)
		inspectOne(n.Index, visit)
		inspectOne(n.Body, visit)
	case *Range:
		Inspect(n.Low, visit)
		Inspect(n.High, visit)
	case *Func:
		inspectAll(n.Params, visit)
		Inspect(n.Result, visit)
		Inspect(n.Body, visit)
		inspectOne(n.Foreign, visit)
	case *Param:
		inspectOne(n.Name, visit)
		Inspect(n.Type, visit)
		Inspect(n.Default, visit)
	case *Foreign:
		Inspect(n.Library, visit)
		inspectOne(n.Symbol, visit)
	case *TypeParam:
		inspectOne(n.Name, visit)
	case *Variadic:
		Inspect(n.Elem, visit)
	case *PointerType:
		Inspect(n.Elem, visit)
	case *OptionalType:
		Inspect(n.Elem, visit)
	case *SliceType:
		Inspect(n.Elem, visit)
	case *ArrayType:
		Inspect(n.Len, visit)
		Inspect(n.Elem, visit)
	case *FuncType:
		inspectAll(n.Params, visit)
		Inspect(n.Result, visit)
	case *StructType:
		inspectAll(n.Params, visit)
		inspectAll(n.Members, visit)
	case *Field:
		inspectAll(n.Names, visit)
		Inspect(n.Type, visit)
		Inspect(n.Default, visit)
	case *Using:
		Inspect(n.Type, visit)
	case *EnumType:
		inspectAll(n.Params, visit)
		Inspect(n.Backing, visit)
		inspectAll(n.Members, visit)
	case *Variant:
		inspectOne(n.Name, visit)
		Inspect(n.Value, visit)
		Inspect(n.Payload, visit)
	case *Decl:
		inspectOne(n.Name, visit)
		Inspect(n.Type, visit)
		Inspect(n.Value, visit)
	case *Unpack:
		inspectAll(n.Names, visit)
		inspectAll(n.Values, visit)
	case *Assign:
		Inspect(n.Target, visit)
		Inspect(n.Value, visit)
	case *MultiAssign:
		inspectAll(n.Targets, visit)
		inspectAll(n.Values, visit)
	case *Return:
		Inspect(n.Value, visit)
	case *Defer:
		Inspect(n.Body, visit)
	case *Push:
		Inspect(n.Context, visit)
		inspectOne(n.Body, visit)
	case *Import:
		inspectOne(n.Path, visit)
	case *Library:
		inspectOne(n.Name, visit)
	case *Ufcs:
		Inspect(n.Target, visit)
	case *Run:
		Inspect(n.X, visit)
	case *Insert:
		Inspect(n.X, visit)
	case *Error:
		inspectOne(n.Message, visit)
	case *Conditional:
		Inspect(n.Cond, visit)
		inspectAll(n.Then, visit)
		inspectAll(n.Else, visit)
	case *Predicate:
		inspectOne(n.Name, visit)
		inspectOne(n.Value, visit)
	}
}

// InspectFormats is Inspect that also visits the expressions that a string would hold as a format.
func InspectFormats(n Node, visit func(Node) bool) {
	Inspect(n, func(n Node) bool {
		if text, ok := n.(*StringLit); ok && strings.Contains(text.Value, "{") {
			for _, piece := range ParseFormat(text, new(diag.List)) {
				InspectFormats(piece.X, visit)
			}
		}
		return visit(n)
	})
}

// inspectOne keeps a nil pointer from becoming a Node that is not nil.
func inspectOne[T any, P interface {
	*T
	Node
}](n P, visit func(Node) bool) {
	if n != nil {
		Inspect(n, visit)
	}
}

func inspectAll[N Node](nodes []N, visit func(Node) bool) {
	for _, n := range nodes {
		Inspect(n, visit)
	}
}
