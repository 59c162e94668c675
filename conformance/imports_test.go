package conformance_test

import (
	"go/parser"
	"go/token"
	"io/fs"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// mayImport lists, for a folder and all below it, the parts of the module that it may use
// besides itself. The longest folder that matches decides. The root package, cmd and conformance
// stand above the stages, and may use any of them.
var mayImport = map[string][]string{
	"rt":              {},
	"ir":              {},
	"link":            {"ir/target", "ir/datatype"},
	"backend":         {"ir", "link"},
	"frontend":        {"frontend/source", "frontend/diag", "frontend/scan", "frontend/counted", "ir", "rt"},
	"frontend/source": {},
	"frontend/diag":   {"frontend/source"},
}

func within(name, folder string) bool { return name == folder || strings.HasPrefix(name, folder+"/") }

func allowed(importer, imported string) bool {
	for folder := importer; folder != "."; folder = path.Dir(folder) {
		rule, found := mayImport[folder]
		if !found {
			continue
		}
		own := folder
		if folder == "frontend" && importer != folder {
			own = path.Join(strings.Split(importer, "/")[:2]...) // each language stands alone
		}
		return within(imported, own) || folder == "frontend" && imported == folder ||
			slices.ContainsFunc(rule, func(f string) bool { return within(imported, f) })
	}
	return true
}

func TestImportRules(t *testing.T) {
	checked := 0
	err := filepath.WalkDir("..", func(name string, _ fs.DirEntry, err error) error {
		if err != nil || filepath.Ext(name) != ".go" || strings.HasSuffix(name, "_test.go") {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), name, nil, parser.ImportsOnly)
		if err != nil {
			return err
		}
		name = strings.TrimPrefix(filepath.ToSlash(name), "../")
		folder := path.Dir(name)
		for _, spec := range file.Imports {
			imported, _ := strconv.Unquote(spec.Path.Value)
			switch {
			case imported == "C":
				t.Errorf("%s uses cgo", name)
			case imported == "os/exec" && !within(folder, "cmd") && !within(folder, "conformance"):
				t.Errorf("%s imports os/exec, but a build starts no outside tool", name)
			case within(imported, "sx") && !allowed(folder, strings.TrimPrefix(imported, "sx/")):
				t.Errorf("%s may not import %s", name, imported)
			}
			checked++
		}
		return nil
	})
	if err != nil || checked == 0 {
		t.Fatalf("checked %d imports, error %v", checked, err)
	}
}

func TestImportRulesRefuse(t *testing.T) {
	for _, pair := range [][2]string{
		{"frontend/sx/check", "frontend/xe"}, {"frontend/sx/lower", "backend"}, {"frontend/diag", "frontend/sx/syntax"},
		{"ir/opt", "frontend/source"}, {"ir", "sx"}, {"link/elf", "ir"}, {"backend/x64", "frontend/sx/types"},
	} {
		if allowed(pair[0], pair[1]) {
			t.Errorf("%s is allowed to import %s", pair[0], pair[1])
		}
	}
}
