// Release builds sx for every host, and packs each binary with the manual into an archive.
// The same source, Go version and -version give the same bytes. Run it from the module's root.
package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"errors"
	"flag"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"time"

	"sx/ir/target"
)

// stamp is the time of every archived file: the earliest that zip can record.
var stamp = time.Date(1980, 1, 1, 0, 0, 0, 0, time.UTC)

type file struct {
	name string
	mode fs.FileMode
	data []byte
}

func main() {
	version := flag.String("version", "", "what `sx version` reports, and part of each archive's name")
	out := flag.String("o", "dist", "the `folder` for the archives")
	flag.Parse()
	if *version == "" || flag.NArg() > 0 {
		flag.Usage()
		os.Exit(2)
	}
	if err := release(*version, *out); err != nil {
		fmt.Fprintln(os.Stderr, "release:", err)
		os.Exit(1)
	}
}

func release(version, out string) error {
	manual, err := readFiles("README.md", "docs")
	if err != nil {
		return err
	}
	if err := os.MkdirAll(out, 0o777); err != nil {
		return err
	}
	var checksums bytes.Buffer
	for _, host := range target.All {
		if host.OS == target.WASI {
			continue
		}
		compiler, err := buildCompiler(host, version)
		if err != nil {
			return err
		}
		folder := fmt.Sprintf("sx-%s-%s", version, host)
		name, pack := folder+".tar.gz", packTar
		if host.OS == target.Windows {
			name, pack = folder+".zip", packZip
		}
		archive, err := pack(folder, append([]file{compiler}, manual...))
		if err != nil {
			return err
		}
		if err := os.WriteFile(filepath.Join(out, name), archive, 0o666); err != nil {
			return err
		}
		fmt.Fprintf(&checksums, "%x  %s\n", sha256.Sum256(archive), name)
		fmt.Println(filepath.Join(out, name))
	}
	return os.WriteFile(filepath.Join(out, "SHA256SUMS"), checksums.Bytes(), 0o666)
}

// readFiles leaves out Go files, which are the tests of the manual.
func readFiles(roots ...string) (files []file, err error) {
	for _, root := range roots {
		err = errors.Join(err, filepath.WalkDir(root, func(name string, entry fs.DirEntry, err error) error {
			if err != nil || entry.IsDir() || filepath.Ext(name) == ".go" {
				return err
			}
			data, err := os.ReadFile(name)
			files = append(files, file{filepath.ToSlash(name), 0o644, data})
			return err
		}))
	}
	return files, err
}

func buildCompiler(host target.Target, version string) (file, error) {
	scratch, err := os.MkdirTemp("", "sx-release")
	if err != nil {
		return file{}, err
	}
	defer os.RemoveAll(scratch)

	goos := map[target.OS]string{target.Linux: "linux", target.Windows: "windows", target.MacOS: "darwin"}[host.OS]
	goarch := map[target.Arch]string{target.X64: "amd64", target.ARM64: "arm64"}[host.Arch]
	name := "sx" + host.Extension()
	build := exec.Command("go", "build", "-trimpath", "-buildvcs=false",
		"-ldflags=-s -w -buildid= -X main.releaseVersion="+version, "-o", filepath.Join(scratch, name), "./cmd/sx")
	build.Env = append(os.Environ(), "CGO_ENABLED=0", "GOOS="+goos, "GOARCH="+goarch, "GOAMD64=v1", "GOARM64=v8.0")
	build.Stderr = os.Stderr
	if err := build.Run(); err != nil {
		return file{}, fmt.Errorf("building for %s: %w", host, err)
	}
	data, err := os.ReadFile(filepath.Join(scratch, name))
	return file{name, 0o755, data}, err
}

func packTar(folder string, files []file) ([]byte, error) {
	var archive bytes.Buffer
	compressor := gzip.NewWriter(&archive)
	w := tar.NewWriter(compressor)
	for _, f := range files {
		header := &tar.Header{Name: path.Join(folder, f.name), Mode: int64(f.mode), Size: int64(len(f.data)), ModTime: stamp}
		if err := w.WriteHeader(header); err != nil {
			return nil, err
		}
		if _, err := w.Write(f.data); err != nil {
			return nil, err
		}
	}
	err := errors.Join(w.Close(), compressor.Close())
	return archive.Bytes(), err
}

func packZip(folder string, files []file) ([]byte, error) {
	var archive bytes.Buffer
	w := zip.NewWriter(&archive)
	for _, f := range files {
		header := &zip.FileHeader{Name: path.Join(folder, f.name), Method: zip.Deflate, Modified: stamp}
		header.SetMode(f.mode)
		entry, err := w.CreateHeader(header)
		if err != nil {
			return nil, err
		}
		if _, err := entry.Write(f.data); err != nil {
			return nil, err
		}
	}
	err := w.Close()
	return archive.Bytes(), err
}
