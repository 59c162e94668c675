// Package check turns the files of an sx program into a typed tree, and reports what is wrong
// with them. It loads imports, resolves names, instantiates generics and removes all sugar.
// Code that must run at compile time goes to a typed.Evaluator; nothing here executes it.
//
// Declarations resolve on demand. All of the user's code is checked, and of the library only what
// is used. An expression that has been reported has the type Invalid, which is never reported again.
package check

import (
	"io/fs"
	"strings"

	"sx/frontend/diag"
	"sx/frontend/source"
	"sx/frontend/sx/syntax"
	"sx/frontend/sx/typed"
	"sx/frontend/sx/types"
	"sx/ir/target"
)

// Config is what a check needs besides the program.
type Config struct {
	Files       *source.Set
	Library     fs.FS // holds the prelude, core.sx and the modules that can be imported from anywhere
	Target      target.Target
	Testing     bool // the value of `#if testing(true)`
	NeedMain    bool // a program without `main` is an error
	Internals   bool // the program may import any file of the library, as tests of the runtime do
	Evaluator   typed.Evaluator
	Diagnostics *diag.List
	Recorder    *Recorder // optional
}

// checker is the state that all bodies of a program share.
type checker struct {
	Config
	types      *types.Table
	conditions syntax.Config

	modules  []*module // of files, in the order they were loaded
	moduleOf map[*source.File]*module
	folders  map[string]*module
	prelude  *module
	core     *module

	nominals     map[*types.Type]*nominal
	applications map[*types.Type][]application
	instances    map[*typed.Func]*instance
	globals      map[*typed.Global]*global
	variables    []*global                   // in the order they were resolved
	comparable   map[*types.Type]*types.Type // remembers incomparablePart
	defaulted    map[*types.Type]bool        // remembers hasDefaults
	written      map[*types.Type]source.Span // where an array or tuple type first appears
	boxes
	handovers
	damage

	queue      []func()  // checks that nothing is waiting for
	resolving  []*symbol // the declarations in progress, outermost first
	expansions map[syntax.Expr]expansion
	defaulting defaulting
	postponed  int       // how much work has ever been queued
	generated  int       // instances and insertions so far
	evaluating int       // evaluations in progress
	exhausted  bool      // a limit on generated code was hit; no more is made
	unused     []*symbol // variables that nothing had read when their function ended
	spare      *body     // see briefly
	linksC     bool
	slabs
}

// Check checks the program that starts in the file entry. The result can be lowered only if
// config.Diagnostics has no errors, and lowering may add errors in library code that it reaches.
func Check(config Config, entry *source.File) *typed.Program {
	c := newChecker(config)
	root := c.loadFile(entry, false)
	c.checkModules()

	program := &typed.Program{Source: c, Main: c.findMain(root)}
	if config.Testing {
		program.Tests = c.findTests(root)
	}
	c.drain()
	c.protectConstants()
	program.Startup = c.startupOrder()
	program.LinksC = c.linksC
	c.warnUnused()
	c.Recorder.finish(c)
	return program
}

// Library is a program made of one file of the library, such as another language's runtime.
// Find gives a function of that file that is not generic, or nil if there is none.
func Library(config Config, path string) (program *typed.Program, find func(name string) *typed.Func) {
	c := newChecker(config)
	m := c.libraryModule(path)
	return &typed.Program{Source: c}, func(name string) *typed.Func {
		sym := c.visibleIn(m, name)
		if sym == nil {
			return nil
		}
		f, ok := c.resolve(sym).(*function)
		if !ok || f.isGeneric() {
			return nil
		}
		defer c.catchUp()
		return c.plainInstance(f, nil, f.span).fn
	}
}

func newChecker(config Config) *checker {
	c := &checker{
		Config:       config,
		conditions:   syntax.Config{OS: config.Target.OS.String(), Arch: config.Target.Arch.String(), Testing: config.Testing},
		moduleOf:     map[*source.File]*module{},
		folders:      map[string]*module{},
		nominals:     map[*types.Type]*nominal{},
		applications: map[*types.Type][]application{},
		instances:    map[*typed.Func]*instance{},
		globals:      map[*typed.Global]*global{},
		comparable:   map[*types.Type]*types.Type{},
		defaulted:    map[*types.Type]bool{},
		written:      map[*types.Type]source.Span{},
		expansions:   map[syntax.Expr]expansion{},
		damage:       damage{words: map[string]bool{}},
	}
	c.types = types.NewTable(config.Target, c)
	c.prelude = c.libraryModule("modules/std.sx")
	c.core = c.libraryModule("core.sx")
	return c
}

