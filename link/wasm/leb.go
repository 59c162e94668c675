package wasm

import "encoding/binary"

// AppendUnsigned appends a count or an index in LEB128.
func AppendUnsigned[T int | uint32](out []byte, n T) []byte {
	return binary.AppendUvarint(out, uint64(n))
}

// AppendSigned appends a constant in signed LEB128.
func AppendSigned(out []byte, n int64) []byte {
	for n < -0x40 || n >= 0x40 {
		out = append(out, byte(n)|0x80)
		n >>= 7
	}
	return append(out, byte(n)&0x7f)
}

// appendSized appends a name, or any other bytes that follow their length.
func appendSized[T string | []byte](out []byte, bytes T) []byte {
	return append(AppendUnsigned(out, len(bytes)), bytes...)
}
