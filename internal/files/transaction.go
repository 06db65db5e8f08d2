package files

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"os/signal"
	"path/filepath"
	"slices"
	"strconv"
)

// A change is one step of a transaction: it writes or removes one file, or removes one empty folder.
type change struct {
	File           // Path is the name for messages
	target  string // the path with its links resolved
	remove  bool
	old     fs.FileInfo // nil if there is no file yet
	oldData []byte

	// keepIdentity says that the file's other hard links must see the new text, and that its owner and
	// attributes must stay. Where a new file cannot have all that, the old one is rewritten in place.
	keepIdentity bool
	// durable says that later changes rely on this one, even after a loss of power.
	durable bool

	staged  string // the temporary file with the new text
	inPlace handle // the file itself, if it is to be rewritten in place
}

// A transaction makes all of its changes, or none.
//
// It first stages each new text in a temporary file, which is where a full disk or a lack of rights shows. Then it
// commits the changes in order, each by one rename or one removal. If one fails, it undoes those before it. If the
// process is killed, each file is wholly old or wholly new.
//
// A file that is rewritten in place is the exception: no system can do that in one step. Its staged copy stays
// until the file is whole, and has a name that its owner will find.
type transaction struct {
	disk    disk
	changes []*change
	made    []string // the folders that it has made, outermost first
}

// run stages and commits the changes.
func (t *transaction) run() error {
	err := t.stageAll()
	if err == nil {
		err = t.commitAll()
	}
	for _, c := range t.changes {
		t.discard(c)
	}
	if err != nil {
		t.removeMadeFolders(0)
	}
	return err
}

func (t *transaction) stageAll() error {
	for _, c := range t.changes {
		if c.remove {
			continue
		}
		if err := t.stage(c); err != nil {
			return cannotChange(c, err)
		}
	}
	return nil
}

// stage writes the new text beside its place. If the folder for it does not exist yet, it uses the nearest that
// does: a file may still be in the way, which an earlier change removes.
func (t *transaction) stage(c *change) error {
	mode := c.newMode()
	if c.old != nil {
		mode = 0o600 // until it has the old file's owner and mode
	}
	path := filepath.Join(nearestFolder(filepath.Dir(c.target)), temporaryName(c))
	file, err := t.disk.create(path, mode)
	if errors.Is(err, fs.ErrPermission) {
		return fmt.Errorf("no new file can be made in %s: %w", filepath.Dir(path), fs.ErrPermission)
	}
	if err != nil {
		return err
	}
	c.staged = path
	err = t.fill(file, c)
	return cmp.Or(err, file.Close())
}

func (t *transaction) fill(staged handle, c *change) error {
	if _, err := staged.WriteAt(c.Data, 0); err != nil {
		return err
	}
	if c.old != nil {
		if err := t.succeed(staged, c); err != nil {
			return err
		}
	}
	if c.old == nil && !c.durable {
		return nil // no text can be lost, and a site has thousands of new files
	}
	return staged.Sync()
}

// succeed makes the staged file fit to take the old one's place, or else opens the old one to be rewritten.
func (t *transaction) succeed(staged handle, c *change) error {
	inherited := t.disk.inherit(c.staged, c.target) == nil
	if c.keepIdentity && (!inherited || hasOtherNames(c.target, c.old)) {
		file, err := t.disk.open(c.target)
		if err != nil {
			return err
		}
		c.inPlace = file
	}
	return staged.Chmod(c.modeAfter(c.old))
}

// temporaryName is hidden, unless the file may come to hold the only whole text.
func temporaryName(c *change) string {
	const longestBase = 200 // of 255 bytes
	suffix := ".z120c-" + strconv.FormatUint(rand.Uint64(), 36)
	base := filepath.Base(c.target)
	if c.keepIdentity && c.old != nil && len(base) <= longestBase {
		return base + suffix
	}
	return suffix
}

