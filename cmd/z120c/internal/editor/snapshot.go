package editor

import (
	"iter"
	"maps"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/z120c/z120c/ast/source"
)

// A Snapshot is the files at one moment. The editor's hide those on disk.
type Snapshot struct {
	options  *Options
	disk     *Disk
	open     Files
	catalog  func() *catalog
	division func() *division
	// latest passes from snapshot to snapshot, so that a unit whose files are unchanged is not analysed again.
	latest *atomic.Pointer[division]
}

// NewSnapshot returns one without files.
func NewSnapshot(options *Options) *Snapshot {
	return (&Snapshot{options: options, latest: new(atomic.Pointer[division])}).with(newDisk(nil), Files{})
}

func (s *Snapshot) with(disk *Disk, open Files) *Snapshot {
	next := &Snapshot{options: s.options, disk: disk, open: open, latest: s.latest}
	next.catalog = sync.OnceValue(func() *catalog { return newCatalog(disk, open) })
	next.division = sync.OnceValue(func() *division {
		d := divide(next, next.latest.Load())
		next.latest.Store(d)
		return d
	})
	return next
}

// WithOptions reads the open files again, and forgets those on disk.
func (s *Snapshot) WithOptions(options *Options) *Snapshot {
	open := Files{}
	for path, f := range s.open {
		open[path] = openFile(path, f.Version, f.Text, options)
	}
	return NewSnapshot(options).with(newDisk(nil), open)
}

// WithDisk takes the result of a scan. It returns s if that holds no change.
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

// File returns nil for one that is not known. The Path of the result may be another name of the same file.
func (s *Snapshot) File(path string) *File {
	if f := s.open[path]; f != nil {
		return f
	}
	return s.catalog().byName[path]
}

// FileOf returns the file of a span that the snapshot has given out.
func (s *Snapshot) FileOf(span source.Span) *File { return s.File(span.File.Name) }

// Files yields them all, in the order of their paths.
func (s *Snapshot) Files() iter.Seq[*File] { return slices.Values(s.catalog().files) }

// Units returns those that have an open file, and then the others of the same folders.
func (s *Snapshot) Units() (open, beside []*Unit) { return s.division().open, s.division().beside }

// UnitOf returns the first unit that holds a file of the snapshot.
func (s *Snapshot) UnitOf(f *File) *Unit { return s.division().holding[f][0] }

// family returns the files that are joined to one by any chain of references.
func (s *Snapshot) family(f *File) []*File {
	members, known, visited := []*File{f}, map[*File]bool{f: true}, map[*Unit]bool{}
	for i := 0; i < len(members); i++ {
		for _, u := range s.division().holding[members[i]] {
			for j := 0; j < len(u.files) && !visited[u]; j++ {
				if other := u.files[j]; !known[other] {
					known[other], members = true, append(members, other)
				}
			}
			visited[u] = true
		}
	}
	return members
}
