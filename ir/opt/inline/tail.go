package inline

import (
	"slices"

	"sx/ir"
	"sx/ir/opt/edit"
)

// Tail turns a function's call to itself into a jump to its start, if the result is returned as it
// is, or after one integer Add or Mul, which is then done beforehand on an accumulator.
// Needs: after merge.
// Guarantees: a function that has no other way to return keeps its calls, and so still overflows
// its stack rather than running for ever.
type Tail struct {
	sites []site
}

// site is a tail call.
type site struct {
	call    ir.Value
	operand ir.Value // what its result is combined with, or 0
}

// Run applies the pass to f.
func (t *Tail) Run(f *edit.Func) bool {
	// A slot's address may be among the arguments, and the next turn would overwrite it.
	if slices.ContainsFunc(f.Slots, func(slot ir.StackSlot) bool { return slot.Size > 0 }) {
		return false
	}
	t.sites = t.sites[:0]
	combine := ir.Invalid
	for _, b := range f.Graph().Order {
		if s, op := tailCall(f, b); s.call != 0 && (op == ir.Invalid || combine == ir.Invalid || op == combine) {
			t.sites, combine = append(t.sites, s), max(combine, op)
		}
	}
	if len(t.sites) == 0 || !t.canReturn(f) {
		return false
	}
	t.rewrite(f, combine)
	return true
}

// returned gives what the function returns if it does so straight after b.
func returned(f *edit.Func, b ir.Block) (results []ir.Value, ok bool) {
	end := f.Terminator(b)
	if f.Op(end) != ir.Jump {
		return f.Args(end), f.Op(end) == ir.Return
	}
	edge := f.Blocks[b].Succs[0]
	next := &f.Blocks[edge.To]
	if f.Op(next.Insts[0]) != ir.Return || !slices.Equal(f.Args(next.Insts[0]), next.Params) {
		return nil, false
	}
	return edge.Args, true
}

// tailCall finds the tail call of b, and the operation that combines its result, if any.
func tailCall(f *edit.Func, b ir.Block) (s site, combine ir.Op) {
	results, ok := returned(f, b)
	if !ok || len(results) > 1 {
		return s, ir.Invalid
	}
	insts := f.Blocks[b].Insts
	at := len(insts) - 2
	for at >= 0 && f.Op(insts[at]).IsTotal() {
		at--
	}
	if at < 0 || f.Op(insts[at]) != ir.Call || f.Callee(insts[at]) != f.Sym || !f.Sig.Equal(f.Sigs[f.Insts[insts[at]].Aux]) {
		return s, ir.Invalid
	}
	s = site{call: insts[at]}
	if at == len(insts)-2 && (len(results) == 0 || results[0] == s.call) {
		return s, ir.Invalid
	}
	if len(results) == 0 || results[0] != insts[len(insts)-2] || at == len(insts)-2 {
		return site{}, ir.Invalid
	}
	last := &f.Insts[results[0]]
	if s.operand = last.Args[0]; s.operand == s.call {
		s.operand = last.Args[1]
	} else if last.Args[1] != s.call {
		return site{}, ir.Invalid
	}
	usesCall := func(v ir.Value) bool { return slices.Contains(f.Args(v), s.call) }
	if last.Op != ir.Add && last.Op != ir.Mul || !last.Type.IsInt() || s.operand == s.call || slices.ContainsFunc(insts[at+1:len(insts)-2], usesCall) {
		return site{}, ir.Invalid
	}
	return s, last.Op
}

// canReturn reports whether some path returns without a tail call.
func (t *Tail) canReturn(f *edit.Func) bool {
	ways := -len(t.sites)
	for _, b := range f.Graph().Order {
		if end := f.Terminator(b); f.Op(end) == ir.Return && len(f.Blocks[b].Insts) == 1 && b != ir.Entry {
			ways += len(f.Graph().Preds(b))
		} else if f.Op(end) == ir.Return {
			ways++
		}
	}
	return ways > 0
}

func (t *Tail) rewrite(f *edit.Func, combine ir.Op) {
	// The entry's contents move to a new block, since no edge may lead to the entry.
	start := f.NewBlock()
	f.Blocks[start], f.Blocks[ir.Entry] = f.Blocks[ir.Entry], ir.BlockData{}
	for _, v := range slices.Concat(f.Blocks[start].Params, f.Blocks[start].Insts) {
		f.Insts[v].Block = start
	}
	var first []ir.Value
	for _, typ := range f.Sig.Params {
		first = append(first, f.AddParam(ir.Entry, typ))
	}
	var accumulator ir.Value
	if combine != ir.Invalid {
		accumulator = f.AddParam(start, f.Sig.Results[0])
		neutral := int64(0)
		if combine == ir.Mul {
			neutral = 1
		}
		first = append(first, f.Int(f.Type(accumulator), neutral))
	}
	f.At(ir.Entry)
	f.For(f.Blocks[start].Insts[0])
	f.Jump(start, first...)

	for _, s := range t.sites {
		b := f.Insts[s.call].Block
		args := slices.Clone(f.Args(s.call)[1:])
		insts := f.Reopen(b)
		for _, v := range insts[:len(insts)-1] {
			if v != s.call && !slices.Contains(f.Args(v), s.call) {
				f.Keep(v)
			}
		}
		if f.For(s.call); s.operand != 0 {
			args = append(args, f.Binary(combine, accumulator, s.operand))
		} else if accumulator != 0 {
			args = append(args, accumulator)
		}
		f.Blocks[b].Succs = nil
		f.Jump(start, args...)
	}
	for _, b := range f.Graph().Order {
		if end := f.Terminator(b); f.Op(end) == ir.Return && accumulator != 0 {
			f.At(b)
			total := f.Binary(combine, accumulator, f.Args(end)[0])
			f.Args(end)[0] = total
		}
	}
}
