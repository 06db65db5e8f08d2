package editor

import (
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"strings"

	"github.com/z120c/z120c/cmd/z120c/internal/files"
)

// Files are known by their paths.
type Files map[string]*File

// A stamp tells that a file on disk has changed.
type stamp struct{ size, modified int64 }

// Scan returns the files on disk: those below the trees, and those beside the open ones. It reads only what has changed.
func (s *Snapshot) Scan(trees []string) Files {
	found := Files{}
	for _, tree := range trees {
		s.scanFolder(found, tree, true)
	}
	for folder := range s.openFolders() {
		s.scanFolder(found, folder, false)
	}
	return found
}

// ScanBeside is Scan for the folder of one file. It takes all else to be unchanged.
func (s *Snapshot) ScanBeside(path string) Files {
	found, folder := maps.Clone(s.disk), filepath.Dir(path)
	if filepath.IsAbs(path) {
		maps.DeleteFunc(found, func(path string, _ *File) bool { return filepath.Dir(path) == folder })
		s.scanFolder(found, folder, false)
	}
	return found
}

func (s *Snapshot) openFolders() map[string]bool {
	folders := map[string]bool{}
	for path := range s.open {
		if filepath.IsAbs(path) {
			folders[filepath.Dir(path)] = true
		}
	}
	return folders
}

// scanFolder passes over what it cannot read, and over links to folders, which could lead anywhere.
func (s *Snapshot) scanFolder(found Files, folder string, deep bool) {
	entries, _ := os.ReadDir(folder)
	for _, entry := range entries {
		switch path := filepath.Join(folder, entry.Name()); {
		case strings.HasPrefix(entry.Name(), "."), entry.Name() == "node_modules":
		case entry.IsDir() && deep:
			s.scanFolder(found, path, true)
		case files.Has(path, files.Charts) && found[path] == nil:
			if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() {
				s.read(found, path, info)
			}
		}
	}
}

func (s *Snapshot) read(found Files, path string, info fs.FileInfo) {
	now := stamp{info.Size(), info.ModTime().UnixNano()}
	if known := s.disk[path]; known != nil && known.stamp == now {
		found[path] = known
	} else if now.size > int64(s.options.Parser.Limits.WithDefaults().InputBytes) {
		return
	} else if data, err := os.ReadFile(path); err == nil {
		found[path] = diskFile(path, string(data), now, s.options)
	}
}
