// Package parallel spreads the work on a program's functions over the processors, and carries a
// panic in any of them back to the caller together with the place that was being compiled.
package parallel

import (
	"fmt"
	"runtime"
	"runtime/debug"
	"sync"
	"sync/atomic"

	"sx/ir"
)

// Workers is the most goroutines that For uses: the length of a table of their storage.
func Workers() int { return runtime.GOMAXPROCS(0) }

// For calls work for each i below n, starting them in order. No two calls at one time have the
// same worker, which is below Workers. If any panic, For panics with the *Panic of the lowest i.
func For(n int, work func(worker, i int)) {
	var (
		next    atomic.Int64
		running sync.WaitGroup
		mutex   sync.Mutex
		first   *Panic
		firstAt int
	)
	run := func(worker int) {
		var i int
		defer func() {
			if value := recover(); value != nil {
				next.Store(int64(n))
				mutex.Lock()
				defer mutex.Unlock()
				if first == nil || i < firstAt {
					first, firstAt = Caught(value), i
				}
			}
		}()
		for i = int(next.Add(1) - 1); i < n; i = int(next.Add(1) - 1) {
			work(worker, i)
		}
	}
	for worker := 1; worker < min(n, Workers()); worker++ {
		running.Go(func() { run(worker) })
	}
	run(0)
	running.Wait()
	if first != nil {
		panic(first)
	}
}

// Panic is a fault in the compiler, with what is known of where it happened.
type Panic struct {
	Value    any
	Stack    []byte
	Function string // being compiled; may be empty
	Pos      ir.Pos
}

func (p *Panic) Error() string {
	if p.Function == "" {
		return fmt.Sprint(p.Value)
	}
	return fmt.Sprintf("in %s: %v", p.Function, p.Value)
}

// Caught describes the value that recover gave. It must be called while that panic is under way.
func Caught(value any) *Panic {
	if p, ok := value.(*Panic); ok {
		return p
	}
	return &Panic{Value: value, Stack: debug.Stack()}
}

// Blame, when deferred, adds to a panic the function that was being compiled.
func Blame(function *ir.Symbol) {
	if value := recover(); value != nil {
		p := Caught(value)
		if p.Function == "" {
			p.Function, p.Pos = function.Name, function.Pos
		}
		panic(p)
	}
}
