package sx

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"sx/frontend/maxon"
)

// FindEntry returns the file where a program starts: path itself, or for a folder its main.* or
// its only source file; see also maxon.FolderEntry. An empty path is the current folder.
func FindEntry(path string) (string, error) {
	path = cmp.Or(path, ".")
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return "", fmt.Errorf("cannot read %s: there is no such file or folder", path)
	case err != nil:
		return "", fmt.Errorf("cannot read %s: %w", path, errors.Unwrap(err))
	case info.IsDir():
		return entryIn(path)
	case !IsSource(path):
		return "", fmt.Errorf("cannot tell the language of %s: its name must end in %s", path, strings.Join(Extensions, ", "))
	}
	return path, nil
}

func isOtherThanMaxon(name string) bool { return extension(name) != maxon.Language.Extension }

func entryIn(folder string) (string, error) {
	entries, err := os.ReadDir(folder)
	if err != nil {
		return "", fmt.Errorf("cannot read %s: %w", folder, errors.Unwrap(err))
	}
	var sources, mains []string
	for _, entry := range entries {
		if name := entry.Name(); !entry.IsDir() && IsSource(name) && !strings.HasPrefix(name, ".") {
			sources = append(sources, name)
			if strings.EqualFold(strings.TrimSuffix(name, filepath.Ext(name)), "main") {
				mains = append(mains, name)
			}
		}
	}
	if len(mains) > 0 {
		sources = mains
	} else if !slices.ContainsFunc(sources, isOtherThanMaxon) {
		if entry, found := maxon.FolderEntry(folder); found {
			return entry, nil
		}
	}
	where := folder
	if folder == "." {
		where = "the current folder"
	}
	switch len(sources) {
	case 0:
		return "", fmt.Errorf("%s holds no source file; name one, as in `sx build main.sx`", where)
	case 1:
		return filepath.Join(folder, sources[0]), nil
	}
	return "", fmt.Errorf("cannot tell where the program in %s starts; name one of %s", where, strings.Join(sources, ", "))
}
