package disasm

import (
	"fmt"
	"regexp"
	"strings"
	"sync"

	"golang.org/x/arch/x86/x86asm"
)

// relative matches an operand that counts from the next instruction: an address in memory, or of code.
var relative = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`\brip\b([+-]0x[0-9a-f]+)?|\.[+-]0x[0-9a-f]+`) })

// decodeX64 writes Intel's syntax.
func decodeX64(f *function, offset int) instruction {
	in, err := x86asm.Decode(f.Bytes[offset:], 64)
	if err != nil {
		return instruction{1, "(not decoded)"}
	}
	text, end := x86asm.IntelSyntax(in, 0, nil), offset+in.Len
	if r := f.relocIn(offset, in.Len); r != nil {
		text = strings.Replace(text, "[]", "[rip]", 1) // x86asm drops the base after a VEX prefix
		text = relative().ReplaceAllLiteralString(text, f.name(r.Target, r.Addend+int64(end)-int64(r.Offset)))
	} else if distance, jumps := in.Args[0].(x86asm.Rel); jumps {
		text = relative().ReplaceAllLiteralString(text, fmt.Sprintf("%#x", end+int(distance)))
	}
	return instruction{in.Len, text}
}
