package format

import (
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"sx/frontend/source"
)

// laidOutOnPurpose are the files whose layout is part of what they test.
var laidOutOnPurpose = []string{
	"conformance/cases/sx/errors/constant_cycle.sx", // either declaration may get the error, so they share a line
}

// Every sx file is formatted, except those above, those under testdata, whose expected results
// quote columns, and those that test an encoding or a syntax error.
func TestRepositoryIsFormatted(t *testing.T) {
	root, checked := os.DirFS("../../.."), 0
	err := fs.WalkDir(root, ".", func(path string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && path != "." && (entry.Name() == "testdata" || strings.HasPrefix(entry.Name(), ".")):
			return fs.SkipDir
		case entry.IsDir() || filepath.Ext(path) != ".sx" || slices.Contains(laidOutOnPurpose, path):
			return nil
		}
		data, err := fs.ReadFile(root, path)
		if text, _ := source.Decode(data); text == string(data) && parseText(text) != nil {
			if formatted, err := formatText(text); err != nil || formatted != text {
				t.Errorf("needs sx fmt: %s", path)
			}
			checked++
		}
		return err
	})
	if err != nil || checked == 0 {
		t.Fatalf("checked %d files, error %v", checked, err)
	}
}
