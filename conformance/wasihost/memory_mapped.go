//go:build (linux || darwin) && (amd64 || arm64)

package wasihost

import (
	"context"
	"syscall"

	"github.com/tetratelabs/wazero/experimental"
)

// mappedMemory is addresses for all that wasm32 can reach, of which a first part is usable. Unlike
// wazero's own memory it grows with no copy, and a page costs nothing until it is touched.
type mappedMemory []byte

// reserveMemory returns a context in which one instance gets a mappedMemory. If the system has no
// addresses to spare, as under `ulimit -v`, the instance gets wazero's own.
func reserveMemory(ctx context.Context) (_ context.Context, release func()) {
	addresses, err := syscall.Mmap(-1, 0, 1<<32, syscall.PROT_NONE, syscall.MAP_PRIVATE|syscall.MAP_ANON)
	if err != nil {
		return ctx, func() {}
	}
	allocate := func(_, _ uint64) experimental.LinearMemory { return mappedMemory(addresses) }
	return experimental.WithMemoryAllocator(ctx, experimental.MemoryAllocatorFunc(allocate)), func() { _ = syscall.Munmap(addresses) }
}

// Reallocate returns nil if the system refuses, and then `memory.grow` fails.
func (m mappedMemory) Reallocate(size uint64) []byte {
	if size > 0 && syscall.Mprotect(m[:size], syscall.PROT_READ|syscall.PROT_WRITE) != nil {
		return nil
	}
	return m[:size:size]
}

// Free leaves the addresses to release: wazero closes a module from another goroutine to stop it.
func (mappedMemory) Free() {}
