//go:build !linux

package table

// UseHugePages does nothing where a process cannot simply ask for them.
func UseHugePages([]byte) {}
