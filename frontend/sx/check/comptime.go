package check

import (
	"slices"

	"sx/frontend/source"
	"sx/frontend/sx/syntax"
	"sx/frontend/sx/typed"
	"sx/frontend/sx/types"
)

// Limits on generated code, which could otherwise grow without end.
const (
	maxInsertDepth  = 64
	maxGenericDepth = 200
	maxTypeDepth    = 100
)

// MaxGenerated bounds the instances and insertions in one program. Only a fuzzer lowers it.
var MaxGenerated = 50_000

// A use ties an expression to the running function: it names a variable, or jumps.
type use struct {
	born   int32 // when the variable or loop began; 0 for what the whole function has
	span   source.Span
	symbol *symbol // nil for a jump
}

func (u use) exists() bool { return u.span.Start != source.NoPos }

func (b *body) noteUse(u use) {
	if u.exists() && (!b.oldest.exists() || u.born < b.oldest.born) {
		b.oldest = u
	}
}

// Staged is an expression that was checked in place, with what it takes to run it by itself.
type staged struct {
	value      typed.Expr
	firstLocal int
	needs      []dependency
	outside    use // of something older than the expression, which keeps it from running early
	faulty     bool
}

// stage checks an expression that may have to run at compile time.
func (b *body) stage(check func() typed.Expr) staged {
	s := staged{firstLocal: len(b.locals)}
	start, firstNeed, oldest := b.tick(), len(b.dependent.needs), b.oldest
	b.oldest = use{}
	faults := b.faults()
	s.value = check()
	s.faulty = b.faults() > faults
	s.needs = b.dependent.needs[firstNeed:]
	if b.oldest.born < start {
		s.outside = b.oldest
	}
	if isKnown(s.value) {
		b.oldest = use{}
	}
	b.noteUse(oldest)
	return s
}

// isKnown reports whether x needs no evaluation.
func isKnown(x typed.Expr) bool {
	return isLiteral(x) || typed.IsConstant(x) || isEntity(x) || bad(x)
}

// wrap moves a staged expression and its locals into a function of their own.
func (b *body) wrap(s staged, name string) *typed.Func {
	at := s.value.Pos()
	fn := &typed.Func{Name: name, At: at, Type: b.types.Func(nil, s.value.Type(), false), Library: b.module.library}
	fn.Body = b.statements(returning(s.value, at), at)
	fn.Locals = slices.Clone(b.locals[s.firstLocal:])
	for i, local := range fn.Locals {
		local.Index = int32(i)
	}
	b.locals, b.symbols = b.locals[:s.firstLocal], b.symbols[:s.firstLocal]
	return fn
}

// returning ends a function with x.
func returning(x typed.Expr, at source.Pos) sequence {
	if !hasValue(x.Type()) {
		return sequence{x}
	}
	return sequence{&typed.Return{Node: node(types.NoReturn, at), Value: x}}
}

// speculate is the value of s if it can be had without side effects, else nil, with s left in place.
func (b *body) speculate(s staged) typed.Expr {
	symbols := slices.Clone(b.symbols[s.firstLocal:])
	fn := b.wrap(s, "a constant")
	mode := typed.Repeated
	if b.outlives {
		mode = typed.Speculative
	}
	if x, _ := b.execute(fn, s.needs, mode); x != nil {
		return x
	}
	for _, local := range fn.Locals {
		local.Index += int32(s.firstLocal)
	}
	b.locals, b.symbols = append(b.locals, fn.Locals...), append(b.symbols, symbols...)
	return nil
}

// evaluate is the result of fn, which must be had now.
func (b *body) evaluate(fn *typed.Func, needs []dependency, span source.Span) typed.Expr {
	x, failure := b.execute(fn, needs, typed.Required)
	if failure != nil {
		d := b.errorf(span, "compile-time execution failed: %s", failure.Message)
		for _, frame := range failure.Stack {
			if frame.At != source.NoPos && frame.Func != fn.Name && !b.inLibrary(frame.At) && len(d.Notes) < 2*maxNotes {
				d.Note(source.Span{Start: frame.At, End: frame.At}, "in `%s`", frame.Func)
			}
		}
	}
	if x == nil {
		return invalid
	}
	return x
}

// execute gives a result or a failure. The result is invalid if the run reaches faulty code.
func (c *checker) execute(fn *typed.Func, needs []dependency, mode typed.Mode) (typed.Expr, *typed.Failure) {
	c.evaluating++
	defer func() { c.evaluating-- }()
	if c.prepare(needs); c.brokenTypes {
		c.echoes++
		return invalid, nil
	}
	faults := c.faults()
	x, failure := c.Evaluator.Evaluate(c, fn, mode)
	if failure != nil && c.faults() > faults {
		return invalid, nil
	}
	return x, failure
}

