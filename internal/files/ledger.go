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

// SiteSource lists the files of a site. A folder has only one, whatever charts it was made from.
const SiteSource = "(site)"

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
	built  map[string]bool    // the sources of this command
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
		built:    map[string]bool{},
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

// SourceName returns the source under which a page, or the mirror of a folder, is listed in the ledger of an
// output folder. It is their path as seen from there, and so has no trace of the working directory.
func SourceName(folder, path string) string {
	folder, _ = filepath.Abs(folder)
	path, _ = filepath.Abs(path)
	relative, _ := filepath.Rel(folder, path)
	return filepath.ToSlash(relative)
}

// Stale notes that the sources of the wanted files are being built. It returns the paths of the files
// that those sources no longer have, and that no other source needs.
func (l *Ledger) Stale(wanted []File) []string {
	isWanted := map[string]bool{}
	for _, file := range wanted {
		l.built[file.Source] = true
		name, _ := filepath.Rel(l.folder, file.Path)
		isWanted[name] = true
	}
	l.followRenames(isWanted)
	var stale []string
	for name, entries := range l.before {
		others := l.ofOtherSources(name)
		if isWanted[name] || len(others) == len(entries) {
			continue
		}
		if len(others) > 0 {
			l.changed[name] = others
		} else {
			stale = append(stale, filepath.Join(l.folder, name))
		}
	}
	slices.Sort(stale)
	return stale
}

// followRenames counts a source as being built if it is gone, and a file of its is now made from another.
// That it is gone would not be enough: it may only be missing from this checkout.
func (l *Ledger) followRenames(isWanted map[string]bool) {
	asked := map[string]bool{SiteSource: true, foundSource: true}
	for name := range isWanted {
		for _, e := range l.ofOtherSources(name) {
			if asked[e.source] {
				continue
			}
			asked[e.source] = true
			folder, _ := filepath.Abs(l.folder)
			info, err := look(filepath.Join(folder, filepath.FromSlash(e.source)))
			l.built[e.source] = info == nil && err == nil
		}
	}
}

// ofOtherSources returns the entries of a name whose sources are not being built.
func (l *Ledger) ofOtherSources(name string) []entry {
	return slices.DeleteFunc(slices.Clone(l.before[name]), func(e entry) bool { return l.built[e.source] })
}

// isContested reports whether a name is listed under a source that is neither the given one nor being built.
func (l *Ledger) isContested(name, source string) bool {
	return l != nil && slices.ContainsFunc(l.ofOtherSources(name), func(e entry) bool {
		return e.source != source && e.source != foundSource
	})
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

// record lists a file under a source. Other sources that have made the same text stay listed: they need it too.
func (l *Ledger) record(name, source string, data []byte) {
	if l == nil {
		return
	}
	sum := digest(data)
	others := slices.DeleteFunc(l.ofOtherSources(name), func(e entry) bool { return e.digest != sum })
	l.changed[name] = append(others, entry{source, sum})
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
	if !bytes.Equal(ahead, withUnixLineEnds(current.text)) {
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
