// Package leb writes numbers in LEB128, as wasm, DWARF, dyld and our table of calls read them.
package leb

import "encoding/binary"

// AppendUnsigned appends numbers that are not negative.
func AppendUnsigned[T int | uint32 | uint64](b []byte, numbers ...T) []byte {
	for _, n := range numbers {
		b = binary.AppendUvarint(b, uint64(n))
	}
	return b
}

// AppendSigned appends a number in two's complement.
func AppendSigned(b []byte, n int64) []byte {
	for ; n < -0x40 || n >= 0x40; n >>= 7 {
		b = append(b, byte(n)|0x80)
	}
	return append(b, byte(n)&0x7f)
}
