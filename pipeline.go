package sx

import (
	"io"
	"os"
	"path/filepath"
	"runtime"

	"sx/backend"
	backendwasm "sx/backend/wasm"
	"sx/frontend/diag"
	"sx/frontend/maxon"
	"sx/frontend/source"
	"sx/frontend/sx/check"
	"sx/ir"
	"sx/ir/opt"
	"sx/ir/target"
	"sx/link"
	"sx/link/disasm"
	"sx/link/object"
	linkwasm "sx/link/wasm"
)

// compilation is one run of the pipeline.
type compilation struct {
	Options
	files       *source.Set
	entry       *source.File
	diagnostics diag.List
	needMain    bool
	recorder    *check.Recorder // nil unless an editor is asking
}

// run loads the entry file and calls stages. Whatever happens, a panic too, ends up in the result.
func run(entry string, options Options, stages func(*compilation) ([]byte, error)) (result *Result) {
	if options.CompileOutput == nil {
		options.CompileOutput = io.Discard
	}
	c := &compilation{Options: options, files: source.NewSet()}
	if maxon.IsImpliedEntry(entry) {
		c.files.Overlay(entry, "")
	}
	for path, text := range options.Unsaved {
		c.files.Overlay(path, text)
	}
	result = &Result{Files: c.files}
	defer func() {
		if value := recover(); value != nil {
			result.Err = c.internalError(value)
		}
		result.Diagnostics = c.diagnostics.Diagnostics()
	}()
	if c.entry, result.Err = c.files.Load(entry); result.Err == nil {
		result.Output, result.Err = stages(c)
	}
	return result
}

// longSource is a size in bytes above which a program's trees are worth a collection of their own.
const longSource = 1 << 20

func (c *compilation) optimise(m *ir.Module) {
	size := 0
	for _, file := range c.files.Files() {
		size += len(file.Text)
	}
	if size > longSource {
		runtime.GC() // quick, as the trees have just died, and the later stages then reuse their memory
	}
	opt.Run(m, opt.Options{Optimise: c.Optimise, Verify: c.Verify})
}

func (c *compilation) executable(m *ir.Module) ([]byte, error) {
	if c.Target.Arch == target.Wasm32 {
		code, err := backendwasm.Compile(m, backendwasm.Options{Debug: c.Debug})
		if err != nil {
			return nil, err
		}
		return linkwasm.Link(code), nil
	}
	code, err := c.object(m, c.Debug)
	if err != nil {
		return nil, err
	}
	if c.Debug {
		if code.Folder, err = os.Getwd(); err != nil {
			return nil, err
		}
	}
	return link.Link(code, link.Options{Debug: c.Debug, LibraryDirs: c.LibraryDirs})
}

func (c *compilation) listing(m *ir.Module) ([]byte, error) {
	code, err := c.object(m, true)
	if err != nil {
		return nil, err
	}
	files := c.files.Files()
	return disasm.List(code, func(p object.Position) string { return files[p.File].LineText(int(p.Line)) })
}

// object compiles for a native target, and with lines relates all the code to the source.
func (c *compilation) object(m *ir.Module, lines bool) (*object.Object, error) {
	options := backend.Options{Optimise: c.Optimise, Debug: c.Debug, Lines: lines, Verify: c.Verify, Locate: c.locate}
	for _, file := range c.files.Files() {
		options.Files = append(options.Files, object.File{Name: filepath.ToSlash(file.Name), Library: file.Path == ""})
	}
	return backend.Compile(m, options)
}

func (c *compilation) locate(pos ir.Pos) object.Position {
	p := c.files.Written(source.Pos(pos))
	if p.File == nil {
		return object.Position{}
	}
	return object.Position{File: uint32(p.File.Index), Line: uint32(p.Line), Column: uint32(p.Column)}
}