func (t *transaction) commitAll() error {
	madeBefore := make([]int, len(t.changes))
	for i, c := range t.changes {
		madeBefore[i] = len(t.made)
		err := t.commit(c)
		if err == nil {
			continue
		}
		err = cannotChange(c, err)
		t.removeMadeFolders(madeBefore[i])
		for k, done := range slices.Backward(t.changes[:i]) {
			if failure := t.undo(done); failure != nil {
				// The changes before it stay too: they may be the ledger that lists it, or its kept copy.
				return fmt.Errorf("%w; and %s, which was changed before it, could not be put back: %w",
					err, done.Path, failure)
			}
			t.removeMadeFolders(madeBefore[k])
		}
		return err
	}
	return nil
}

func (t *transaction) commit(c *change) error {
	if c.remove {
		return t.disk.remove(c.target)
	}
	if c.inPlace != nil {
		return t.rewrite(c)
	}
	if err := t.makeFolders(filepath.Dir(c.target)); err != nil {
		return err
	}
	if err := t.disk.rename(c.staged, c.target); err != nil {
		return err
	}
	c.staged = ""
	if c.durable {
		t.disk.syncFolder(filepath.Dir(c.target))
	}
	return nil
}

// rewrite puts the new text into the old file. If that fails, it puts the old text back.
func (t *transaction) rewrite(c *change) error {
	// A signal would end the process halfway. The command is about to end anyway, so it is dropped.
	signals := make(chan os.Signal, 1)
	signal.Notify(signals)
	defer signal.Stop(signals)

	t.disk.syncFolder(filepath.Dir(c.staged))
	err := overwrite(c.inPlace, c.Data)
	if err == nil || overwrite(c.inPlace, c.oldData) == nil {
		return err
	}
	whole := c.staged
	c.staged = "" // so that it is not discarded
	return fmt.Errorf("%w; it is damaged, and its whole text is in %s", err, whole)
}

// overwrite truncates last, so that the file keeps its room on a disk that is full.
func overwrite(file handle, data []byte) error {
	if _, err := file.WriteAt(data, 0); err != nil {
		return err
	}
	if err := file.Truncate(int64(len(data))); err != nil {
		return err
	}
	return file.Sync()
}

// undo reverses a committed change, by a change of its own.
func (t *transaction) undo(c *change) error {
	if c.old == nil {
		return t.disk.remove(c.target)
	}
	if c.old.IsDir() {
		return t.disk.makeFolder(c.target)
	}
	reverse := &change{
		File:         File{Path: c.Path, Data: c.oldData},
		target:       c.target,
		old:          c.old,
		oldData:      c.Data,
		keepIdentity: c.keepIdentity,
	}
	defer t.discard(reverse)
	if err := t.stage(reverse); err != nil {
		return err
	}
	return t.commit(reverse)
}

// discard releases what was staged for a change, whether or not it was committed.
func (t *transaction) discard(c *change) {
	if c.inPlace != nil {
		_ = c.inPlace.Close() // its text has been synced
	}
	if c.staged != "" {
		_ = t.disk.remove(c.staged)
	}
}

func (t *transaction) makeFolders(path string) error {
	parent := filepath.Dir(path)
	if parent == path || IsFolder(path) {
		return nil
	}
	if err := t.makeFolders(parent); err != nil {
		return err
	}
	err := t.disk.makeFolder(path)
	if errors.Is(err, fs.ErrExist) && IsFolder(path) {
		return nil // another process has just made it, as under make -j
	}
	if err == nil {
		t.made = append(t.made, path)
	}
	return err
}

// removeMadeFolders removes those after the first so many. One that is not empty stays.
func (t *transaction) removeMadeFolders(keep int) {
	for _, folder := range slices.Backward(t.made[keep:]) {
		_ = t.disk.remove(folder)
	}
	t.made = t.made[:keep]
}

func nearestFolder(path string) string {
	for !IsFolder(path) && path != filepath.Dir(path) {
		path = filepath.Dir(path)
	}
	return path
}

// cannotChange words an error with the name that the user knows, in place of that of a temporary file.
func cannotChange(c *change, err error) error {
	switch failure := err.(type) { //nolint:errorlint // a wrapped error has been worded already
	case *fs.PathError:
		err = failure.Err
	case *os.LinkError:
		err = failure.Err
	}
	if c.remove {
		return fmt.Errorf("cannot remove %s: %w", c.Path, err)
	}
	return fmt.Errorf("cannot write %s: %w", c.Path, err)
}
