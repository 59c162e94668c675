package lower

import (
	"strings"

	"sx/frontend/maxon/typed"
	"sx/ir"
)

func (l *lowerer) call(n *typed.Node) ir.Value {
	fn, scope := n.Func, l.owned.Mark()
	args := make([]ir.Value, len(n.Args))
	for i, arg := range n.Args {
		position := n.Position(i)
		undisturbed := l.keepsReferences(fn) && l.allHarmless(n.Args[i+1:])
		switch {
		case fn.Params[position].ByReference:
			args[position] = l.lend(arg, fn.Params[position])
		case fn.Extern != "" && !isIntrinsic(fn) && (position > 0 || fn.Owner == nil):
			args[position] = l.readOnly(arg, undisturbed) // the runtime keeps no argument, and changes only self
		default:
			args[position] = l.borrow(arg, undisturbed)
		}
	}
	if l.blamesCaller(fn) {
		args = append(args, l.here())
	}
	var results ir.Results
	switch {
	case isIntrinsic(fn):
		results[0] = l.intrinsic(fn, args)
	case fn.Extern != "":
		results[0] = l.CallRuntime(fn.Extern, args...)
	default:
		results = l.Call(l.function(fn), args...)
	}
	if l.owned.Close(scope); fn.Throws != nil {
		l.checkError(results[len(held(fn.Result))], fn.Throws, n.Label)
	}
	return results[0]
}

func isIntrinsic(fn *typed.Func) bool { return strings.HasPrefix(fn.Extern, "#") }

// readOnly is borrow for an operand that is neither kept nor changed, so that a literal needs no object of its own.
func (l *lowerer) readOnly(n *typed.Node, undisturbed bool) ir.Value {
	if n.Kind == typed.Text {
		return l.staticString(n.Text)
	}
	return l.borrow(n, undisturbed)
}

// lend returns the address of a variable, or of a temporary that holds any other argument. If a closure
// captures the parameter, that is in a cell; a global has none, so it lends a copy and takes it back.
func (l *lowerer) lend(arg *typed.Node, param *typed.Var) ir.Value {
	temporary := &typed.Var{Type: arg.Type, Assigned: true, Captured: param.Captured}
	if arg.Kind != typed.Static && (arg.Kind != typed.Local || !arg.Var.Lent) {
		l.create(temporary, l.value(arg))
		return l.variables[temporary].address
	}
	address, _ := l.locate(arg, true)
	if !param.Captured || arg.Kind == typed.Local && needsCell(arg.Var) {
		return address
	}
	l.createCopy(temporary, address)
	l.owned.Add(func() { l.replace(address, 0, l.retained(l.readVariable(temporary), arg.Type), arg.Type) })
	return l.variables[temporary].address
}

func passedAs(param *typed.Var) ir.Type {
	if param.ByReference {
		return ir.Ptr
	}
	return param.Type.Held()
}

func (l *lowerer) invoke(n *typed.Node) ir.Value {
	args := []ir.Value{l.borrow(n.Args[0], false)}
	sig := &ir.Signature{Params: []ir.Type{ir.Ptr}, Results: held(n.Type)}
	for i, param := range n.Args[0].Type.Plain.Params {
		if sig.Params = append(sig.Params, passedAs(param)); param.ByReference {
			args = append(args, l.lend(n.Args[1+i], param))
		} else {
			args = append(args, l.borrow(n.Args[1+i], false))
		}
	}
	return l.CallIndirect(sig, l.Load(ir.Ptr, args[0], fieldOffset(codeField)), args...)[0]
}
