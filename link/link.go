// Package link turns a backend's Object into the bytes of a native executable. Package image
// does what the formats share, and elf, pe and macho each write one, with
// what dwarf says to debuggers. None of them knows the IR.
//
// The bytes depend only on what the entry reaches, the options and the libraries at hand.
package link

import (
	"fmt"

	"sx/ir/target"
	"sx/link/elf"
	"sx/link/image"
	"sx/link/macho"
	"sx/link/object"
	"sx/link/pe"
)

// Options are the choices that a user has.
type Options = image.Options

// Link returns the executable for o's target. An error is the program's or a library's fault,
// such as being too large or lacking a function. An Object that breaks its rules is a panic.
func Link(o *object.Object, options Options) ([]byte, error) {
	switch o.Target.OS {
	case target.Linux:
		return elf.Link(o, options)
	case target.Windows:
		return pe.Link(o, options)
	case target.MacOS:
		return macho.Link(o, options)
	}
	panic(fmt.Sprintf("link: %s is not a native target", o.Target))
}
