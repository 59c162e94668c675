package sx

import (
	"fmt"
	"strings"

	"sx/frontend/source"
	"sx/ir/parallel"
)

// InternalError is a fault in the compiler itself, whatever the program is like.
type InternalError struct {
	Place string // in the program: the function being compiled, else the entry file
	Cause *parallel.Panic
}

func (c *compilation) internalError(value any) *InternalError {
	e := &InternalError{Place: c.entry.Name, Cause: parallel.Caught(value)}
	if e.Cause.Pos != 0 {
		e.Place = c.files.Position(source.Pos(e.Cause.Pos)).String()
	}
	return e
}

// Error is a short report: the place, the first line of the cause, and where the compiler was.
func (e *InternalError) Error() string {
	cause, _, _ := strings.Cut(e.Cause.Error(), "\n")
	report := fmt.Sprintf("%s: internal compiler error: %s\n", e.Place, cause)
	for _, function := range e.innermostCalls() {
		report += "    in " + function + "\n"
	}
	return report + "This is a fault in sx, not in your program. Please report it with the source."
}

// innermostCalls picks the compiler's own functions from the stack of the first panic.
func (e *InternalError) innermostCalls() (calls []string) {
	const shown = 4
	stack := string(e.Cause.Stack)
	stack = stack[strings.LastIndex(stack, "\npanic(")+1:]
	for line := range strings.Lines(stack) {
		if arguments := strings.LastIndexByte(line, '('); strings.HasPrefix(line, "sx/") && arguments > 0 && len(calls) < shown {
			calls = append(calls, line[:arguments])
		}
	}
	return calls
}
