package debugging_test

import (
	"testing"

	"sx/conformance/casetest"
	"sx/frontend/source"
	"sx/ir"
)

// Backtraces, debug information and listings all rest on the positions that a front end gives.
func TestEveryInstructionHasAPosition(t *testing.T) {
	for _, name := range []string{
		"xe/programs/lisp.xe", "esque/program_network.esq", "stack/program_trees.sls",
		"maxon/rules/generics.maxon", "maxon/rules/functions.maxon", "maxon/rules/throwing.maxon", "maxon/rules/types.maxon",
	} {
		module, result := casetest.Lower(t, "../cases/"+name)
		isInProgram := func(s *ir.Symbol) bool {
			file := result.Files.Position(source.Pos(s.Pos)).File
			return file != nil && file.Path != ""
		}
		checked := 0
		for _, sym := range module.Reachable(module.Entry) {
			symbol := module.Symbol(sym)
			if symbol.Func == nil || !isInProgram(symbol) {
				continue
			}
			checked++
			for _, block := range symbol.Func.Blocks {
				for _, v := range block.Insts {
					if in := symbol.Func.Insts[v]; in.Pos == 0 {
						t.Errorf("%s: %v in %s has no position", name, in.Op, symbol.Name)
					}
				}
			}
		}
		if checked == 0 {
			t.Errorf("%s: no function has a position", name)
		}
	}
}
