package stack

import (
	"slices"
	"strings"

	"sx/frontend"
	"sx/frontend/diag"
)

// body runs the words of one function on a stack of cells.
type body struct {
	*checker
	stack   []*cell
	scopes  []scope
	at      *item   // the word being checked
	loop    *loop   // that break and continue act on, if they may
	choices []*cell // what `if` left open
	left    bool    // a break or continue has left the block
}

// coreWords cannot be hidden by a definition; nor can the words that are marked core.
var coreWords = strings.Fields("true false dup drop swap over rot pick depth roll if while for break continue eval assert get set const fn struct")

func isCore(name string) bool {
	return slices.Contains(coreWords, name) || words[name] != nil && words[name][0].core
}

func (b *body) rejectf(format string, args ...any) { b.failf(b.at.span, format, args...) }

func (b *body) emit(s *step) *step {
	s.pos = b.at.span.Start
	b.current.steps = append(b.current.steps, s)
	return s
}

func (b *body) push(cells ...*cell) { b.stack = append(b.stack, cells...) }

// peek returns the top n cells, the top last.
func (b *body) peek(n int) []*cell {
	if n > len(b.stack) {
		b.rejectf("stack underflow: `%s` needs %s, but the stack holds %d", b.at.text, diag.Count(n, "value"), len(b.stack))
	}
	return b.stack[len(b.stack)-n:]
}

func (b *body) pop(n int) []*cell {
	cells := slices.Clone(b.peek(n))
	b.stack = b.stack[:len(b.stack)-n]
	return cells
}

func (b *body) retain(c *cell) *cell {
	if !c.literal {
		b.emit(&step{kind: retainStep, in: []*cell{c}})
	}
	return c
}

func (b *body) release(c *cell) {
	if !c.literal {
		b.emit(&step{kind: releaseStep, in: []*cell{c}})
	}
}

// block runs a block in place, with a scope for its constants.
func (b *body) block(block *item) {
	at := b.at
	b.scopes = append(b.scopes, nil)
	b.run(block.items)
	b.scopes, b.at = b.scopes[:len(b.scopes)-1], at
}

func (b *body) run(items []*item) {
	for _, it := range items {
		if b.left {
			return
		}
		b.at = it
		b.item(it, nil)
	}
}

// item runs one item. innermost is the element type that an enclosing array literal names, or nil.
func (b *body) item(it *item, innermost *typeExpr) {
	switch it.kind {
	case numberItem:
		c := &cell{literal: true, number: it}
		if it.typ != nil {
			t := b.resolve(it.typ, b.current.bound)
			if c = b.typed(c, t); c.typ != t {
				b.rejectf("this literal cannot have the type %s", t)
			}
		}
		b.push(c)
	case charItem:
		b.push(&cell{typ: b.char, literal: true, bits: int64(it.char)})
	case stringItem:
		b.push(&cell{typ: b.text, literal: true, text: it.text})
	case identifierItem:
		b.push(&cell{typ: b.identifier, literal: true, text: b.plainName(it)})
	case arrayItem:
		b.arrayLiteral(it, innermost)
	case blockItem:
		b.rejectf("a block is not a value: it stands directly before the word that takes it")
	case signatureItem:
		b.rejectf("a signature is not a value: it is followed by a block, a `::name`, and `fn` or `struct`")
	case fieldItem:
		b.rejectf("`%s:` names a field, and belongs in the definition of a struct", it.text)
	default:
		b.word(it)
	}
}

func (b *body) word(it *item) {
	name := it.text
	defined, isConstant := b.lookup(name)
	f, decl := b.functions[name], b.structs[name]
	switch hidden := isConstant || f != nil || decl != nil; {
	case hidden && it.items != nil:
		b.rejectf("`%s` is hidden by a definition, which takes no block", name)
	case isConstant:
		b.useConstant(defined)
	case f != nil:
		b.call(f)
	case decl != nil:
		b.construct(decl, nil)
	case prefixes[name] != "":
		b.prefixed(it)
	case words[name] != nil:
		b.builtin(words[name])
	case !b.stackWord(name):
		b.unknown(it)
	}
}

var prefixNames = strings.NewReplacer("bb", "two blocks", "sbn", "a signature, a block and a `::name`", "b", "a block", "n", "a `::name`")

func (b *body) prefixed(it *item) {
	if it.items == nil {
		if it.text == "eval" && len(b.stack) > 0 && b.peek(1)[0].typ == b.text {
			b.rejectf("%s", leftOut("`eval` of a string", "programs made at run time"))
		}
		b.rejectf("`%s` needs %s directly before it", it.text, prefixNames.Replace(prefixes[it.text]))
	}
	switch first := it.items[0]; it.text {
	case "fn", "struct":
		b.rejectf("functions and structs are defined at the top level only")
	case "const":
		b.defineConstant(first)
	case "get", "set":
		b.field(first)
	case "eval":
		b.eval(first)
	case "assert":
		b.assert(first, it.items[1])
	case "if":
		b.ifElse(first, it.items[1])
	case "while":
		b.while(first, it.items[1])
	case "for":
		b.count(first)
	default:
		b.walk(first)
	}
}

