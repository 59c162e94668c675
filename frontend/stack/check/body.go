package check

import (
	"slices"
	"strings"

	"sx/frontend/diag"
	"sx/frontend/stack/syntax"
	"sx/frontend/stack/typed"
)

// body runs the words of one function on a stack of cells.
type body struct {
	*checker
	stack   []*typed.Cell
	scopes  []scope
	at      *syntax.Item  // the word being checked
	loop    *loop         // that break and continue act on, if they may
	choices []*typed.Cell // what `if` left open
	left    bool          // a break or continue has left the block
}

// coreWords cannot be hidden by a definition; nor can those of coreForms.
var coreWords = strings.Fields(`true false dup drop swap over rot pick depth roll
	if while for break continue eval assert get set const fn struct`)

func isCore(name string) bool { return slices.Contains(coreWords, name) || coreForms[name] != nil }

func (b *body) rejectf(format string, args ...any) { b.failf(b.at.Span, format, args...) }

func (b *body) emit(s *typed.Step) *typed.Step {
	s.Pos = b.at.Span.Start
	b.current.Steps = append(b.current.Steps, s)
	return s
}

func (b *body) push(cells ...*typed.Cell) { b.stack = append(b.stack, cells...) }

// peek returns the top n cells, the top last.
func (b *body) peek(n int) []*typed.Cell {
	if n > len(b.stack) {
		b.rejectf("stack underflow: `%s` needs %s, but the stack holds %d", b.at.Text, diag.Count(n, "value"), len(b.stack))
	}
	return b.stack[len(b.stack)-n:]
}

func (b *body) pop(n int) []*typed.Cell {
	cells := slices.Clone(b.peek(n))
	b.stack = b.stack[:len(b.stack)-n]
	return cells
}

func (b *body) retain(c *typed.Cell) *typed.Cell {
	if !c.Literal {
		b.emit(&typed.Step{Kind: typed.RetainStep, In: []*typed.Cell{c}})
	}
	return c
}

func (b *body) release(c *typed.Cell) {
	if !c.Literal {
		b.emit(&typed.Step{Kind: typed.ReleaseStep, In: []*typed.Cell{c}})
	}
}

// block runs a block in place, with a scope for its constants.
func (b *body) block(block *syntax.Item) {
	at := b.at
	b.scopes = append(b.scopes, nil)
	b.run(block.Items)
	b.scopes, b.at = b.scopes[:len(b.scopes)-1], at
}

func (b *body) run(items []*syntax.Item) {
	for _, it := range items {
		if b.left {
			return
		}
		b.at = it
		b.item(it, nil)
	}
}

// item runs one item. innermost is the element type that an enclosing array literal names, or nil.
func (b *body) item(it *syntax.Item, innermost *syntax.Type) {
	switch it.Kind {
	case syntax.Number:
		c := &typed.Cell{Literal: true, Written: it}
		if it.Type != nil {
			t := b.resolve(it.Type, b.current.bound)
			if c = b.typed(c, t); c.Type != t {
				b.rejectf("this literal cannot have the type %s", t)
			}
		}
		b.push(c)
	case syntax.Char:
		b.push(&typed.Cell{Type: b.char, Literal: true, Bits: int64(it.Char)})
	case syntax.String:
		b.push(&typed.Cell{Type: b.text, Literal: true, Text: it.Text})
	case syntax.Identifier:
		b.push(&typed.Cell{Type: b.identifier, Literal: true, Text: b.plainName(it)})
	case syntax.Array:
		b.arrayLiteral(it, innermost)
	case syntax.Block:
		b.rejectf("a block is not a value: it stands directly before the word that takes it")
	case syntax.Signature:
		b.rejectf("a signature is not a value: it is followed by a block, a `::name`, and `fn` or `struct`")
	case syntax.Field:
		b.rejectf("`%s:` names a field, and belongs in the definition of a struct", it.Text)
	default:
		b.word(it)
	}
}

func (b *body) word(it *syntax.Item) {
	name := it.Text
	defined, isConstant := b.lookup(name)
	f, decl := b.functions[name], b.structs[name]
	switch hidden := isConstant || f != nil || decl != nil; {
	case hidden && it.Items != nil:
		b.rejectf("`%s` is hidden by a definition, which takes no block", name)
	case isConstant:
		b.useConstant(defined)
	case f != nil:
		b.call(f)
	case decl != nil:
		b.construct(decl, nil)
	case syntax.Prefixes[name] != nil:
		b.prefixed(it)
	case coreForms[name] != nil:
		b.builtin(coreForms[name])
	case libraryForms[name] != nil:
		b.builtin(libraryForms[name])
	case !b.stackWord(name):
		b.unknown(it)
	}
}

func (b *body) prefixed(it *syntax.Item) {
	if it.Items == nil {
		if it.Text == "eval" && len(b.stack) > 0 && b.peek(1)[0].Type == b.text {
			b.rejectf("%s", syntax.LeftOut("`eval` of a string", "programs made at run time"))
		}
		b.rejectf("`%s` needs %s directly before it", it.Text, syntax.Prefixes[it.Text].Description)
	}
	switch first := it.Items[0]; it.Text {
	case "fn", "struct":
		b.rejectf("functions and structs are defined at the top level only")
	case "const":
		b.defineConstant(first)
	case "get", "set":
		b.field(first)
	case "eval":
		b.eval(first)
	case "assert":
		b.assert(first, it.Items[1])
	case "if":
		b.ifElse(first, it.Items[1])
	case "while":
		b.while(first, it.Items[1])
	case "for":
		b.count(first)
	default:
		b.walk(first)
	}
}

// apply adds the step of a word that gives a t, or nothing if t is nil. The result is a constant if
// the operands are, unless it is read or is where an array word collects.
func (b *body) apply(w typed.Word, t *typed.Type, args ...*typed.Cell) *typed.Cell {
	s := b.emit(&typed.Step{Kind: typed.WordStep, Word: w, In: args})
	if t == nil {
		return nil
	}
	s.Out = []*typed.Cell{{Type: t}}
	if w != "input" && w != typed.RoomWord && !slices.ContainsFunc(args, func(c *typed.Cell) bool { return !c.IsConstant() }) {
		s.Out[0].Recipe = s
	}
	return s.Out[0]
}
