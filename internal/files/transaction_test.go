package files

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

var errPlanted = errors.New("planted failure")

// A faultyDisk makes one operation fail. If it is killed, all the later ones fail too, as if the process had ended.
type faultyDisk struct {
	failAt int // counted from 1
	killed bool
	log    []string
}

func (d *faultyDisk) try(operation string, do func() error) error {
	d.log = append(d.log, operation)
	if len(d.log) == d.failAt || d.killed && len(d.log) > d.failAt {
		return errPlanted
	}
	return do()
}

func (d *faultyDisk) wrap(operation string, open func() (handle, error)) (handle, error) {
	file := &faultyHandle{disk: d}
	err := d.try(operation, func() (err error) {
		file.inner, err = open()
		return err
	})
	return file, err
}

func (d *faultyDisk) create(path string, mode fs.FileMode) (handle, error) {
	return d.wrap("create", func() (handle, error) { return realDisk{}.create(path, mode) })
}

func (d *faultyDisk) open(path string) (handle, error) {
	return d.wrap("open", func() (handle, error) { return realDisk{}.open(path) })
}

func (d *faultyDisk) inherit(fresh, old string) error {
	return d.try("inherit", func() error { return realDisk{}.inherit(fresh, old) })
}

func (d *faultyDisk) rename(from, to string) error {
	return d.try("rename", func() error { return realDisk{}.rename(from, to) })
}

func (d *faultyDisk) remove(path string) error {
	return d.try("remove", func() error { return realDisk{}.remove(path) })
}

func (d *faultyDisk) makeFolder(path string) error {
	return d.try("make folder", func() error { return realDisk{}.makeFolder(path) })
}

func (d *faultyDisk) syncFolder(string) {}

type faultyHandle struct {
	disk  *faultyDisk
	inner handle
}

// WriteAt writes in two halves, so that it can fail in the middle.
func (h *faultyHandle) WriteAt(data []byte, offset int64) (int, error) {
	for _, part := range [][]byte{data[:len(data)/2], data} {
		err := h.disk.try("write", func() error {
			_, err := h.inner.WriteAt(part, offset)
			return err
		})
		if err != nil {
			return 0, err
		}
	}
	return len(data), nil
}

func (h *faultyHandle) Truncate(size int64) error {
	return h.disk.try("truncate", func() error { return h.inner.Truncate(size) })
}

func (h *faultyHandle) Chmod(mode fs.FileMode) error {
	return h.disk.try("chmod", func() error { return h.inner.Chmod(mode) })
}

func (h *faultyHandle) Sync() error {
	return h.disk.try("sync", func() error { return nil })
}

func (h *faultyHandle) Close() error {
	err := h.inner.Close()
	return h.disk.try("close", func() error { return err })
}

// A tree is the text of each file by its name.
type tree map[string]string

func (texts tree) writeTo(t *testing.T, root string) {
	t.Helper()
	for name, text := range texts {
		path := filepath.Join(root, name)
		must(t, os.MkdirAll(filepath.Dir(path), 0o777))
		must(t, os.WriteFile(path, []byte(text), 0o666))
	}
}

func (texts tree) files(root string) (files []File) {
	for _, name := range slices.Sorted(maps.Keys(texts)) {
		files = append(files, File{Path: filepath.Join(root, name), Data: []byte(texts[name]), Source: "src"})
	}
	return files
}

func readTree(t *testing.T, root string) tree {
	t.Helper()
	texts := tree{}
	must(t, fs.WalkDir(os.DirFS(root), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || !entry.Type().IsRegular() {
			return err
		}
		data, err := os.ReadFile(filepath.Join(root, name))
		texts[name] = string(data)
		return err
	}))
	return texts
}

