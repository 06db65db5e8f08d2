package files

import (
	"bytes"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// LedgerName is the name of a folder's ledger.
const LedgerName = ".z120c"

const ledgerHeading = "What z120c doc has written here, and may remove: source, file, digest."

// foundSource lists a file that was there already, with the text that it should have. Nobody knows who put it there,
// so it never becomes stale, and it is only presumed to be z120c's.
const foundSource = "(found)"

// A Ledger lists the files that have been written into a folder. After its heading it has a line for each:
//
//	"../src" "guide/login.md" 2x9yq0c4k1abc
//
// That is the file's source, its name in the folder, and the digest of its text. Several commands can fill one
// folder, since a file becomes stale only when its own source is built again without it.
//
// The methods that a Plan calls take a nil Ledger, which lists nothing.
type Ledger struct {
	folder string
	info   fs.FileInfo // of its file, or nil if there is none yet
	text   []byte

	before map[string][]entry // by name, as read
	// changed holds the entries that a plan gives to a name. It has none for a name that is dropped.
	changed map[string][]entry
	// presumed holds entries for the old texts of presumed files. They stand only while the plan is applied.
	presumed map[string][]entry
}

type entry struct{ source, digest string }

// ReadLedger reads the ledger of a folder. Neither need exist.
func ReadLedger(folder string) (*Ledger, error) {
	l := &Ledger{
		folder:   folder,
		before:   map[string][]entry{},
		changed:  map[string][]entry{},
		presumed: map[string][]entry{},
	}
	path := filepath.Join(folder, LedgerName)
	var err error
	l.info, err = look(path)
	if err == nil && l.info != nil && l.info.Mode().IsRegular() {
		l.text, err = os.ReadFile(path)
	}
	if err != nil {
		return nil, err
	}
	hasHeading := len(l.text) == 0 || bytes.Contains(l.text, []byte(ledgerHeading)) // a merge may put markers above it
	if l.info != nil && (!l.info.Mode().IsRegular() || !hasHeading) {
		return nil, fmt.Errorf("%s is not the list that z120c keeps there: move it away", path)
	}
	for line := range strings.Lines(string(l.text)) {
		var name string
		var e entry
		_, err := fmt.Sscanf(line, "%q %q %s", &e.source, &name, &e.digest)
		name = filepath.Clean(filepath.FromSlash(name))
		if err == nil && filepath.IsLocal(name) {
			l.before[name] = append(l.before[name], e)
		}
	}
	return l, nil
}

// MirrorSource returns the source under which the mirror of root is listed in a folder's ledger.
// It has no trace of the working directory.
func MirrorSource(folder, root string) string {
	folder, _ = filepath.Abs(folder)
	root, _ = filepath.Abs(root)
	relative, _ := filepath.Rel(folder, root)
	return filepath.ToSlash(relative)
}

// Stale returns the paths of the files that are listed under the sources of the wanted ones, and are not among them.
func (l *Ledger) Stale(wanted []File) []string {
	sources := map[string]bool{}
	isWanted := map[string]bool{}
	for _, file := range wanted {
		sources[file.Source] = true
		isWanted[file.Path] = true
	}
	var stale []string
	for name, entries := range l.before {
		path := filepath.Join(l.folder, name)
		neededByOthers := slices.ContainsFunc(entries, func(e entry) bool { return !sources[e.source] })
		if !isWanted[path] && !neededByOthers {
			stale = append(stale, path)
		}
	}
	slices.Sort(stale)
	return stale
}

// Lists reports whether a path in the folder is listed.
func (l *Ledger) Lists(path string) bool {
	name, err := filepath.Rel(l.folder, path)
	return err == nil && l.before[name] != nil
}

// author judges a file by its digest. A file has several entries if a write was interrupted.
func (l *Ledger) author(name string, found []byte) (authorship Authorship, listed bool) {
	if l == nil || l.before[name] == nil {
		return Foreign, false
	}
	authorship = Edited
	for _, e := range l.before[name] {
		if !hasDigest(found, e.digest) {
			continue
		}
		if e.source != foundSource {
			return Proven, true
		}
		authorship = Presumed
	}
	return authorship, true
}

func (l *Ledger) record(name, source string, data []byte) {
	if l != nil {
		l.changed[name] = []entry{{source, digest(data)}}
	}
}

func (l *Ledger) presume(name string, found []byte) {
	if l != nil {
		l.presumed[name] = []entry{{foundSource, digest(found)}}
	}
}

func (l *Ledger) forget(name string) {
	if l != nil {
		l.changed[name] = nil
	}
}

// around adds the ledger's own changes to those of a plan. It is written ahead with both the old and the new digests,
// and again at the end with the new alone. So wherever the process is killed, it proves every file to be z120c's.
func (l *Ledger) around(changes []*change, root string) ([]*change, error) {
	current, err := ReadLedger(l.folder) // another command may have added to it by now
	if err != nil {
		return nil, err
	}
	ahead := formatLedger(current.before, l.presumed, l.changed)
	maps.Copy(current.before, l.changed)
	final := formatLedger(current.before)
	if len(changes) == 0 {
		ahead = final
	}
	newChange := func(text, oldText []byte) *change {
		file := File{Path: filepath.Join(l.folder, LedgerName), Data: text}
		target := filepath.Join(root, LedgerName)
		return &change{File: file, target: target, old: current.info, oldData: oldText, durable: true}
	}
	// Git may have changed the line ends.
	stored := bytes.ReplaceAll(current.text, []byte("\r\n"), []byte("\n"))
	if !bytes.Equal(ahead, stored) {
		changes = slices.Insert(changes, 0, newChange(ahead, current.text))
	}
	if !bytes.Equal(final, ahead) {
		changes = append(changes, newChange(final, ahead))
	}
	return changes, nil
}

func formatLedger(lists ...map[string][]entry) []byte {
	var lines []string
	for _, list := range lists {
		for name, entries := range list {
			for _, e := range entries {
				lines = append(lines, fmt.Sprintf("%q %q %s\n", e.source, filepath.ToSlash(name), e.digest))
			}
		}
	}
	slices.Sort(lines)
	return []byte(ledgerHeading + "\n" + strings.Join(slices.Compact(lines), ""))
}
