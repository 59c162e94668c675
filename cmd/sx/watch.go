package main

import (
	"context"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/signal"
	"path/filepath"
	"slices"
	"syscall"
	"time"

	"sx"
	"sx/frontend/source"
)

// Polling works alike on every system and file system, and with editors that save by renaming.
const pollInterval = 150 * time.Millisecond

type watchFlag struct {
	Watch bool `name:"watch" help:"Stay, and start again whenever the entry or an import changes."`
}

// An action does something with a program that compiled, and stops early if ctx ends.
type action func(ctx context.Context, entry string, result *sx.Result) error

func untilInterrupt() (context.Context, context.CancelFunc) {
	return signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
}

// buildThen builds the program and acts on it: once, or with -watch again after every change.
func (w watchFlag) buildThen(p programArgument, options sx.Options, act action) error {
	entry, err := sx.FindEntry(p.Path)
	if err != nil {
		return err
	}
	if !w.Watch {
		result := sx.Build(entry, options)
		if err := showDiagnostics(result); err != nil {
			return err
		}
		return act(context.Background(), entry, result)
	}

	watching, stop := untilInterrupt()
	defer stop()
	for watching.Err() == nil {
		result := sx.Build(entry, options)
		round, endRound := context.WithCancel(watching)
		built := takeSnapshot(entry, result.Files)
		go func() {
			built.awaitChange(round)
			endRound()
		}()
		err := showDiagnostics(result)
		if err == nil {
			err = act(round, entry, result)
		}
		if round.Err() == nil {
			fmt.Fprintf(os.Stderr, "sx: ended with status %d; waiting for a change\n", report(err))
		}
		<-round.Done()
	}
	return signalStatus(syscall.SIGINT)
}

// A snapshot is what a build saw of the disk. Comparing text, not times, cannot miss a save that
// was made during the build.
type snapshot struct {
	entry      string
	files      []*source.File // none if the entry could not be read
	neighbours []string
}

func takeSnapshot(entry string, read *source.Set) snapshot {
	files := slices.DeleteFunc(slices.Clone(read.Files()), func(f *source.File) bool { return f.Path == "" })
	return snapshot{entry, files, sourcesBeside(files)}
}

// awaitChange returns when the disk differs from the snapshot, or ctx ends.
func (s snapshot) awaitChange(ctx context.Context) {
	for ctx.Err() == nil && !s.isStale() {
		time.Sleep(pollInterval)
	}
}

func (s snapshot) isStale() bool {
	if len(s.files) == 0 {
		_, err := source.NewSet().Load(s.entry)
		return err == nil
	}
	return slices.ContainsFunc(s.files, hasChanged) || !slices.Equal(sourcesBeside(s.files), s.neighbours)
}

func hasChanged(file *source.File) bool {
	now, err := source.NewSet().Load(file.Path)
	return err != nil || now.Text != file.Text
}

// sourcesBeside lists the source files in the folders of files, and one level below. A new one
// may be an import that was missing, or join an imported folder.
func sourcesBeside(files []*source.File) (names []string) {
	var folders []string
	for _, file := range files {
		folders = append(folders, filepath.Dir(file.Path))
	}
	slices.Sort(folders)
	for _, folder := range slices.Compact(folders) {
		for _, pattern := range []string{"[^.]*", "[^.]*/[^.]*"} {
			matches, _ := fs.Glob(os.DirFS(folder), pattern) // it fails only for a bad pattern
			names = append(names, slices.DeleteFunc(matches, func(name string) bool { return !sx.IsSource(name) })...)
		}
	}
	return names
}

// interruptibleInput is stdin for a wasm program that -watch may have to stop while it waits
// for input. What a stopped program was waiting for goes to the next one.
type interruptibleInput struct {
	ctx     context.Context
	arrived chan []byte // closed at the end of stdin
	unread  []byte
}

func (in *interruptibleInput) Read(buffer []byte) (int, error) {
	if in.arrived == nil {
		in.arrived = make(chan []byte)
		go in.forward()
	}
	if len(in.unread) == 0 {
		select {
		case <-in.ctx.Done():
			return 0, in.ctx.Err()
		case in.unread = <-in.arrived:
			if len(in.unread) == 0 {
				return 0, io.EOF
			}
		}
	}
	n := copy(buffer, in.unread)
	in.unread = in.unread[n:]
	return n, nil
}

func (in *interruptibleInput) forward() {
	defer close(in.arrived)
	for {
		chunk := make([]byte, 4096)
		n, err := os.Stdin.Read(chunk)
		if err != nil {
			return
		}
		in.arrived <- chunk[:n]
	}
}
