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

	"sx/ir/target"
)

//go:embed c
var sources embed.FS

// Handles reports whether t is a target that the loader runs.
func Handles(t target.Target) bool {
	return t.OS == target.MacOS || t.OS == target.Windows && t.Arch == target.ARM64
}

// MissingError says that this machine lacks something that the loader needs.
type MissingError struct{ Tool string }

func (e *MissingError) Error() string { return e.Tool + " is missing" }

// Loader builds the C program when it is first wanted. Goroutines may share one.
type Loader struct {
	builds map[target.Arch]func() ([]string, error)
}

// New returns a Loader that keeps its files in the folder dir, which the caller removes.
func New(dir string) *Loader {
	l := &Loader{builds: map[target.Arch]func() ([]string, error){}}
	for arch, gnuName := range map[target.Arch]string{target.X64: "x86_64", target.ARM64: "aarch64"} {
		l.builds[arch] = sync.OnceValues(func() ([]string, error) {
			return build(arch, gnuName, filepath.Join(dir, "loader-"+arch.String()))
		})
	}
	return l
}

// Command returns the words to put before the path of an executable for t, and its arguments.
// The command exits as the program does, or with status 125 and a message if the file is
// malformed, imports a function with no shim, or breaks a rule of the platform.
func (l *Loader) Command(t target.Target) ([]string, error) {
	if !Handles(t) {
		return nil, fmt.Errorf("the test loader does not run %s", t)
	}
	command, err := l.builds[t.Arch]()
	return command[:len(command):len(command)], err
}

func build(arch target.Arch, gnuName, dir string) ([]string, error) {
	host, ok := target.Host()
	if !ok || host.OS != target.Linux {
		return nil, &MissingError{"a Linux host"}
	}
	program := filepath.Join(dir, "load")
	compiler, command := "gcc", []string{program}
	tools := []string{compiler}
	if arch != host.Arch {
		compiler, command = gnuName+"-linux-gnu-gcc", []string{"qemu-" + gnuName, program}
		tools = []string{compiler, command[0]}
	}
	for _, tool := range tools {
		if _, err := exec.LookPath(tool); err != nil {
			return nil, &MissingError{tool}
		}
	}

	if err := os.RemoveAll(dir); err != nil {
		return nil, err
	}
	if err := os.CopyFS(dir, sources); err != nil {
		return nil, err
	}
	// A static program needs no system root under qemu, and starts sooner there.
	args := []string{"-std=gnu11", "-D_GNU_SOURCE", "-static", "-o", program, "load.c", "gate.c", "libc.c", "macho.c", "libsystem.c"}
	if arch == target.ARM64 {
		args = append(args, "-ffixed-x18", "pe.c", "kernel32.c")
	}
	compile := exec.Command(compiler, append(args, "-lm")...)
	compile.Dir = filepath.Join(dir, "c")
	if output, err := compile.CombinedOutput(); err != nil {
		return nil, fmt.Errorf("building the test loader: %w\n%s", err, output)
	}
	return command, nil
}
