package main

import (
	"debug/elf"
	"encoding/json"
	"os"
	"runtime"
	"strings"
	"testing"

	"sx/conformance/tools"
)

const (
	hello    = `main :: () { print("hello\n"); }`
	greeting = `main :: () -> s32 { print("hello {}\n", 6 * 7); 7 }`
)

func needLinux(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("this test is about Linux hosts")
	}
}

func TestCrossBuildRunsUnderQemu(t *testing.T) {
	needLinux(t)
	qemu := tools.Need(t, "qemu-aarch64")
	p := newProject(t, "main.sx", greeting)
	p.sx(statusSuccess, "build -os linux -arch arm64")
	stdout, _ := p.run(7, qemu, "./greeter")
	p.expect(stdout, "hello 42\n")
}

func TestCompilerAndOutputAreStatic(t *testing.T) {
	needLinux(t)
	p := newProject(t, "main.sx", hello)
	p.sx(statusSuccess, "build")
	for _, path := range []string{compiler, p.path("greeter")} {
		file, err := elf.Open(path)
		if err != nil {
			t.Fatal(err)
		}
		defer file.Close()
		for _, segment := range file.Progs {
			if segment.Type == elf.PT_INTERP || segment.Type == elf.PT_DYNAMIC {
				t.Errorf("%s has a %v segment", path, segment.Type)
			}
		}
	}
}

func TestHelloIsSmall(t *testing.T) {
	p := newProject(t, "main.sx", hello)
	for _, arch := range []string{"x64", "arm64"} {
		p.sx(statusSuccess, "build -os linux -arch "+arch)
		if size := len(p.read("greeter")); size >= 4096 {
			t.Errorf("hello world for %s has %d bytes", arch, size)
		}
	}
}

func TestFlagSpellingsAgree(t *testing.T) {
	p := newProject(t, "main.sx", hello)
	p.sx(statusSuccess, "build -os macos -arch arm64 -O0 -o first")
	for _, args := range []string{
		"build --os macos --arch arm64 --O0 --o second",
		"build main.sx -o second -os=darwin -arch=aarch64 -O0",
		"build -O0 -os macos . --arch=arm64 -o=second",
		"build -o second -os macos -arch arm64 -O0 -- main.sx",
	} {
		p.write("second", "")
		p.sx(statusSuccess, args)
		if p.read("second") != p.read("first") {
			t.Errorf("sx %s builds something else", args)
		}
	}
}

func TestOutputNames(t *testing.T) {
	for _, test := range []struct{ source, args, output, magic string }{
		{"main.sx", "-os linux", "greeter", "\x7fELF"},
		{"tool.sx", "-os windows", "tool.exe", "MZ"},
		{"src/tool.sx", "-arch wasm32 src", "tool.wasm", "\x00asm"},
		{"apps/clock/main.sx", "-os macos apps/clock/main.sx", "clock", "\xcf\xfa\xed\xfe"},
		{"main.sx", "-os windows -o plain", "plain", "MZ"},
	} {
		p := newProject(t, test.source, hello)
		p.sx(statusSuccess, "build "+test.args)
		if !strings.HasPrefix(p.read(test.output), test.magic) {
			t.Errorf("sx build %s: %s is not in the target's format", test.args, test.output)
		}
	}
}

