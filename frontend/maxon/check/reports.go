package check

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"sx/frontend/diag"
	"sx/frontend/maxon/syntax"
	"sx/frontend/maxon/typed"
	"sx/frontend/source"
)

// blamed returns span, or if that is in the library the place where the user asked for it.
func (c *checker) blamed(span source.Span) source.Span {
	if c.libraryText.Contains(span.Start) && c.blame != (source.Span{}) {
		return c.blame
	}
	return span
}

// errorf reports an error, unless it is about a type that an earlier error has made invalid.
func (c *checker) errorf(span source.Span, format string, args ...any) *diag.Diagnostic {
	d := diag.Errorf(c.blamed(span), format, args...)
	if d.Span != span {
		d.Note(span, "the library needs it here")
	}
	for _, arg := range args {
		if arg == any(c.invalid) {
			return d
		}
	}
	return c.diagnostics.Add(d)
}

func plural(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return strconv.Itoa(n) + " " + noun
}

// leftOutNames and leftOutMembers are the parts of Maxon's library that we do not have.
var (
	leftOutNames = strings.Fields(`async await Promise sleep TcpClient HttpClient HttpRequest URL File FilePath Directory
		Console Process Subprocess Clock Log Json sha256 CharacterSet Unicode Ascii BidirectionalIterator ArrayIterator`)
	leftOutMembers = strings.Fields("managed utf16 unionCases retreat peek seek advanceBy retreatBy")
)

// reportUnknown explains why a name was not found. Besides the top-level names, it may be a slip for one of near.
func (c *checker) reportUnknown(from *file, name syntax.Ident, what string, near []string) {
	if slices.Contains(leftOutNames, name.Text) {
		c.errorf(name.Span, "`%s` is not supported", name.Text)
		return
	}
	for _, f := range c.files {
		if hidden := f.names[name.Text]; hidden != nil && !hidden[0].visibleFrom(from) {
			c.reportHidden(name, hidden[0])
			return
		}
	}
	near = slices.AppendSeq(near, maps.Keys(from.names))
	for known, entities := range c.library {
		if entities[0].visibleFrom(from) {
			near = append(near, known)
		}
	}
	c.errorf(name.Span, "unknown %s `%s`", what, name.Text).Suggest(name.Text, near)
}

func (c *checker) reportHidden(name syntax.Ident, e *entity) {
	reach := "its file"
	if e.Visibility == syntax.Module {
		reach = "its folder"
	} else if e.isField() {
		reach = "its type"
	}
	c.errorf(name.Span, "`%s` is private to %s", name.Text, reach).Note(e.Name.Span, "it is declared here").Hint("mark it `export`")
}

func (b *body) noSuchMember(t *typed.Type, name syntax.Ident, static bool) *typed.Node {
	members := maps.Clone(b.gather(t).members)
	maps.DeleteFunc(members, func(_ string, same []*entity) bool {
		return same[0].in.file.Library && (!same[0].isFunction() || same[0].Visibility == syntax.Module)
	})
	switch same := members[name.Text]; {
	case same == nil && slices.Contains(leftOutMembers, name.Text):
		b.errorf(name.Span, "`%s` is not supported", name.Text)
	case same == nil:
		near := slices.Collect(maps.Keys(members))
		for _, option := range t.Cases {
			near = append(near, option.Name)
		}
		report := b.errorf(name.Span, "`%s` has no member `%s`", t, name.Text).Suggest(name.Text, near)
		if t.Kind == typed.Opaque {
			report.Hint("a generic body can use only what its `where` clause grants")
		}
	case slices.ContainsFunc(same, func(e *entity) bool { return e.Static == static }):
		b.reportHidden(name, same[0])
	case static:
		b.errorf(name.Span, "`%s` belongs to an instance of `%s`, not to the type", name.Text, t)
	default:
		b.errorf(name.Span, "`%s` is static; write `%s.%s`", name.Text, t.Name, name.Text)
	}
	return b.bad()
}
