package elf

import (
	"slices"

	"sx/ir/target"
)

// What we know of glibc is written here and never learnt from the copy at hand, so that a program
// which uses only the C library is the same on every host, and runs on systems older than the host.

const libc, libm = "libc.so.6", "libm.so.6"

// isGlibc reports whether a file name is one of glibc's.
func isGlibc(file string) bool {
	return slices.Contains([]string{libc, libm, "libpthread.so.0", "libdl.so.2", "librt.so.1", "libutil.so.1"}, file)
}

// An import with no version binds the oldest one. That suits us, except for these functions of
// libc, whose oldest version does not behave as the manual says. glibc came to arm64 after the
// first group had changed.
var (
	x64Versions = map[string]string{
		"realpath":               "GLIBC_2.3",
		"pthread_cond_broadcast": "GLIBC_2.3.2",
		"pthread_cond_destroy":   "GLIBC_2.3.2",
		"pthread_cond_init":      "GLIBC_2.3.2",
		"pthread_cond_signal":    "GLIBC_2.3.2",
		"pthread_cond_timedwait": "GLIBC_2.3.2",
		"pthread_cond_wait":      "GLIBC_2.3.2",
		"nftw":                   "GLIBC_2.3.3",
		"nftw64":                 "GLIBC_2.3.3",
		"regexec":                "GLIBC_2.3.4",
		"sched_getaffinity":      "GLIBC_2.3.4",
		"sched_setaffinity":      "GLIBC_2.3.4",
		"pthread_getaffinity_np": "GLIBC_2.32",
		"pthread_setaffinity_np": "GLIBC_2.34",
		"memcpy":                 "GLIBC_2.14", // the oldest is right, but ignores the processor's features
		"posix_spawn":            "GLIBC_2.15",
		"posix_spawnp":           "GLIBC_2.15",
	}
	commonVersions = map[string]string{
		"fmemopen":   "GLIBC_2.22",
		"quick_exit": "GLIBC_2.24",
		"glob":       "GLIBC_2.27",
		"glob64":     "GLIBC_2.27",
	}
)

// glibcVersion is the version to ask for of a function of glibc; the zero version takes the oldest.
func glibcVersion(arch target.Arch, function string) version {
	name, ok := commonVersions[function]
	if !ok && arch == target.X64 {
		name, ok = x64Versions[function]
	}
	if !ok {
		return version{}
	}
	return version{libc, name}
}
