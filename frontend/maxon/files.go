package maxon

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"sx/frontend"
	"sx/frontend/maxon/check"
	"sx/frontend/source"
	"sx/rt"
)

// folderEntry is the name of the file that stands for its whole folder.
const folderEntry = "main" + extension

// FolderEntry returns the entry of a folder that holds Maxon files but no main.maxon: the only one if it
// lies in the folder itself, and otherwise a main.maxon that is implied, since `main` may be in any file.
func FolderEntry(folder string) (entry string, found bool) {
	paths, _ := sourcesBelow(folder)
	if len(paths) == 1 && filepath.Dir(paths[0]) == filepath.Clean(folder) {
		return paths[0], true
	}
	return filepath.Join(folder, folderEntry), len(paths) > 0
}

// IsImpliedEntry reports whether path is a main.maxon that does not exist, and is to be read as empty.
func IsImpliedEntry(path string) bool {
	if filepath.Base(path) != folderEntry {
		return false
	}
	_, err := os.Stat(path)
	return errors.Is(err, fs.ErrNotExist)
}

var mainHeader = regexp.MustCompile(`(?m)^((export|module)\s+)?function\s+main\s*\(`)

// DeclaresMain reports whether a file looks as if it has the `main` of a program. It is for an
// editor, whose text may not parse.
func DeclaresMain(file *source.File) bool { return mainHeader.MatchString(file.Text) }

func sourcesBelow(folder string) (paths []string, err error) {
	// The separator makes the walk follow a folder that is a link.
	err = filepath.WalkDir(folder+string(filepath.Separator), func(path string, item fs.DirEntry, err error) error {
		if err == nil && !item.IsDir() && isProgramFile(item.Name()) {
			paths = append(paths, path)
		}
		return err
	})
	return paths, err
}

func isProgramFile(name string) bool {
	return strings.EqualFold(filepath.Ext(name), extension) && !strings.EqualFold(name, "build"+extension) && !strings.HasPrefix(name, ".")
}

// programFiles returns the entry, and if that is main.maxon every other file in its folder and below.
func programFiles(job *frontend.Job, entry *source.File) []check.File {
	files := []check.File{{Source: entry}}
	if !strings.EqualFold(filepath.Base(entry.Name), folderEntry) {
		return files
	}
	root := filepath.Dir(entry.Name)
	paths, err := sourcesBelow(root)
	if err != nil {
		job.Diagnostics.Errorf(source.Span{}, "cannot gather the files of the program: %v", err)
	}
	for _, path := range paths {
		if file, err := job.Files.Load(path); err != nil {
			job.Diagnostics.Errorf(source.Span{}, "%v", err)
		} else if file != entry {
			files = append(files, check.File{Source: file, Namespace: namespaceOf(root, path)})
		}
	}
	return files
}

func namespaceOf(root, path string) string {
	folder, _ := filepath.Rel(root, filepath.Dir(path))
	if folder == "." {
		return ""
	}
	return strings.ReplaceAll(folder, string(filepath.Separator), ".")
}

func libraryFiles(job *frontend.Job) (files []check.File) {
	names, _ := fs.Glob(rt.FS, "maxon/*"+extension)
	for _, name := range names {
		if file, err := job.Files.LoadFS(rt.FS, name); err != nil {
			job.Diagnostics.Errorf(source.Span{}, "%v", err)
		} else {
			files = append(files, check.File{Source: file, Library: true})
		}
	}
	return files
}
