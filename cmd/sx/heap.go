package main

import (
	"math"
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"unsafe"

	"sx/ir/table"
)

const (
	firstCollection = 384 << 20 // a size that the heap of most builds never reaches

	// Between later collections the heap grows by the greater of these.
	growthBytes   = 256 << 20
	growthPercent = 40
)

// prepareHeap suits Go's heap to a process that allocates quickly, keeps most of it and soon ends.
func prepareHeap() {
	if os.Getenv("GOGC") != "" || os.Getenv("GOMEMLIMIT") != "" {
		return
	}
	debug.SetGCPercent(-1)
	if table.HasHugePages {
		reserveHugePages(firstCollection * 7 / 8) // the limit also counts the runtime's own tables
	}
	debug.SetMemoryLimit(firstCollection)
	paceAfterCollection()
}

// paceAfterCollection sets, once the next collection is over, when the one after it comes.
func paceAfterCollection() {
	runtime.AddCleanup(new(*byte), func(struct{}) {
		live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
		metrics.Read(live)
		debug.SetGCPercent(max(growthPercent, int(100*growthBytes/max(live[0].Value.Uint64(), 4<<20))))
		debug.SetMemoryLimit(math.MaxInt64)
		paceAfterCollection()
	}, struct{}{})
}

// reserveHugePages asks for the next size bytes of the heap in huge pages. Advice holds only for
// memory that the runtime has mapped already, so a block is allocated, advised and freed, with none
// of it touched.
// Needs: the collector is off.
func reserveHugePages(size int) {
	probe := make([]byte, table.HugePage/8) // too large for a hole, so it shows where the heap ends
	end := uintptr(unsafe.Pointer(&probe[0])) + uintptr(len(probe))
	padding := make([]byte, -end%table.HugePage) // keeps the heap out of a huge page that has small ones
	table.UseHugePages(make([]byte, size))
	runtime.GC()
	runtime.KeepAlive(probe)
	runtime.KeepAlive(padding)
}
