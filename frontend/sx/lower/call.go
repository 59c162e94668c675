package lower

import (
	"slices"

	"sx/frontend/sx/typed"
	"sx/frontend/sx/types"
	"sx/ir"
)

func (f *function) call(e *typed.Call, dst value) value {
	var fn *typed.Func
	var callee value
	if ref, direct := e.Callee.(*typed.FuncRef); direct {
		fn = ref.Func
	} else {
		callee = f.read(e.Callee)
	}
	args := make([]value, 0, 8)
	for _, arg := range e.Args {
		if ref, ok := arg.(*typed.FuncRef); ok && fn != nil && fn.Foreign != nil {
			args = append(args, scalar(f.addressOf(callbackEntryKey(ref.Func))))
		} else {
			args = append(args, f.read(arg))
		}
	}
	f.here(e.At)

	switch t := e.Callee.Type(); {
	case !f.Reachable():
		return f.undefined(e.T, dst)
	case fn != nil && fn.Intrinsic != "":
		return f.intrinsic(fn, args, dst)
	case t.Kind == types.KindClosure:
		return f.callSX(t, signature(t, true), callee.parts[types.CodeField], callee.parts[types.EnvField], args, dst)
	case fn == nil:
		return f.callC(t, callee.parts[0], args, e.Args[len(t.Params):], dst)
	case fn.Foreign != nil:
		return f.callC(fn.Type, f.addressOf(bodyKey{fn}), args, e.Args[len(fn.Type.Params):], dst)
	}
	return f.callDirect(fn, args, dst)
}

func (f *function) callDirect(fn *typed.Func, args []value, dst value) value {
	s := f.Function(fn)
	if fn.Foreign != nil {
		return f.callC(fn.Type, f.Address(s, 0), args, nil, dst)
	}
	return f.callSX(fn.Type, f.Lowerer.Module.Symbol(s).Sig, f.Address(s, 0), 0, args, dst)
}

// callSX calls by our own convention, with arguments that are the callee's to change.
// env is 0 unless the callee is a closure.
func (f *function) callSX(t *types.Type, sig *ir.Signature, callee, env ir.Value, args []value, dst value) value {
	list, inMemory := f.arguments[:0], f.shape(t.Result).inMemory
	if inMemory {
		list = append(list, f.pointer(dst))
	}
	if env != 0 {
		list = append(list, env)
	}
	for i, param := range t.Params {
		if s := f.shape(param); s.inMemory {
			list = append(list, f.pointer(args[i]))
		} else {
			loaded := f.load(param, args[i])
			list = append(list, loaded.parts[:s.count]...)
		}
	}
	f.arguments = list
	results := f.CallIndirect(sig, callee, list...)
	if t.Result == types.NoReturn {
		f.Unreachable()
	}
	if inMemory {
		return dst
	}
	return value{parts: results}
}

func (f *function) makeClosure(e *typed.MakeClosure) value {
	code := f.addressOf(bodyKey{e.Func})
	if len(e.Captures) == 0 {
		return pair(code, f.Zero(ir.Ptr))
	}
	offsets, size := environment(e.Func)
	f.here(e.At)
	env := f.allocate(size)
	for i, capture := range e.Captures {
		f.into(env.plus(offsets[i]), capture)
	}
	return pair(code, env.address)
}

// promote makes a closure of a function. One that is not known until run time has to be kept in an
// environment, which is allocated so that freeing it is as safe as freeing any other.
func (f *function) promote(e typed.Expr) value {
	if ref, known := e.(*typed.FuncRef); known {
		return pair(f.addressOf(promotedKey{ref.Func}), f.Zero(ir.Ptr))
	}
	function := f.read(e)
	env := f.allocate(e.Type().Size())
	f.store(e.Type(), env, function)
	return pair(f.addressOf(trampolineKey{e.Type()}), env.address)
}

func (f *function) promoted(fn *typed.Func, params []ir.Value) {
	_, args := f.receive(fn.Type, true, params)
	f.leave(f.callDirect(fn, args, f.resultRoom))
}

func (f *function) trampoline(t *types.Type, params []ir.Value) {
	env, args := f.receive(t, true, params)
	f.leave(f.callC(t, f.Load(ir.Ptr, env, 0), args, nil, f.resultRoom))
}

// entryKey names the address of fn. Any function value may reach C, so all follow C's convention;
// where that is also ours, the function needs no second entry.
func entryKey(fn *typed.Func) key {
	if fn.Foreign != nil || cSignature(fn.Type, false).C == nil {
		return bodyKey{fn}
	}
	return cEntryKey{fn}
}

// callbackEntryKey names the address of fn where it is handed straight to a C function.
func callbackEntryKey(fn *typed.Func) key {
	if fn.Foreign == nil && slices.ContainsFunc(fn.Type.Params, isText) {
		return callbackKey{fn}
	}
	return entryKey(fn)
}
