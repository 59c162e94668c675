package sx

import (
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"sx/frontend"
	"sx/frontend/esque"
	"sx/frontend/maxon"
	"sx/frontend/source"
	"sx/frontend/stack"
	"sx/frontend/sx/check"
	"sx/frontend/sx/lower"
	"sx/frontend/sx/typed"
	"sx/frontend/xe"
	"sx/ir"
	"sx/ir/target"
	"sx/ir/verify"
	"sx/rt"
)

// guests are the languages beside sx. Each builds its own IR, and has its runtime compiled as sx.
var guests = []frontend.Language{esque.Language, maxon.Language, stack.Language, xe.Language}

// Extensions are those of source files, in lower case.
var Extensions = func() []string {
	extensions := []string{".sx"}
	for _, language := range guests {
		extensions = append(extensions, language.Extension)
	}
	return extensions
}()

func extension(name string) string { return strings.ToLower(filepath.Ext(name)) }

// IsSource reports whether a file's name has the extension of one of the languages.
func IsSource(name string) bool { return slices.Contains(Extensions, extension(name)) }

// A checked program is the way to start lowering it: that gives its main function.
type checked func() (*lower.Lowerer, ir.Sym)

// check runs the front end of the entry's language. The result is nil if there are errors.
func (c *compilation) check() checked {
	var program checked
	if i := slices.IndexFunc(guests, func(l frontend.Language) bool { return l.Extension == extension(c.entry.Name) }); i >= 0 {
		program = c.checkGuest(guests[i])
	} else {
		program = c.checkSX()
	}
	if c.diagnostics.HasErrors() {
		return nil
	}
	return program
}

// module returns the IR of the whole program, or nil if it has errors.
func (c *compilation) module() *ir.Module {
	c.needMain = true
	program := c.check()
	if program == nil {
		return nil
	}
	l, main := program()
	if c.diagnostics.HasErrors() || !l.Finish(main) {
		if !c.diagnostics.HasErrors() {
			panic("the program was refused with no reason given")
		}
		return nil
	}
	if c.Verify {
		if err := verify.Module(l.Module); err != nil {
			panic(err)
		}
	}
	return l.Module
}

func (c *compilation) lowering() lower.Options {
	return lower.Options{Target: c.Target, Files: c.files, Checked: c.Checked, CountObjects: c.Verify}
}

func (c *compilation) checking() check.Config {
	return check.Config{
		Files: c.files, Library: rt.FS, Target: c.Target, Testing: c.Testing, NeedMain: c.needMain, Internals: c.Verify,
		Evaluator: lower.NewEvaluator(c.lowering(), c.CompileOutput), Diagnostics: &c.diagnostics, Recorder: c.recorder,
	}
}

func (c *compilation) checkSX() checked {
	program := check.Check(c.checking(), c.entry)
	return func() (*lower.Lowerer, ir.Sym) {
		options := c.lowering()
		options.Describes = c.Debug && !c.Optimise && c.Target.Arch != target.Wasm32
		l := lower.New(program, options)
		return l, l.Function(program.Main)
	}
}

func (c *compilation) checkGuest(language frontend.Language) checked {
	config := c.checking()
	evaluator := config.Evaluator.(*lower.Evaluator)
	runtime := sync.OnceValues(func() (*typed.Program, func(string) *typed.Func) { return check.Library(config, language.Runtime) })
	program := language.Check(&frontend.Job{
		Files: c.files, Diagnostics: &c.diagnostics, Target: c.Target,
		Checked: c.Checked, Testing: c.Testing, CountObjects: c.Verify,
		Try: func(build func(frontend.Runtime) ir.Sym) (int64, error) {
			library, find := runtime()
			return evaluator.Run(library.Source, func(l *lower.Lowerer) ir.Sym { return build(guestRuntime{l, find}) })
		},
	}, c.entry)
	return func() (*lower.Lowerer, ir.Sym) {
		library, find := runtime()
		l := lower.New(library, c.lowering())
		return l, program.Build(guestRuntime{l, find})
	}
}

// guestRuntime implements frontend.Runtime.
type guestRuntime struct {
	lowerer *lower.Lowerer
	find    func(name string) *typed.Func
}

func (r guestRuntime) Module() *ir.Module            { return r.lowerer.Module }
func (r guestRuntime) String(text string) ir.Sym     { return r.lowerer.String(text) }
func (r guestRuntime) Location(pos source.Pos) int64 { return r.lowerer.Location(pos) }

func (r guestRuntime) Function(name string) ir.Sym {
	fn := r.find(name)
	if fn == nil {
		panic("the runtime has no function " + name)
	}
	return r.lowerer.Function(fn)
}
