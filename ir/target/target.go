// Package target names the systems and machines that sx writes programs for.
// It holds the facts that every stage may know; calling conventions are in backend/abi.
package target

import (
	"fmt"
	"runtime"
	"slices"
	"strings"
)

// OS is an operating system, which also settles the executable format.
type OS uint8

const (
	Linux OS = iota
	Windows
	MacOS
	WASI
)

func (os OS) String() string { return [...]string{"linux", "windows", "macos", "wasi"}[os] }

// Arch is an instruction set.
type Arch uint8

const (
	X64 Arch = iota
	ARM64
	Wasm32
)

func (arch Arch) String() string { return [...]string{"x64", "arm64", "wasm32"}[arch] }

// CPU is the least processor that x64 code may assume. The other architectures have one level.
type CPU uint8

const (
	Baseline CPU = iota // x86-64-v2: SSE4.2 and POPCNT
	V3                  // x86-64-v3: also AVX2, BMI1, BMI2, LZCNT and MOVBE
)

// Target is what a program is built for.
type Target struct {
	OS   OS
	Arch Arch
	CPU  CPU
}

// All lists the seven targets.
var All = []Target{
	{OS: Linux, Arch: X64}, {OS: Linux, Arch: ARM64},
	{OS: Windows, Arch: X64}, {OS: Windows, Arch: ARM64},
	{OS: MacOS, Arch: X64}, {OS: MacOS, Arch: ARM64},
	{OS: WASI, Arch: Wasm32},
}

func (t Target) String() string { return t.OS.String() + "-" + t.Arch.String() }

// PointerSize is the size and alignment of a pointer in bytes. Every other scalar is
// aligned to its own size on every target.
func (t Target) PointerSize() int {
	if t.Arch == Wasm32 {
		return 4
	}
	return 8
}

// Extension is the ending of an executable's file name, with its dot.
func (t Target) Extension() string {
	switch t.OS {
	case Windows:
		return ".exe"
	case WASI:
		return ".wasm"
	}
	return ""
}

// Go's and LLVM's spellings are accepted beside our own.
var (
	osNames = map[string]OS{
		"linux": Linux, "windows": Windows, "macos": MacOS, "darwin": MacOS,
		"wasi": WASI, "wasip1": WASI, "wasm": WASI,
	}
	archNames = map[string]Arch{
		"x64": X64, "amd64": X64, "x86_64": X64, "arm64": ARM64, "aarch64": ARM64,
		"wasm32": Wasm32, "wasm": Wasm32,
	}
)

// Host is the machine that the compiler runs on; ok is false if that is not a target.
func Host() (host Target, ok bool) {
	os, knownOS := osNames[runtime.GOOS]
	arch, knownArch := archNames[runtime.GOARCH]
	return Target{OS: os, Arch: arch}, knownOS && knownArch
}

// Parse reads the values of -os and -arch. An empty one is the host's, except that
// wasi and wasm32 imply each other.
func Parse(osName, archName string) (Target, error) {
	os, hasOS := osNames[strings.ToLower(osName)]
	if !hasOS && osName != "" {
		return Target{}, fmt.Errorf("unknown operating system %q; choose linux, windows, macos or wasi", osName)
	}
	arch, hasArch := archNames[strings.ToLower(archName)]
	if !hasArch && archName != "" {
		return Target{}, fmt.Errorf("unknown architecture %q; choose x64, arm64 or wasm32", archName)
	}
	switch {
	case hasOS && hasArch:
	case os == WASI || arch == Wasm32:
		os, arch = WASI, Wasm32
	default:
		host, ok := Host()
		if !ok {
			return Target{}, fmt.Errorf("sx cannot build for this host (%s/%s); give both -os and -arch", runtime.GOOS, runtime.GOARCH)
		}
		if !hasOS {
			os = host.OS
		}
		if !hasArch {
			arch = host.Arch
		}
	}
	t := Target{OS: os, Arch: arch}
	if !slices.Contains(All, t) {
		return Target{}, fmt.Errorf("there is no target %s; wasi and wasm32 go only with each other", t)
	}
	return t, nil
}
