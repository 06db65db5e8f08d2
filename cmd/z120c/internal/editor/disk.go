package editor

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/z120c/z120c/internal/files"
)

// Files are known by their paths.
type Files map[string]*File

// A Disk is the result of a scan. It has an entry for each name, so a file with several names is there several
// times. It does not change after the scan.
type Disk struct {
	// roots are the folders of the editor's workspace, which are scanned with all their subfolders.
	roots []string
	files Files
	// locations has the paths of the open files, too.
	locations map[string]location
	// stamps are those that the files had when they were read.
	stamps map[string]stamp
	// unread has the reason for each chart file or folder that could not be read.
	unread map[string]string
}

func newDisk(roots []string) *Disk {
	return &Disk{
		roots:     slices.Clone(roots),
		files:     Files{},
		locations: map[string]location{},
		stamps:    map[string]stamp{},
		unread:    map[string]string{},
	}
}

func (d *Disk) equal(other *Disk) bool {
	return slices.Equal(d.roots, other.roots) &&
		maps.Equal(d.files, other.files) &&
		maps.Equal(d.locations, other.locations) &&
		maps.Equal(d.stamps, other.stamps) &&
		maps.Equal(d.unread, other.unread)
}

// A scan fills a Disk, and takes the files that have not changed from a snapshot.
type scan struct {
	*Disk
	earlier *Snapshot
	// compareBytes distrusts the stamps: a tool can keep a file's time, and some file systems count it in seconds.
	compareBytes bool
}

// Scan returns the files on disk: those below the roots, and those beside the open ones.
// It reads only those whose size, time of modification or identity has changed.
func (s *Snapshot) Scan(roots []string) *Disk {
	return scan{Disk: newDisk(roots), earlier: s}.everything()
}

// ScanThoroughly is like Scan, but reads every file.
func (s *Snapshot) ScanThoroughly(roots []string) *Disk {
	return scan{Disk: newDisk(roots), earlier: s, compareBytes: true}.everything()
}

// ScanBeside is Scan for the folder of one file. It takes all else to be unchanged.
func (s *Snapshot) ScanBeside(path string) *Disk {
	if !filepath.IsAbs(path) {
		return s.disk
	}
	// The folder may be known under other names too, and a file that is gone must go under all of them.
	folder := filepath.Dir(locate(path).place)
	stale := map[string]bool{}
	next := scan{Disk: newDisk(s.disk.roots), earlier: s}
	maps.Copy(next.unread, s.disk.unread)
	for known, where := range s.disk.locations {
		if filepath.Dir(where.place) == folder {
			stale[filepath.Dir(known)] = true
			continue
		}
		next.locations[known] = where
		if f := s.disk.files[known]; f != nil {
			next.files[known] = f
			next.stamps[known] = s.disk.stamps[known]
		}
	}
	for open := range s.open {
		next.locateOpen(open)
	}
	next.locateOpen(path)
	maps.Copy(stale, next.foldersOf([]string{path}))
	for name := range stale {
		next.readFolder(name, realPath(name), false)
	}
	return next.Disk
}

func (s scan) everything() *Disk {
	for _, root := range s.roots {
		s.readFolder(root, realPath(root), true)
	}
	for path := range s.earlier.open {
		s.locateOpen(path)
	}
	for name := range s.foldersOf(slices.Collect(maps.Keys(s.earlier.open))) {
		s.readFolder(name, realPath(name), false)
	}
	return s.Disk
}

// locateOpen records where an open file is, which need not be saved, nor have the extension of a chart.
func (s scan) locateOpen(path string) {
	if filepath.IsAbs(path) {
		s.locations[path] = locate(path)
	}
}

// foldersOf returns the folders of some located files. A symbolic link is in two: its own and its target's.
func (s scan) foldersOf(paths []string) map[string]bool {
	folders := map[string]bool{}
	for _, path := range paths {
		where, located := s.locations[path]
		if !located {
			continue
		}
		folders[filepath.Dir(path)] = true
		if where.isLink() {
			folders[filepath.Dir(where.target)] = true
		}
	}
	return folders
}

// readFolder reads the chart files of a folder, whose real path is resolved, and if deep those of its subfolders.
// It passes over links to folders, which could lead anywhere.
func (s scan) readFolder(name, resolved string, deep bool) {
	entries, err := os.ReadDir(name)
	s.noteFailure(name, err)
	for _, entry := range entries {
		path := filepath.Join(name, entry.Name())
		if strings.HasPrefix(entry.Name(), ".") || entry.Name() == "node_modules" {
			continue
		}
		switch {
		case entry.IsDir() && deep:
			s.readFolder(path, filepath.Join(resolved, entry.Name()), true)
		case files.Has(path, files.Charts) && s.files[path] == nil:
			place := filepath.Join(resolved, entry.Name())
			where := location{place: place, target: place, stamp: stampOf(path)}
			if entry.Type()&fs.ModeSymlink != 0 {
				where.target = realPath(path)
			}
			if where.stamp.exists() {
				s.noteFailure(path, s.readFile(path, where))
			}
		}
	}
}

// readFile keeps the earlier File if the bytes are the same, so that its units are not analysed again.
func (s scan) readFile(path string, where location) error {
	f := s.earlier.disk.files[path]
	mayHaveChanged := s.compareBytes || s.earlier.disk.stamps[path] != where.stamp
	if f == nil || mayHaveChanged {
		options := s.earlier.options
		if limit := options.Limits.WithDefaults().InputBytes; where.stamp.size > int64(limit) {
			return fmt.Errorf("it has more than %d bytes, the limit of max-input", limit)
		}
		data, err := os.ReadFile(path)
		if err != nil {
			return err
		}
		if f == nil || f.saved.digest != digestOf(data) {
			f = diskFile(path, data, options)
		}
	}
	s.files[path] = f
	s.stamps[path] = where.stamp
	s.locations[path] = where
	return nil
}

// noteFailure records why a path could not be read, or that it could. It is no failure if the path is gone.
func (s scan) noteFailure(path string, err error) {
	if failure, ok := errors.AsType[*fs.PathError](err); ok {
		err = failure.Err
	}
	if err == nil || errors.Is(err, fs.ErrNotExist) {
		delete(s.unread, path)
		return
	}
	s.unread[path] = err.Error()
}

// Unread names each chart file and folder that could not be read, with the reason.
func (s *Snapshot) Unread() []string {
	var unread []string
	for _, path := range slices.Sorted(maps.Keys(s.disk.unread)) {
		if s.open[path] == nil {
			unread = append(unread, fmt.Sprintf("%s (%s)", path, s.disk.unread[path]))
		}
	}
	return unread
}
