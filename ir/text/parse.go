package text

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"sx/ir"
	"sx/ir/target"
)

// Parse reads a module. It checks the syntax and that each name is defined once; whether the
// result makes sense is for the verifier to say.
func Parse(source string, t target.Target) (m *ir.Module, err error) {
	defer func() {
		switch fault := recover().(type) {
		case nil:
		case syntaxError:
			m, err = nil, fault.error
		default:
			panic(fault)
		}
	}()
	p := &parser{scanner: scanner{rest: source, line: 1}, m: ir.NewModule(t), symbols: map[string]ir.Sym{}}
	p.next()
	for p.skipLineEnds(); p.token != ""; p.skipLineEnds() {
		p.declaration()
	}
	for s := 1; s < p.m.NumSymbols(); s++ {
		if !slices.Contains(p.defined, ir.Sym(s)) {
			p.failf("@%s is not defined", p.m.Symbol(ir.Sym(s)).Name)
		}
	}
	for _, finish := range p.later {
		finish()
	}
	return p.m, nil
}

// Lookup returns the first symbol of m with the given name, or 0.
func Lookup(m *ir.Module, name string) ir.Sym {
	for s := 1; s < m.NumSymbols(); s++ {
		if m.Symbol(ir.Sym(s)).Name == name {
			return ir.Sym(s)
		}
	}
	return 0
}

type parser struct {
	scanner
	m       *ir.Module
	symbols map[string]ir.Sym
	defined []ir.Sym
	later   []func() // work that needs every symbol's definition
}

// declaration = role symbol | ("variable" | "constant") symbol data
// | "import" symbol "from" string signature {flag} | "func" symbol signature {flag} [body]
func (p *parser) declaration() {
	for _, role := range roles(p.m) {
		if p.accept(role.name) {
			*role.sym = p.symbol()
			return
		}
	}
	kind := slices.Index(kindNames[:], p.token)
	if kind < 0 {
		p.failf("expected a declaration, found %q", p.token)
	}
	p.next()
	s := p.symbol()
	symbol := p.m.Symbol(s)
	if slices.Contains(p.defined, s) {
		p.failf("@%s is defined twice", symbol.Name)
	}
	p.defined = append(p.defined, s)
	if symbol.Kind = ir.SymbolKind(kind); symbol.IsData() {
		p.data(symbol)
		return
	}
	if symbol.Kind == ir.Import {
		p.expect("from")
		symbol.Library = p.quoted()
	}
	symbol.Sig = p.signature()
	for _, flag := range flags(symbol) {
		*flag.set = p.accept(flag.name)
	}
	if symbol.Kind == ir.Function && p.accept("{") {
		symbol.Func = p.body(s)
	}
}

// symbol = "@" (word | string) ["#" integer]
func (p *parser) symbol() ir.Sym {
	p.expect("@")
	var name string
	if strings.HasPrefix(p.token, `"`) {
		name = p.quoted()
	} else {
		name = p.next()
	}
	key := strconv.Quote(name)
	if p.accept("#") {
		key += fmt.Sprint(p.integer())
	}
	if p.symbols[key] == 0 {
		p.symbols[key] = p.m.Declare(&ir.Symbol{Name: name})
	}
	return p.symbols[key]
}

// address = symbol [signed]
func (p *parser) address() (s ir.Sym, offset int64) {
	if s = p.symbol(); p.atSigned() {
		offset = p.integer()
	}
	return s, offset
}

// data = "size" integer "align" integer ["bytes" string] {"reloc" integer address}
func (p *parser) data(symbol *ir.Symbol) {
	symbol.Size, symbol.Align = p.labelled("size"), int(p.labelled("align"))
	if p.accept("bytes") {
		symbol.Bytes = []byte(p.quoted())
	}
	for p.accept("reloc") {
		reloc := ir.Reloc{Offset: p.integer()}
		reloc.Sym, reloc.Addend = p.address()
		symbol.Relocs = append(symbol.Relocs, reloc)
	}
}

// signature = ["c"] "(" [type cparam {"," type cparam}] ")" ["fixed" integer] ["->" type {"," type}]
func (p *parser) signature() *ir.Signature {
	sig := new(ir.Signature)
	if p.accept("c") {
		sig.C = new(ir.CDetails)
	}
	p.expect("(")
	p.list(")", func() {
		if sig.Params = append(sig.Params, p.valueType()); sig.C != nil {
			p.cParam(sig.C)
		}
	})
	if sig.C != nil && p.accept("fixed") {
		sig.C.Variadic, sig.C.Fixed = true, int(p.integer())
	}
	for more := p.accept("->"); more; more = p.accept(",") {
		sig.Results = append(sig.Results, p.valueType())
	}
	return sig
}

// cparam = ["result" record | "record" record | "size" integer]
func (p *parser) cParam(c *ir.CDetails) {
	var param ir.CParam
	switch {
	case p.accept("result"):
		c.Result = p.record()
	case p.accept("record"):
		param.Record = p.record()
	case p.accept("size"):
		param.Size = int(p.integer())
	}
	c.Params = append(c.Params, param)
}

// record = "{" "size" integer "align" integer {"," type "at" integer "size" integer} "}"
func (p *parser) record() *ir.Record {
	p.expect("{")
	r := &ir.Record{Size: int(p.labelled("size")), Align: int(p.labelled("align"))}
	for p.accept(",") {
		r.Fields = append(r.Fields, ir.Field{Type: p.valueType(), Offset: int(p.labelled("at")), Size: int(p.labelled("size"))})
	}
	p.expect("}")
	return r
}

func (p *parser) valueType() ir.Type { return p.typeNamed(p.next()) }

func (p *parser) typeNamed(name string) ir.Type {
	t := findType(name)
	if t == ir.Void {
		p.failf("expected a type, found %q", name)
	}
	return t
}

func findType(name string) ir.Type {
	for t := ir.I32; t <= ir.F64x2; t++ {
		if t.String() == name {
			return t
		}
	}
	return ir.Void
}
