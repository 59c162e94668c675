package main

import (
	"bytes"
	"fmt"
	"os/exec"
	"strings"
	"time"
)

// outcome is what a finished process wrote and what it cost.
type outcome struct {
	stdout, stderr string
	wall, cpu      time.Duration
}

func execute(command ...string) (outcome, error) {
	var stdout, stderr bytes.Buffer
	process := exec.Command(command[0], command[1:]...)
	process.Stdout, process.Stderr = &stdout, &stderr
	start := time.Now()
	if err := process.Run(); err != nil {
		return outcome{}, fmt.Errorf("%s: %w\n%s", strings.Join(command, " "), err, &stderr)
	}
	state := process.ProcessState
	return outcome{stdout.String(), stderr.String(), time.Since(start), state.UserTime() + state.SystemTime()}, nil
}

func (b *bench) seconds(o outcome) float64 {
	if b.cpuTime {
		return o.cpu.Seconds()
	}
	return o.wall.Seconds()
}

func printRow(cells ...string) { fmt.Printf("| %s |\n", strings.Join(cells, " | ")) }

func printHeading(title string, columns ...string) {
	fmt.Printf("\n%s\n\n", title)
	printRow(columns...)
	fmt.Printf("|---|%s\n", strings.Repeat("--:|", len(columns)-1))
}
