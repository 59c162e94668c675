package backendtest

import (
	"fmt"
	"slices"

	"sx/ir"
	"sx/ir/eval"
)

// row is one choice of operands.
type row [3]eval.Bytes

// computation builds a result from operands. It may use the record as memory of its own.
type computation func(args []ir.Value, record ir.Value) ir.Value

// testForm adds the tests of one form. They differ in what an instruction selector might fuse the
// operation with: where its operands come from, and where its result goes.
func (p *program) testForm(f form) {
	rows := rowsOf(f)
	callee := p.function(f.op.String(), &ir.Signature{Params: f.operands, Results: []ir.Type{f.result}}, func(params []ir.Value) {
		p.Return(p.apply(f, params))
	})
	p.module.Symbol(callee).Cold = true // so that it is not inlined
	p.testRows(f, rows, noConstant, func(args []ir.Value, _ ir.Value) ir.Value { return p.Call(callee, args...)[0] })

	computations := []computation{func(args []ir.Value, _ ir.Value) ir.Value { return p.apply(f, args) }}
	switch {
	case f.op.IsComparison() && f.result == ir.I32:
		computations = append(computations, func(args []ir.Value, _ ir.Value) ir.Value {
			return p.Select(p.apply(f, args), p.Int(ir.I32, 5), p.Int(ir.I32, 9))
		}, func(args []ir.Value, record ir.Value) ir.Value {
			p.If(p.apply(f, args), func() { p.Store(record, 0, p.Int(ir.I32, 7)) })
			return p.Load(ir.I32, record, 0)
		})
	case f.result == f.operands[0]: // an update of memory in place
		computations = append(computations, func(args []ir.Value, record ir.Value) ir.Value {
			p.Store(record, 0, args[0])
			args[0] = p.Load(f.result, record, 0)
			return p.apply(f, args)
		})
	}
	if f.result == ir.I64 { // only the low half is wanted
		computations = append(computations, func(args []ir.Value, _ ir.Value) ir.Value {
			return p.Convert(ir.Zext, ir.I64, p.Convert(ir.Wrap, ir.I32, p.apply(f, args)))
		})
	}
	for _, compute := range computations {
		p.testRows(f, rows, noConstant, compute)
		for i := range f.operands {
			for _, group := range groupBy(rows, i) {
				p.testRows(f, group, i, compute)
			}
		}
	}
}

const noConstant = -1

// testRows adds a test that loops over rows. It loads each operand, except for the one numbered
// constant, which is the same in all of them.
func (p *program) testRows(f form, rows []row, constant int, compute computation) {
	var bytes []byte
	for _, row := range rows {
		for i := range f.operands {
			bytes = append(bytes, row[i][:]...)
		}
	}
	table := p.data("operands", ir.Variable, len(bytes), bytes)
	describe := func(record int) string {
		description := fmt.Sprintf("%s.%s of", f.op, f.result)
		for i, t := range f.operands {
			description += " " + format(t, rows[record][i])
		}
		return description
	}
	p.addTest(test{records: len(rows), result: f.result, describe: describe}, func(records ir.Value) {
		p.For(p.Int(ir.I64, 0), p.Int(ir.I64, int64(len(rows))), func(index ir.Value) {
			record := p.Element(records, index, recordSize)
			operands := p.Element(p.Address(table, 0), index, int64(len(f.operands)*recordSize))
			args := make([]ir.Value, len(f.operands))
			for i, t := range f.operands {
				if i == constant {
					args[i] = p.constant(t, rows[0][i])
				} else {
					args[i] = p.Load(t, operands, int64(i*recordSize))
				}
			}
			p.Store(record, 0, compute(args, record))
		})
	})
}

// rowsOf pairs every edge value of the first operand with every one of the second. The third
// operand, of a Select, just varies.
func rowsOf(f form) (rows []row) {
	values := [3][]eval.Bytes{{{}}, {{}}, {{}}}
	for i, t := range f.operands {
		values[i] = edges[t]
	}
	for i, a := range values[0] {
		if f.takesMask() {
			a, _ = eval.Vector(ir.LtS, f.operands[0], f.operands[0], a, eval.Splat(f.operands[0], 8))
		}
		for j, b := range values[1] {
			if !f.divides() || b != (eval.Bytes{}) {
				rows = append(rows, row{a, b, values[2][(i+j+1)%len(values[2])]})
			}
		}
	}
	return rows
}

// groupBy parts rows into those that have the same operand number i.
func groupBy(rows []row, i int) (groups [][]row) {
	for _, r := range rows {
		at := slices.IndexFunc(groups, func(group []row) bool { return group[0][i] == r[i] })
		if at < 0 {
			at, groups = len(groups), append(groups, nil)
		}
		groups[at] = append(groups[at], r)
	}
	return groups
}
