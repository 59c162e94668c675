// Package tools finds the outside programs that tests lean on: emulators, C compilers and
// object readers. sx itself needs none of them.
package tools

import (
	"os"
	"os/exec"
)

// A MissingError names something that this machine lacks.
type MissingError struct{ Tool string }

func (e *MissingError) Error() string { return e.Tool + " is missing" }

// Find returns the path of the named program, or a *MissingError.
func Find(name string) (string, error) {
	path, err := exec.LookPath(name)
	if err != nil {
		return "", &MissingError{name}
	}
	return path, nil
}

// Test is the part of testing.TB that this package uses.
type Test interface {
	Helper()
	Skipf(format string, args ...any)
	Fatalf(format string, args ...any)
}

// Need returns the path of the named program. Without it, the test ends as Missing says.
func Need(t Test, name string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		Missing(t, name)
	}
	return path
}

// Missing skips a test for want of the named thing. With SX_REQUIRE_TOOLS=1 in the environment
// it fails the test, so that a machine meant to run everything cannot pass by running less.
func Missing(t Test, what string) {
	t.Helper()
	if Required() {
		t.Fatalf("%s is missing, and SX_REQUIRE_TOOLS=1 forbids skipping", what)
		return
	}
	t.Skipf("%s is missing", what)
}

// Required reports whether a missing tool is a failure.
func Required() bool { return os.Getenv("SX_REQUIRE_TOOLS") == "1" }
