package debugging_test

import (
	"bytes"
	"debug/dwarf"
	"debug/elf"
	"debug/macho"
	"debug/pe"
	"maps"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"

	"sx"
	"sx/conformance/tools"
	"sx/ir/target"
)

// eachDebugBuild runs test on a -g build, optimised and not, for each native target.
func eachDebugBuild(t *testing.T, test func(t *testing.T, build string, to target.Target, file []byte)) {
	for _, to := range target.All {
		for _, build := range []string{"-g", "-O0 -g"} {
			if to.OS != target.WASI {
				t.Run(to.String()+" "+build, func(t *testing.T) { test(t, build, to, compile(t, sx.Build, "variables.sx", build, to)) })
			}
		}
	}
}

func TestLLVMAcceptsDWARF(t *testing.T) {
	dump := tools.Need(t, "llvm-dwarfdump")
	eachDebugBuild(t, func(t *testing.T, _ string, _ target.Target, file []byte) {
		output, err := exec.Command(dump, "--verify", writeFile(t, "program", file)).CombinedOutput()
		if err != nil || !bytes.Contains(output, []byte("variables.sx")) || bytes.Contains(output, []byte("warning")) {
			t.Errorf("%v:\n%s", err, output)
		}
	})
}

func TestDebugBuildsRepeat(t *testing.T) {
	eachDebugBuild(t, func(t *testing.T, build string, to target.Target, file []byte) {
		if !bytes.Equal(file, compile(t, sx.Build, "variables.sx", build, to)) {
			t.Error("two builds differ")
		}
	})
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func readDWARF(os target.OS, file []byte) *dwarf.Data {
	switch r := bytes.NewReader(file); os {
	case target.Windows:
		return must(must(pe.NewFile(r)).DWARF())
	case target.MacOS:
		return must(must(macho.NewFile(r)).DWARF())
	default:
		return must(must(elf.NewFile(r)).DWARF())
	}
}

func TestGoReadsDWARF(t *testing.T) {
	eachDebugBuild(t, func(t *testing.T, build string, to target.Target, file []byte) {
		data := readDWARF(to.OS, file)
		lines, variables, inlined := map[int]bool{}, map[string]string{}, 0
		entries := data.Reader()
		for entry := must(entries.Next()); entry != nil; entry = must(entries.Next()) {
			switch entry.Tag {
			case dwarf.TagCompileUnit:
				var row dwarf.LineEntry
				for rows := must(data.LineReader(entry)); rows.Next(&row) == nil; {
					if row.File != nil && filepath.Base(row.File.Name) == "variables.sx" {
						lines[row.Line] = true
					}
				}
			case dwarf.TagInlinedSubroutine:
				inlined++
			case dwarf.TagVariable, dwarf.TagFormalParameter:
				variables[entry.Val(dwarf.AttrName).(string)] = must(data.Type(entry.Val(dwarf.AttrType).(dwarf.Offset))).String()
			}
		}
		if !lines[13] || !lines[35] {
			t.Errorf("code comes from the lines %v", slices.Sorted(maps.Keys(lines)))
		}
		if builds[build].Optimise {
			if inlined == 0 || len(variables) > 0 {
				t.Errorf("%d inlined calls, and the variables %v", inlined, variables)
			}
			return
		}
		for name, want := range map[string]string{"corner": "Point", "maybe": "?s64", "visits": "s64", "found": "s64", "route": "Route"} {
			if variables[name] != want {
				t.Errorf("%s has the type %q, want %s", name, variables[name], want)
			}
		}
	})
}
