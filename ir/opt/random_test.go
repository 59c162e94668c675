package opt

import (
	"errors"
	"flag"
	"fmt"
	"hash/crc32"
	"runtime"
	"testing"

	"sx/ir"
	"sx/ir/interp"
	"sx/ir/parallel"
	"sx/ir/target"
	"sx/ir/text"
	"sx/ir/verify"
)

var (
	firstSeed = flag.Uint64("seed", 0, "the first random program")
	seeds     = flag.Uint64("seeds", 300, "how many random programs to try")
)

// arguments are the length, x and y of each call, and how far b lies past a.
var arguments = [][4]int64{
	{arrayLength, 1, 3, arrayBytes},
	{arrayLength, 2, -7, 0},
	{21, 0, 1 << 40, 8},
	{4, 3, 0, arrayBytes},
	{0, -1, 5, 1},
}

// failure is a check that did not hold.
type failure struct{ site, index int64 }

func (f failure) Error() string { return fmt.Sprintf("check %d failed on %d", f.site, f.index) }

// outcome describes all that a call does. It is not defined if the call runs too long.
func outcome(g *generator, function ir.Sym, args [4]int64, steps int64) (description string, defined bool) {
	machine := interp.New(g.Module)
	machine.Limits.Steps = steps
	machine.Imports = func(ir.Sym) interp.Native {
		return func(_ *interp.Machine, args []interp.Value) ([]interp.Value, error) {
			return nil, failure{args[0].Bits, args[1].Bits}
		}
	}
	buffer := machine.Allocate(2 * arrayBytes)
	for i, bytes := 0, machine.Write(buffer, 2*arrayBytes); i < len(bytes); i++ {
		bytes[i] = byte(i * i / 7)
	}
	results, err := machine.Call(function, buffer, buffer.Plus(args[3]), interp.Int(args[0]), interp.Int(args[1]), interp.Int(args[2]))
	description = fmt.Sprint(err)
	if err == nil {
		description = fmt.Sprint(results[0].Bits)
	}
	description += fmt.Sprintf(", buffer %08x", crc32.ChecksumIEEE(machine.Read(buffer, 2*arrayBytes)))
	for _, global := range g.globals {
		description += fmt.Sprintf(", global %08x", crc32.ChecksumIEEE(machine.Read(machine.Address(global), arrayBytes)))
	}
	return description, err == nil || errors.As(err, new(failure))
}

// Optimised programs give the same results, leave the same memory, and fail the same check.
func TestRandomPrograms(t *testing.T) {
	const steps = 20_000
	compared := 0
	for seed := *firstSeed; seed < *firstSeed+*seeds; seed++ {
		machine := target.Target{}
		if seed%5 == 0 {
			machine = target.Target{OS: target.WASI, Arch: target.Wasm32}
		}
		before, after := generate(seed, machine), generate(seed, machine)
		if err := verify.Module(before.Module); err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		func() {
			defer func() {
				if fault := recover(); fault != nil {
					t.Fatalf("seed %d: %v\n%s", seed, fault, parallel.Caught(fault).Stack)
				}
			}()
			Run(after.Module, Options{Optimise: seed%16 != 1, Verify: true})
		}()
		for _, function := range before.functions {
			for _, args := range arguments {
				want, defined := outcome(before, function, args, steps)
				if !defined {
					continue
				}
				compared++
				if got, _ := outcome(after, function, args, 20*steps); got != want {
					t.Fatalf("seed %d, arguments %v:\ngot  %s\nwant %s\n%s\n%s", seed, args, got, want,
						text.PrintFunc(before.Module, before.Module.Symbol(function).Func),
						text.PrintFunc(after.Module, after.Module.Symbol(function).Func))
				}
			}
		}
	}
	if compared < 10*int(*seeds) {
		t.Errorf("only %d calls came to an end", compared)
	}
}

func TestOutputIsTheSameOnAnyNumberOfProcessors(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for seed := range uint64(20) {
		var printed [2]string
		for i, processors := range []int{1, 8} {
			runtime.GOMAXPROCS(processors)
			m := generate(seed, target.Target{}).Module
			Run(m, Options{Optimise: true})
			printed[i] = text.Print(m)
		}
		if printed[0] != printed[1] {
			t.Fatalf("seed %d: on one processor\n%s\non eight\n%s", seed, printed[0], printed[1])
		}
	}
}
