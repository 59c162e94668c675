package main

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"os/signal"
	"path/filepath"
	"slices"
	"strings"
	"syscall"

	"sx"
	"sx/frontend/source"
)

// programName is the entry file's name without its extension, or for main.* that of its folder.
func programName(entry string) string {
	name := strings.TrimSuffix(filepath.Base(entry), filepath.Ext(entry))
	if name != "main" && name != "" {
		return name
	}
	if path, err := filepath.Abs(entry); err == nil {
		if folder := filepath.Dir(path); folder != filepath.Dir(folder) {
			return filepath.Base(folder)
		}
	}
	return "main" // the root folder has no name
}

// checkOutput refuses a path that holds, or is named like, something a build must not replace.
func checkOutput(path string, sources *source.Set) error {
	isSource := sx.IsSource(path)
	if existing, err := os.Stat(path); err == nil {
		if existing.IsDir() {
			return fmt.Errorf("cannot write %s: it is a folder; name the output with -o", path)
		}
		isSource = isSource || slices.ContainsFunc(sources.Files(), func(f *source.File) bool {
			info, err := os.Stat(f.Path)
			return err == nil && os.SameFile(existing, info)
		})
	}
	if isSource {
		return fmt.Errorf("cannot write %s: that is the name of a source file; name the output with -o", path)
	}
	return nil
}

// writeExecutable leaves at path either all of data or whatever was there before.
func writeExecutable(path string, data []byte) error {
	write := replaceFile
	if existing, err := os.Stat(path); err == nil && !existing.Mode().IsRegular() {
		write = writeDevice
	}
	err := write(path, data, 0o777)
	if err == nil {
		return nil
	}
	// The system's error names the temporary file, which means nothing to the user.
	if errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("cannot write %s: there is no folder %s", path, filepath.Dir(path))
	}
	if cause := errors.Unwrap(err); cause != nil {
		return fmt.Errorf("cannot write %s: %w", path, cause)
	}
	return err
}

// writeDevice writes in place, since renaming would replace a thing like /dev/null itself.
func writeDevice(path string, data []byte, mode fs.FileMode) error {
	return os.WriteFile(path, data, mode)
}

// replaceFile writes beside path and renames. A new file also suits macOS, which kills a
// program that was changed in place, and lets the old program go on running.
func replaceFile(path string, data []byte, mode fs.FileMode) error {
	interrupts := make(chan os.Signal, 1)
	signal.Notify(interrupts, os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	defer signal.Stop(interrupts)
	return replaceUnless(interrupts, path, data, mode)
}

func replaceUnless(interrupts <-chan os.Signal, path string, data []byte, mode fs.FileMode) error {
	temporary := filepath.Join(filepath.Dir(path), fmt.Sprintf(".sx-%016x.tmp", rand.Uint64()))
	file, err := os.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return err
	}
	_, err = file.Write(data)
	err = cmp.Or(err, file.Close())
	select {
	case interrupt := <-interrupts:
		err = signalStatus(interrupt.(syscall.Signal))
	default:
	}
	if err == nil {
		err = os.Rename(temporary, path)
	}
	if err != nil {
		os.Remove(temporary)
	}
	return err
}

// signalStatus is the status that a shell reports for a process that the signal ended.
func signalStatus(s syscall.Signal) exitStatus { return exitStatus(128 + int(s)) }