// prepare checks the user's code that an evaluation can reach,
// so that every `cast(type)` in it knows of every type that it boxes.
func (c *checker) prepare(needs []dependency) {
	work := slices.Clone(needs)
	for len(work) > 0 {
		for ; len(work) > 0; work = work[1:] {
			d := work[0].on
			if d.prepared {
				continue
			}
			d.prepared = true
			if d.function != nil && d.function.eager() {
				c.checkBody(d.function)
			} else if d.global != nil {
				c.checkInitialiser(d.global)
			}
			work = append(work, d.needs...)
		}
		for _, d := range c.dispatches {
			if before := len(d.body.dependent.needs); d.body.dependent.prepared && d.extend() {
				work = append(work, d.body.dependent.needs[before:]...)
			}
		}
	}
}

// compileTime is the value of an expression that must be known when compiling.
// It is a constant node, or a literal that is still untyped.
func (b *body) compileTime(span source.Span, check func() typed.Expr) typed.Expr {
	outlives := b.outlives
	b.outlives = true
	s := b.stage(func() typed.Expr {
		x := check()
		if _, undecided := x.(*choice); undecided || x.Type() == types.UntypedNull {
			return b.settle(x, span)
		}
		return x
	})
	b.outlives = outlives
	switch {
	case isKnown(s.value):
		return s.value
	case s.outside.exists():
		return b.notConstant(s.outside)
	case s.faulty:
		return invalid
	}
	return b.evaluate(b.wrap(s, "#run"), s.needs, span)
}

func (b *body) notConstant(u use) typed.Expr {
	if u.symbol == nil {
		return b.fail(u.span, "this needs the running function, but is in code that runs at compile time")
	}
	b.errorf(u.span, "the value of `%s` is not known at compile time", u.symbol.name).
		Note(u.symbol.span, "it gets its value here, when the program runs")
	return invalid
}

// constant is the value of e, which has to be known when compiling, as a constant of type t.
func (b *body) constant(e syntax.Expr, t *types.Type) typed.Expr {
	return b.compileTime(e.Span(), func() typed.Expr { return b.coerce(e, t) })
}

// constantInt is the value of an expression of any integer type; ok is false after an error.
func (b *body) constantInt(e syntax.Expr) (value int64, ok bool) {
	x, ok := b.compileTime(e.Span(), func() typed.Expr { return b.position(e) }).(*typed.Int)
	if !ok {
		return 0, false
	}
	return int64(x.Value), true
}

func (b *body) run(e *syntax.Run, want *types.Type) typed.Expr {
	x := b.compileTime(e.Span(), func() typed.Expr { return b.expr(e.X, want) })
	if x.Type() == types.Void {
		return b.statements(nil, e.Span().Start)
	}
	return x
}

// inserted parses the code of an #insert; ok is false after an error.
func (b *body) inserted(s *syntax.Insert) (stmts []syntax.Stmt, ok bool) {
	text, ok := b.constant(s.X, b.types.String).(*typed.String)
	if !ok || !b.mayGenerate(s.Span()) {
		return nil, false
	}
	depth := 0
	for f := b.Files.File(s.Span().Start); f != nil; f = b.Files.File(f.Origin.Start) {
		depth++
	}
	if depth > maxInsertDepth {
		b.exhaust(s.Span(), "#insert is nested more than %d deep", maxInsertDepth)
		return nil, false
	}
	file, err := b.Files.AddGenerated("#insert", text.Value, s.Span())
	if err != nil {
		b.errorf(s.Span(), "%v", err)
		return nil, false
	}
	before := b.Diagnostics.ErrorCount()
	stmts = syntax.ParseStatements(file, b.Diagnostics)
	if b.Diagnostics.ErrorCount() > before {
		return nil, false
	}
	return stmts, true
}

// mayGenerate counts an instance or an insertion against the program's limit.
func (b *body) mayGenerate(span source.Span) bool {
	if b.generated++; b.generated > MaxGenerated && !b.exhausted {
		b.exhaust(span, "the program needs more than %d generic instances and insertions", MaxGenerated)
	}
	return !b.exhausted
}

func (b *body) exhaust(span source.Span, format string, limit int) {
	b.errorf(span, format, limit).Hint("look for a recursion that never ends")
	b.exhausted = true
}
