// Package infer finds what can be known of a checked XE program before it runs: the types that each
// expression may have, and the reads after which a variable's value is not needed. It reports
// nothing, since an operation on the wrong type is an error only if it is reached.
//
// A function is analysed once for each list of argument types that it is called with. Every type
// starts as Never and only grows, and a function is walked again until nothing does.
package infer

import (
	"slices"

	"sx/frontend/xe/syntax"
)

// Instance is a function, specialised to the types of its arguments.
type Instance struct {
	Function *syntax.Function
	Params   []Type
	Result   Type

	types     []Type // by Expr.ID
	variables []Type // by Variable.ID
	callees   map[*syntax.Expr]*Instance
	heads     map[*syntax.Loop]state // what reaches the top of each loop
	callers   []*Instance
	queued    bool
}

// TypeOf returns the type of an expression.
func (in *Instance) TypeOf(e *syntax.Expr) Type { return in.types[e.ID] }

// Holds returns the union of all that a variable is ever given.
func (in *Instance) Holds(v *syntax.Variable) Type { return in.variables[v.ID] }

// Callee returns the instance that a call runs, or nil if one of its arguments has no value.
func (in *Instance) Callee(call *syntax.Expr) *Instance { return in.callees[call] }

const (
	// maxInstances bounds the copies of a function. The last one widens to serve all further calls.
	maxInstances = 16
	// maxDepth bounds how many callees are analysed in the middle of their callers. That spares a
	// caller a walk for each of them; deeper ones wait in the queue.
	maxDepth = 100
)

type solver struct {
	instances map[*syntax.Function][]*Instance
	calls     map[[2]*Instance]bool // caller and callee
	queue     []*Instance
	depth     int
}

// Program analyses the modules' top-level statements and all that they call, and returns the
// instance of each script.
func Program(scripts []*syntax.Function) []*Instance {
	s := solver{instances: map[*syntax.Function][]*Instance{}, calls: map[[2]*Instance]bool{}}
	var roots []*Instance
	for _, script := range scripts {
		roots = append(roots, s.instance(script, nil))
	}
	for len(s.queue) > 0 {
		in := s.queue[0]
		s.queue, in.queued = s.queue[1:], false
		s.analyse(in)
	}
	return roots
}

// instance returns an instance of f that accepts args.
func (s *solver) instance(f *syntax.Function, args []Type) *Instance {
	known := s.instances[f]
	if i := slices.IndexFunc(known, func(in *Instance) bool { return slices.Equal(in.Params, args) }); i >= 0 {
		return known[i]
	}
	if len(known) == maxInstances {
		general := known[maxInstances-1]
		if widen(general.Params, args) {
			s.enqueue(general)
		}
		return general
	}
	if known == nil {
		markLastReads(f)
	}
	in := &Instance{
		Function: f, Params: args, types: make([]Type, f.ExprCount), variables: make([]Type, f.VariableCount),
		callees: map[*syntax.Expr]*Instance{}, heads: map[*syntax.Loop]state{},
	}
	s.instances[f] = append(known, in)
	if s.depth < maxDepth {
		s.analyse(in)
	} else {
		s.enqueue(in)
	}
	return in
}

// call returns the instance that caller reaches with args, and has caller walked again whenever
// its result grows.
func (s *solver) call(caller *Instance, f *syntax.Function, args []Type) *Instance {
	callee := s.instance(f, args)
	if edge := [2]*Instance{caller, callee}; !s.calls[edge] {
		s.calls[edge] = true
		callee.callers = append(callee.callers, caller)
	}
	return callee
}

func (s *solver) enqueue(in *Instance) {
	if !in.queued {
		s.queue, in.queued = append(s.queue, in), true
	}
}

func (s *solver) analyse(in *Instance) {
	before := in.Result
	s.depth++
	for again := true; again; {
		w := walk{solver: s, Instance: in}
		w.function()
		again = w.headGrew
	}
	s.depth--
	if in.Result != before {
		for _, caller := range in.callers {
			s.enqueue(caller)
		}
	}
}

// widen adds to each type the one at the same place in more, and reports whether any grew.
func widen(types, more []Type) (grew bool) {
	for i := range min(len(types), len(more)) {
		grew = grew || more[i]&^types[i] != 0
		types[i] |= more[i]
	}
	return grew
}
