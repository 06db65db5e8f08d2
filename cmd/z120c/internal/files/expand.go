package files

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/bmatcuk/doublestar/v4"
)

// The extensions by which files are known in a folder.
var (
	Charts   = []string{".mpr", ".msc", ".z120"}
	Traces   = append([]string{".jsonl", ".ndjson", ".json"}, Charts...)
	Markdown = []string{".md", ".markdown", ".mdx", ".qmd"}
)

// Has reports whether a path has one of the extensions, in any case.
func Has(path string, extensions []string) bool {
	return slices.Contains(extensions, strings.ToLower(filepath.Ext(path)))
}

// IsFolder reports whether a path is that of a folder.
func IsFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

// Glob returns what a pattern matches, since go generate and Windows expand none. A file that has just that name comes first.
func Glob(pattern string) ([]string, error) {
	if _, err := os.Lstat(pattern); err == nil || !strings.ContainsAny(pattern, "*?[{") {
		return []string{pattern}, nil
	}
	matches, err := doublestar.FilepathGlob(pattern, doublestar.WithNoFollow())
	if !strings.HasPrefix(filepath.Base(pattern), ".") { // as a shell has it
		matches = slices.DeleteFunc(matches, isHidden)
	}
	if slices.Sort(matches); err != nil || len(matches) == 0 {
		return nil, fmt.Errorf("no file matches %s", pattern)
	}
	return matches, nil
}

func isHidden(path string) bool { return strings.HasPrefix(filepath.Base(path), ".") }

// Expand replaces each pattern by its matches, and each folder by the files below it that have one of the extensions.
func Expand(arguments, extensions []string) (paths []string, err error) {
	for _, argument := range arguments {
		matches, err := Glob(argument)
		before := len(paths)
		for i := 0; i < len(matches) && err == nil; i++ {
			if matches[i] == "-" || !IsFolder(matches[i]) {
				paths = append(paths, matches[i])
				continue
			}
			err = Walk(matches[i], isHidden, func(path string) {
				if Has(path, extensions) {
					paths = append(paths, path)
				}
			})
		}
		if err == nil && len(paths) == before {
			err = fmt.Errorf("%s holds no file that ends in %s", argument, strings.Join(extensions, ", "))
		}
		if err != nil {
			return nil, err
		}
	}
	return paths, nil
}

// Walk visits the regular files below a folder, in order. It follows links, but not back into a folder that it is in.
func Walk(folder string, skip func(path string) bool, visit func(path string)) error {
	return walk(folder, skip, visit, nil)
}

func walk(folder string, skip func(string) bool, visit func(string), above []fs.FileInfo) error {
	info, err := os.Stat(folder)
	if err != nil || slices.ContainsFunc(above, func(other fs.FileInfo) bool { return os.SameFile(info, other) }) {
		return err
	}
	entries, err := os.ReadDir(folder)
	for i := 0; i < len(entries) && err == nil; i++ {
		path, kind := filepath.Join(folder, entries[i].Name()), entries[i].Type()
		if kind&fs.ModeSymlink != 0 {
			if target, err := os.Stat(path); err == nil {
				kind = target.Mode()
			}
		}
		switch {
		case skip(path):
		case kind.IsDir():
			err = walk(path, skip, visit, append(above, info))
		case kind.IsRegular():
			visit(path)
		}
	}
	return err
}
