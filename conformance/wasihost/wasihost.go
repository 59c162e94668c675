// Package wasihost runs a WASI module inside this process, in wazero. It serves `sx run` and
// the conformance suite, and knows nothing of how the module was made.
package wasihost

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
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

// Run runs a module to its end and returns its exit status. A trap is an error, as is a module
// that cannot be loaded. If ctx can end, the module is compiled with checks for that, which slow it.
func Run(ctx context.Context, module []byte, p Process) (status int, err error) {
	config, err := p.moduleConfig()
	if err != nil {
		return 0, err
	}
	runtime := wazero.NewRuntimeWithConfig(ctx, wazero.NewRuntimeConfig().WithCloseOnContextDone(ctx.Done() != nil))
	defer runtime.Close(ctx)
	if _, err := wasi_snapshot_preview1.Instantiate(ctx, runtime); err != nil {
		return 0, err
	}

	_, err = runtime.InstantiateWithConfig(ctx, module, config)
	if ctx.Err() != nil {
		return 0, ctx.Err()
	}
	if exit, ok := errors.AsType[*sys.ExitError](err); ok {
		return int(exit.ExitCode()), nil
	}
	return 0, err
}

func (p Process) moduleConfig() (wazero.ModuleConfig, error) {
	// The folder keeps its own name, so that an absolute path into it means what it does outside.
	dir, err := filepath.Abs(p.Dir)
	if err != nil {
		return nil, fmt.Errorf("cannot find the program's folder: %w", err)
	}
	config := wazero.NewModuleConfig().
		WithArgs(p.Args...).
		WithStdin(p.Stdin).WithStdout(p.Stdout).WithStderr(p.Stderr).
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
