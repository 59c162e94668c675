package syntax

import (
	"slices"
	"strconv"
	"strings"
)

// conditional is an `#if` whose `#endif` is still to come.
type conditional struct {
	start          token
	outside, holds bool // whether the code around it is kept, and whether the present branch is chosen
	hasElse        bool
}

// selectBranches returns the tokens without directives and without the branches that they skip.
func (p *parser) selectBranches() []token {
	kept, keeping := p.tokens[:0], true
	var open []conditional
	for p.peek().kind != endOfInput {
		t := p.next()
		if t.kind != directiveToken {
			if keeping {
				kept = append(kept, t)
			}
			continue
		}
		p.attempt(func() {
			last := len(open) - 1
			switch {
			case t.text == "if":
				open = append(open, conditional{start: t, outside: keeping})
				open[last+1].holds = p.condition()
			case t.text != "else" && t.text != "endif":
				p.fail(t.span, "unknown directive `#%s`; there are `#if`, `#else` and `#endif`", t.text)
			case last < 0 || t.text == "else" && open[last].hasElse:
				p.fail(t.span, "this `#%s` has no `#if`", t.text)
			case t.text == "else":
				open[last].holds, open[last].hasElse = !open[last].holds, true
			default:
				open = open[:last]
			}
			p.endLine()
		}, p.skipLine)
		keeping = len(open) == 0 || open[len(open)-1].outside && open[len(open)-1].holds
	}
	for _, unclosed := range open {
		p.Diagnostics.Errorf(unclosed.start.span, "this `#if` has no `#endif`")
	}
	return append(kept, *p.peek())
}

// condition = conjunction {'or' conjunction}
func (p *parser) condition() bool {
	holds := p.conjunction()
	for p.accept("or") {
		holds = p.conjunction() || holds
	}
	return holds
}

// conjunction = test {'and' test}
func (p *parser) conjunction() bool {
	holds := p.test()
	for p.accept("and") {
		holds = p.test() && holds
	}
	return holds
}

// test = 'not' test | '(' condition ')' | ('os'|'arch'|'testing') '(' NAME ')'
func (p *parser) test() bool {
	defer p.nest()()
	if p.accept("not") {
		return !p.test()
	}
	if p.accept("(") {
		holds := p.condition()
		p.expect(")")
		return holds
	}
	var actual string
	var choices []string
	switch {
	case p.accept("os"):
		actual, choices = p.Target.OS.String(), []string{"Windows", "Linux", "Macos", "Wasi"}
	case p.accept("arch"):
		actual, choices = p.Target.Arch.String(), []string{"x64", "arm64", "wasm32"}
	case p.accept("testing"):
		actual, choices = strconv.FormatBool(p.Testing), []string{"true", "false"}
	default:
		p.expected("`os(…)`, `arch(…)` or `testing(…)`")
	}
	p.expect("(")
	if !slices.ContainsFunc(choices, p.at) {
		p.expected("one of " + strings.Join(choices, ", "))
	}
	choice := p.next().text
	p.expect(")")
	return strings.EqualFold(choice, actual)
}
