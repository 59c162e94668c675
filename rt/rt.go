// Package rt holds the runtime and the library as sx source, which the front end compiles
// along with each program. It has no Go code beyond the embedding.
//
//	core.sx, core/   what compiled code calls by name: start-up, printing, the heap, errors
//	os/              one file for each system, behind the interface that core/system.sx lists
//	modules/         what programs import; modules/std.sx is the prelude
//	prelude/         the parts of the prelude
//	shared/          what the runtimes of the other languages have in common
//	xe/, …           the runtime of each of those languages
package rt

import "embed"

// FS is the root against which an import is resolved when it is not beside the importing file.
//
//go:embed core.sx core os prelude modules esque shared xe stack maxon
var FS embed.FS
