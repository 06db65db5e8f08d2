package files

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

// mostLinks is Linux's limit on the links in one path. More are taken for a cycle, which is an error.
const mostLinks = 40

var errTooManyLinks = errors.New("too many levels of symbolic links")

// A resolver finds where paths lead. Unlike filepath.EvalSymlinks, it takes paths that do not exist yet, and
// links to such. It remembers each folder, since outputs come by the thousand.
type resolver struct {
	folders map[string]string
}

// resolve returns the absolute path without links at which a file is, or would be made.
func (r *resolver) resolve(path string) (string, error) {
	resolved, err := r.follow(path, 0)
	if err != nil {
		return "", fmt.Errorf("%s: %w", path, err)
	}
	return resolved, nil
}

func (r *resolver) follow(path string, links int) (string, error) {
	if links > mostLinks {
		return "", errTooManyLinks
	}
	// Split, unlike Dir, does not cancel a .. against a link before it.
	folder, name := filepath.Split(path)
	folder, err := r.followFolder(folder, links)
	if err != nil {
		return "", err
	}
	resolved := filepath.Join(folder, name)
	target, err := os.Readlink(resolved)
	if err != nil {
		return resolved, nil //nolint:nilerr // it is no link
	}
	if !filepath.IsAbs(target) {
		target = folder + string(filepath.Separator) + target
	}
	return r.follow(target, links+1)
}

// followFolder takes what filepath.Split returns: nothing, a root, or a path that ends in a separator.
func (r *resolver) followFolder(folder string, links int) (string, error) {
	if resolved, ok := r.folders[folder]; ok {
		return resolved, nil
	}
	path := strings.TrimRightFunc(folder, func(r rune) bool { return r == '/' || r == filepath.Separator })
	var err error
	switch {
	case folder == "":
		path, err = os.Getwd()
	case path == filepath.VolumeName(folder):
		return filepath.Abs(folder)
	}
	if err != nil {
		return "", err
	}
	resolved, err := r.follow(path, links)
	if err != nil {
		return "", err
	}
	if r.folders == nil {
		r.folders = map[string]string{}
	}
	r.folders[folder] = resolved
	return resolved, nil
}

// isBelow reports whether a path is in a folder, at any depth. Both are resolved.
func isBelow(path, folder string) bool {
	separator := string(filepath.Separator)
	return strings.HasPrefix(path, strings.TrimSuffix(folder, separator)+separator)
}
