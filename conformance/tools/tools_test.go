package tools

import (
	"fmt"
	"strings"
	"testing"
)

type recorder struct{ outcome string }

func (r *recorder) Helper() {}

func (r *recorder) Skipf(format string, args ...any) {
	r.outcome += "skip: " + fmt.Sprintf(format, args...)
}

func (r *recorder) Fatalf(format string, args ...any) {
	r.outcome += "fail: " + fmt.Sprintf(format, args...)
}

func TestMissingToolIsNamed(t *testing.T) {
	for setting, want := range map[string]string{"": "skip: no-such-tool", "1": "fail: no-such-tool"} {
		t.Setenv("SX_REQUIRE_TOOLS", setting)
		var r recorder
		Need(&r, "no-such-tool")
		if !strings.HasPrefix(r.outcome, want) {
			t.Errorf("SX_REQUIRE_TOOLS=%q: got %q, want %q", setting, r.outcome, want)
		}
	}
}
