// Package text writes the IR for people and for tests, and reads it back. Source positions are
// left out. Values, blocks and slots are numbered afresh in the order they are written.
//
//	entry @main
//	import @puts from "c" c(ptr) -> i32
//	constant @greeting size 3 align 1 bytes "hi"
//	variable @last size 8 align 8 reloc 0 @greeting+1
//
//	func @clamp(i64, ptr) -> i64 {
//		s0 = slot size 8 align 8
//	b0(v1: i64, v2: ptr):
//		v3 = lts.i32 v1, i64 0
//		branch v3 => b1, b2(v1)
//	b1: cold
//		v4 = call.i32 @puts, @greeting
//		v5 = load.i64 v2, +8
//		jump => b2(v5)
//	b2(v6: i64):
//		return v6
//	}
//
// An operation is followed by its result's type, its operands, and its number if that is not zero.
// A leaf is written where it is used: "i32 7", "f64 0.5", "ptr 0", "i32x4 [1 2 3 4]", "@name+4" or
// "s0". A call whose signature is not its callee's has it at the end, after "as". A switch lists
// its cases in brackets, and its first successor is the default.
package text

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"

	"sx/ir"
	"sx/ir/cfg"
	"sx/ir/eval"
)

// Print writes what is reachable from m's entry, or with no entry all of m.
func Print(m *ir.Module) string {
	symbols := m.Reachable(m.Entry, m.Copy, m.Fill)
	if m.Entry == 0 {
		symbols = symbols[:0]
		for s := 1; s < m.NumSymbols(); s++ {
			symbols = append(symbols, ir.Sym(s))
		}
	}
	p := newPrinter(m)
	for _, s := range symbols {
		p.name(s)
	}
	for _, role := range roles(m) {
		if *role.sym != 0 {
			p.printf("%s %s\n", role.name, p.name(*role.sym))
		}
	}
	afterFunc := false
	for _, s := range symbols {
		symbol := m.Symbol(s)
		if isFunc := symbol.Kind == ir.Function; p.Len() > 0 && (isFunc || afterFunc) {
			p.printf("\n")
		}
		afterFunc = symbol.Kind == ir.Function
		p.symbol(s, symbol.Func)
	}
	return p.String()
}

// PrintFunc writes one function of m. It copes with IR that is in the middle of a pass, or broken.
func PrintFunc(m *ir.Module, f *ir.Func) string {
	p := newPrinter(m)
	p.symbol(f.Sym, f)
	return p.String()
}

// PrintInst writes one instruction of f, numbered as PrintFunc numbers it.
func PrintInst(m *ir.Module, f *ir.Func, v ir.Value) string {
	p := newPrinter(m)
	p.number(f)
	p.inst(v)
	return p.String()
}

type role struct {
	name string
	sym  *ir.Sym
}

func roles(m *ir.Module) []role {
	return []role{{"entry", &m.Entry}, {"copy", &m.Copy}, {"fill", &m.Fill}}
}

var kindNames = [...]string{ir.Function: "func", ir.Import: "import", ir.Variable: "variable", ir.Constant: "constant"}

type printer struct {
	strings.Builder
	m     *ir.Module
	names map[ir.Sym]string
	taken map[string]int

	f      *ir.Func
	graph  cfg.Graph
	values map[ir.Value]int
	slots  []ir.Value
}

func newPrinter(m *ir.Module) *printer {
	return &printer{m: m, names: map[ir.Sym]string{}, taken: map[string]int{}}
}

func (p *printer) printf(format string, args ...any) { fmt.Fprintf(p, format, args...) }

var plainName = regexp.MustCompile(`^[A-Za-z_][A-Za-z_0-9.]*$`)

// name tells symbols of one name apart as @name, @name#2 and so on.
func (p *printer) name(s ir.Sym) string {
	if name, ok := p.names[s]; ok {
		return name
	}
	name := p.m.Symbol(s).Name
	if !plainName.MatchString(name) {
		name = strconv.Quote(name)
	}
	if p.taken[name]++; p.taken[name] > 1 {
		name += "#" + strconv.Itoa(p.taken[name])
	}
	p.names[s] = "@" + name
	return p.names[s]
}

func (p *printer) address(s ir.Sym, offset int64) string {
	if offset == 0 {
		return p.name(s)
	}
	return fmt.Sprintf("%s%+d", p.name(s), offset)
}

func (p *printer) symbol(s ir.Sym, body *ir.Func) {
	symbol := p.m.Symbol(s)
	p.printf("%s %s", kindNames[symbol.Kind], p.name(s))
	if symbol.IsData() {
		p.printf(" size %d align %d", symbol.Size, symbol.Align)
		if bytes := strings.TrimRight(string(symbol.Bytes), "\x00"); bytes != "" {
			p.printf(" bytes %q", bytes)
		}
		for _, reloc := range symbol.Relocs {
			p.printf(" reloc %d %s", reloc.Offset, p.address(reloc.Sym, reloc.Addend))
		}
		p.printf("\n")
		return
	}
	if symbol.Kind == ir.Import {
		p.printf(" from %q", symbol.Library)
	}
	if symbol.Kind == ir.Import || symbol.Sig.C != nil {
		p.printf(" ")
	}
	p.printf("%s", signature(symbol.Sig))
	for _, flag := range flags(symbol) {
		if *flag.set {
			p.printf(" %s", flag.name)
		}
	}
	if body != nil {
		p.body(body)
	}
	p.printf("\n")
}

type flag struct {
	name string
	set  *bool
}

func flags(s *ir.Symbol) []flag {
	return []flag{{"inline", &s.Inline}, {"cold", &s.Cold}, {"noreturn", &s.NoReturn}}
}

