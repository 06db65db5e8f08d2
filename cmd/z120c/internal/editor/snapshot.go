package editor

import (
	"iter"
	"maps"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/z120c/z120c/ast/source"
)

// A Snapshot is all the files at one moment. An open file hides the one on disk.
// It never changes, and is safe for concurrent use.
type Snapshot struct {
	options *Options
	disk    *Disk
	open    Files

	// These are worked out at their first use, so that an edit costs no more than parsing its file.
	catalog  func() *catalog
	grouping func() *grouping

	// lastGrouping is shared by a snapshot and those made from it. Each new grouping takes its unchanged units
	// from there, so that they are not analysed again.
	lastGrouping *atomic.Pointer[grouping]
}

// NewSnapshot returns a snapshot without files.
func NewSnapshot(options *Options) *Snapshot {
	return newSnapshot(options, newDisk(nil), Files{}, new(atomic.Pointer[grouping]))
}

func newSnapshot(options *Options, disk *Disk, open Files, lastGrouping *atomic.Pointer[grouping]) *Snapshot {
	s := &Snapshot{options: options, disk: disk, open: open, lastGrouping: lastGrouping}
	s.catalog = sync.OnceValue(func() *catalog { return newCatalog(disk, open) })
	s.grouping = sync.OnceValue(s.group)
	return s
}

func (s *Snapshot) group() *grouping {
	g := newGrouping(s.catalog(), s.options, s.lastGrouping.Load())
	s.lastGrouping.Store(g)
	return g
}

func (s *Snapshot) with(disk *Disk, open Files) *Snapshot {
	return newSnapshot(s.options, disk, open, s.lastGrouping)
}

// WithOptions parses the open files again, and forgets those on disk and all analyses.
func (s *Snapshot) WithOptions(options *Options) *Snapshot {
	open := Files{}
	for path, f := range s.open {
		open[path] = openFile(path, f.Version, f.Text, options)
	}
	return NewSnapshot(options).with(newDisk(nil), open)
}

// WithDisk takes the result of a scan. It returns s itself if the scan has found no change.
func (s *Snapshot) WithDisk(disk *Disk) *Snapshot {
	if disk.equal(s.disk) {
		return s
	}
	return s.with(disk, s.open)
}

// WithText takes the editor's text of a file.
func (s *Snapshot) WithText(path string, version int32, text *Text) *Snapshot {
	open := maps.Clone(s.open)
	open[path] = openFile(path, version, text, s.options)
	return s.with(s.disk, open)
}

// WithClosed forgets the editor's text of a file.
func (s *Snapshot) WithClosed(path string) *Snapshot {
	open := maps.Clone(s.open)
	delete(open, path)
	return s.with(s.disk, open)
}

// File returns nil for a file that is not known. The Path of the result may be another name of the same file.
func (s *Snapshot) File(path string) *File {
	if f := s.open[path]; f != nil {
		return f
	}
	return s.catalog().byName[path]
}

// FileOf returns the file of a span that the snapshot has given out.
func (s *Snapshot) FileOf(span source.Span) *File { return s.File(span.File.Name) }

// Files yields every file, in the order of their paths.
func (s *Snapshot) Files() iter.Seq[*File] { return slices.Values(s.catalog().files) }

// Units returns the units that have an open file, and the others that lie in the folder of an open file.
// The first are to be checked, and the second only to be lowered.
func (s *Snapshot) Units() (open, beside []*Unit) {
	g := s.grouping()
	return g.open, g.beside
}

// UnitOf returns the first unit that holds a file of the snapshot. Every file is in one at least.
func (s *Snapshot) UnitOf(f *File) *Unit { return s.unitsOf(f)[0] }

func (s *Snapshot) unitsOf(f *File) []*Unit { return s.grouping().unitsOf[f] }

// NextToCheck returns an open unit whose check is not done, or nil. The units of the file at a path come first:
// that is the one that the user has edited last, and whose verdict is awaited.
func (s *Snapshot) NextToCheck(path string) *Unit {
	var preferred []*Unit
	if f := s.open[path]; f != nil {
		preferred = s.unitsOf(f)
	}
	for _, u := range slices.Concat(preferred, s.grouping().open) {
		if !u.checking.isDone() {
			return u
		}
	}
	return nil
}

// connectedFiles returns a file, the files that share a unit with it, those that share one with them, and so on.
func (s *Snapshot) connectedFiles(f *File) []*File {
	connected := []*File{f}
	seenFiles := map[*File]bool{f: true}
	seenUnits := map[*Unit]bool{}
	for i := 0; i < len(connected); i++ {
		for _, u := range s.unitsOf(connected[i]) {
			if seenUnits[u] {
				continue
			}
			seenUnits[u] = true
			for _, other := range u.files {
				if !seenFiles[other] {
					seenFiles[other] = true
					connected = append(connected, other)
				}
			}
		}
	}
	return connected
}
