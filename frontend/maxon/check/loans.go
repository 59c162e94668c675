package check

import (
	"sx/frontend/maxon/typed"
	"sx/frontend/source"
)

// loan is a variable given as an argument. If the parameter turns out to be assigned, it is passed by reference.
type loan struct {
	param *typed.Var
	arg   *local
	at    source.Span
}

// settleLoans spreads assignment from parameters to the variables that are lent to them, and on
// through those that are parameters themselves. It needs every body to have been checked.
func (c *checker) settleLoans() {
	waiting := map[*typed.Var][]loan{}
	var due []loan
	for _, l := range c.loans {
		if l.param.ByReference {
			due = append(due, l)
		} else {
			waiting[l.param] = append(waiting[l.param], l)
		}
	}
	for len(due) > 0 {
		switch l := pop(&due); {
		case l.arg.role == letRole:
			c.errorf(l.at, "`%s` is a `let`, but the function assigns the parameter that it is passed to", l.arg.name.Text).
				Hint("declare it with `var`")
		case l.arg.Var != nil && l.arg.isAssignable():
			l.arg.Lent = true
			l.arg.noteAssigned()
			due = append(due, waiting[l.arg.Var]...)
			delete(waiting, l.arg.Var)
		}
	}
}
