package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"sync"
	"time"

	"sx/conformance/compare"
	"sx/conformance/random"
)

const progressInterval = 30 * time.Second

// campaign is one run of the command.
type campaign struct {
	scratch string
	builds  []compare.Build
	started time.Time

	mutex           sync.Mutex // guards the rest, and the output
	handedOut       uint64
	tried, failures int
	reported        time.Duration
}

func (c *campaign) tryFiles(ctx context.Context, paths []string) error {
	for _, path := range paths {
		source, err := os.ReadFile(path)
		if err == nil {
			err = c.try(ctx, filepath.Base(path), source, 1)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (c *campaign) trySeeds(ctx context.Context) error {
	errs := make([]error, runtime.GOMAXPROCS(0))
	var workers sync.WaitGroup
	for i := range errs {
		workers.Go(func() {
			for errs[i] == nil && ctx.Err() == nil {
				seed, n := c.next()
				if n == 0 {
					return
				}
				errs[i] = c.try(ctx, fmt.Sprintf("seed%d_batch%d.sx", seed, n), []byte(random.Source(seed, n)), n)
			}
		})
	}
	workers.Wait()
	return errors.Join(errs...)
}

// next hands out n seeds, or none when the campaign is over.
func (c *campaign) next() (seed uint64, n int) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	elapsed := time.Since(c.started)
	if elapsed > c.reported+progressInterval {
		c.reported = elapsed
		c.summarise()
	}
	switch {
	case c.failures >= *limit:
	case *duration == 0:
		n = int(min(uint64(*batch), *count-c.handedOut))
	case elapsed < *duration:
		n = *batch
	}
	seed = *first + c.handedOut
	c.handedOut += uint64(n)
	return seed, n
}

// try compares the builds of one file. Its error is a fault in the surroundings, not in the compiler.
func (c *campaign) try(ctx context.Context, name string, source []byte, programs int) error {
	entry := filepath.Join(c.scratch, name)
	if err := os.WriteFile(entry, source, 0o644); err != nil {
		return err
	}
	defer os.Remove(entry)
	failure := compare.Program(ctx, entry, c.builds)
	if ctx.Err() != nil {
		return nil
	}
	c.record(name, programs, failure)
	if failure == nil {
		return nil
	}

	found, reduced := filepath.Join(*folder, name), filepath.Join(*folder, "reduced_"+name)
	err := errors.Join(os.MkdirAll(*folder, 0o755), os.WriteFile(found, source, 0o644), os.WriteFile(reduced, source, 0o644))
	if err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(ctx, *patience)
	defer cancel()
	return failure.Reduce(ctx, reduced)
}

func (c *campaign) record(name string, programs int, failure *compare.Failure) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.tried += programs
	if failure != nil {
		c.failures++
		fmt.Printf("%s: %v\n", name, failure)
	}
}

func (c *campaign) summarise() {
	fmt.Printf("%d programs in %v, each built %d ways; failures: %d\n", c.tried, time.Since(c.started).Round(time.Second), len(c.builds), c.failures)
}
