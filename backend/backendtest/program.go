package backendtest

import (
	"sx/ir"
	"sx/ir/target"
)

// program is a module that runs some tests, each of which fills records in one output buffer,
// and then writes that buffer to standard output.
type program struct {
	*ir.Builder
	module *ir.Module
	main   ir.Sym // runs the tests
	output ir.Sym
	tests  []test
}

// test is a function without parameters, and the records that it fills.
type test struct {
	function ir.Sym
	offset   int // in the output
	records  int
	result   ir.Type
	describe func(record int) string
}

// recordSize is the room for one value of any type.
const recordSize = ir.VectorSize

func newProgram(t target.Target) *program {
	m := ir.NewModule(t)
	p := &program{Builder: ir.NewBuilder(m), module: m}
	p.output = p.data("output", ir.Variable, 0, nil)
	return p
}

func (p *program) data(name string, kind ir.SymbolKind, size int, bytes []byte) ir.Sym {
	return p.module.Declare(&ir.Symbol{Name: name, Kind: kind, Size: int64(size), Align: recordSize, Bytes: bytes})
}

// function declares a function and builds its body.
func (p *program) function(name string, sig *ir.Signature, body func(params []ir.Value)) ir.Sym {
	sym := p.module.Declare(&ir.Symbol{Name: name, Sig: sig})
	body(p.Start(sym))
	p.Finish()
	return sym
}

// addTest builds the function of a test, whose body is given the address of its first record.
func (p *program) addTest(t test, body func(records ir.Value)) {
	output := p.module.Symbol(p.output)
	t.offset = int(output.Size)
	output.Size += int64(t.records * recordSize)
	t.function = p.function("test", new(ir.Signature), func([]ir.Value) {
		body(p.Address(p.output, int64(t.offset)))
		p.Return()
	})
	p.tests = append(p.tests, t)
}

// finish adds all that the tests need to become an executable.
func (p *program) finish() {
	p.main = p.function("main", new(ir.Signature), func([]ir.Value) {
		for _, test := range p.tests {
			p.Call(test.function)
		}
		p.Return()
	})
	p.module.Copy, p.module.Fill = p.copyFunction(), p.fillFunction()
	switch t := p.module.Target; t.OS {
	case target.Linux:
		p.module.Entry = p.linuxEntry()
	case target.WASI:
		p.module.Entry = p.wasiEntry()
	default:
		panic("backendtest: cannot write output on " + t.String())
	}
}

func (p *program) linuxEntry() ir.Sym {
	write, exit := int64(1), int64(60)
	if p.module.Target.Arch == target.ARM64 {
		write, exit = 64, 93
	}
	return p.function("start", &ir.Signature{Params: []ir.Type{ir.Ptr, ir.Ptr}}, func([]ir.Value) {
		p.Call(p.main)
		p.writeOutput(func(from, size ir.Value) ir.Value {
			return p.Syscall(p.Int(ir.I64, write), p.Int(ir.I64, stdout), p.Convert(ir.PtrToInt, ir.I64, from), size)
		})
		p.Syscall(p.Int(ir.I64, exit), p.Int(ir.I64, 0))
	})
}

func (p *program) wasiEntry() ir.Sym {
	write := p.module.Declare(&ir.Symbol{
		Name: "fd_write", Kind: ir.Import, Library: "wasi_snapshot_preview1",
		Sig: &ir.Signature{Params: []ir.Type{ir.I32, ir.Ptr, ir.I32, ir.Ptr}, Results: []ir.Type{ir.I32}},
	})
	return p.function("start", new(ir.Signature), func([]ir.Value) {
		p.Call(p.main)
		p.writeOutput(func(from, size ir.Value) ir.Value {
			vector, written := p.NewSlot(8, 4), p.NewSlot(4, 4)
			p.Store(vector, 0, from)
			p.Store(vector, 4, p.Convert(ir.Wrap, ir.I32, size))
			p.Store(written, 0, p.Int(ir.I32, 0))
			p.Call(write, p.Int(ir.I32, stdout), vector, p.Int(ir.I32, 1), written)
			return p.Convert(ir.Zext, ir.I64, p.Load(ir.I32, written, 0))
		})
		p.Return()
	})
}

const stdout = 1

// writeOutput calls write, which gives the number of bytes that it took, until it takes no more.
func (p *program) writeOutput(write func(from, size ir.Value) ir.Value) {
	head, more, done := p.Block(ir.I64), p.Block(), p.Block()
	p.Jump(head, p.Int(ir.I64, 0))
	p.Enter(head)
	at := p.Params(head)[0]
	left := p.Binary(ir.Sub, p.Int(ir.I64, p.module.Symbol(p.output).Size), at)
	written := write(p.Binary(ir.PtrAdd, p.Address(p.output, 0), at), left)
	p.Branch(p.BinaryInt(ir.LeS, written, 0), done, more)
	p.Enter(more)
	p.Jump(head, p.Binary(ir.Add, at, written))
	p.Enter(done)
}

func (p *program) copyFunction() ir.Sym {
	return p.function("copy", &ir.Signature{Params: []ir.Type{ir.Ptr, ir.Ptr, ir.I64}}, func(params []ir.Value) {
		to, from, size := params[0], params[1], params[2]
		p.For(p.Int(ir.I64, 0), size, func(i ir.Value) {
			fromEnd := p.BinaryInt(ir.Sub, p.Binary(ir.Sub, size, i), 1)
			i = p.Select(p.Binary(ir.LtU, to, from), i, fromEnd) // the two may overlap
			p.StoreAs(ir.Store8, p.Element(to, i, 1), 0, p.LoadAs(ir.Load8U, ir.I32, p.Element(from, i, 1), 0))
		})
		p.Return()
	})
}

func (p *program) fillFunction() ir.Sym {
	return p.function("fill", &ir.Signature{Params: []ir.Type{ir.Ptr, ir.I32, ir.I64}}, func(params []ir.Value) {
		p.For(p.Int(ir.I64, 0), params[2], func(i ir.Value) {
			p.StoreAs(ir.Store8, p.Element(params[0], i, 1), 0, params[1])
		})
		p.Return()
	})
}
