//go:build !linux

package main

// useHugePages does nothing where a process cannot simply ask for them.
func useHugePages(int) {}
