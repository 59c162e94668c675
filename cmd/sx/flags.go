package main

import (
	"os"
	"runtime"

	"golang.org/x/sys/cpu"

	"sx"
	"sx/ir/target"
)

type programArgument struct {
	Path string `arg:"" optional:"" default:"." placeholder:"FILE|DIR" help:"The entry file, or a folder with a main file or only one source file. Default: the current folder."`
}

type targetFlags struct {
	OS   string `name:"os" placeholder:"OS" help:"linux, windows, macos or wasi. Default: this system."`
	Arch string `name:"arch" placeholder:"ARCH" help:"x64, arm64 or wasm32. Default: this machine."`
}

func (f targetFlags) target() (target.Target, error) {
	t, err := target.Parse(f.OS, f.Arch)
	if err != nil {
		return t, usageError{err}
	}
	return t, nil
}

// buildFlags are the flags of every command that generates code.
type buildFlags struct {
	targetFlags
	NoOptimise  bool     `name:"O0" help:"Do not optimise: the fastest build."`
	Debug       bool     `name:"g" help:"Add debug information."`
	Unchecked   bool     `name:"unchecked" help:"Leave out the range checks of indexes and subslices."`
	CPU         string   `name:"cpu" placeholder:"LEVEL" help:"What x64 code may use: v2 (the default), v3 (AVX2 and BMI) or native."`
	LibraryDirs []string `name:"L" sep:"none" placeholder:"DIR" help:"A folder in which to find a C library's real file name. May be repeated."`
}

func (f buildFlags) options() (sx.Options, error) {
	t, err := f.target()
	if err != nil {
		return sx.Options{}, err
	}
	t.CPU, err = cpuLevel(f.CPU, t)
	return sx.Options{
		Target:        t,
		Optimise:      !f.NoOptimise,
		Checked:       !f.Unchecked,
		Debug:         f.Debug,
		LibraryDirs:   f.LibraryDirs,
		CompileOutput: os.Stdout,
	}, err
}

func cpuLevel(name string, t target.Target) (target.CPU, error) {
	switch name {
	case "":
		return target.Baseline, nil
	case "v2", "v3":
		if t.Arch != target.X64 {
			return 0, usageErrorf("-cpu %s is a level of x64, but the target is %s", name, t)
		}
		if name == "v3" {
			return target.V3, nil
		}
		return target.Baseline, nil
	case "native":
		if t.Arch != target.X64 {
			return target.Baseline, nil // the other architectures have one level
		}
		if runtime.GOARCH != "amd64" {
			return 0, usageErrorf("-cpu native needs an x64 machine to ask; choose v2 or v3")
		}
		return nativeLevel(), nil
	}
	return 0, usageErrorf("unknown -cpu level %q; choose v2, v3 or native", name)
}

func nativeLevel() target.CPU {
	if cpu.X86.HasAVX2 && cpu.X86.HasBMI1 && cpu.X86.HasBMI2 && cpu.X86.HasFMA {
		return target.V3
	}
	return target.Baseline
}
