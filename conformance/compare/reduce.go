package compare

import (
	"context"
	"errors"
	"os"
	"regexp"
	"strings"
	"time"

	"sx"
)

// An edit can make a loop endless, so a candidate gets less time than a real program.
const (
	candidateSteps = 20_000_000
	candidateTime  = 5 * time.Second
)

// Reduce rewrites the file entry to a smaller program that fails as f says. If ctx ends first, the
// file holds the smallest so far.
func (f *Failure) Reduce(ctx context.Context, entry string) error {
	text, err := os.ReadFile(entry)
	if err != nil {
		return err
	}
	smallest := Shrink(ctx, string(text), func(candidate string) bool {
		return os.WriteFile(entry, []byte(candidate), 0o644) == nil && f.recurs(ctx, entry)
	})
	return os.WriteFile(entry, []byte(smallest), 0o644)
}

func (f *Failure) recurs(ctx context.Context, entry string) bool {
	want, err := Interpret(entry, candidateSteps)
	if f.Build == nil {
		return err != nil && symptom(err) == symptom(f.Err)
	}
	if err != nil {
		return false
	}
	limited, cancel := context.WithTimeout(ctx, candidateTime)
	defer cancel()
	err = f.Build.Check(limited, entry, want)
	return err != nil && ctx.Err() == nil && symptom(err) == symptom(f.Err)
}

var (
	complaint = regexp.MustCompile(`error: .*`)
	numbers   = regexp.MustCompile(`\d+`)
)

// symptom keeps a reduction from drifting to another fault. All wrong runs count as one.
func symptom(err error) string {
	if _, internal := errors.AsType[*sx.InternalError](err); internal {
		_, calls, _ := strings.Cut(err.Error(), "\n")
		return calls
	}
	if errors.Is(err, ErrInvalid) {
		return numbers.ReplaceAllString(complaint.FindString(err.Error()), "")
	}
	return ""
}
