package table

import "syscall"

// HasHugePages says whether UseHugePages does anything on this host.
const HasHugePages = true

// UseHugePages asks for a large allocation to be backed by huge pages once it is touched. In a
// virtual machine, a fault for every small page can cost as much as all the compiling.
func UseHugePages(memory []byte) {
	_ = syscall.Madvise(memory, syscall.MADV_HUGEPAGE) // only advice: a kernel may have none to give
}
