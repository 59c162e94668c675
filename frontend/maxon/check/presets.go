package check

import (
	"maps"

	"sx/frontend/maxon/syntax"
	"sx/frontend/maxon/typed"
	"sx/frontend/source"
)

// A static function may write `self.f = e` before `Self{…}`. There is no object yet, so the value
// waits in a variable, which must have been set on every path to where it is read.

// presetRead is a place that reads such a variable.
type presetRead struct {
	node  *typed.Node
	field *entity
	at    source.Span
}

// presetField returns the field that n names if it is `self.f` in a static function, and otherwise nil.
func (b *body) presetField(n *syntax.Node) *entity {
	if n.Kind != syntax.Member || n.X.Kind != syntax.Name || n.X.Text != "self" || b.hasSelf() || b.fn.decl == nil {
		return nil
	}
	return b.ownField(n.Name.Text)
}

func (b *body) preset(field *entity) *typed.Node {
	if b.presets[field] == nil {
		if b.presets == nil {
			b.presets = map[*entity]*typed.Var{}
		}
		b.presets[field] = &typed.Var{Name: field.Name.Text, Type: b.variableType(field), Assigned: true, StartsEmpty: field.Body == nil}
	}
	return b.read(b.presets[field])
}

func (b *body) readPreset(field *entity, n *syntax.Node) *typed.Node {
	x := b.preset(field)
	b.presetReads = append(b.presetReads, presetRead{x, field, n.Span})
	return x
}

// withPresetFields puts the declarations of the waiting variables before a function's statements.
func (b *body) withPresetFields(statements *typed.Node) *typed.Node {
	if b.presets == nil {
		return statements
	}
	var steps []*typed.Node
	unset := varSet{}
	for _, field := range b.about(b.in.self).fields {
		if v := b.presets[field]; v != nil && v.StartsEmpty {
			steps, unset[v] = append(steps, b.declaration(v)), true
		} else if v != nil {
			steps = append(steps, b.declaration(v, b.callFunc(b.initialValue(field))))
		}
	}
	f := flow{early: map[*typed.Node]bool{}, arriving: map[*typed.Label]varSet{}}
	f.follow(statements, unset)
	for _, read := range b.presetReads {
		if f.early[read.node] {
			b.errorf(read.at, "the field `%s` has not been set on every path to here", read.field.Name.Text)
		}
	}
	return b.statements(append(steps, statements)...)
}

// varSet is never changed once it is shared.
type varSet map[*typed.Var]bool

func (s varSet) union(other varSet) varSet {
	both := varSet{}
	maps.Copy(both, s)
	maps.Copy(both, other)
	return both
}

// flow finds the reads of variables that may not have been set.
type flow struct {
	early    map[*typed.Node]bool
	arriving map[*typed.Label]varSet
}

// follow takes the variables that may be unset before n, and returns those that may be after it.
func (f *flow) follow(n *typed.Node, unset varSet) (after varSet) {
	switch {
	case n.Kind == typed.Local:
		f.early[n] = unset[n.Var]
	case n.Kind == typed.Assign && n.Args[0].Kind == typed.Local:
		after = maps.Clone(f.follow(n.Args[1], unset))
		delete(after, n.Args[0].Var)
		return after
	case n.Kind == typed.If || n.Kind == typed.Switch:
		unset = f.follow(n.Args[0], unset)
		for i, arm := range n.Args[1:] {
			if end := f.follow(arm, unset); n.Arms == nil || !n.Arms[i].FallsThrough {
				after = after.union(end)
			}
		}
		return after
	case n.Kind == typed.Block:
		if after = f.follow(n.Args[0], unset); len(n.Args) > 1 {
			return after.union(f.follow(n.Args[1], f.arriving[n.Label]))
		}
		return after.union(f.arriving[n.Label])
	}
	for _, arg := range n.Args {
		unset = f.follow(arg, unset)
	}
	if n.Label != nil {
		f.arriving[n.Label] = f.arriving[n.Label].union(unset)
	}
	if n.Type.Kind == typed.Never {
		return nil
	}
	return unset
}
