package casetest

import (
	"testing"

	"sx"
	"sx/frontend/diag"
	"sx/ir"
	"sx/ir/target"
)

// Lower runs the front end on the file entry, and fails the test unless that gives either IR that
// verifies or an error that is not internal.
func Lower(t testing.TB, entry string) (*ir.Module, *sx.Result) {
	t.Helper()
	return lower(t, entry, nil)
}

// LowerText is Lower with text in the place of the file, which need not exist.
func LowerText(t testing.TB, entry, text string) (*ir.Module, *sx.Result) {
	t.Helper()
	return lower(t, entry, map[string]string{entry: text})
}

// Report gives the diagnostics of LowerText as a user would see them.
func Report(t testing.TB, entry, text string) string {
	t.Helper()
	_, result := LowerText(t, entry, text)
	if result.Err != nil {
		t.Fatal(result.Err)
	}
	return diag.Text(result.Files, result.Diagnostics)
}

func lower(t testing.TB, entry string, unsaved map[string]string) (*ir.Module, *sx.Result) {
	t.Helper()
	module, result := sx.Lower(entry, sx.Options{Target: target.All[0], Checked: true, Verify: true, Unsaved: unsaved})
	if _, internal := result.Err.(*sx.InternalError); internal {
		t.Fatalf("%s: %v\n%.50000s", entry, result.Err, unsaved[entry])
	}
	if (module == nil) != result.Failed() {
		t.Fatalf("%s gives neither a program nor an error, or both:\n%.50000s", entry, unsaved[entry])
	}
	return module, result
}