// stackWord runs a word that only moves cells about, or pushes a literal.
func (b *body) stackWord(name string) bool {
	switch name {
	case "true":
		b.push(&cell{typ: b.boolean, literal: true, bits: 1})
	case "false":
		b.push(&cell{typ: b.boolean, literal: true})
	case "depth":
		b.push(b.long(int64(len(b.stack))))
	case "dup":
		b.pick(0)
	case "over":
		b.pick(1)
	case "pick":
		b.pick(b.smallConstant(b.pop(1)[0]))
	case "drop":
		b.release(b.pop(1)[0])
	case "swap":
		b.roll(2, 1)
	case "rot":
		b.roll(3, 1)
	case "roll":
		counts := b.pop(2)
		b.roll(b.smallConstant(counts[0]), b.smallConstant(counts[1]))
	case "break", "continue":
		b.jumpOut(name == "break")
	default:
		return false
	}
	return true
}

func (b *body) long(n int64) *cell { return &cell{typ: b.i64, literal: true, bits: n} }

func (b *body) pick(n int) { b.push(b.retain(b.peek(n + 1)[0])) }

func (b *body) roll(n, times int) {
	if top := b.pop(n); n > 0 {
		b.push(slices.Concat(top[times%n:], top[:times%n])...)
	}
}

// arguments pops a value for each of some written types, and finds the types of their variables.
// Open numbers have a say only where nothing else has, and floats before integers.
func (b *body) arguments(params []*typeExpr, bound bindings) []*cell {
	args := b.pop(len(params))
	for _, chosen := range []func(*cell) bool{
		func(c *cell) bool { return c.typ != nil },
		func(c *cell) bool { return c.typ == nil && c.number.number.Float },
		func(c *cell) bool { return c.typ == nil },
	} {
		for i, arg := range args {
			if chosen(arg) {
				b.bind(params[i], b.usualType(arg), bound)
			}
		}
	}
	for _, variable := range b.variablesOf(params) {
		switch t := bound[variable.name]; {
		case t == nil:
			b.rejectf("`%s` cannot take (%s): that gives no type to `%s`", b.at.text, b.describe(args), variable.name)
		case traits[variable.name] && t.kind != numberKind:
			b.rejectf("`%s` needs a number for `%s`, not %s", b.at.text, variable.name, t)
		}
	}
	return b.conform(args, b.resolveAll(params, bound), "`"+b.at.text+"` needs")
}

func (b *body) call(f *function) {
	bound := bindings{}
	args := b.arguments(f.signature.ins, bound)
	callee := b.instantiate(f, bound, b.at.span)
	b.push(b.emit(&step{kind: callStep, callee: callee, in: args, out: cellsOf(callee.gives)}).out...)
}

// construct builds a struct from its fields. Its type arguments are inferred, unless given.
func (b *body) construct(decl *structDecl, given []*typ) {
	bound := bindings{}
	for i, arg := range given {
		bound[decl.variables[i]] = arg
	}
	fields := b.arguments(decl.types, bound)
	var args []*typ
	for _, variable := range decl.variables {
		if args = append(args, bound[variable]); bound[variable] == nil {
			b.rejectf("no field of `%s` gives a type to `%s`", decl.name.text, variable)
		}
	}
	b.push(b.apply(structWord, b.structType(decl, args, b.at.span), fields...))
}

// field is `get` or `set`.
func (b *body) field(name *item) {
	w, count := getWord, 1
	if b.at.text == "set" {
		w, count = setWord, 2
	}
	args := b.pop(count)
	t := b.usualType(args[0])
	if t.kind != structKind {
		b.rejectf("`%s` needs a struct, not %s", b.at.text, t)
	}
	index := slices.Index(t.decl.fields, name.text)
	if index < 0 {
		b.errorf(b.at.span, "%s has no field `%s`", t, name.text).Suggest(name.text, t.decl.fields)
		panic(frontend.Abandoned{})
	}
	if w == getWord {
		t = t.fields[index]
	} else {
		args = b.conform(args, []*typ{t, t.fields[index]}, "`set` needs")
	}
	b.push(b.apply(w, t, args...))
	b.current.steps[len(b.current.steps)-1].field = index
}

// apply adds the step of a word that gives a t, or nothing if t is nil.
func (b *body) apply(w *word, t *typ, args ...*cell) *cell {
	s := b.emit(&step{kind: wordStep, word: w, in: args})
	if t == nil {
		return nil
	}
	s.out = []*cell{{typ: t}}
	if !w.effect && !slices.ContainsFunc(args, func(c *cell) bool { return !c.isConstant() }) {
		s.out[0].recipe = s
	}
	return s.out[0]
}
