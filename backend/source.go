package backend

import (
	"sx/backend/mach"
	"sx/ir"
	"sx/link/object"
)

// describe relates the function just encoded to the source. It is nil if nothing asks for that.
func (w *worker) describe(symbol *ir.Symbol) *object.Source {
	code := &w.code
	if !code.WantLines && len(code.Calls) == 0 {
		return nil
	}
	locate := w.options.Locate
	source := &object.Source{Calls: make([]object.Call, 0, len(code.Calls)), Scopes: make([]object.Scope, len(symbol.Func.Inlines))}
	for _, site := range code.Calls {
		call := object.Call{Origin: w.origin(site.Origin), Callee: site.Mem.Symbol(), Direct: site.Mem.Kind == mach.InSymbol}
		if w.describeScope(source, symbol.Func, site.Origin.Inline); site.Op == mach.TailCall {
			source.Jumps = append(source.Jumps, call)
		} else {
			call.Return, call.Frame = site.Return, site.Frame
			source.Calls = append(source.Calls, call)
		}
	}
	if !code.WantLines {
		return source
	}
	source.Declared, source.Type = locate(symbol.Pos), symbol.Type
	for i, line := range code.Lines {
		if i+1 == len(code.Lines) || code.Lines[i+1].Offset != line.Offset { // or else it has no code
			source.Lines = append(source.Lines, object.Line{Offset: line.Offset, Origin: w.origin(line.Origin)})
			w.describeScope(source, symbol.Func, line.Inline)
		}
	}
	for _, local := range symbol.Locals {
		offset, stored := w.f.Frame.Find(local.Slot)
		source.Locals = append(source.Locals, object.Local{
			Name: local.Name, Type: local.Type, Declared: locate(local.Pos), Scope: object.ScopeID(local.Scope),
			IsParam: local.Role == ir.Parameter, Stored: stored, Offset: int32(offset), Indirect: local.Indirect,
		})
	}
	return source
}

func (w *worker) origin(o mach.Origin) object.Origin {
	return object.Origin{Position: w.options.Locate(o.Pos), Scope: object.ScopeID(o.Inline)}
}

// describeScope fills in a scope and those around it. One that no code lies in stays empty.
func (w *worker) describeScope(source *object.Source, f *ir.Func, inline uint16) {
	for inline != 0 && source.Scopes[inline-1] == (object.Scope{}) {
		call, scope := f.Inlines[inline-1], &source.Scopes[inline-1]
		*scope = object.Scope{Parent: object.ScopeID(call.Parent), Entered: w.options.Locate(call.Pos)}
		if call.Callee != 0 {
			callee := w.module.Symbol(call.Callee)
			scope.Callee = callee.Name
			if w.code.WantLines {
				scope.Declared = w.options.Locate(callee.Pos)
			}
		}
		inline = call.Parent
	}
}
