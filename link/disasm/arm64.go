package disasm

import (
	"fmt"
	"strings"

	"golang.org/x/arch/arm64/arm64asm"
)

// decodeARM64 writes GNU's syntax.
func decodeARM64(f *function, offset int) instruction {
	const size = 4
	in, err := arm64asm.Decode(f.Bytes[offset:])
	if err != nil {
		return instruction{size, "(not decoded)"}
	}
	text, r := strings.TrimSpace(arm64asm.GNUSyntax(in)), f.relocIn(offset, size)
	for _, arg := range in.Args {
		if distance, isRelative := arg.(arm64asm.PCRel); isRelative {
			to := fmt.Sprintf("%#x", offset+int(distance))
			if r != nil {
				to = f.name(r.Target, r.Addend)
			}
			return instruction{size, strings.Replace(text, distance.String(), to, 1)}
		}
	}
	if r != nil { // the low bits of an address, for which the instruction holds a zero
		low := ":lo12:" + f.name(r.Target, r.Addend)
		if base, accesses := strings.CutSuffix(text, "]"); accesses {
			text = base + "," + low + "]"
		} else {
			text = strings.TrimSuffix(text, "#0x0") + low
		}
	}
	return instruction{size, text}
}
