package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"sx/frontend/diag"
	"sx/frontend/source"
	"sx/frontend/sx/format"
)

type fmtCommand struct {
	Paths []string `arg:"" optional:"" placeholder:"PATH..." help:"Files, and folders to search for .sx files. With none, or -, stdin is formatted to stdout."`
	Check bool     `help:"Change nothing: list the files that are not formatted, and fail if there are any."`
}

// Run goes on after a file that fails, so that one mistake does not hold up the rest.
func (c *fmtCommand) Run() error {
	if len(c.Paths) == 0 {
		c.Paths = []string{"-"}
	}
	status := statusSuccess
	for _, path := range c.Paths {
		if path == "-" {
			status = max(status, report(c.formatStdin()))
			continue
		}
		files, err := sxFiles(path)
		status = max(status, report(err))
		for _, file := range files {
			if status = max(status, report(c.formatFile(file))); status > statusInternal {
				return status // a signal asked sx to stop
			}
		}
	}
	return status
}

// sxFiles returns path, or for a folder the .sx files in and below it that are not hidden.
func sxFiles(path string) (files []string, err error) {
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return nil, fmt.Errorf("cannot read %s: %w", path, errors.Unwrap(err))
	case !info.IsDir() && !isSX(path):
		return nil, fmt.Errorf("cannot format %s: its name does not end in .sx", path)
	case !info.IsDir():
		return []string{path}, nil
	}
	var failures []error
	err = fs.WalkDir(os.DirFS(path), ".", func(name string, entry fs.DirEntry, err error) error {
		switch hidden := name != "." && strings.HasPrefix(filepath.Base(name), "."); {
		case err != nil:
			failures = append(failures, fmt.Errorf("cannot read %s: %w", filepath.Join(path, name), errors.Unwrap(err)))
		case hidden && entry.IsDir():
			return fs.SkipDir
		case !hidden && entry.Type().IsRegular() && isSX(name):
			files = append(files, filepath.Join(path, name))
		}
		return nil
	})
	return files, cmp.Or(err, errors.Join(failures...))
}

func isSX(name string) bool { return strings.EqualFold(filepath.Ext(name), ".sx") }

func (c *fmtCommand) formatStdin() error {
	const name = "<stdin>"
	data, err := io.ReadAll(os.Stdin)
	if err != nil {
		return fmt.Errorf("cannot read %s: %w", name, err)
	}
	text, err := c.formatted(name, data)
	if err == nil && !c.Check {
		_, err = os.Stdout.WriteString(text)
	}
	return err
}

func (c *fmtCommand) formatFile(path string) error {
	data, err := os.ReadFile(path)
	if err != nil {
		return fmt.Errorf("cannot read %s: %w", path, errors.Unwrap(err))
	}
	text, err := c.formatted(path, data)
	if err != nil || text == string(data) {
		return err
	}
	err = rewriteSource(path, []byte(text))
	if cause := errors.Unwrap(err); cause != nil {
		return fmt.Errorf("cannot write %s: %w", path, cause)
	}
	return err
}

// formatted shows syntax errors and, with -check, the name of a file that would change.
func (c *fmtCommand) formatted(name string, data []byte) (string, error) {
	text, err := source.Decode(data)
	if err != nil {
		return "", fmt.Errorf("cannot read %s: %w", name, err)
	}
	files, diagnostics := source.NewSet(), new(diag.List)
	file, err := files.Add(name, text)
	if err != nil {
		return "", err
	}
	switch text, err = format.File(file, diagnostics); {
	case errors.Is(err, format.ErrSyntax):
		return "", cmp.Or(diag.Render(os.Stderr, files, diagnostics.Diagnostics(), wantsColour(os.Stderr)), error(statusFault))
	case err != nil:
		return "", fmt.Errorf("cannot format %s: %w", name, err)
	case c.Check && text != string(data):
		fmt.Println(name)
		return "", statusFault
	}
	return text, nil
}

// rewriteSource replaces a file's contents, and keeps its permissions and the links that lead to it.
func rewriteSource(path string, data []byte) error {
	path, err := filepath.EvalSymlinks(path)
	if err != nil {
		return err
	}
	// Renaming would succeed over a read-only file, so ask first whether it may be written.
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	info, err := file.Stat()
	if err := cmp.Or(err, file.Close()); err != nil {
		return err
	}
	if err := replaceFile(path, data, info.Mode().Perm()); err != nil {
		return err
	}
	return os.Chmod(path, info.Mode().Perm()) // the umask may have taken some away
}
