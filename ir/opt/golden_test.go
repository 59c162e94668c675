package opt

import (
	"flag"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"sx/ir"
	"sx/ir/opt/inline"
	"sx/ir/target"
	"sx/ir/text"
	"sx/ir/verify"
)

var update = flag.Bool("update", false, "rewrite the .want files")

// Each testdata/NAME.ir starts with a line "// passes: ...". Running those, on callees before their
// callers, must give NAME.want.
func TestPasses(t *testing.T) {
	paths, err := filepath.Glob("testdata/*.ir")
	if err != nil || len(paths) == 0 {
		t.Fatalf("no cases: %v", err)
	}
	var tested []string
	for _, path := range paths {
		source, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		heading, _, _ := strings.Cut(string(source), "\n")
		names := strings.Fields(strings.TrimPrefix(heading, "// passes:"))
		tested = append(tested, names...)
		t.Run(filepath.Base(path), func(t *testing.T) {
			got := runPasses(t, string(source), names)
			wantPath := strings.TrimSuffix(path, ".ir") + ".want"
			if *update {
				if err := os.WriteFile(wantPath, []byte(got), 0o666); err != nil {
					t.Fatal(err)
				}
			}
			if want, err := os.ReadFile(wantPath); err != nil || got != string(want) {
				t.Errorf("differs from %s (%v):\n%s", wantPath, err, got)
			}
		})
	}
	for _, step := range allSteps(newPipeline(nil, new(program))) {
		if !slices.Contains(tested, step.pass.name) {
			t.Errorf("no case runs the pass %s", step.pass.name)
		}
	}
}

func allSteps(p pipeline) []step { return slices.Concat(p.early, p.late) }

func runPasses(t *testing.T, source string, names []string) string {
	m, err := text.Parse(source, target.Target{})
	if err == nil {
		err = verify.Module(m)
	}
	if err != nil {
		t.Fatal(err)
	}
	plan := newSchedule(m)
	if names[0] == "arguments" { // which works on the whole program
		inline.Arguments(m, plan.live, plan.references)
		plan, names = newSchedule(m), names[1:]
	}
	shared := newProgram(m, plan)
	w := newCrew(m, Options{Optimise: true, Verify: true}, shared)[0]
	var steps []step
	for _, name := range names {
		all := allSteps(w.passes)
		i := slices.IndexFunc(all, func(s step) bool { return s.pass.name == name })
		if i < 0 {
			t.Fatalf("there is no pass %s", name)
		}
		steps = append(steps, step{all[i].pass, always})
	}
	for _, component := range slices.Concat(plan.levels...) {
		for _, sym := range component {
			if slices.Contains(names, "recurse") { // which needs the function itself to be ready
				shared.catalogue.Add(m.Symbol(sym))
			}
			w.prepare(steps, m.Symbol(sym), shared)
		}
	}
	return text.Print(m)
}

func TestDumpShowsEachFunctionAfterThePass(t *testing.T) {
	g := generate(0, target.Target{})
	var dumped []ir.Sym
	Run(g.Module, Options{DumpAfter: "checks", Dump: func(f *ir.Func) {
		if dumped = append(dumped, f.Sym); strings.Contains(text.PrintFunc(g.Module, f), "check ") {
			t.Errorf("%s was dumped too soon", g.Module.Symbol(f.Sym).Name)
		}
	}})
	if !slices.Equal(dumped, g.functions) {
		t.Errorf("dumped %v, want %v", dumped, g.functions)
	}
}

func TestPanicNamesTheFunction(t *testing.T) {
	g := generate(0, target.Target{})
	broken := g.Module.Symbol(g.functions[2]).Func
	broken.Insts[broken.Blocks[ir.Entry].Params[0]].Type = ir.F64
	defer func() {
		if fault, ok := recover().(error); !ok || !strings.HasPrefix(fault.Error(), "in f2: after copies: invalid IR") {
			t.Errorf("got %v", fault)
		}
	}()
	Run(g.Module, Options{Verify: true})
}
