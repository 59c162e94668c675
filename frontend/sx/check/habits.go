package check

import (
	"io/fs"
	"slices"
	"strings"

	"sx/frontend/diag"
	"sx/frontend/sx/types"
)

// Hints for names that mean something in other languages, or would with a little more around them.

// foreignNames translates what other languages call things that sx has.
var foreignNames = map[string]string{
	"str": "string", "String": "string", "char": "u8", "byte": "u8", "double": "f64", "long": "s64", "boolean": "bool",
	"uint": "u64", "usize": "s64", "isize": "s64", "size_t": "s64", "nil": "null", "None": "null", "NULL": "null",
	"True": "true", "False": "false", "sizeof": "size_of", "typeof": "type_of", "printf": "print", "len": "items.len",
	"undefined": "---", "nullptr": "null", "println": "print", "puts": "print", "float32": "f32", "float64": "f64",
	"int32": "s32", "int64": "s64", "uint8": "u8", "uint32": "u32", "uint64": "u64", "rawptr": "*void",
}

const hintLoopNames = "a loop names its variables: `for items: (item, index) { }`"

// foreignIdioms explains names that have no counterpart.
var foreignIdioms = map[string]string{
	"it": hintLoopNames, "it_index": hintLoopNames,
	"_":      "`_` only discards a value; the default arm of a match is `else:`, and `s32.[1, 2]` counts its own elements",
	"new":    "allocate with `alloc_slice(T, count)` or `malloc(size_of(T))`",
	"make":   "allocate with `alloc_slice(T, count)`; a `List` or a `HashMap` needs only declaring",
	"fmt":    "`print` and `format` need no import",
	"std":    "the prelude needs no prefix; to give it one, write `std :: #import \"modules/std.sx\";`",
	"import": "a module is imported with `#import \"path.sx\";`",
	"self":   "a method declares its receiver: `name :: (self: *Type) { }`",
	"this":   "a method declares its receiver: `name :: (self: *Type) { }`",
}

// likelyMeaning is a hint about a name that is not declared, or empty.
func (b *body) likelyMeaning(name string, want *types.Type) string {
	if enum := expectedKind(want, types.KindEnum); enum != nil && slices.Contains(b.memberNames(enum), name) {
		return "a variant starts with a dot: `." + name + "`"
	}
	if self := b.inChain("self"); self != nil && self.local != nil {
		t := self.valueType()
		if t.Kind == types.KindPointer {
			t = t.Elem
		}
		if t.Kind == types.KindStruct && slices.Contains(b.memberNames(t), name) {
			return "write `self." + name + "`"
		}
	}
	if ours, ok := foreignNames[name]; ok {
		return "in sx it is `" + ours + "`"
	}
	if want == types.Meta && len(name) == 1 && name == strings.ToUpper(name) && name != "_" {
		return "a `$` introduces a type parameter: `(value: $" + name + ")` or `($" + name + ": Type)`"
	}
	if hint, ok := foreignIdioms[name]; ok {
		return hint
	}
	return b.importHint(name)
}

// importHint names the module of the library that declares a name. It reads the text alone, since
// to load a module would change the program.
func (c *checker) importHint(name string) string {
	if c.Diagnostics.ErrorCount() > diag.MaxShown {
		return ""
	}
	modules, _ := fs.Glob(c.Library, publicFolder+"*.sx")
	for _, module := range modules {
		if text, _ := fs.ReadFile(c.Library, module); strings.Contains(string(text), "\n"+name+" :") {
			return "the library has it: `#import \"" + module + "\";`"
		}
	}
	return ""
}
