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

// handOn is the loan of one parameter to another.
func handOn(from, to *typed.Var) loan {
	return loan{param: to, arg: &local{Var: from, role: parameterRole}}
}

// settleLoans decides which parameters are passed by reference. It needs every body to have been
// checked. A `let` that only a function value might assign is no error: it gets a temporary.
func (c *checker) settleLoans() {
	for _, l := range spreadAssignment(c.loans) {
		c.errorf(l.at, "`%s` is a `let`, but the function assigns the parameter that it is passed to", l.arg.name.Text).
			Hint("declare it with `var`")
	}
	spreadAssignment(append(c.loans, c.possibleLoans...))
}

// spreadAssignment goes from assigned parameters to the variables that are lent to them, and on
// through those that are parameters themselves. It returns the loans of a `let` that it meets.
func spreadAssignment(loans []loan) (refused []loan) {
	lentTo := map[*typed.Var][]loan{}
	var due []loan
	for _, l := range loans {
		if lentTo[l.param] = append(lentTo[l.param], l); l.param.ByReference {
			due = append(due, l)
		}
	}
	for len(due) > 0 {
		switch l := pop(&due); {
		case l.arg.role == letRole:
			refused = append(refused, l)
		case l.arg.Var != nil && l.arg.isAssignable():
			// A closure that captures the parameter captures the variable behind it.
			captured := l.param.Captured && !l.arg.Captured
			if captured || !l.arg.ByReference && l.arg.role == parameterRole {
				due = append(due, lentTo[l.arg.Var]...)
			}
			l.arg.Lent, l.arg.Captured = true, l.arg.Captured || captured
			l.arg.noteAssigned()
		}
	}
	return refused
}
