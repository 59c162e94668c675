package main

import (
	"math"
	"os"
	"runtime"
	"runtime/debug"
)

const (
	firstCollection = 256 << 20 // a size that the heap of most builds never reaches
	growth          = 40        // percent, between later collections; IR has few pointers, so they are cheap
)

// prepareHeap suits Go's heap to a process that allocates quickly, keeps most of it and soon ends.
func prepareHeap() {
	if os.Getenv("GOGC") != "" || os.Getenv("GOMEMLIMIT") != "" {
		return
	}
	debug.SetGCPercent(-1)
	useHugePages(firstCollection * 7 / 8) // the limit also counts the runtime's own tables
	debug.SetMemoryLimit(firstCollection)
	runtime.AddCleanup(new(*byte), func(percent int) {
		debug.SetGCPercent(percent)
		debug.SetMemoryLimit(math.MaxInt64)
	}, growth)
}