func (texts tree) withoutTemporaries() tree {
	rest := maps.Clone(texts)
	maps.DeleteFunc(rest, func(name, _ string) bool {
		return strings.Contains(filepath.Base(name), ".z120c-")
	})
	return rest
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// planOf plans to have a folder hold some files, with a ledger. An unlisted file is presumed if it says so.
func planOf(t *testing.T, root string, wanted tree) *Plan {
	t.Helper()
	ledger, err := ReadLedger(root)
	must(t, err)
	files := wanted.files(root)
	author := func(_ File, found []byte) Authorship {
		if strings.HasPrefix(string(found), "presumed") {
			return Presumed
		}
		return Foreign
	}
	plan, err := Update{Folder: root, Files: files, Stale: ledger.Stale(files), Ledger: ledger, Author: author}.Plan()
	must(t, err)
	return plan
}

// forEachFault calls try with a disk that fails at its first operation, then its second, and so on to the last.
func forEachFault(t *testing.T, try func(t *testing.T, d *faultyDisk)) {
	t.Helper()
	for _, killed := range []bool{false, true} {
		for failAt, reached := 1, true; reached; failAt++ {
			d := &faultyDisk{failAt: failAt, killed: killed}
			t.Run(fmt.Sprint("at ", failAt, ", killed ", killed), func(t *testing.T) { try(t, d) })
			reached = len(d.log) >= failAt
		}
	}
}

func TestAnUpdateIsWholeWhereverItFails(t *testing.T) {
	first := tree{"same": "same", "changed": "old text", "stale/deep/a": "a", "file": "a file", "folder/b": "b"}
	second := tree{"same": "same", "changed": "new", "fresh/deep/c": "c", "file/d": "d", "folder": "a file", "old": "new"}
	third := tree{"changed": "third", "fresh/deep/c": "third", "folder": "third", "old": "third"}
	prepare := func(t *testing.T) string {
		t.Helper()
		root := t.TempDir()
		must(t, planOf(t, root, first).Apply())
		tree{"old": "presumed", "mine": "mine"}.writeTo(t, root)
		return root
	}
	model := prepare(t)
	before := readTree(t, model)
	must(t, planOf(t, model, second).Apply())
	after := readTree(t, model)

	forEachFault(t, func(t *testing.T, d *faultyDisk) {
		t.Helper()
		root := prepare(t)
		err := planOf(t, root, second).applyOn(d)
		got := readTree(t, root)
		switch {
		case err == nil && !maps.Equal(got, after):
			t.Errorf("it succeeded, and left %v", got)
		case err != nil && !d.killed && !maps.Equal(got, before):
			t.Errorf("it failed with %q, and left %v", err, got)
		}
		got = got.withoutTemporaries()
		for _, texts := range []tree{before, after, got} {
			for name := range texts {
				if name != LedgerName && got[name] != before[name] && got[name] != after[name] {
					t.Errorf("%s holds %q, which is neither old nor new", name, got[name])
				}
			}
		}
		if got["old"] != "presumed" && got[KeptFolder+"/old.orig"] != "presumed" {
			t.Error("a presumed file was replaced before its copy was made")
		}

		// The ledger knows whatever has been left, so a later pass needs no flag.
		must(t, planOf(t, root, third).Apply())
		got = readTree(t, root).withoutTemporaries()
		delete(got, LedgerName)
		want := tree{"mine": "mine", KeptFolder + "/old.orig": "presumed"}
		maps.Copy(want, third)
		if !maps.Equal(got, want) {
			t.Errorf("a later pass left %v", got)
		}
	})
}

func TestAReplacementIsWholeWhereverItFails(t *testing.T) {
	before := tree{"a": "old a", "grows": "short", "shrinks": "a text that is long", "z": "old z"}
	after := tree{"a": "new a", "grows": "much longer", "shrinks": "brief", "z": "new z"}
	forEachFault(t, func(t *testing.T, d *faultyDisk) {
		t.Helper()
		root, twins := t.TempDir(), t.TempDir()
		before.writeTo(t, root)
		for _, name := range []string{"grows", "shrinks"} {
			must(t, os.Link(filepath.Join(root, name), filepath.Join(twins, name)))
		}
		err := replaceOn(d, after.files(root), nil)
		got := readTree(t, root)
		switch {
		case err == nil && !maps.Equal(got.withoutTemporaries(), after):
			t.Errorf("it succeeded, and left %v", got)
		case err != nil && !d.killed && !maps.Equal(got, before):
			t.Errorf("it failed with %q, and left %v", err, got)
		}
		twinTexts := readTree(t, twins)
		for name := range before {
			twin, isLinked := twinTexts[name]
			if isLinked && twin != got[name] {
				t.Errorf("%s has lost its second name", name)
			}
			if got[name] == before[name] || got[name] == after[name] {
				continue
			}
			// Only a process that is killed while it rewrites a file in place can leave it mixed.
			copies, _ := filepath.Glob(filepath.Join(root, name+".z120c-*"))
			if !isLinked || !d.killed || len(copies) != 1 || got[filepath.Base(copies[0])] != after[name] {
				t.Errorf("%s is not whole in any file: %v", name, got)
			}
		}
	})
}

func TestTextIsSyncedBeforeItReplacesAnother(t *testing.T) {
	root := t.TempDir()
	tree{"a": "old"}.writeTo(t, root)
	d := &faultyDisk{}
	must(t, replaceOn(d, tree{"a": "new"}.files(root), nil))
	if at := slices.Index(d.log, "sync"); at < 0 || at > slices.Index(d.log, "rename") {
		t.Errorf("the operations were %v", d.log)
	}
}
