package main

import (
	"os"
	"path/filepath"
	"testing"

	"sx/conformance/tools"
)

// A real client, set up as the manual says, edits a buffer and asks about it.
func TestNeovim(t *testing.T) {
	nvim := tools.Need(t, "nvim")
	p := newProject(t,
		"main.sx", "#import \"lib.sx\";\nmain :: () {\n    print(\"{}\", twice(2));\n}\n",
		"lib.sx", "\ntwice :: (n: s64) -> s64 { n * 2 }\n")
	here, err := os.Getwd()
	if err != nil {
		t.Fatal(err)
	}
	home := t.TempDir()
	if err := os.Symlink(compiler, filepath.Join(home, "sx")); err != nil {
		t.Fatal(err)
	}
	p.env = []string{"HOME=" + home, "PATH=" + home}
	p.run(statusSuccess, nvim, "--headless", "-n", "-i", "NONE", "-u", filepath.Join(here, "../../docs/editors/neovim.lua"),
		"main.sx", "-S", filepath.Join(here, "testdata/neovim.lua"))
	p.expect(p.read("seen.txt"), "sx\nmissing\ntwice :: (n: s64) -> s64\nlib.sx:2\n")
}
