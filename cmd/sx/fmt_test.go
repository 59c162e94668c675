package main

import (
	"os"
	"path/filepath"
	"runtime"
	"testing"
)

const untidy, tidy = "main::(){out(\"a\");}", "main :: () { out(\"a\"); }\n"

func TestFmtFolder(t *testing.T) {
	const broken = "main :: () { (; }"
	p := newProject(t, "a.sx", broken, "b.sx", tidy, "lib/c.sx", untidy, ".cache/d.sx", untidy, "e.txt", untidy)
	stdout, _ := p.sx(statusFault, "fmt -check .")
	p.expect(stdout, filepath.Join("lib", "c.sx")+"\n")
	p.expect(p.read("lib/c.sx"), untidy)

	before := p.listing()
	_, stderr := p.sx(statusFault, "fmt .")
	p.expectWithin(stderr, "a.sx:1:15: error:")
	p.expect(p.read("a.sx"), broken)
	p.expect(p.read("lib/c.sx"), tidy)
	p.expect(p.read(".cache/d.sx")+p.read("e.txt"), untidy+untidy)
	p.expect(p.listing(), before)
	p.sx(statusSuccess, "fmt -check b.sx lib")

	_, stderr = p.sx(statusFault, "fmt e.txt missing.sx")
	p.expectWithin(stderr, "cannot format e.txt", "cannot read missing.sx")
}

func TestFmtStdin(t *testing.T) {
	p := newProject(t)
	p.stdin = "\ufeff" + untidy + "\r\n"
	for _, args := range []string{"fmt", "fmt -"} {
		stdout, _ := p.sx(statusSuccess, args)
		p.expect(stdout, tidy)
	}
	p.stdin = "main :: ("
	stdout, stderr := p.sx(statusFault, "fmt")
	p.expect(stdout, "")
	p.expectWithin(stderr, "<stdin>:1:")
}

func TestFmtKeepsLinksAndPermissions(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows has no such permissions")
	}
	p := newProject(t, "script.sx", untidy)
	if os.Chmod(p.path("script.sx"), 0o770) != nil || os.Symlink("script.sx", p.path("link.sx")) != nil {
		t.Fatal("cannot prepare the files")
	}
	p.sx(statusSuccess, "fmt link.sx")
	p.expect(p.read("script.sx"), tidy)
	if info, err := os.Stat(p.path("script.sx")); err != nil || info.Mode().Perm() != 0o770 {
		t.Errorf("got %v, %v", info, err)
	}
}
