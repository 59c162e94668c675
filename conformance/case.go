// Package conformance carries programs with known results, and checks the compiler against them
// on any target that this machine can run. It serves both `go test` and `sx conformance`.
// cases/README.md describes the form of a case.
package conformance

import (
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"sx"
	"sx/ir/target"
)

//go:embed all:cases
var embedded embed.FS

// A Case is a program on the disk and what is expected of it.
type Case struct {
	Name       string // its path below the folder of cases, without an extension
	Entry      string
	Stdin      []byte
	Stdout     []byte
	Status     int
	Stderr     []string // texts that stderr must contain; the compiler's, if the build must fail
	ErrorLines []int    // if there are any, the build must fail with an error at each
	Targets    []string // if there are any, the only ones it is for
}

// IsFor reports whether the case is meant to run on t.
func (c Case) IsFor(t target.Target) bool {
	return len(c.Targets) == 0 || slices.Contains(c.Targets, t.String())
}

// Unpack writes the built-in cases below dir and returns them.
func Unpack(dir string) ([]Case, error) {
	if err := os.CopyFS(dir, embedded); err != nil {
		return nil, fmt.Errorf("cannot unpack the cases: %w", err)
	}
	return Load(filepath.Join(dir, "cases"))
}

// Load finds the cases below root: each folder that has a main file, and each other source file.
func Load(root string) (cases []Case, err error) {
	err = filepath.WalkDir(root, func(path string, file fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		name, entry := path, ""
		if file.IsDir() {
			entry = mainFile(path)
		} else if sx.IsSource(path) {
			name, entry = strings.TrimSuffix(path, filepath.Ext(path)), path
		}
		if entry == "" {
			return nil
		}
		if name, err = filepath.Rel(root, name); err != nil {
			return err
		}
		c, err := readCase(filepath.ToSlash(name), entry)
		cases = append(cases, c)
		if err == nil && file.IsDir() {
			return fs.SkipDir
		}
		return err
	})
	return cases, err
}

func mainFile(dir string) string {
	for _, extension := range sx.Extensions {
		path := filepath.Join(dir, "main"+extension)
		if _, err := os.Stat(path); err == nil {
			return path
		}
	}
	return ""
}

func readCase(name, entry string) (Case, error) {
	stem := strings.TrimSuffix(entry, filepath.Ext(entry))
	text, textErr := os.ReadFile(entry)
	stdin, stdinErr := readIfPresent(stem + ".in")
	stdout, stdoutErr := readIfPresent(stem + ".out")
	c := Case{Name: name, Entry: entry, Stdin: stdin, Stdout: stdout}
	err := errors.Join(textErr, stdinErr, stdoutErr, c.readComments(string(text)))
	return c, err
}

func readIfPresent(path string) ([]byte, error) {
	data, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	return data, err
}

// The pattern is compiled on first use, to spare every other sx command the time.
var expectation = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?://|#) (?:(exit|stderr|targets): (.*)|error\s*)$`)
})

// readComments adds the expectations that are written in the entry file.
func (c *Case) readComments(text string) (err error) {
	for i, line := range strings.Split(text, "\n") {
		match := expectation().FindStringSubmatch(line)
		if match == nil {
			continue
		}
		switch value := strings.TrimSpace(match[2]); match[1] {
		case "exit":
			if c.Status, err = strconv.Atoi(value); err != nil {
				return fmt.Errorf("%s:%d: the exit status %q is not a number", c.Entry, i+1, value)
			}
		case "stderr":
			c.Stderr = append(c.Stderr, value)
		case "targets":
			c.Targets = strings.Fields(value)
			for _, name := range c.Targets {
				if !slices.ContainsFunc(target.All, func(t target.Target) bool { return t.String() == name }) {
					return fmt.Errorf("%s:%d: there is no target %s", c.Entry, i+1, name)
				}
			}
		default:
			c.ErrorLines = append(c.ErrorLines, i+1)
		}
	}
	return nil
}
