package lsp

import (
	"fmt"
	"hash/crc32"
	"io/fs"
	"os"
	"path/filepath"

	"sx/frontend/source"
	"sx/rt"
)

// The library is inside the compiler, where no editor can open it. Its definitions are shown in
// a copy in the user's cache.

// libraryCopies is the folder of the copies, or "" if the user has no cache.
func libraryCopies() string {
	cache, err := os.UserCacheDir()
	if err != nil {
		return ""
	}
	return filepath.Join(source.Canonical(cache), "sx", "library")
}

// libraryCopy returns the path of a copy of f, or "" if none can be made. The folder is named after
// the text, so that two releases of sx do not disturb each other.
func libraryCopy(f *source.File) string {
	copies := libraryCopies()
	if _, err := fs.Stat(rt.FS, f.Name); err != nil || copies == "" {
		return ""
	}
	path := filepath.Join(copies, fmt.Sprintf("%08x", crc32.ChecksumIEEE([]byte(f.Text))), filepath.FromSlash(f.Name))
	if text, err := os.ReadFile(path); err == nil && string(text) == f.Text {
		return path
	}
	os.Remove(path) // a damaged copy is read-only too
	if os.MkdirAll(filepath.Dir(path), 0o777) != nil || os.WriteFile(path, []byte(f.Text), 0o444) != nil {
		return ""
	}
	return path
}

func isLibraryCopy(path string) bool {
	copies := libraryCopies()
	return copies != "" && within(path, copies)
}
