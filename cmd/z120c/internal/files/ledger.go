package files

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

const ledgerName = ".z120c"

// Ledger returns the list of what the sources have put into an output folder, to be written beside it, and the
// files of the earlier list that are no longer wanted. A file that has been changed since is not among those.
func Ledger(folder string, bySource map[string][]File) (ledger File, stale []string, err error) {
	ledger.Path = filepath.Join(folder, ledgerName)
	old, err := os.ReadFile(ledger.Path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return ledger, nil, err
	}
	var lines []string
	wanted := map[string]bool{}
	roots := map[string]bool{}
	for root, outputs := range bySource {
		source := seenFrom(folder, root)
		roots[source] = true
		for _, file := range outputs {
			name, _ := filepath.Rel(folder, file.Path)
			lines, wanted[name] = append(lines, fmt.Sprintf("%q %q %s\n", source, filepath.ToSlash(name), digest(file.Data))), true
		}
	}
	for line := range strings.Lines(string(old)) {
		var source, name, sum string
		_, err := fmt.Sscanf(line, "%q %q %s", &source, &name, &sum)
		switch name = filepath.FromSlash(name); {
		case err != nil || wanted[name] || !filepath.IsLocal(name):
		case !roots[source]:
			lines = append(lines, strings.TrimSpace(line)+"\n")
		default:
			if data, err := os.ReadFile(filepath.Join(folder, name)); err == nil && digest(data) == sum {
				stale = append(stale, filepath.Join(folder, name))
			}
		}
	}
	slices.Sort(lines)
	ledger.Data = []byte("What z120c doc has written here, and may remove: source, file, digest.\n" + strings.Join(lines, ""))
	return ledger, stale, nil
}

// seenFrom keeps the working directory out of the ledger.
func seenFrom(folder, path string) string {
	folder, _ = filepath.Abs(folder)
	path, _ = filepath.Abs(path)
	relative, _ := filepath.Rel(folder, path)
	return filepath.ToSlash(relative)
}

func digest(data []byte) string {
	sum := sha256.Sum256(data)
	return strconv.FormatUint(binary.BigEndian.Uint64(sum[:]), 36)
}

// Marked returns the files of a folder, with an extension, that hold one of the marks and are not wanted.
func Marked(folder, extension string, marks []string, wanted map[string]bool) (stale []string) {
	entries, _ := os.ReadDir(folder)
	for _, entry := range entries {
		if path := filepath.Join(folder, entry.Name()); filepath.Ext(path) == extension && entry.Type().IsRegular() && !wanted[path] {
			if data, _ := os.ReadFile(path); slices.ContainsFunc(marks, func(mark string) bool { return bytes.Contains(data, []byte(mark)) }) {
				stale = append(stale, path)
			}
		}
	}
	return stale
}

// Remove removes files, and then the folders below root that they leave empty.
func Remove(root string, paths []string) error {
	for _, path := range paths {
		if err := os.Remove(path); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
		for folder := filepath.Dir(path); folder != filepath.Clean(root) && isEmpty(folder) && os.Remove(folder) == nil; {
			folder = filepath.Dir(folder)
		}
	}
	return nil
}

// isEmpty reports whether a path is that of an empty folder, and no link to one.
func isEmpty(folder string) bool {
	info, err := os.Lstat(folder)
	entries, _ := os.ReadDir(folder)
	return err == nil && info.IsDir() && len(entries) == 0
}
