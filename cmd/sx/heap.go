package main

import (
	"math"
	"os"
	"runtime"
	"runtime/debug"
)

// firstCollection is a size that the heap of most builds never reaches.
const firstCollection = 256 << 20

// prepareHeap suits Go's heap to a process that allocates quickly, keeps most of it and soon ends.
// The collector stays off until firstCollection, and from then on works as usual.
func prepareHeap() {
	if os.Getenv("GOGC") != "" || os.Getenv("GOMEMLIMIT") != "" {
		return
	}
	usual := debug.SetGCPercent(-1)
	useHugePages(firstCollection * 7 / 8) // the limit also counts the runtime's own tables
	debug.SetMemoryLimit(firstCollection)
	runtime.AddCleanup(new(*byte), func(percent int) {
		debug.SetGCPercent(percent)
		debug.SetMemoryLimit(math.MaxInt64)
	}, usual)
}
