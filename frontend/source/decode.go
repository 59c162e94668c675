package source

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
	"unsafe"
)

// MaxSize is the most bytes that one source file may have.
const MaxSize = 256 << 20

var errTooLarge = fmt.Errorf("it is larger than %d MiB, the limit for a source file", MaxSize>>20)

// readAll reads and closes a file just opened. It stops at MaxSize, since a device may never end.
func readAll(f fs.File, err error) ([]byte, error) {
	if err != nil {
		return nil, err
	}
	defer f.Close()
	info, err := f.Stat()
	switch {
	case err != nil:
		return nil, err
	case info.IsDir():
		return nil, errors.New("it is a folder")
	case info.Size() > MaxSize:
		return nil, errTooLarge
	}
	buffer := bytes.NewBuffer(make([]byte, 0, info.Size()+bytes.MinRead))
	if _, err := buffer.ReadFrom(io.LimitReader(f, MaxSize+1)); err != nil {
		return nil, err
	}
	if buffer.Len() > MaxSize {
		return nil, errTooLarge
	}
	return buffer.Bytes(), nil
}

// Decode turns the bytes of a file into its text: a byte order mark is dropped, UTF-16 with one
// becomes UTF-8, and CRLF becomes LF. Invalid UTF-8 is kept, as a comment may hold it.
// The text may share the memory of data, which must not change afterwards.
func Decode(data []byte) (text string, err error) {
	switch {
	case hasPrefix(data, "\xff\xfe\x00\x00"), hasPrefix(data, "\x00\x00\xfe\xff"):
		err = errors.New("it is encoded as UTF-32; save it as UTF-8")
	case hasPrefix(data, "\xff\xfe"):
		text, err = decodeUTF16(data[2:], binary.LittleEndian)
	case hasPrefix(data, "\xfe\xff"):
		text, err = decodeUTF16(data[2:], binary.BigEndian)
	default:
		text, err = strings.TrimPrefix(unsafe.String(unsafe.SliceData(data), len(data)), "\xef\xbb\xbf"), refuseNonText(data)
	}
	if err != nil {
		return "", err
	}
	if !strings.Contains(text, "\n") {
		return strings.ReplaceAll(text, "\r", "\n"), nil // lines that end in CR alone, as on old Macs
	}
	return strings.ReplaceAll(text, "\r\n", "\n"), nil
}

func hasPrefix(data []byte, prefix string) bool { return bytes.HasPrefix(data, []byte(prefix)) }

func decodeUTF16(data []byte, order binary.ByteOrder) (string, error) {
	if len(data)%2 != 0 {
		return "", errors.New("it is UTF-16 that ends in the middle of a character")
	}
	units := make([]uint16, len(data)/2)
	for i := range units {
		units[i] = order.Uint16(data[2*i:])
	}
	return string(utf16.Decode(units)), nil
}

// refuseNonText judges a file by its first bytes. A stray NUL in what is otherwise text passes,
// because a lexer can point at it.
func refuseNonText(data []byte) error {
	sample := data[:min(len(data), 1024)]
	var zeros [2]int // at even and odd offsets
	unprintable := 0
	for i, b := range sample {
		if b == 0 {
			zeros[i%2]++
		} else if b < '\t' || '\r' < b && b < ' ' {
			unprintable++
		}
	}
	few, many := min(zeros[0], zeros[1]), max(zeros[0], zeros[1])
	switch {
	case many == 0:
		return nil
	case many > len(sample)/4 && few <= many/16 && unprintable <= many/4:
		// Source is mostly ASCII, of which every other byte is zero in UTF-16.
		return errors.New("it looks like UTF-16 without a byte order mark; save it as UTF-8")
	case unprintable > 0 || few+many > len(sample)/8 || len(sample) == len(data) && !utf8.Valid(data):
		return errors.New("it is a binary file, not source text")
	}
	return nil
}
