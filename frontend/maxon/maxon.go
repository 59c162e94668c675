// Package maxon is the front end of Maxon, a language of ranged numbers, labelled blocks, typed
// errors and counted objects. It finds a program's files and passes them, with the library that is
// written in Maxon under rt/maxon, through packages syntax, check and lower.
package maxon

import (
	"io/fs"
	"path/filepath"
	"strings"

	"sx/frontend"
	"sx/frontend/maxon/check"
	"sx/frontend/maxon/lower"
	"sx/frontend/maxon/syntax"
	"sx/frontend/source"
	"sx/rt"
)

const extension = ".maxon"

// Language is the front end.
var Language = frontend.Language{
	Extension: extension,
	Runtime:   "maxon/runtime.sx",
	Check: func(job *frontend.Job, entry *source.File) frontend.Program {
		files := append(programFiles(job, entry), libraryFiles(job)...)
		for i, f := range files {
			files[i].Decls = syntax.Parse(job, f.Source, f.Library)
		}
		if job.Diagnostics.HasErrors() {
			return nil
		}
		return lower.Program{Program: check.Check(job.Diagnostics, files), CountObjects: job.CountObjects}
	},
}

// programFiles returns the entry, and if that is main.maxon every other file in its folder and below.
func programFiles(job *frontend.Job, entry *source.File) []check.File {
	files := []check.File{{Source: entry}}
	if !strings.EqualFold(filepath.Base(entry.Name), "main"+extension) {
		return files
	}
	root := filepath.Dir(entry.Name)
	// The separator makes the walk follow a root that is a link.
	err := filepath.WalkDir(root+string(filepath.Separator), func(path string, item fs.DirEntry, err error) error {
		if err != nil || item.IsDir() || !isProgramFile(item.Name()) {
			return err
		}
		file, err := job.Files.Load(path)
		if err == nil && file != entry {
			folder, _ := filepath.Rel(root, filepath.Dir(path))
			files = append(files, check.File{Source: file, Namespace: namespaceOf(folder)})
		}
		return err
	})
	if err != nil {
		job.Diagnostics.Errorf(entry.Span(0, 0), "the files of this program cannot be gathered: %v", err)
	}
	return files
}

func isProgramFile(name string) bool {
	return strings.EqualFold(filepath.Ext(name), extension) && !strings.EqualFold(name, "build"+extension) && !strings.HasPrefix(name, ".")
}

func namespaceOf(folder string) string {
	if folder == "." {
		return ""
	}
	return strings.ReplaceAll(folder, string(filepath.Separator), ".")
}

func libraryFiles(job *frontend.Job) (files []check.File) {
	names, _ := fs.Glob(rt.FS, "maxon/*"+extension)
	for _, name := range names {
		file, err := job.Files.LoadFS(rt.FS, name)
		if err != nil {
			job.Diagnostics.Errorf(source.Span{}, "%v", err)
			continue
		}
		files = append(files, check.File{Source: file, Library: true})
	}
	return files
}
