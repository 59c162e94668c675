package cabi_test

import (
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"testing"

	"sx/conformance"
	"sx/conformance/cabi"
	"sx/conformance/casetest"
	"sx/conformance/tools"
	"sx/ir/target"
)

var (
	seed       = flag.Uint64("seed", 1, "the seed of the first library")
	libraries  = flag.Int("libraries", 1, "how many libraries to build for each target")
	signatures = flag.Int("signatures", 50, "how many signatures a library has")
)

var commonFlags = []string{"-O1", "-w", "-ffreestanding", "-fno-stack-protector", "-fvisibility=hidden"}

// buildLibrary compiles source with the compiler that t's own libraries are made by.
func buildLibrary(t *testing.T, on target.Target, source string) (path string) {
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "suite.c"), []byte(source), 0o644); err != nil {
		t.Fatal(err)
	}
	run := func(tool string, args ...string) {
		command := exec.CommandContext(t.Context(), tools.Need(t, tool), args...)
		command.Dir = dir
		if output, err := command.CombinedOutput(); err != nil {
			t.Fatalf("%s: %v\n%s", tool, err, output)
		}
	}
	compile := func(compiler string, args ...string) {
		run(compiler, slices.Concat(commonFlags, args, []string{"suite.c"})...)
	}

	arch := map[target.Arch]string{target.X64: "x86_64", target.ARM64: "aarch64"}[on.Arch]
	switch {
	case on.OS == target.Linux:
		path = filepath.Join(dir, "libsuite.so")
		compile(arch+"-linux-gnu-gcc", "-shared", "-fPIC", "-nostdlib", "-o", path)
	case on.OS == target.MacOS:
		path = filepath.Join(dir, "libsuite.dylib")
		if on.Arch == target.ARM64 {
			arch = "arm64"
		}
		compile("clang", "-target", arch+"-apple-macos12", "-c", "-o", "suite.o")
		run("ld.lld", "-flavor", "darwin", "-dylib", "-arch", arch, "-platform_version", "macos", "12.0", "12.0", "-o", path, "suite.o")
	case on.Arch == target.X64:
		path = filepath.Join(dir, "suite.dll")
		compile("x86_64-w64-mingw32-gcc", "-shared", "-o", path)
	default:
		path = filepath.Join(dir, "suite.dll")
		compile("clang", "-target", "aarch64-pc-windows-msvc", "-mno-stack-arg-probe", "-c", "-o", "suite.obj")
		run("lld-link", "-dll", "-noentry", "-nodefaultlib", "-out:"+path, "suite.obj")
	}
	return path
}

func TestSignatures(t *testing.T) {
	if runtime.GOOS != "linux" {
		tools.Missing(t, "a Linux host")
	}
	casetest.OnEveryTarget(t, func(t *testing.T, machine *conformance.Machine) {
		if machine.Target.OS == target.WASI {
			t.Skip("wasm has no C libraries")
		}
		for i := range uint64(*libraries) {
			suite := cabi.New(machine.Target, *seed+i, *signatures)
			source, output := suite.Program(buildLibrary(t, machine.Target, suite.Library()))
			c := conformance.Case{Entry: casetest.TempFile(t, "suite.sx", source), Stdout: []byte(output)}
			if err := machine.Verify(t.Context(), c); err != nil {
				t.Errorf("seed %d: %v", *seed+i, err)
			}
		}
	})
}
