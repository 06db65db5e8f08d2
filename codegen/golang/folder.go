package golang

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"go/parser"
	"go/token"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/z120c/z120c/codegen/golang/internal/bundle"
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
			if f.earlier[name], err = os.ReadFile(filepath.Join(path, name)); err != nil {
				return nil, err
			}
		case strings.HasSuffix(name, ".go") && !strings.HasPrefix(name, "_") && !strings.HasPrefix(name, "."):
			f.others = append(f.others, name)
		}
	}
	return f, nil
}

// Package returns the name that the package should have: the one that it has, or else that of its
// folder. The name that go generate gives counts only for the working directory.
func (f *Folder) Package(fromGoGenerate string) string {
	absolute, _ := filepath.Abs(f.path)
	here, _ := os.Stat(".")
	if there, err := os.Stat(f.path); err == nil && os.SameFile(here, there) && fromGoGenerate != "" {
		return cmp.Or(f.usersPackage(), strings.TrimSuffix(fromGoGenerate, "_test"))
	}
	return cmp.Or(f.usersPackage(), f.generatedPackage(), gocode.PackageName(filepath.Base(absolute)))
}

// generatedPackage passes over main, which could not be imported and has no main function without --main.
func (f *Folder) generatedPackage() string {
	for _, name := range slices.Sorted(maps.Keys(f.earlier)) {
		if file, err := parser.ParseFile(token.NewFileSet(), "", f.earlier[name], parser.PackageClauseOnly); err == nil && file.Name.Name != "main" {
			return file.Name.Name
		}
	}
	return ""
}

// topLevelNames reads what it can of a file that has errors.
func topLevelNames(text []byte) map[string]bool {
	names := map[string]bool{}
	file, _ := parser.ParseFile(token.NewFileSet(), "", text, parser.SkipObjectResolution)
	for _, name := range bundle.Declared(file) {
		names[name.Name] = name.Name != "_"
	}
	return names
}

// runtimeNames returns what the runtime among some files exports, and the predeclared names that it cannot do without.
func runtimeNames(generated []File) map[string]bool {
	names := gocode.SetOf("append bool byte error false int len make nil recover string true uint64")
	for _, file := range generated {
		for _, name := range slices.Concat(bundle.EngineNames, bundle.DriverNames) {
			names[name] = names[name] || isShared(file.Name) && slices.ContainsFunc([]string{"type %s ", "type %s[", "func %s(", "%s = z120errors"}, func(form string) bool {
				return bytes.Contains(file.Text, fmt.Appendf(nil, form, name))
			})
		}
	}
	return names
}

// importPath returns the folder's path as its module has it, or nothing.
func (f *Folder) importPath() string {
	absolute, _ := filepath.Abs(f.path)
	for root := absolute; ; root = filepath.Dir(root) {
		if text, err := os.ReadFile(filepath.Join(root, "go.mod")); err == nil {
			return modulePath(text) + filepath.ToSlash(strings.TrimPrefix(absolute, root))
		} else if root == filepath.Dir(root) {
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
