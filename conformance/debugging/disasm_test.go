package debugging_test

import (
	"errors"
	"path/filepath"
	"strings"
	"testing"

	"sx"
	"sx/ir/target"
)

func TestListingShowsSourceAndNames(t *testing.T) {
	line := "; " + filepath.Join("testdata", "variables.sx") + ":15  visits += twice(1);\n"
	wanted := map[target.Arch][]string{
		target.X64:   {"\nmeasure:\n", line, "call twice\n", "ptr [visits]", "ret\n"},
		target.ARM64: {"\nmeasure:\n", line, "bl twice\n", ":lo12:visits", "ret\n"},
	}
	for _, to := range target.All {
		if to.OS == target.WASI {
			if result := sx.Disassemble("testdata/variables.sx", sx.Options{Target: to}); !errors.Is(result.Err, sx.ErrNoDisassembly) {
				t.Errorf("wasm gives %v", result.Err)
			}
			continue
		}
		inOrder(wanted[to.Arch]...)(t, string(compile(t, sx.Disassemble, "variables.sx", "-O0", to)))

		to.CPU = target.V3
		listing := string(compile(t, sx.Disassemble, "variables.sx", "optimised", to))
		for _, flaw := range []string{"not decoded", "[rip", "ptr []", ".+0x", ".-0x"} {
			if strings.Contains(listing, flaw) {
				t.Errorf("%s: the listing has %q in it", to, flaw)
			}
		}
	}
}
