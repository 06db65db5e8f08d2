package golang

import (
	"cmp"
	"errors"
	"go/parser"
	"go/token"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/z120c/z120c/codegen/golang/internal/gocode"
)

// A Folder is the place of a generated package, as it was found.
type Folder struct {
	path    string
	earlier map[string][]byte // the files that have the names of generated ones
	others  []string          // the user's Go files
}

// ReadFolder looks at a folder, which need not exist.
func ReadFolder(path string) (*Folder, error) {
	f := &Folder{path: path, earlier: map[string][]byte{}}
	entries, err := os.ReadDir(path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	for _, entry := range entries {
		name := entry.Name()
		if info, err := os.Stat(filepath.Join(path, name)); err != nil || !info.Mode().IsRegular() {
			continue // reading a pipe would never end
		}
		switch {
		case strings.HasSuffix(name, Suffix):
			f.earlier[name], err = os.ReadFile(filepath.Join(path, name))
			if err != nil {
				return nil, err
			}
		case isGoFile(name):
			f.others = append(f.others, name)
		}
	}
	return f, nil
}

// isGoFile reports whether the go command takes a file of this name for source.
func isGoFile(name string) bool {
	return strings.HasSuffix(name, ".go") && !strings.HasPrefix(name, "_") && !strings.HasPrefix(name, ".")
}

// Package returns the name that the package should have: the one that it has, or else that of its
// folder. The name that go generate gives counts only for the working directory.
func (f *Folder) Package(fromGoGenerate string) string {
	if fromGoGenerate != "" && f.isWorkingDirectory() {
		return cmp.Or(f.usersPackage(), strings.TrimSuffix(fromGoGenerate, "_test"))
	}
	absolute, _ := filepath.Abs(f.path)
	return cmp.Or(f.usersPackage(), f.generatedPackage(), gocode.PackageName(filepath.Base(absolute)))
}

func (f *Folder) isWorkingDirectory() bool {
	here, _ := os.Stat(".")
	there, err := os.Stat(f.path)
	return err == nil && os.SameFile(here, there)
}

// generatedPackage returns the package of the earlier generated files. It passes over main,
// which could not be imported, and would have no main function unless one is generated again.
func (f *Folder) generatedPackage() string {
	for _, name := range slices.Sorted(maps.Keys(f.earlier)) {
		file, err := parser.ParseFile(token.NewFileSet(), "", f.earlier[name], parser.PackageClauseOnly)
		if err == nil && file.Name.Name != "main" {
			return file.Name.Name
		}
	}
	return ""
}

// importPath returns the folder's path as its module has it, or nothing.
func (f *Folder) importPath() string {
	absolute, _ := filepath.Abs(f.path)
	for root := absolute; ; root = filepath.Dir(root) {
		if text, err := os.ReadFile(filepath.Join(root, "go.mod")); err == nil {
			return modulePath(text) + filepath.ToSlash(strings.TrimPrefix(absolute, root))
		}
		if root == filepath.Dir(root) {
			return ""
		}
	}
}

// modulePath reads one line of a go.mod. The library for such files would slow every start.
func modulePath(text []byte) string {
	for line := range strings.Lines(string(text)) {
		if words := strings.Fields(line); len(words) > 1 && words[0] == "module" {
			return strings.Trim(words[1], "\"`")
		}
	}
	return ""
}
