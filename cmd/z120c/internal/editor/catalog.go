package editor

import (
	"cmp"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/z120c/z120c/internal/files"
)

// A location is what a path meant at the time of a scan. One file can have many paths, through symbolic links to
// it or to its folders, and through hard links.
type location struct {
	// place is the path with the links among its folders resolved. It tells which files are neighbours.
	place string
	// target is the path with every link resolved.
	target string
	stamp  stamp
}

func (l location) isLink() bool { return l.place != l.target }

// A stamp tells one version of a regular file from other versions and other files. It is zero if there is no such file.
type stamp struct {
	identity files.Identity
	size     int64
	modified int64
}

func (s stamp) exists() bool { return s != stamp{} }

func stampOf(path string) stamp {
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() {
		return stamp{}
	}
	identity, _ := files.Identify(path) // it fails only for a file that cannot be read, which is reported then
	return stamp{identity: identity, size: info.Size(), modified: info.ModTime().UnixNano()}
}

func locate(path string) location {
	place := filepath.Join(realPath(filepath.Dir(path)), filepath.Base(path))
	return location{place: place, target: realPath(path), stamp: stampOf(path)}
}

// realPath resolves the links in as much of a path as exists.
func realPath(path string) string {
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		return resolved
	}
	folder := filepath.Dir(path)
	if folder == path {
		return path
	}
	return filepath.Join(realPath(folder), filepath.Base(path))
}

// locationOf assumes that a path which no scan has seen leads through no link.
func (d *Disk) locationOf(path string) location {
	if where, found := d.locations[path]; found {
		return where
	}
	return location{place: path, target: path}
}

func (d *Disk) isBelowRoot(path string) bool {
	return slices.ContainsFunc(d.roots, func(root string) bool {
		return strings.HasPrefix(path, root+string(filepath.Separator))
	})
}

// A catalog has each file of a snapshot once, however many names it has. Otherwise it would be taken for two
// files that define the same charts, and be edited twice.
//
// The exception is a file that is open under several names. The editor has a text for each, and asks about each.
type catalog struct {
	// files are in the order of their paths.
	files []*File
	// byName leads from every name of a file to the File that stands for it.
	byName map[string]*File
	// places has the location.place of every name of a file.
	places map[*File][]string
	// firstText leads from the second and later open texts of a file to the first.
	firstText map[*File]*File
}

// newCatalog takes two names for one file if they have the same target or the same stamp. The target finds a
// file that is not saved yet, or that an editor replaces during the scan. The stamp finds hard links.
func newCatalog(disk *Disk, open Files) *catalog {
	count := len(disk.files) + len(open)
	c := &catalog{
		byName:    make(map[string]*File, count),
		places:    make(map[*File][]string, count),
		firstText: map[*File]*File{},
	}
	byTarget := make(map[string]*File, count)
	byStamp := make(map[stamp]*File, count)
	for _, f := range bestNamesFirst(disk, open) {
		where := disk.locationOf(f.Path)
		first := cmp.Or(byTarget[where.target], byStamp[where.stamp], f)
		byTarget[where.target] = first
		if where.stamp.exists() {
			byStamp[where.stamp] = first
		}

		representative := first
		if f.Open && f != first {
			c.firstText[f] = first
			c.places[first] = append(c.places[first], where.place)
			representative = f
		}
		if representative == f {
			c.files = append(c.files, f)
		}
		c.byName[f.Path] = representative
		c.places[representative] = append(c.places[representative], where.place)
	}
	slices.SortFunc(c.files, byPath)
	return c
}

// bestNamesFirst begins with the open files. Of a closed file's names, the best is no link, for an editor that
// saves by renaming would replace the link, and is spelt as the editor spells its root folder.
func bestNamesFirst(disk *Disk, open Files) []*File {
	var belowRoots, outside, links []*File
	for path, f := range disk.files {
		if open[path] != nil {
			continue
		}
		switch {
		case disk.locations[path].isLink():
			links = append(links, f)
		case disk.isBelowRoot(path):
			belowRoots = append(belowRoots, f)
		default:
			outside = append(outside, f)
		}
	}
	groups := [][]*File{slices.Collect(maps.Values(open)), belowRoots, outside, links}
	for _, group := range groups {
		slices.SortFunc(group, byPath)
	}
	return slices.Concat(groups...)
}

// otherText returns another open text of the same file, or nil.
func (c *catalog) otherText(f *File) *File {
	for later, first := range c.firstText {
		if f == later {
			return first
		}
		if f == first {
			return later
		}
	}
	return nil
}

// distance is that between the nearest names of two files.
func (c *catalog) distance(from, to *File) int {
	var distances []int
	for _, a := range c.places[from] {
		for _, b := range c.places[to] {
			distances = append(distances, distance(a, b))
		}
	}
	return slices.Min(distances)
}

// foldersOf returns the real folders in which some files have a name.
func (c *catalog) foldersOf(some ...*File) map[string]bool {
	folders := map[string]bool{}
	for _, f := range some {
		for _, place := range c.places[f] {
			if filepath.IsAbs(place) {
				folders[filepath.Dir(place)] = true
			}
		}
	}
	return folders
}

// isIn reports whether a file has a name in one of some folders.
func (c *catalog) isIn(folders map[string]bool, f *File) bool {
	return slices.ContainsFunc(c.places[f], func(place string) bool { return folders[filepath.Dir(place)] })
}
