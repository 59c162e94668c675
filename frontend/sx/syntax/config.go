package syntax

import (
	"slices"
	"strconv"
	"strings"
)

// A Config is what `#if` can ask about a build. Names match without regard to case.
type Config struct {
	OS      string // linux, windows, macos or wasi
	Arch    string // x64, arm64 or wasm32
	Testing bool
}

// Active returns items with each Conditional replaced by the items of its chosen branch.
// It does not look inside other items, and returns the same slice if there is no Conditional.
func (c Config) Active(items []Stmt) []Stmt {
	if !slices.ContainsFunc(items, func(item Stmt) bool { _, ok := item.(*Conditional); return ok }) {
		return items
	}
	var active []Stmt
	for _, item := range items {
		switch choice, ok := item.(*Conditional); {
		case !ok:
			active = append(active, item)
		case c.Holds(choice.Cond):
			active = append(active, c.Active(choice.Then)...)
		default:
			active = append(active, c.Active(choice.Else)...)
		}
	}
	return active
}

// Holds evaluates the condition of a Conditional.
func (c Config) Holds(cond Expr) bool {
	switch cond := Unparen(cond).(type) {
	case *Unary:
		return !c.Holds(cond.X)
	case *Binary:
		if cond.Op == And {
			return c.Holds(cond.X) && c.Holds(cond.Y)
		}
		return c.Holds(cond.X) || c.Holds(cond.Y)
	case *Predicate:
		switch cond.Name.Name {
		case "os":
			return strings.EqualFold(cond.Value.Name, c.OS)
		case "arch":
			return strings.EqualFold(cond.Value.Name, c.Arch)
		case "testing":
			return cond.Value.Name == strconv.FormatBool(c.Testing)
		}
	}
	return false
}
