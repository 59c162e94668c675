// Package wasihost runs a WASI module inside this process, in wazero. It serves `sx run` and
// the conformance suite, and knows nothing of how the module was made.
package wasihost

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/tetratelabs/wazero"
	"github.com/tetratelabs/wazero/imports/wasi_snapshot_preview1"
	"github.com/tetratelabs/wazero/sys"
)

// A Process is what a module sees of the world.
type Process struct {
	Args           []string // the program's name first
	Env            []string // as NAME=value
	Dir            string   // the one folder that it may use
	Stdin          io.Reader
	Stdout, Stderr io.Writer
}

// A Module is compiled to machine code, and can be run any number of times.
type Module struct {
	runtime wazero.Runtime
	code    wazero.CompiledModule
}

// Compile prepares a module. If ctx can end, the code gets the checks that let a run be stopped,
// which slow it.
func Compile(ctx context.Context, module []byte) (*Module, error) {
	config := wazero.NewRuntimeConfig().WithCloseOnContextDone(ctx.Done() != nil)
	m := &Module{runtime: wazero.NewRuntimeWithConfig(ctx, config)}
	_, err := wasi_snapshot_preview1.Instantiate(ctx, m.runtime)
	if err == nil {
		m.code, err = m.runtime.CompileModule(ctx, module)
	}
	if err != nil {
		m.Close()
		return nil, err
	}
	return m, nil
}

// Close frees the machine code.
func (m *Module) Close() { m.runtime.Close(context.Background()) }

// Run runs a fresh instance to its end and returns its exit status. A trap is an error.
func (m *Module) Run(ctx context.Context, p Process) (status int, err error) {
	config, err := p.moduleConfig()
	if err != nil {
		return 0, err
	}
	withMemory, release := reserveMemory(ctx)
	defer release()
	instance, err := m.runtime.InstantiateModule(withMemory, m.code, config.WithName(""))
	if err == nil {
		err = instance.Close(ctx)
	}
	if ctx.Err() != nil {
		return 0, ctx.Err()
	}
	if exit, ok := errors.AsType[*sys.ExitError](err); ok {
		return int(exit.ExitCode()), nil
	}
	return 0, err
}

// Run compiles a module and runs it once.
func Run(ctx context.Context, module []byte, p Process) (status int, err error) {
	m, err := Compile(ctx, module)
	if err != nil {
		return 0, err
	}
	defer m.Close()
	return m.Run(ctx, p)
}

// usable hides that a stream is a file if the system cannot describe it, which wazero would refuse.
func usable(stream io.Writer) io.Writer {
	if file, isFile := stream.(*os.File); isFile {
		if _, err := file.Stat(); err != nil {
			return struct{ io.Writer }{stream}
		}
	}
	return stream
}

func (p Process) moduleConfig() (wazero.ModuleConfig, error) {
	// The folder keeps its own name, so that an absolute path into it means what it does outside.
	dir, err := filepath.Abs(p.Dir)
	if err != nil {
		return nil, fmt.Errorf("cannot find the program's folder: %w", err)
	}
	config := wazero.NewModuleConfig().
		WithArgs(p.Args...).
		WithStdin(p.Stdin).WithStdout(usable(p.Stdout)).WithStderr(usable(p.Stderr)).
		WithFSConfig(wazero.NewFSConfig().WithDirMount(dir, filepath.ToSlash(dir))).
		WithSysWalltime().WithSysNanotime().WithSysNanosleep().
		WithRandSource(rand.Reader)
	for _, variable := range p.Env {
		if name, value, _ := strings.Cut(variable, "="); name != "" {
			config = config.WithEnv(name, value)
		}
	}
	return config, nil
}