func TestFailuresLeaveFilesAlone(t *testing.T) {
	p := newProject(t,
		"good.sx", hello, "out", "earlier", "folder/note", "",
		"syntax.sx", "main :: () {\n    x := (1 + ;\n}\n",
		"type.sx", "main :: () {\n    x: s64 = \"text\";\n}\n",
		"importer.sx", `#import "part.inc"; main :: () { part(); }`, "part.inc", "part :: () {}")
	before := p.listing()
	for _, test := range []struct {
		args    string
		status  exitStatus
		message string
	}{
		{"build absent.sx -o out", statusFault, "absent.sx"},
		{"build -o out", statusFault, "good.sx"},
		{"build syntax.sx -o out", statusFault, "syntax.sx:2:15: error: "},
		{"build type.sx -o out", statusFault, "type.sx:2:14: error: "},
		{"build good.sx -o absent/out", statusFault, "there is no folder absent"},
		{"build good.sx -o out/below", statusFault, "cannot write out/below"},
		{"build good.sx -o folder", statusFault, "it is a folder"},
		{"build good.sx -o good.sx", statusFault, "source file"},
		{"build good.sx -o type.sx", statusFault, "source file"},
		{"build importer.sx -o ./part.inc", statusFault, "source file"},
		{"build good.sx -o out -os plan9", statusUsage, `unknown operating system "plan9"`},
		{"build good.sx -o out -arch mips", statusUsage, `unknown architecture "mips"`},
		{"build good.sx -o out -os wasi -arch x64", statusUsage, "there is no target wasi-x64"},
		{"build good.sx -o out -cpu v9", statusUsage, "choose v2, v3 or native"},
		{"build good.sx -o out -arch arm64 -cpu v3", statusUsage, "a level of x64"},
		{"build good.sx -optimise", statusUsage, "unknown flag -optimise"},
		{"build good.sx -o", statusUsage, "-o needs a value"},
		{"build good.sx type.sx", statusUsage, "type.sx"},
		{"biuld good.sx", statusUsage, `did you mean "build"`},
		{"", statusUsage, "Commands:"},
	} {
		stdout, stderr := p.sx(test.status, test.args)
		p.expect(stdout, "")
		p.expectWithin(stderr, test.message)
		p.expect(p.listing()+p.read("out")+p.read("good.sx"), before+"earlier"+hello)
	}
}

func TestDeviceIsNotReplaced(t *testing.T) {
	needLinux(t)
	p := newProject(t, "main.sx", hello)
	if err := os.Symlink(os.DevNull, p.path("sink")); err != nil {
		t.Fatal(err)
	}
	p.sx(statusSuccess, "build -o sink")
	if _, err := os.Readlink(p.path("sink")); err != nil {
		t.Errorf("the link to the device is gone: %v", err)
	}
}

func TestCheck(t *testing.T) {
	p := newProject(t, "good.sx", "#run print(\"noise\");\n"+hello, "bad.sx", "main :: () {\n    missing();\n}\n")
	before := p.listing()
	p.sx(statusSuccess, "check good.sx")
	_, stderr := p.sx(statusFault, "check bad.sx")
	p.expectWithin(stderr, "bad.sx:2:5: error: ", "missing();", "^")

	for args, count := range map[string]int{"check -json good.sx": 0, "check bad.sx -json": 1} {
		stdout, _ := p.sx(exitStatus(count), args)
		var diagnostics []map[string]any
		if err := json.Unmarshal([]byte(stdout), &diagnostics); err != nil || len(diagnostics) != count {
			t.Errorf("sx %s: %d diagnostics, want %d; error %v", args, len(diagnostics), count, err)
		}
	}
	p.expect(p.listing(), before)
}

func TestInformation(t *testing.T) {
	p := newProject(t, "main.sx", "twice :: (n: s64) -> s64 { n * 2 }\nmain :: () -> s64 { twice(4) }")
	for args, parts := range map[string][]string{
		"ir -O0":      {"twice"},
		"targets":     {"linux-x64", "windows-arm64", "-os wasi -arch wasm32"},
		"version":     {"sx "},
		"--version":   {"sx "},
		"--help":      {"build", "conformance", "Exit status"},
		"build -help": {"[FILE|DIR]", "-os OS", "-unchecked", "Examples"},
		"help run":    {"[ARGS...]"},
		"check -h":    {"-json"},

		"conformance -os wasi additions/prelude_io": {"wasi-wasm32   wazero   1        0"},
	} {
		stdout, _ := p.sx(statusSuccess, args)
		p.expectWithin(stdout, parts...)
	}
}