func signature(sig *ir.Signature) string {
	var params []string
	for i, t := range sig.Params {
		param := t.String()
		switch c := sig.C; {
		case c == nil:
		case i == 0 && c.Result != nil:
			param += " result " + record(c.Result)
		case c.Params[i].Record != nil:
			param += " record " + record(c.Params[i].Record)
		case c.Params[i].Size != 0:
			param += fmt.Sprintf(" size %d", c.Params[i].Size)
		}
		params = append(params, param)
	}
	text := "(" + strings.Join(params, ", ") + ")"
	if sig.C != nil {
		text = "c" + text
		if sig.C.Variadic {
			text += fmt.Sprintf(" fixed %d", sig.C.Fixed)
		}
	}
	separator := " -> "
	for _, t := range sig.Results {
		text += separator + t.String()
		separator = ", "
	}
	return text
}

func record(r *ir.Record) string {
	text := fmt.Sprintf("{size %d align %d", r.Size, r.Align)
	for _, field := range r.Fields {
		text += fmt.Sprintf(", %s at %d size %d", field.Type, field.Offset, field.Size)
	}
	return text + "}"
}

// number gives the values of f, and the slots that it uses, their numbers in the text.
func (p *printer) number(f *ir.Func) {
	p.f, p.values, p.slots = f, map[ir.Value]int{}, nil
	p.graph.Compute(f)
	count := 0
	noteSlots := func(args []ir.Value) {
		for _, arg := range args {
			if _, seen := p.values[arg]; f.Op(arg) == ir.Slot && !seen {
				p.values[arg] = len(p.slots)
				p.slots = append(p.slots, arg)
			}
		}
	}
	for _, b := range p.graph.Order {
		block := &f.Blocks[b]
		for _, values := range [][]ir.Value{block.Params, block.Insts} {
			for _, v := range values {
				if noteSlots(f.Args(v)); f.Type(v) != ir.Void {
					count++
					p.values[v] = count
				}
			}
		}
		for _, edge := range block.Succs {
			noteSlots(edge.Args)
		}
	}
}

func (p *printer) body(f *ir.Func) {
	p.number(f)
	p.printf(" {\n")
	for i, v := range p.slots {
		slot := f.Slots[f.Insts[v].Aux]
		p.printf("\ts%d = slot size %d align %d\n", i, slot.Size, slot.Align)
	}
	for rank, b := range p.graph.Order {
		block := &f.Blocks[b]
		var params []string
		for _, v := range block.Params {
			params = append(params, p.operand(v)+": "+f.Type(v).String())
		}
		p.printf("b%d%s:", rank, parenthesised(params))
		if block.Cold {
			p.printf(" cold")
		}
		for _, v := range block.Insts {
			p.printf("\n\t")
			p.inst(v)
		}
		separator := " => "
		for _, edge := range block.Succs {
			p.printf("%sb%d%s", separator, p.graph.Rank(edge.To), parenthesised(p.operands(edge.Args)))
			separator = ", "
		}
		p.printf("\n")
	}
	p.printf("}")
}

func parenthesised(items []string) string {
	if len(items) == 0 {
		return ""
	}
	return "(" + strings.Join(items, ", ") + ")"
}

func (p *printer) inst(v ir.Value) {
	in := &p.f.Insts[v]
	if in.Type == ir.Void {
		p.printf("%s", in.Op)
	} else {
		p.printf("%s = %s.%s", p.operand(v), in.Op, in.Type)
	}
	operands := p.operands(p.f.Args(v))
	if in.Op.HasNumber() && in.Aux != 0 {
		operands = append(operands, fmt.Sprintf("%+d", in.Aux))
	}
	if len(operands) > 0 {
		p.printf(" %s", strings.Join(operands, ", "))
	}
	switch in.Op {
	case ir.Switch:
		p.printf(" %v", p.f.Cases[in.Aux])
	case ir.Call, ir.Check:
		sig := signature(p.f.Sigs[in.Aux])
		if callee := p.f.Callee(v); callee == 0 || p.m.Symbol(callee).IsData() || sig != signature(p.m.Symbol(callee).Sig) {
			p.printf(" as %s", sig)
		}
	}
}

func (p *printer) operands(values []ir.Value) []string {
	var texts []string
	for _, v := range values {
		texts = append(texts, p.operand(v))
	}
	return texts
}

func (p *printer) operand(v ir.Value) string {
	switch in := &p.f.Insts[v]; {
	case in.Op == ir.Addr:
		return p.address(in.Symbol())
	case in.Op == ir.Slot:
		return fmt.Sprintf("s%d", p.values[v])
	case in.Op == ir.Const && in.Type.IsVector():
		var lanes []string
		for lane := range in.Type.Lanes() {
			lanes = append(lanes, scalar(in.Type.Lane(), eval.Lane(in.Type, p.f.Vector(v), lane)))
		}
		return fmt.Sprintf("%s %v", in.Type, lanes)
	case in.Op == ir.Const:
		return in.Type.String() + " " + scalar(in.Type, in.Aux)
	case p.values[v] == 0:
		return fmt.Sprintf("undefined%d", v)
	}
	return fmt.Sprintf("v%d", p.values[v])
}

// scalar writes a NaN or an infinity as its bits, in hexadecimal.
func scalar(t ir.Type, encoded int64) string {
	if !t.IsFloat() {
		return strconv.FormatInt(encoded, 10)
	}
	x := math.Float64frombits(uint64(encoded))
	if t == ir.F32 {
		x = float64(math.Float32frombits(uint32(encoded)))
	}
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return fmt.Sprintf("%#x", uint64(encoded))
	}
	return strconv.FormatFloat(x, 'g', -1, t.Bits())
}
