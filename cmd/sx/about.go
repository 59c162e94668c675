package main

import (
	"cmp"
	"fmt"
	"os"
	"runtime/debug"
	"text/tabwriter"

	"sx/ir/target"
)

type targetsCommand struct{}

func (targetsCommand) Run() error {
	formats := map[target.OS]string{target.Linux: "ELF", target.Windows: "PE", target.MacOS: "Mach-O", target.WASI: "wasm"}
	w := tabwriter.NewWriter(os.Stdout, 0, 0, 3, ' ', 0)
	for _, t := range target.All {
		note := ""
		if isHost(t) {
			note = " (this machine)"
		}
		fmt.Fprintf(w, "%s\t-os %s -arch %s\t%s%s\n", t, t.OS, t.Arch, formats[t.OS], note)
	}
	return w.Flush()
}

// releaseVersion is set by the linker in a release.
var releaseVersion string

type versionCommand struct{}

func (versionCommand) Run() error {
	moduleVersion := ""
	if info, ok := debug.ReadBuildInfo(); ok {
		moduleVersion = info.Main.Version
	}
	_, err := fmt.Println("sx", cmp.Or(releaseVersion, moduleVersion, "(devel)"))
	return err
}
