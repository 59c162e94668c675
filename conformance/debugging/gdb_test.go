package debugging_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"testing"

	"sx"
	"sx/conformance/tools"
	"sx/ir/target"
)

func writeFile(t *testing.T, name string, contents []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, contents, 0o700); err != nil {
		t.Fatal(err)
	}
	return path
}

// debug runs a program for each Linux target up to main, has gdb run a script, and gives check what
// that printed, with every address made 0x. A foreign program runs in qemu, which gdb connects to.
func debug(t *testing.T, name, build, script string, args []string, check func(t *testing.T, output string)) {
	if runtime.GOOS != "linux" {
		t.Skip("gdb runs these programs only on Linux")
	}
	host, _ := target.Host()
	for arch, qemu := range map[target.Arch]string{target.X64: "qemu-x86_64", target.ARM64: "qemu-aarch64"} {
		linux := target.Target{OS: target.Linux, Arch: arch}
		t.Run(linux.String(), func(t *testing.T) {
			program := writeFile(t, "program", compile(t, sx.Build, name, build, linux))
			gdb, start := "gdb", "run "+strings.Join(args, " ")
			if arch != host.Arch {
				socket := filepath.Join(filepath.Dir(program), "s")
				emulator := exec.CommandContext(t.Context(), tools.Need(t, qemu), append([]string{"-g", socket, program}, args...)...)
				if err := emulator.Start(); err != nil {
					t.Fatal(err)
				}
				t.Cleanup(func() { _ = emulator.Wait() }) // it has been killed
				wait := fmt.Sprintf("shell for i in $(seq 600); do [ -S '%s' ] || sleep 0.1; done\n", socket)
				gdb, start = "gdb-multiarch", wait+"target remote "+socket+"\ncontinue"
			}
			commands := writeFile(t, "commands", []byte("break main\n"+start+"\n"+script))
			output, err := exec.Command(tools.Need(t, gdb), "-nx", "-batch", "-iex", "set debuginfod enabled off", "-x", commands, program).CombinedOutput()
			if err != nil {
				t.Fatalf("%v:\n%s", err, output)
			}
			check(t, regexp.MustCompile(`0x[0-9a-f]{4,}`).ReplaceAllString(string(output), "0x"))
		})
	}
}

func inOrder(parts ...string) func(*testing.T, string) {
	return func(t *testing.T, output string) {
		rest := output
		for _, part := range parts {
			var found bool
			if _, rest, found = strings.Cut(rest, part); !found {
				t.Fatalf("want %q next in:\n%s", part, output)
			}
		}
	}
}

func TestGDBShowsVariables(t *testing.T) {
	const script = `step
break variables.sx:31
continue
info locals
print *first.next
next
next
print bonus
next
print bonus
break variables.sx:13 if step == 20
continue
print corner
print *steps.ptr@steps.len
print scaled
print visits
backtrace
break twice
continue
finish
break variables.sx:29
continue
print n + bonus
`
	debug(t, "variables.sx", "-O0 -g", script, nil, inOrder(
		"survey (bonus=1000) at testdata/variables.sx:20",
		"maybe = {value = 7, present = true}", "shape = {tag = circle, payload = {circle = 1.5}}", "colour = green",
		"stops = {{x = 0, y = 0}, {x = 0, y = 0}, {x = 5, y = 6}}", `"coast", len = 5}`, "steps = {10, 20, 30}",
		"= {value = 2, next = 0x0}",
		"= 700\n", "= 1000\n", // a variable hides a parameter only within its block
		"= {x = 3, y = 4}", "= {10, 20, 30}", "= 60\n", "= 40\n",
		"#0  measure (", "variables.sx:13", "#1  0x in survey (bonus=1000)", "variables.sx:36", "#2  0x in main ()", "variables.sx:40",
		"twice (n=1) at testdata/points.sx:4", "Value returned is $8 = 2",
		"= 1186\n",
	))
}

func TestGDBShowsInlinedCalls(t *testing.T) {
	debug(t, "callers.sx", "-g", "break fail_index\ncontinue\nbacktrace 5\n", []string{"recursion"}, inOrder(
		"#0  fail_index", "in pick () at testdata/callers.sx:3", "sum () at testdata/callers.sx:8",
		"in descend () at testdata/callers.sx:13", "in descend () at testdata/callers.sx:14",
	))
}

// A sampling profiler stops a program anywhere, in prologues and epilogues too.
func TestGDBUnwindsFromEveryInstruction(t *testing.T) {
	const steps = 300
	script := fmt.Sprintf("set $i = 0\nwhile $i++ < %d\nstepi\nbacktrace -1\nend\n", steps)
	debug(t, "variables.sx", "-O0 -g", script, nil, func(t *testing.T, output string) {
		if found := len(regexp.MustCompile(`(?m)^#\d+ +(0x in )?main \(\) at \S+:40$`).FindAllString(output, -1)); found != steps {
			t.Errorf("%d of %d backtraces end in main:\n%s", found, steps, output)
		}
	})
}
