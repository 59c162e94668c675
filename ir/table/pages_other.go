//go:build !linux

package table

// HasHugePages says whether UseHugePages does anything on this host.
const HasHugePages = false

// UseHugePages does nothing where a process cannot simply ask for them.
func UseHugePages([]byte) {}