// checkModules checks every declaration and directive of the user's files, including the files
// that turn up on the way.
func (c *checker) checkModules() {
	for done := 0; done < len(c.modules); {
		batch := c.modules[done:]
		done = len(c.modules)
		for _, m := range batch {
			c.insertDeclarations(m)
		}
		for _, m := range batch {
			if !m.library {
				c.checkModule(m)
			}
		}
		c.drain()
	}
}

func (c *checker) checkModule(m *module) {
	for _, item := range m.items {
		if item.symbol != nil {
			c.checkDeclared(c.resolve(item.symbol))
		} else {
			c.newBody(env{module: m}).run(item.run, types.Void)
		}
	}
}

// checkDeclared schedules the checks of a declared thing that nothing may ever ask for.
func (c *checker) checkDeclared(x typed.Expr) {
	switch x := x.(type) {
	case *function:
		if !x.isGeneric() {
			c.later(func() { c.checkBody(c.plainInstance(x, nil, x.span)) })
		}
	case *typed.GlobalRef:
		c.later(func() { c.completeGlobal(c.globals[x.Global]) })
	}
}

func (c *checker) later(work func()) { c.queue, c.postponed = append(c.queue, work), c.postponed+1 }

// drain works until nothing is left to check: each step may make work for the others.
func (c *checker) drain() {
	for {
		for len(c.queue) > 0 {
			work := c.queue[0]
			c.queue = c.queue[1:]
			work()
		}
		c.types.Complete()
		if !c.extendDispatches() && len(c.queue) == 0 {
			return
		}
	}
}

func (c *checker) findMain(root *module) *typed.Func {
	sym := c.visibleIn(root, "main")
	if sym == nil {
		if c.NeedMain && !root.incomplete && !c.mayBeLost("main") {
			c.report(root.file.Span(0, 0), "the program has no `main`").Hint("execution starts at `main :: () { … }`")
		}
		return nil
	}
	fn := c.entryPoint(sym)
	if fn == nil {
		return nil
	}
	if result := fn.Type.Result; result != types.Void && result != types.NoReturn && result.Kind != types.KindInt {
		c.report(sym.span, "`main` must return nothing or an integer, not %s", result)
	}
	return fn
}

func (c *checker) findTests(root *module) (tests []*typed.Func) {
	for _, item := range root.items {
		if item.symbol == nil || !strings.HasPrefix(item.symbol.name, "test_") {
			continue
		}
		if _, isFunction := c.resolve(item.symbol).(*function); isFunction {
			if fn := c.entryPoint(item.symbol); fn != nil {
				tests = append(tests, fn)
			}
		}
	}
	return tests
}

// entryPoint is the function that sym names, which the runtime will call without arguments.
func (c *checker) entryPoint(sym *symbol) *typed.Func {
	x := c.resolve(sym)
	f, ok := x.(*function)
	if !ok || len(f.syntax.Params) > 0 || f.syntax.Body == nil {
		if !bad(x) {
			c.report(sym.span, "`%s` must be a function with no parameters", sym.name)
		}
		return nil
	}
	if in := c.plainInstance(f, nil, sym.span); in.fn.Type != types.Invalid {
		return in.fn
	}
	return nil
}

// CheckBody implements typed.Source.
func (c *checker) CheckBody(fn *typed.Func) bool {
	in := c.instances[fn]
	if in == nil {
		return fn.Body != nil // it wraps an expression
	}
	c.checkBody(in)
	c.catchUp()
	return fn.Body != nil && c.runnable(&in.dependent)
}

// CheckGlobal implements typed.Source.
func (c *checker) CheckGlobal(g *typed.Global) bool {
	c.completeGlobal(c.globals[g])
	c.catchUp()
	return c.runnable(&c.globals[g].dependent) && (g.Value != nil || g.Initialiser != nil)
}

// catchUp completes the types that a late check has made. During an evaluation some may be
// half defined, and are left to their accessors.
func (c *checker) catchUp() {
	if c.evaluating == 0 {
		c.types.Complete()
	}
}

// CoreFunc implements typed.Source.
func (c *checker) CoreFunc(name string) *typed.Func {
	defer c.catchUp()
	return c.coreFunc(name)
}

func (c *checker) coreFunc(name string) *typed.Func {
	f := c.coreName(name).(*function)
	return c.plainInstance(f, nil, f.span).fn
}

// CoreType implements typed.Source.
func (c *checker) CoreType(name string) *types.Type {
	defer c.catchUp()
	return c.coreType(name)
}

func (c *checker) coreType(name string) *types.Type {
	return c.coreName(name).(*typed.TypeValue).Value
}

// Types implements typed.Source.
func (c *checker) Types() *types.Table { return c.types }

func (c *checker) coreName(name string) typed.Expr {
	sym := c.exportedBy(c.core, name)
	if sym == nil {
		panic("check: core.sx does not declare " + name)
	}
	return c.resolve(sym)
}
