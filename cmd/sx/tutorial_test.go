package main

import (
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"
)

// TestTutorial plays the tutorial in one shell: it saves each listing, types each command, and
// compares the session with the page's.
func TestTutorial(t *testing.T) {
	needLinux(t)
	page, err := os.ReadFile("../../docs/tutorial.md")
	if err != nil {
		t.Fatal(err)
	}
	script := "exec 2>&1\nsx() { \"$SX\" \"$@\"; }\n"
	want := ""
	for _, block := range regexp.MustCompile("(?ms)^```(sx|console)\n(.*?)^```$").FindAllStringSubmatch(string(page), -1) {
		kind, text := block[1], block[2]
		if kind == "sx" {
			name, _, _ := strings.Cut(strings.TrimPrefix(text, "// "), "\n")
			script += fmt.Sprintf("cat >%s <<'END'\n%sEND\n", name, text)
			continue
		}
		want += text
		for line := range strings.Lines(text) {
			if command, isCommand := strings.CutPrefix(line, "$ "); isCommand {
				script += fmt.Sprintf("cat <<'END'\n%sEND\n%s", line, command)
			}
		}
	}

	p := newProject(t)
	p.env = []string{"SX=" + compiler, "PATH=" + os.Getenv("PATH")}
	if got, _ := p.run(statusSuccess, "/bin/sh", "-c", script); got != want || want == "" {
		t.Errorf("the session is\n%s\nbut the page has\n%s", got, want)
	}
}
