package syntax

import (
	"path/filepath"

	"sx/frontend/diag"
	"sx/frontend/scan"
	"sx/frontend/source"
)

// The limits keep every recursive walk of the tree within bounds.
const (
	maxNesting = 200  // of blocks, brackets and prefix operators
	maxHeight  = 2000 // of an expression, each operator of a chain included
)

// parser reads a line at a time. A line gets one error: after it, the line seems to have ended.
type parser struct {
	lexer    lexer
	file     *File
	upcoming line
	tokens   []Token // the rest of the present line
	indent   int     // of the present line
	failed   bool    // the present line has an error
	nesting  int
	executes bool // a top-level statement has been seen, so it is too late to import
}

// Parse returns the tree of a file. If it reports errors, the tree has what could be understood.
func Parse(file *source.File, diagnostics *diag.List) *File {
	script := &Function{Name: Name{filepath.Base(file.Name), file.Span(0, 0)}}
	p := parser{lexer: lexer{Scanner: scan.Scanner{File: file, Diagnostics: diagnostics}}, file: &File{Script: script}}
	p.upcoming = p.lexer.line()
	script.Body = p.lines(-1, 0)
	return p.file
}

func (p *parser) nextLine() {
	p.tokens, p.indent = p.upcoming.tokens, p.upcoming.indent
	p.failed = false
	p.upcoming = p.lexer.line()
}

func (p *parser) peek() Token { return p.tokens[0] }

func (p *parser) next() Token {
	t := p.peek()
	if t.Kind != End {
		p.tokens = p.tokens[1:]
	}
	return t
}

func (p *parser) accept(text string) bool {
	found := p.peek().is(text)
	if found {
		p.next()
	}
	return found
}

// fail gives up on the line. It reports nothing if the line has an error already, the lexer's included.
func (p *parser) fail(at source.Span, format string, args ...any) *diag.Diagnostic {
	d := diag.Errorf(at, format, args...)
	if !p.failed && !anyInvalid(p.tokens) {
		p.lexer.Diagnostics.Add(d)
	}
	p.failed, p.tokens = true, p.tokens[len(p.tokens)-1:]
	return d
}

func (p *parser) expected(what string) *diag.Diagnostic {
	return p.fail(p.peek().Span, "expected %s, found %s", what, p.peek())
}

func (p *parser) expect(text string) {
	if !p.accept(text) {
		p.expected("'" + text + "'")
	}
}

func (p *parser) name(what string) Name {
	if p.peek().Kind != Identifier {
		p.expected(what)
		return Name{}
	}
	t := p.next()
	return Name{t.Text, t.Span}
}

func (p *parser) endLine() {
	if p.peek().Kind != End {
		p.expected("the end of the line")
	}
}

// commaList reads items up to and past closer. The last may be followed by a comma.
func (p *parser) commaList(closer string, item func()) {
	for !p.failed && !p.accept(closer) {
		if item(); !p.accept(",") && !p.peek().is(closer) {
			p.expected("',' or '" + closer + "'")
		}
	}
}

// lines reads the statements that are indented by more than outer, and should be at level.
func (p *parser) lines(outer, level int) (body []Stmt) {
	stray := level // a wrong indent that has been reported
	for p.upcoming.indent > outer {
		if indent := p.upcoming.indent; indent != level && indent != stray {
			stray = indent
			if at := p.upcoming.tokens[0].Span; indent > level {
				p.lexer.Diagnostics.Errorf(at, "unexpected indent").Hint("only a line that ends in `:` starts a block")
			} else {
				p.lexer.Diagnostics.Errorf(at, "this indentation matches no open block").Hint("line it up with an earlier statement; a tab counts as %d spaces", tabWidth)
			}
		}
		p.nextLine()
		if s := p.statement(outer < 0); s != nil {
			body = append(body, s)
		}
	}
	return body
}

// block = ":" NEWLINE INDENT stmt { stmt } DEDENT
func (p *parser) block() []Stmt {
	if t := p.peek(); t.is("=") {
		p.expected("':'").Hint("to compare, write `==`")
	} else if p.expect(":"); p.peek().Kind != End {
		p.expected("the end of the line").Hint("a block goes on new lines, indented")
	} else if p.upcoming.indent <= p.indent {
		p.fail(t.Span, "expected an indented block after ':'").Hint("a block cannot be empty")
	}
	return p.indented()
}

// indented reads the lines that stand under the present one.
func (p *parser) indented() []Stmt {
	outer := p.indent
	if p.nesting == maxNesting {
		p.tooDeep()
		for p.upcoming.indent > outer {
			p.nextLine()
		}
		return nil
	}
	p.nesting++
	defer func() { p.nesting-- }()
	return p.lines(outer, p.upcoming.indent)
}

func (p *parser) tooDeep() {
	p.fail(p.peek().Span, "this is nested too deeply").Hint("the limit is %d levels; move a part into a function or a variable", maxNesting)
}
