package check

import (
	"strconv"
	"strings"

	"sx/frontend/maxon/syntax"
	"sx/frontend/maxon/typed"
)

const (
	maxPackedBytes = 7 // of a character that is held in its own bits; see rt/maxon/characters.sx
	maxDecimals    = 20
)

func (b *body) characterConstant(text string) *typed.Node {
	if len(text) > maxPackedBytes {
		return b.sendStatic(b.character, "ofText", b.textConstant(text))
	}
	bits := int64(len(text))
	for i := range len(text) {
		bits |= int64(text[i]) << (8 * (maxPackedBytes - i))
	}
	return b.constant(b.character, bits)
}

// template makes a string by appending each piece in turn.
func (b *body) template(n *syntax.Node) *typed.Node {
	const roomForValue = 8
	room := 0
	for _, part := range n.List {
		if room += len(part.Text); part.Kind == syntax.Hole {
			room += roomForValue
		}
	}
	declare, text := b.temporary(b.sendStatic(b.text, "withCapacity", b.intConstant(int64(room))))
	steps := []*typed.Node{declare}
	for _, part := range n.List {
		if part.Kind == syntax.Text {
			steps = append(steps, b.send(text, "append", b.textConstant(part.Text)))
		} else {
			steps = append(steps, b.interpolate(text, part))
		}
	}
	return b.sequence(append(steps, text)...)
}

func (b *body) interpolate(text *typed.Node, hole *syntax.Node) *typed.Node {
	defer b.moveTo(hole)()
	x := b.value(hole.X, nil)
	if x.Type.Kind == typed.Enum {
		if b.cases(x.Type); b.about(x.Type).writtenRaw {
			x = b.rawValue(x)
		} else {
			x = b.caseProperty(x, "name")
		}
	}
	switch t := x.Type; {
	case t.IsNumber() && hole.Text != "":
		return b.send(text, "appendFormatted", append([]*typed.Node{x}, b.specifier(hole, t)...)...)
	case t.IsNumber() || t == b.boolean:
		return b.send(text, "appendValue", x)
	case t == b.text || t == b.character:
	case hole.Text != "" && b.method(t, "toString", false, b.text) != nil:
		x = b.ask(b.text, x, "toString", b.textConstant(hole.Text))
	case b.is(t, "Stringable"):
		x = b.ask(b.text, x, "toString")
	default:
		b.errorf(hole.Span, "`%s` cannot be interpolated: it does not implement `Stringable`", t)
		return b.bad()
	}
	return b.send(text, "append", x)
}

// specifier reads [0][width][type] or [0][width][.precision], and returns whether to pad with zeros,
// the width, and the type's letter or the precision, which is -1 if there is none.
func (b *body) specifier(hole *syntax.Node, t *typed.Type) []*typed.Node {
	rest := strings.TrimLeft(hole.Text, "0123456789")
	width, err := strconv.ParseUint("0"+strings.TrimSuffix(hole.Text, rest), 10, 24)
	detail, form := int64(-1), "[0][width][.precision], with at most 20 decimals"
	if t == b.integer {
		if detail, form = 'd', "[0][width][d|x|X|b|o]"; len(rest) == 1 && strings.Contains("dxXbo", rest) {
			detail, rest = int64(rest[0]), ""
		}
	} else if digits, found := strings.CutPrefix(rest, "."); found {
		if decimals, err := strconv.ParseUint(digits, 10, 8); err == nil && decimals <= maxDecimals {
			detail, rest = int64(decimals), ""
		}
	}
	if err != nil || rest != "" {
		b.errorf(hole.Span, "`%s` is not a format specifier for `%s`", hole.Text, t).Hint("the form is %s", form)
	}
	zeros := b.constant(b.boolean, 0)
	if hole.Text[0] == '0' {
		zeros.Int = 1
	}
	return []*typed.Node{zeros, b.intConstant(int64(width)), b.intConstant(detail)}
}
