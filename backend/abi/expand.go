package abi

import (
	"slices"

	"sx/ir"
)

// Expander rewrites the passing of C records, and of floats in integer registers, as plain loads,
// stores and casts. Afterwards the function's parameters, the operands of its calls and returns
// and the results of its calls are one for each Piece of their signature's Placement. As they no
// longer match the signatures themselves, the result is fit only for instruction selection.
type Expander struct {
	f         ir.Func // a copy, so that the module stays as it is
	placement Placement
	block     ir.Block
	pos       ir.Pos
	inline    uint16
	values    []ir.Value
}

// Expand returns source itself if nothing in it needs rewriting, and else a copy that lasts until the next call.
func (e *Expander) Expand(c *Convention, source *ir.Func) *ir.Func {
	if !needsExpansion(source.Sig) && !slices.ContainsFunc(source.Sigs, needsExpansion) {
		return source
	}
	f := &e.f
	f.CopyFrom(source)
	var result ir.Value // the address of the record that the function returns
	for i := range source.Blocks {
		e.block, e.pos, e.inline = ir.Block(i), 0, 0
		f.Blocks[i].Insts = nil
		if e.block == ir.Entry && needsExpansion(f.Sig) {
			c.Place(f.Sig, &e.placement)
			result = e.receiveParams()
		}
		for _, v := range source.Blocks[i].Insts {
			in := f.Insts[v]
			e.pos, e.inline = in.Pos, in.Inline
			switch {
			case in.Op == ir.Call && needsExpansion(f.Sigs[in.Aux]):
				c.Place(f.Sigs[in.Aux], &e.placement)
				e.expandCall(v)
			case in.Op == ir.Return && result != 0:
				c.Place(f.Sig, &e.placement)
				e.expandReturn(v, result)
			default:
				f.Append(e.block, v)
			}
		}
	}
	f.Resolve()
	return f
}

func needsExpansion(sig *ir.Signature) bool {
	isRecord := func(param ir.CParam) bool { return param.Record != nil }
	return sig.C != nil && (sig.C.Variadic || sig.C.Result != nil || slices.ContainsFunc(sig.C.Params, isRecord))
}

// receiveParams gathers each record that arrives in parts in a slot, and returns where the result goes.
func (e *Expander) receiveParams() (result ir.Value) {
	f, details := &e.f, e.f.Sig.C
	params := f.Blocks[ir.Entry].Params
	f.Blocks[ir.Entry].Params = nil
	pieces := e.placement.Args
	for i, param := range params {
		var actual ir.Value
		for ; len(pieces) > 0 && pieces[0].Param == i; pieces = pieces[1:] {
			piece := pieces[0]
			switch arrived := f.AddParam(ir.Entry, piece.Type); piece.Form {
			case Whole, Block:
				actual = arrived
			case Bits:
				actual = e.emit(ir.Bitcast, f.Type(param), 0, arrived, 0)
			case Part:
				if actual == 0 {
					actual = e.newSlot(details.Params[i].Record)
				}
				e.emit(ir.Store, ir.Void, piece.Offset, actual, arrived)
			}
		}
		if i == 0 && details.Result != nil {
			if actual == 0 {
				actual = e.newSlot(details.Result)
			}
			result = actual
		} else if actual == 0 {
			actual = e.newSlot(details.Params[i].Record) // it is empty, so nothing arrives
		}
		f.Replace(param, actual)
	}
	return result
}

// newSlot makes room for a record and for the whole of its last part.
func (e *Expander) newSlot(r *ir.Record) ir.Value {
	return e.f.NewSlot(int64(AlignUp(r.Size, WordSize)), max(WordSize, r.Align))
}

func (e *Expander) expandReturn(ret, result ir.Value) {
	e.values = e.values[:0]
	for _, piece := range e.placement.Results {
		if piece.Form == ResultAddress {
			e.values = append(e.values, result)
		} else {
			e.values = append(e.values, e.emit(ir.Load, piece.Type, piece.Offset, result, 0))
		}
	}
	e.f.Insts[ret].Args = e.f.NewList(e.values...)
	e.f.Append(e.block, ret)
}

func (e *Expander) expandCall(call ir.Value) {
	f := &e.f
	args := f.Args(call) // a list is never changed once it is made, even if Lists grows
	e.values = append(e.values[:0], args[0])
	for _, piece := range e.placement.Args {
		arg := args[1+piece.Param]
		switch piece.Form {
		case Bits:
			arg = e.emit(ir.Bitcast, piece.Type, 0, arg, 0)
		case Part:
			arg = e.loadPart(arg, piece)
		}
		e.values = append(e.values, arg)
	}
	f.Insts[call].Args = f.NewList(e.values...)
	f.Append(e.block, call)

	parts := e.placement.Results
	if len(parts) == 0 || parts[0].Form != Part {
		return
	}
	f.Insts[call].Type = parts[0].Type
	results := ir.Results{call}
	for i := 1; i < len(parts); i++ {
		results[i] = e.emit(ir.Result, parts[i].Type, i, call, 0)
	}
	for i, part := range parts {
		e.storePart(args[1], part, results[i])
	}
}

// fragments are the accesses that make up a part of less than a word, which must not reach past the record's end.
var fragments = [...]struct {
	size        int
	load, store ir.Op
}{{4, ir.Load, ir.Store}, {2, ir.Load16U, ir.Store16}, {1, ir.Load8U, ir.Store8}}

func (e *Expander) loadPart(record ir.Value, part Piece) (word ir.Value) {
	if part.Size == part.Type.Size(WordSize) {
		return e.emit(ir.Load, part.Type, part.Offset, record, 0)
	}
	done := 0
	for _, fragment := range fragments {
		if part.Size&fragment.size == 0 {
			continue
		}
		bytes := e.emit(ir.Zext, ir.I64, 0, e.emit(fragment.load, ir.I32, part.Offset+done, record, 0), 0)
		if done > 0 {
			bytes = e.emit(ir.Or, ir.I64, 0, word, e.emit(ir.Shl, ir.I64, 0, bytes, e.f.Int(ir.I64, int64(8*done))))
		}
		word, done = bytes, done+fragment.size
	}
	return word
}

func (e *Expander) storePart(record ir.Value, part Piece, word ir.Value) {
	if part.Size == part.Type.Size(WordSize) {
		e.emit(ir.Store, ir.Void, part.Offset, record, word)
		return
	}
	done := 0
	for _, fragment := range fragments {
		if part.Size&fragment.size == 0 {
			continue
		}
		bytes := word
		if done > 0 {
			bytes = e.emit(ir.ShrU, ir.I64, 0, word, e.f.Int(ir.I64, int64(8*done)))
		}
		e.emit(fragment.store, ir.Void, part.Offset+done, record, e.emit(ir.Wrap, ir.I32, 0, bytes, 0))
		done += fragment.size
	}
}

func (e *Expander) emit(op ir.Op, t ir.Type, aux int, a, b ir.Value) ir.Value {
	v := e.f.NewInst(ir.Inst{Op: op, Type: t, Pos: e.pos, Inline: e.inline, Args: [3]ir.Value{a, b}, Aux: int64(aux)})
	e.f.Append(e.block, v)
	return v
}
