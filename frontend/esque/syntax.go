package esque

import "sx/frontend/source"

// function is a declaration as it was written.
type function struct {
	name   token
	io     bool
	shapes []token
	params []binder
	result *typeExpr
	body   expr
}

// binder introduces a variable. Its type is nil if none is written.
type binder struct {
	name token
	typ  *typeExpr
}

type typeExpr struct {
	node
	name token
	dims []expr
}

type expr interface{ Span() source.Span }

type node struct{ span source.Span }

func (n node) Span() source.Span { return n.span }

type (
	// literalExpr is a number, a character, a string, true or false.
	literalExpr struct {
		node
		token token
	}
	nameExpr struct {
		node
		name string
	}
	// callExpr is also what a pipe becomes.
	callExpr struct {
		node
		name   token
		shapes []expr
		args   []expr
	}
	tensorExpr struct {
		node
		elements []expr
	}
	// blockExpr is also what `let … in` becomes. Its value is nil if it ends in a statement.
	blockExpr struct {
		node
		statements []expr
		value      expr
	}
	letExpr struct {
		node
		binder
		value expr
	}
	returnExpr struct {
		node
		value expr // may be nil
	}
	lambdaExpr struct {
		node
		params []binder
		body   expr
	}
	ifExpr struct {
		node
		cond, then expr
		otherwise  expr // may be nil
	}
	matchExpr struct {
		node
		subject expr
		arms    []arm
	}
	prefixExpr struct {
		node
		op token
		x  expr
	}
	binaryExpr struct {
		node
		op   token
		x, y expr
	}
	castExpr struct {
		node
		x  expr
		to *typeExpr
	}
	indexExpr struct {
		node
		x       expr
		indexes []expr
	}
	foldExpr struct {
		node
		f, init, x expr // init may be nil
	}
)

// arm has a pattern that is a name, or a literal that may be negated. Its guard may be nil.
type arm struct{ pattern, guard, value expr }
