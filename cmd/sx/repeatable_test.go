package main

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"sx/ir/target"
)

func TestBuildsAreRepeatable(t *testing.T) {
	// It has floats, generics, reflection and a compile-time result.
	program, err := os.ReadFile(filepath.Join("..", "..", "conformance", "cases", "sx", "library", "hash_map.sx"))
	if err != nil {
		t.Fatal(err)
	}
	for _, each := range target.All {
		t.Run(each.String(), func(t *testing.T) {
			t.Parallel()
			for _, flags := range []string{"", "-O0 -g"} {
				p := newProject(t, "main.sx", string(program))
				first := ""
				for _, processors := range []string{"1", "8", "8"} {
					p.env = []string{"GOMAXPROCS=" + processors}
					p.sx(statusSuccess, fmt.Sprintf("build -os %s -arch %s -o out %s", each.OS, each.Arch, flags))
					if first = cmp.Or(first, p.read("out")); p.read("out") != first {
						t.Errorf("with %q and GOMAXPROCS=%s the bytes differ", flags, processors)
					}
				}
			}
		})
	}
}
