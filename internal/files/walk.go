package files

import (
	"io/fs"
	"os"
	"path/filepath"
	"slices"
)

// Walk visits the regular files below a folder, in order. It follows links, but not back into a folder that it is in.
func Walk(folder string, skip func(path string) bool, visit func(path string)) error {
	return walk(folder, skip, visit, nil)
}

func walk(folder string, skip func(string) bool, visit func(string), above []Identity) error {
	identity, err := Identify(folder)
	if err != nil || slices.Contains(above, identity) {
		return err
	}
	entries, err := os.ReadDir(folder)
	if err != nil {
		return err
	}
	for _, entry := range entries {
		path := filepath.Join(folder, entry.Name())
		if skip(path) {
			continue
		}
		kind := kindOf(path, entry)
		if kind.IsRegular() {
			visit(path)
		}
		if kind.IsDir() {
			if err := walk(path, skip, visit, append(above, identity)); err != nil {
				return err
			}
		}
	}
	return nil
}

// kindOf returns the type of what an entry leads to. A link that leads nowhere stays a link.
func kindOf(path string, entry fs.DirEntry) fs.FileMode {
	if entry.Type()&fs.ModeSymlink != 0 {
		if target, err := os.Stat(path); err == nil {
			return target.Mode()
		}
	}
	return entry.Type()
}

// walkFS follows no link to a folder, since an fs.FS cannot tell whether that leads back.
func walkFS(fsys fs.FS, folder string, visit func(path string)) error {
	return fs.WalkDir(fsys, folder, func(path string, entry fs.DirEntry, err error) error {
		if err != nil || path == folder {
			return err
		}
		if entry.IsDir() && isHidden(path) {
			return fs.SkipDir
		}
		if !entry.IsDir() && !isHidden(path) {
			visit(path)
		}
		return nil
	})
}
