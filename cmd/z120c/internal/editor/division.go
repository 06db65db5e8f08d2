package editor

import (
	"cmp"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/z120c/z120c/ast/source"
)

// A division puts files into units. A unit is a file that no other needs, with the files that
// have what it lacks. So a file can be in several, and two that merely use the same names are in none together.
type division struct {
	*catalog
	holding      map[*File][]*Unit
	open, beside []*Unit
	// doubts are about the choice of files.
	doubts source.Diagnostics

	givers map[key][]*File
	byRoot map[*File]*Unit
}

func divide(s *Snapshot, earlier *division) *division {
	c := s.catalog()
	d := &division{
		catalog: c,
		holding: make(map[*File][]*Unit, len(c.files)),
		givers:  make(map[key][]*File, len(c.files)),
		byRoot:  map[*File]*Unit{},
	}
	for _, f := range d.files {
		if !filepath.IsAbs(f.Path) || d.original[f] != nil {
			continue
		}
		for k := range f.links().gives {
			d.givers[k] = append(d.givers[k], f)
		}
	}
	openFolders := d.foldersOf(slices.Collect(maps.Values(s.open))...)
	for _, root := range d.likelyRootsFirst() {
		if d.holding[root] != nil {
			continue
		}
		u := newUnit(d.gather(root, s.options.Compose), s.options)
		if earlier != nil && earlier.byRoot[root] != nil && slices.Equal(earlier.byRoot[root].files, u.files) {
			u = earlier.byRoot[root]
		}
		d.byRoot[root] = u
		for _, f := range u.files {
			d.holding[f] = append(d.holding[f], u)
		}
		if slices.ContainsFunc(u.files, func(f *File) bool { return f.Open }) {
			d.open = append(d.open, u)
		} else if len(root.tree.Charts) > 0 && d.isIn(openFolders, root) {
			d.beside = append(d.beside, u)
		}
	}
	return d
}

func byPath(a, b *File) int { return cmp.Compare(a.Path, b.Path) }

// likelyRootsFirst ends with the files that others need. One of those is a root only if it is in a cycle, or loses to another.
func (d *division) likelyRootsFirst() []*File {
	needed := map[*File]bool{}
	for _, f := range d.files {
		for _, n := range f.links().needs {
			if best := d.bestGivers(f, n.key); best != nil {
				needed[best[0]] = true
			}
		}
	}
	var roots, others []*File
	for _, f := range d.files {
		if needed[f] {
			others = append(others, f)
		} else {
			roots = append(roots, f)
		}
	}
	return append(roots, others...)
}

// gather returns a unit's files, in the order of their paths. Charts that are composed by their conditions name no other, so they take their whole folder.
func (d *division) gather(root *File, wholeFolder bool) (members []*File) {
	given := map[key]bool{}
	add := func(f *File) {
		members = append(members, f)
		for k := range f.links().gives {
			given[k] = true
		}
	}
	add(root)
	if wholeFolder {
		folders := d.foldersOf(root)
		for _, f := range d.files {
			isAnotherFile := f != root && f != d.original[root] && d.original[f] == nil
			if isAnotherFile && len(f.tree.Charts) > 0 && d.isIn(folders, f) {
				add(f)
			}
		}
	}
	for i := 0; i < len(members); i++ { //nolint:intrange // the unit grows
		for _, n := range members[i].links().needs {
			if best := d.bestGivers(members[i], n.key); best != nil && !given[n.key] {
				add(best[0])
				d.doubt(n, best)
			}
		}
	}
	slices.SortFunc(members, byPath)
	return members
}

// bestGivers prefers the nearest files, and of those the ones that have most of what a file needs.
func (d *division) bestGivers(f *File, k key) (best []*File) {
	givers := d.givers[k]
	if !filepath.IsAbs(f.Path) {
		return nil
	} else if len(givers) < 2 {
		return givers
	}
	var top [2]int
	for _, giver := range givers {
		score := [2]int{-d.distance(f, giver), 0}
		for k := range giver.links().gives {
			if f.links().needed[k] {
				score[1]++
			}
		}
		if order := slices.Compare(score[:], top[:]); best == nil || order > 0 {
			best, top = []*File{giver}, score
		} else if order == 0 {
			best = append(best, giver)
		}
	}
	return best
}

// distance counts the folders on the way from one file to another.
func distance(from, to string) int {
	shared := 0
	for shared < min(len(from), len(to)) && from[shared] == to[shared] {
		shared++
	}
	return strings.Count(from[shared:]+to[shared:], string(filepath.Separator))
}

func (d *division) doubt(n need, givers []*File) {
	chosen := givers[0]
	place, name := chosen.links().gives[n.key], source.Quote(filepath.Base(chosen.Path))
	if len(givers) > 1 {
		d.doubts.Warnf(n.Span, source.DuplicateName, "%d files define %s; the one in %s is taken", len(givers), source.Quote(n.Text), name).
			Relatef(place, "this one is taken").Relatef(givers[1].links().gives[n.key], "another is here").Hintf("rename one, or move its file to another folder")
	}
	if chosen.Broken() {
		d.doubts.Warnf(n.Span, source.Undecided, "this is not analysed, for %s has a syntax error", name).
			Relatef(chosen.faults[slices.IndexFunc(chosen.faults, isError)].Span, "the first is here").Hintf("mend that file")
	}
}

func isError(d *source.Diagnostic) bool { return d.Severity == source.Error }
