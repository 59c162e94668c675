package check

import (
	"strconv"

	"sx/frontend/maxon/syntax"
	"sx/frontend/maxon/typed"
)

// resolveMember finds what `x.name` stands for.
func (b *body) resolveMember(n *syntax.Node, calling bool) meaning {
	if x := b.limit(n.X, n.Name.Text); x != nil && b.findLocal(n.X.Text) == nil {
		return meaning{value: x}
	}
	if field := b.presetField(n); field != nil {
		return meaning{value: b.readPreset(field, n)}
	}
	owner := b.resolve(n.X, false)
	if owner.functions != nil && n.X.Kind == syntax.Name && b.isNamespace(n.X.Text) {
		owner = meaning{namespace: n.X.Text}
	}
	switch {
	case owner.typ != nil || owner.generic != nil:
		return b.staticMember(unranged(b.complete(owner, n.X.Span)), n.Name, calling)
	case owner.namespace == "":
		return b.instanceMember(b.valueOf(owner, n.X, nil), n.Name, calling)
	}
	if entities := b.lookUpIn(owner.namespace, b.in.file, n.Name); entities != nil {
		return b.topLevel(entities)
	}
	if inner := owner.namespace + "." + n.Name.Text; b.isNamespace(inner) {
		return meaning{namespace: inner}
	}
	b.reportUnknown(b.in.file, n.Name, "member of `"+owner.namespace+"`:", nil)
	return meaning{value: b.bad()}
}

func (b *body) staticMember(t *typed.Type, name syntax.Ident, calling bool) meaning {
	functions := b.callable(t, name.Text, true)
	if ordinal := b.ordinalOf(t, name.Text); ordinal >= 0 && (functions == nil || !calling) {
		return b.caseNamed(t, ordinal)
	}
	if functions != nil && calling {
		return meaning{functions: functions}
	}
	if e := b.variableOf(t, name.Text, true); e != nil && (b.in.trusted || e.visibleFrom(b.in.file)) {
		return meaning{value: b.readGlobal(e)}
	}
	if alias := b.innerAlias(t, name.Text, b.in); alias != nil {
		return b.typeNamed(alias, b.in)
	}
	if t.Kind == typed.Enum || t.Kind == typed.Union {
		if x := b.caseList(t, name.Text); x != nil {
			return meaning{value: x}
		}
	}
	if functions == nil {
		return meaning{value: b.noSuchMember(t, name, true)}
	}
	return meaning{functions: functions}
}

func (b *body) instanceMember(x *typed.Node, name syntax.Ident, calling bool) meaning {
	t := x.Type
	functions := b.callable(t, name.Text, false)
	if functions != nil && calling {
		return meaning{functions: functions, receiver: x}
	}
	if e := b.variableOf(t, name.Text, false); e != nil && b.canSee(e) {
		return meaning{value: b.readField(x, e)}
	}
	if i, err := strconv.Atoi(name.Text); err == nil && t.Kind == typed.Tuple && i < len(t.Args) {
		return meaning{value: b.field(x, i, t.Args[i])}
	}
	if property := b.caseProperty(x, name.Text); property != nil {
		return meaning{value: property}
	}
	if functions == nil {
		return meaning{value: b.noSuchMember(t, name, false)}
	}
	return meaning{functions: functions, receiver: x}
}

func (b *body) canSee(field *entity) bool {
	return b.owns(field.in.self) || field.Visibility != syntax.Private && field.visibleFrom(b.in.file)
}

func (b *body) readField(object *typed.Node, field *entity) *typed.Node {
	return b.field(object, field.index, b.variableType(field))
}
