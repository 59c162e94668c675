package wasm

import (
	"sx/ir"
	"sx/ir/table"
	"sx/link/leb"
	"sx/link/wasm"
)

// local is the index of one of a function's locals, which begin with its parameters.
type local uint32

// locals gives a local to each value that is kept, by one scan through time: a local is free for
// another value of its type once its last one has ended.
//
// A block parameter and the arguments that may share its local form a web. The web holds one local
// from its first start to its last end, and a member takes that one unless another is still in it.
// An edge whose argument and parameter share a local costs nothing.
type locals struct {
	types  []wasm.ValueType // by local
	values []home

	schedule *schedule
	states   []localState
	free     [wasm.I32 - wasm.V128 + 1][]local
	expiring []local // by time: 1 + the first of the locals that are free from then on
	now      int32
}

type home struct {
	local local
	web   ir.Value // towards the value that stands for its web; 0 if it is that value
	// Of the value that stands for a web:
	webEnd   int32
	webLocal local // 1 + the local that it holds
}

type localState struct {
	busyUntil    int32
	nextExpiring local // 1 + another local that is free from the same time
}

func (l *locals) compute(s *schedule) {
	l.schedule, l.now = s, 0
	l.types, l.states = l.types[:0], l.states[:0]
	l.values = table.Zeroed(l.values, len(s.f.Insts))
	l.expiring = table.Zeroed(l.expiring, int(s.end))
	for i := range l.free {
		l.free[i] = l.free[i][:0]
	}
	for _, b := range s.layout.order {
		for _, edge := range s.f.Blocks[b].Succs {
			for i, param := range s.f.Blocks[edge.To].Params {
				l.join(edge.Args[i], param)
			}
		}
	}
	for _, b := range s.layout.order {
		for _, param := range s.f.Blocks[b].Params {
			// No local is free at the entry, so the function's parameters get the first, in order.
			if b == ir.Entry || s.isKept(param) {
				l.assign(param)
			}
		}
		for _, v := range s.f.Blocks[b].Insts {
			if s.isKept(v) {
				l.assign(v)
			}
		}
	}
}

// join puts an argument in the web of its parameter, if the two could share a local.
func (l *locals) join(arg, param ir.Value) {
	s := l.schedule
	if !s.isKept(param) || s.f.Op(arg).IsLeaf() || !s.isKept(arg) || s.demand.typeOf(arg) != s.demand.typeOf(param) {
		return
	}
	a, p := &s.values[arg], &s.values[param]
	if overlap := a.start < p.end && p.start < a.end; overlap || l.values[arg].web != 0 {
		return
	}
	if web := l.webOf(param); web != arg {
		l.values[arg].web = web
		l.values[web].webEnd = max(l.values[web].webEnd, l.values[arg].webEnd, a.end, p.end)
	}
}

func (l *locals) webOf(v ir.Value) ir.Value {
	web := v
	for l.values[web].web != 0 {
		web = l.values[web].web
	}
	for v != web { // shorten the chain, so that long ones are walked once
		v, l.values[v].web = l.values[v].web, web
	}
	return web
}

func (l *locals) assign(v ir.Value) {
	life := &l.schedule.values[v]
	l.advance(life.start)
	t, web := valueType(l.schedule.demand.typeOf(v)), &l.values[l.webOf(v)]
	var chosen local
	switch {
	case web.webLocal == 0:
		chosen = l.take(t, max(web.webEnd, life.end))
		web.webLocal = chosen + 1
	case l.states[web.webLocal-1].busyUntil <= life.start:
		chosen = web.webLocal - 1
	default:
		chosen = l.take(t, life.end)
	}
	l.values[v].local, l.states[chosen].busyUntil = chosen, life.end
}

// advance frees the locals whose time is up. A statement reads its operands before it writes.
func (l *locals) advance(to int32) {
	for l.now < to {
		l.now++
		for next := l.expiring[l.now]; next != 0; next = l.states[next-1].nextExpiring {
			free := &l.free[l.types[next-1]-wasm.V128]
			*free = append(*free, next-1)
		}
	}
}

// take returns a local that is the caller's until the given time.
func (l *locals) take(t wasm.ValueType, until int32) local {
	var taken local
	if free := &l.free[t-wasm.V128]; len(*free) > 0 {
		taken, *free = (*free)[len(*free)-1], (*free)[:len(*free)-1]
	} else {
		taken = l.add(t)
	}
	until = max(until, l.now+1) // an unused parameter of the function ends as it starts
	l.states[taken].nextExpiring, l.expiring[until] = l.expiring[until], taken+1
	return taken
}

// add returns a local that nothing else has.
func (l *locals) add(t wasm.ValueType) local {
	l.types, l.states = append(l.types, t), append(l.states, localState{})
	return local(len(l.types) - 1)
}

// appendDeclarations appends the types of the locals that are not parameters, as runs.
func (l *locals) appendDeclarations(out []byte, params int) []byte {
	types := l.types[params:]
	endsRun := func(i int) bool { return i+1 == len(types) || types[i+1] != types[i] }
	runs := 0
	for i := range types {
		if endsRun(i) {
			runs++
		}
	}
	out = leb.AppendUnsigned(out, runs)
	start := 0
	for i, t := range types {
		if endsRun(i) {
			out = append(leb.AppendUnsigned(out, i+1-start), byte(t))
			start = i + 1
		}
	}
	return out
}
