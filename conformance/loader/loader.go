// Package loader runs macOS and arm64 Windows executables on Linux, for tests. It builds the
// small C program in folder c, which maps the real output file, applies its fixups, binds its
// imports to shims over glibc and calls its entry, natively or under qemu.
//
// That tests the code, the fixups and the calling convention. It says nothing of whether the real
// systems' loaders accept the file.
package loader

import (
	"embed"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"sync"

	"sx/conformance/tools"
	"sx/ir/target"
)

//go:embed c
var sources embed.FS

// Handles reports whether t is a target that the loader runs.
func Handles(t target.Target) bool {
	return t.OS == target.MacOS || t.OS == target.Windows && t.Arch == target.ARM64
}

// Loader puts the C program in a folder when it is first wanted. Goroutines may share one.
type Loader struct {
	commands map[target.Arch]func() ([]string, error)
}

// New returns a Loader that keeps its files in the folder dir, which the caller removes.
func New(dir string) *Loader {
	l := &Loader{commands: map[target.Arch]func() ([]string, error){}}
	for arch := range programs {
		l.commands[arch] = sync.OnceValues(func() ([]string, error) { return install(arch, filepath.Join(dir, "loader-"+arch.String())) })
	}
	return l
}

// Command returns the words to put before the path of an executable for t, and its arguments.
// If this machine lacks a tool for that, the error is a *tools.MissingError.
// The command exits as the program does, or with status 125 and a message if the file is
// malformed, imports a function with no shim, or breaks a rule of the platform.
func (l *Loader) Command(t target.Target) ([]string, error) {
	if !Handles(t) {
		return nil, fmt.Errorf("the test loader does not run %s", t)
	}
	command, err := l.commands[t.Arch]()
	return command[:len(command):len(command)], err
}

// programs give the C program for each architecture. It takes a second to compile, so a process does so once.
var programs = map[target.Arch]func() ([]byte, error){
	target.X64:   sync.OnceValues(func() ([]byte, error) { return compile(target.X64) }),
	target.ARM64: sync.OnceValues(func() ([]byte, error) { return compile(target.ARM64) }),
}

// install writes the program to path, and returns the command that runs it.
func install(arch target.Arch, path string) (command []string, err error) {
	if host, ok := target.Host(); !ok || host.OS != target.Linux {
		return nil, &tools.MissingError{Tool: "a Linux host"}
	}
	if command, err = tools.Emulator(arch); err != nil {
		return nil, err
	}
	program, err := programs[arch]()
	if err != nil {
		return nil, err
	}
	return append(command, path), tools.WriteExecutable(path, program)
}

func compile(arch target.Arch) ([]byte, error) {
	compiler, err := tools.Find(tools.GCC(arch))
	if err != nil {
		return nil, err
	}
	dir, err := os.MkdirTemp("", "sx-loader-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir)
	if err := os.CopyFS(dir, sources); err != nil {
		return nil, err
	}
	// A static program needs no system root under qemu, and starts sooner there.
	args := []string{"-std=gnu11", "-D_GNU_SOURCE", "-static", "-o", "load", "load.c", "gate.c", "libc.c", "macho.c", "libsystem.c"}
	if arch == target.ARM64 {
		args = append(args, "-ffixed-x18", "pe.c", "kernel32.c")
	}
	command := exec.Command(compiler, append(args, "-lm")...)
	command.Dir = filepath.Join(dir, "c")
	if output, err := command.CombinedOutput(); err != nil {
		return nil, fmt.Errorf("building the test loader: %w\n%s", err, output)
	}
	return os.ReadFile(filepath.Join(command.Dir, "load"))
}
