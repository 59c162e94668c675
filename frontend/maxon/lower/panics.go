package lower

import (
	"sx/frontend/maxon/typed"
	"sx/ir"
)

// blamesCaller reports whether fn is a function of the library that can come to a panic there. Such
// a function takes one more argument: the place of the user's call, which is what the panic names.
func (l *lowerer) blamesCaller(fn *typed.Func) bool {
	if !fn.Library || fn.Body == nil {
		return false
	}
	if _, known := l.blaming[fn]; !known {
		l.blaming[fn] = false // the library recurses only directly, where this changes no answer
		panics := false
		fn.Body.Walk(func(n *typed.Node) {
			panics = panics || n.Kind == typed.Panic || n.Kind == typed.Call && l.blamesCaller(n.Func)
		})
		l.blaming[fn] = panics
	}
	return l.blaming[fn]
}

// here is the place that a panic in the present code names.
func (l *lowerer) here() ir.Value {
	if l.callSite != 0 {
		return l.callSite
	}
	return l.Location()
}
