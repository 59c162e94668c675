package main

import (
	"runtime"
	"syscall"
	"unsafe"
)

// useHugePages asks for the next size bytes of the heap in huge pages: a fault for every small
// page can cost as much as all the compiling. Advice holds only for memory that the runtime has
// mapped already, so a block is allocated, advised and freed, with none of it touched.
// Needs: the collector is off.
func useHugePages(size int) {
	const hugePage = 2 << 20
	probe := make([]byte, hugePage/8) // too large for a hole, so it shows where the heap ends
	end := uintptr(unsafe.Pointer(&probe[0])) + uintptr(len(probe))
	padding := make([]byte, -end%hugePage)                         // keeps the heap out of a huge page that has small ones
	_ = syscall.Madvise(make([]byte, size), syscall.MADV_HUGEPAGE) // a kernel may have none to give
	runtime.GC()
	runtime.KeepAlive(probe)
	runtime.KeepAlive(padding)
}
