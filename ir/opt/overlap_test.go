package opt

import (
	"fmt"
	"testing"

	"sx/ir"
	"sx/ir/target"
)

// A loop that reads through one pointer and writes through another is run with the two at every
// distance, so each test for overlap is tried on both sides of its boundary.
func TestOverlapAtEveryDistance(t *testing.T) {
	type kernel struct {
		readSize, writeSize int64
		fixed, falling      bool // the read stays in one place; the writes go down
	}
	const middle = 200 // the first pointer is moved on by this, so that the second can fall short of it
	build := func(k kernel) (*generator, ir.Sym) {
		g := generate(0, target.Target{})
		sym := g.Module.Declare(&ir.Symbol{Name: "kernel", Sig: testSignature})
		params := g.Start(sym)
		g.For(g.number(0), params[2], func(i ir.Value) {
			from, to := g.Element(params[1], i, k.readSize), i
			if k.fixed {
				from = params[1]
			}
			if k.falling {
				to = g.Binary(ir.Sub, params[2], i)
			}
			value := g.Binary(ir.Add, g.load(k.readSize, from, 0), g.number(77))
			g.store(k.writeSize, g.Element(params[0], to, k.writeSize), middle, value)
		})
		g.Return(g.number(0))
		g.Finish()
		return g, sym
	}
	for _, k := range []kernel{
		{4, 4, false, false}, {1, 1, false, false}, {1, 2, false, false}, {4, 2, false, false},
		{8, 1, true, false}, {4, 4, true, false}, {8, 2, true, true},
	} {
		t.Run(fmt.Sprint(k), func(t *testing.T) {
			before, function := build(k)
			after, _ := build(k)
			Run(after.Module, Options{Optimise: true, Verify: true})
			for _, length := range []int64{16, 19} {
				for distance := range int64(2 * middle) {
					args := [4]int64{length, 0, 0, distance}
					want, defined := outcome(before, function, args, 10_000)
					if got, _ := outcome(after, function, args, 10_000); got != want || !defined {
						t.Fatalf("length %d, distance %d:\ngot  %s\nwant %s", length, distance-middle, got, want)
					}
				}
			}
		})
	}
}
