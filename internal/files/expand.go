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

func isHidden(path string) bool { return strings.HasPrefix(filepath.Base(path), ".") }

// A source is a place in which inputs are found: the machine's file system, or an fs.FS.
type source struct {
	exists   func(path string) bool
	isFolder func(path string) bool
	glob     func(pattern string) ([]string, error)
	// walk visits the files below a folder in order, without the hidden ones.
	walk func(folder string, visit func(path string)) error
}

var machine = source{
	exists: func(path string) bool {
		_, err := os.Lstat(path)
		return err == nil
	},
	isFolder: func(path string) bool { return path != "-" && IsFolder(path) },
	glob: func(pattern string) ([]string, error) {
		return doublestar.FilepathGlob(pattern, doublestar.WithNoFollow())
	},
	walk: func(folder string, visit func(string)) error { return Walk(folder, isHidden, visit) },
}

func sourceOf(fsys fs.FS) source {
	return source{
		exists: func(path string) bool {
			_, err := fs.Stat(fsys, path)
			return err == nil
		},
		isFolder: func(path string) bool {
			info, err := fs.Stat(fsys, path)
			return err == nil && info.IsDir()
		},
		glob: func(pattern string) ([]string, error) {
			return doublestar.Glob(fsys, pattern, doublestar.WithNoFollow())
		},
		walk: func(folder string, visit func(string)) error { return walkFS(fsys, folder, visit) },
	}
}

// Glob returns what a pattern matches, since go generate and Windows expand none.
// If a file has just that name, it is the only match.
func Glob(pattern string) ([]string, error) { return machine.match(pattern) }

// Expand replaces each pattern by its matches, and each folder by the files below it that have one of the extensions.
// It is an error if an argument stands for no file.
func Expand(arguments, extensions []string) ([]string, error) {
	return machine.expand(arguments, extensions)
}

// ExpandFS is Expand for the paths of a file system.
func ExpandFS(fsys fs.FS, arguments, extensions []string) ([]string, error) {
	return sourceOf(fsys).expand(arguments, extensions)
}

func (s source) match(pattern string) ([]string, error) {
	if !strings.ContainsAny(pattern, "*?[{") || s.exists(pattern) {
		return []string{pattern}, nil
	}
	matches, err := s.glob(pattern)
	if !isHidden(pattern) { // as a shell has it
		matches = slices.DeleteFunc(matches, isHidden)
	}
	if err != nil || len(matches) == 0 {
		return nil, fmt.Errorf("no file matches %s", pattern)
	}
	slices.Sort(matches)
	return matches, nil
}

func (s source) expand(arguments, extensions []string) ([]string, error) {
	var paths []string
	addIfKnown := func(path string) {
		if Has(path, extensions) {
			paths = append(paths, path)
		}
	}
	for _, argument := range arguments {
		matches, err := s.match(argument)
		if err != nil {
			return nil, err
		}
		before := len(paths)
		for _, match := range matches {
			if !s.isFolder(match) {
				paths = append(paths, match)
				continue
			}
			if err := s.walk(match, addIfKnown); err != nil {
				return nil, err
			}
		}
		if len(paths) == before {
			return nil, fmt.Errorf("%s holds no file that ends in %s", argument, strings.Join(extensions, ", "))
		}
	}
	return paths, nil
}
