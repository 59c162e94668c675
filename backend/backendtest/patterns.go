package backendtest

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"

	"sx/ir"
	"sx/ir/eval"
	"sx/ir/target"
	"sx/ir/text"
)

const (
	callsPerPattern = 200
	recordsPerCall  = 3 // the result, and then the memory that pointer arguments point to
)

// LoadPatterns parses the .ir files of a folder as one module, and also returns their text.
func LoadPatterns(t *testing.T, folder string, on target.Target) (m *ir.Module, source string) {
	files, _ := filepath.Glob(filepath.Join(folder, "*.ir"))
	if len(files) == 0 {
		t.Fatalf("%s holds no patterns", folder)
	}
	for _, file := range files {
		contents, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		source += string(contents)
	}
	m, err := text.Parse(source, on)
	if err != nil {
		t.Fatal(err)
	}
	return m, source
}

// Patterns tests each function in the .ir files of a folder on a seeded choice of edge values. A
// pointer argument leads to 32 bytes that are compared too, and an I64 right after it is below 4.
func (b Backend) Patterns(t *testing.T, folder string) {
	m, _ := LoadPatterns(t, folder, b.Target)
	count := ir.Sym(m.NumSymbols())
	p := &program{Builder: ir.NewBuilder(m), module: m}
	p.output = p.data("output", ir.Variable, 0, nil)
	random := rand.New(rand.NewPCG(1, 2))
	for sym := ir.Sym(1); sym < count; sym++ {
		if m.Symbol(sym).Kind == ir.Function {
			p.testPattern(sym, random)
		}
	}
	b.check(t, p)
}

func (p *program) testPattern(sym ir.Sym, random *rand.Rand) {
	symbol, result := p.module.Symbol(sym), ir.I64x2
	if len(symbol.Sig.Results) > 0 {
		result = symbol.Sig.Results[0]
	}
	edge := func(t ir.Type) eval.Bytes { return edges[t][random.IntN(len(edges[t]))] }
	var arguments [callsPerPattern]string
	describe := func(record int) string {
		return fmt.Sprintf("%s\nrecord %d of the call with%s", text.PrintFunc(p.module, symbol.Func),
			record%recordsPerCall, arguments[record/recordsPerCall])
	}

	p.addTest(test{records: callsPerPattern * recordsPerCall, result: result, describe: describe}, func(records ir.Value) {
		for call := range callsPerPattern {
			record := p.Offset(records, int64(call*recordsPerCall*recordSize))
			args := make([]ir.Value, len(symbol.Sig.Params))
			for i, t := range symbol.Sig.Params {
				value := edge(t)
				if t == ir.Ptr {
					args[i] = p.Offset(record, recordSize)
					for at := int64(0); at < (recordsPerCall-1)*recordSize; at += 8 {
						p.Store(args[i], at, p.constant(ir.I64, edge(ir.I64)))
					}
					continue
				}
				if t == ir.I64 && i > 0 && symbol.Sig.Params[i-1] == ir.Ptr {
					value = eval.Bytes{byte(random.IntN(4))}
				}
				args[i] = p.constant(t, value)
				arguments[call] += " " + format(t, value)
			}
			if v := p.Call(sym, args...)[0]; v != 0 {
				p.Store(record, 0, v)
			}
		}
	})
}
