package check

import (
	"slices"

	"sx/frontend/source"
	"sx/frontend/sx/typed"
	"sx/frontend/sx/types"
)

// A string literal is read-only and a constant is meant to stay as it is, yet a pointer or a view
// can refer to either. References are followed through variables and the parameters of direct
// calls, in no order. A literal that reaches a write is copied each time it is evaluated, and a
// constant that reaches one gets a warning. Neither can spoil a program that never does write.

// A holder is a local, or else a parameter of a function whose body may not be checked yet.
type holder struct {
	local *typed.Local
	fn    *typed.Func
	param int
}

// isWritten reports whether what h refers to is written. The zero holder stands for a write itself.
func (h holder) isWritten() bool {
	switch {
	case h.local != nil:
		return h.local.WrittenThrough
	case h.fn == nil:
		return true
	case h.fn.Intrinsic == "copy_bytes", h.fn.Intrinsic == "fill_bytes":
		return h.param == 0
	}
	return h.param < len(h.fn.Params) && h.fn.Params[h.param].WrittenThrough
}

// A handover gives a holder a reference that came from a T.
type handover[T any] struct {
	from T
	to   holder
}

type handovers struct {
	ofLocals    []handover[*typed.Local]
	ofLiterals  []handover[*typed.Expr] // where the literal is in the tree
	ofConstants []handover[constantUse]
}

type constantUse struct {
	name string
	at   source.Pos
}

// handOver notes where the value in slot points, if it is a reference.
func (b *body) handOver(slot *typed.Expr, to holder) {
	t := (*slot).Type()
	if t.Kind == types.KindOptional {
		t = t.Elem
	}
	if !isView(t) && !t.IsPointer() {
		return
	}
	switch x := (*slot).(type) {
	case *typed.LocalRef:
		b.handOverLocal(x.Local, to)
	case *typed.String:
		if x.Value != "" && !b.module.library {
			b.ofLiterals = append(b.ofLiterals, handover[*typed.Expr]{slot, to})
		}
	case *typed.AddressOf:
		b.handOverPlace(x.X, x.At, to)
	case *typed.Slice:
		if x.X.Type().Kind == types.KindArray {
			b.handOverPlace(x.X, x.At, to)
		} else {
			b.handOver(&x.X, to)
		}
	case *typed.Convert:
		b.handOver(&x.X, to)
	case *typed.Unwrap:
		b.handOver(&x.X, to)
	case *typed.Field:
		b.handOver(&x.X, to) // the pointer of a view
	case *typed.Block:
		if x.Value != nil {
			b.handOver(&x.Value, to)
		}
	case *typed.If:
		b.handOver(&x.Then, to)
		b.handOver(&x.Else, to)
	case *typed.Switch:
		for i := range x.Cases {
			b.handOver(&x.Cases[i].Body, to)
		}
		if x.Default != nil {
			b.handOver(&x.Default, to)
		}
	}
}

func (c *checker) handOverLocal(from *typed.Local, to holder) {
	if to.isWritten() {
		from.WrittenThrough = true
	} else if !from.WrittenThrough {
		c.ofLocals = append(c.ofLocals, handover[*typed.Local]{from, to})
	}
}

// handOverPlace is handOver for the address of a place.
func (b *body) handOverPlace(place typed.Expr, at source.Pos, to holder) {
	switch root := typed.Root(place).(type) {
	case *typed.Index:
		b.handOver(&root.X, to)
	case *typed.Deref:
		b.handOver(&root.X, to)
	case *typed.GlobalRef:
		if root.Global.Constant {
			b.ofConstants = append(b.ofConstants, handover[constantUse]{constantUse{root.Global.Name, at}, to})
		}
	}
}

// liesInLiteral reports whether a place is a byte of a string literal, with no variable between.
func liesInLiteral(x typed.Expr) bool {
	for {
		switch part := x.(type) {
		case *typed.Index:
			x = part.X
		case *typed.Slice:
			x = part.X
		case *typed.Field:
			x = part.X
		case *typed.Deref:
			x = part.X
		default:
			_, isLiteral := x.(*typed.String)
			return isLiteral
		}
	}
}

// checkReceivers checks the library's functions that are handed a reference, ahead of lowering,
// since only their bodies say whether they write. The list may grow meanwhile.
func checkReceivers[T any](c *checker, list *[]handover[T]) {
	for i := 0; i < len(*list); i++ {
		if fn := (*list)[i].to.fn; fn != nil && fn.Body == nil && fn.Foreign == nil && fn.Intrinsic == "" {
			c.checkBody(c.instances[fn])
		}
	}
}

// protectConstants runs once the user's code is checked.
func (c *checker) protectConstants() {
	checkReceivers(c, &c.ofLiterals)
	checkReceivers(c, &c.ofConstants)
	checkReceivers(c, &c.ofLocals)
	c.drain()
	if c.Diagnostics.HasErrors() {
		return
	}
	for pending, before := c.ofLocals, -1; len(pending) != before; {
		before = len(pending)
		slices.Reverse(pending) // a chain of calls settles in one sweep, whichever way it is written
		pending = slices.DeleteFunc(pending, func(h handover[*typed.Local]) bool {
			h.from.WrittenThrough = h.from.WrittenThrough || h.to.isWritten()
			return h.from.WrittenThrough
		})
	}
	for _, h := range c.ofLiterals {
		if literal, ok := (*h.from).(*typed.String); ok && h.to.isWritten() {
			b := c.newBody(env{module: c.core})
			*h.from = retyped(b.callCore("copy_literal", source.Span{Start: literal.At, End: literal.At}, literal), literal.T)
		}
	}
	warned := map[constantUse]bool{}
	for _, h := range c.ofConstants {
		if use := h.from; h.to.isWritten() && !warned[use] {
			warned[use] = true
			c.Diagnostics.Warningf(source.Span{Start: use.at, End: use.at + 1}, "the constant `%s` may be written through this reference", use.name).
				Hint("copy it to a variable first, or declare it with `:=`")
		}
	}
	c.handovers = handovers{}
}
