// Package backendtest tests a backend by running its code. It builds programs in IR, has the
// backend's own test compile and run them, and compares what they write with what ir/interp
// computes. It knows no machine, only how to write to standard output on Linux and WASI.
package backendtest

import (
	"fmt"
	"testing"

	"sx/ir"
	"sx/ir/eval"
	"sx/ir/interp"
	"sx/ir/opt"
	"sx/ir/target"
	"sx/ir/text"
	"sx/ir/verify"
)

// Backend is a backend under test.
type Backend struct {
	Target target.Target
	// Optimise sends programs through the whole optimiser, not only the passes that backends need.
	Optimise bool
	// Run compiles m, runs it, and returns its standard output. It fails t unless the status is 0.
	Run func(t *testing.T, m *ir.Module) []byte
}

// Operations tests every pure operation at every type, on edge values that come from registers,
// from memory and from constants. There is a subtest for each operation, named as in the text form.
func (b Backend) Operations(t *testing.T) {
	for op := range ir.OpCount {
		if forms := formsOf(op); len(forms) > 0 {
			t.Run(op.String(), func(t *testing.T) {
				p := newProgram(b.Target)
				for _, form := range forms {
					p.testForm(form)
				}
				b.check(t, p)
			})
		}
	}
}

// Random tests the programs of the first seeds, a subtest each: control flow with block parameters,
// many live values, calls with many arguments and results, slots, and every access to memory.
func (b Backend) Random(t *testing.T, seeds int) {
	for seed := range seeds {
		t.Run(fmt.Sprint("seed", seed), func(t *testing.T) {
			p := newProgram(b.Target)
			p.testRandom(uint64(seed))
			b.check(t, p)
		})
	}
}

func (b Backend) check(t *testing.T, p *program) {
	p.finish()
	if err := verify.Module(p.module); err != nil {
		t.Fatal(err)
	}
	machine := interp.New(p.module)
	if _, err := machine.Call(p.main); err != nil {
		t.Fatalf("the interpreter refuses the program: %v", err)
	}
	want := machine.Read(machine.Address(p.output), p.module.Symbol(p.output).Size)

	opt.Run(p.module, opt.Options{Optimise: b.Optimise, Verify: true})
	got := b.Run(t, p.module)
	if len(got) != len(want) {
		t.Fatalf("the program wrote %d bytes, want %d", len(got), len(want))
	}
	for _, test := range p.tests {
		for i := range test.records {
			at := test.offset + i*recordSize
			if got, want := eval.Bytes(got[at:]), eval.Bytes(want[at:]); !agree(test.result, got, want) {
				f := p.module.Symbol(test.function).Func
				t.Fatalf("%s\n%s\ngot  %s\nwant %s", text.PrintFunc(p.module, f), test.describe(i),
					format(test.result, got), format(test.result, want))
			}
		}
	}
}
