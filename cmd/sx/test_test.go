package main

import (
	"strings"
	"testing"
)

const tested = `
count := 0;
double :: (n: s64) -> s64 { n * 2 }
#if testing(true)
test_passes :: () { count += 1; print("chatter\n"); assert(double(2) == 4); }
#endif
test_fails :: () { print("clue\n"); assert(double(2) == 5); }
descend :: (above: *s64) { depth := above.* + 1; descend(@depth); print("{}", depth); }
test_crashes :: () { descend(@count); }
test_exits :: () { exit(3); }
test_starts_afresh :: () { assert(count == 0 and read_file("note") == "noted"); }
`

func TestTestGoesOnAfterFailures(t *testing.T) {
	for _, flags := range []string{"", "-O0", "-os wasi"} {
		p := newProject(t, "sums.sx", tested, "note", "noted")
		stdout, _ := p.sx(statusFault, "test sums.sx "+flags)
		p.expectWithin(stdout,
			"ok    sums.sx: test_passes\n", "FAIL  sums.sx: test_fails (exit status 101)\n      clue\n",
			"double(2) == 5", "at sums.sx:7:", "FAIL  sums.sx: test_crashes", "test_exits (exit status 3)",
			"ok    sums.sx: test_starts_afresh\n2 passed, 3 failed\n")
		if strings.Contains(stdout, "chatter") {
			t.Errorf("the output of a passing test is shown:\n%s", stdout)
		}
	}
}

func TestTestSelects(t *testing.T) {
	p := newProject(t, "sums.sx", tested, "main.sx", hello, ".hidden/old.sx", "test_old :: (",
		"deep/more.sx", "test_passes_too :: () {}\ntest_loops :: () { while true { free(malloc(1)); out(\"\"); } }")
	stdout, _ := p.sx(statusSuccess, "test -filter passes -v")
	p.expectWithin(stdout, "more.sx: test_passes_too\n", "test_passes\n      chatter\n2 passed, 0 failed\n")
	stdout, _ = p.sx(statusFault, "test deep -filter loops -timeout 100ms")
	p.expectWithin(stdout, "still running after 100ms")

	_, stderr := p.sx(statusFault, "test -filter nothing")
	p.expectWithin(stderr, `contains "nothing"`)
	_, stderr = p.sx(statusFault, "test main.sx")
	p.expectWithin(stderr, "there are no tests")

	p.write("broken.sx", "test_broken :: () { missing(); }")
	stdout, stderr = p.sx(statusFault, "test -filter passes")
	p.expectWithin(stdout, "2 passed, 0 failed, 1 of the files did not compile")
	p.expectWithin(stderr, "broken.sx:1:")
}
