package conformance

import (
	"context"
	"iter"
	"runtime"
	"sync"
)

// A Verdict is how one case fared.
type Verdict struct {
	Case    Case
	Skipped bool // it is for other targets
	Err     error
}

// VerifyAll verifies cases on every processor, and yields the verdicts as they come, until ctx ends.
func (m *Machine) VerifyAll(ctx context.Context, cases []Case) iter.Seq[Verdict] {
	return func(yield func(Verdict) bool) {
		ctx, cancel := context.WithCancel(ctx)
		defer cancel()
		waiting := make(chan Case, len(cases))
		for _, c := range cases {
			waiting <- c
		}
		close(waiting)

		verdicts := make(chan Verdict)
		var workers sync.WaitGroup
		for range runtime.GOMAXPROCS(0) {
			workers.Go(func() {
				for c := range waiting {
					if !c.IsFor(m.Target) {
						verdicts <- Verdict{Case: c, Skipped: true}
					} else if ctx.Err() == nil {
						verdicts <- Verdict{Case: c, Err: m.Verify(ctx, c)}
					}
				}
			})
		}
		go func() {
			workers.Wait()
			close(verdicts)
		}()
		for verdict := range verdicts {
			if ctx.Err() == nil && !yield(verdict) {
				cancel()
			}
		}
	}
}
