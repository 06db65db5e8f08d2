package files

import (
	"io/fs"
	"os"
	"path/filepath"
	"testing"
)

// fill applies an update that has the given files, whose paths are names in the folder.
func fill(t *testing.T, root string, files ...File) *Plan {
	t.Helper()
	for i := range files {
		files[i].Path = filepath.Join(root, files[i].Path)
	}
	ledger, err := ReadLedger(root)
	must(t, err)
	foreign := func(File, []byte) Authorship { return Foreign }
	plan, err := Update{Folder: root, Files: files, Stale: ledger.Stale(files), Ledger: ledger, Author: foreign}.Plan()
	must(t, err)
	must(t, plan.Apply())
	return plan
}

func from(source, name, text string) File {
	return File{Path: name, Data: []byte(text), Source: source}
}

// besideSources returns an output folder beside which the sources ../one and ../two exist.
func besideSources(t *testing.T) string {
	t.Helper()
	top := t.TempDir()
	tree{"one": "", "two": ""}.writeTo(t, top)
	return filepath.Join(top, "out")
}

func TestAFileStaysWhileAnySourceHasIt(t *testing.T) {
	root := besideSources(t)
	fill(t, root, from("../one", "logo", "same"), from("../one", "a", "a"))
	fill(t, root, from("../two", "logo", "same"))
	if plan := fill(t, root, from("../two", "b", "b")); plan.Obsolete != nil {
		t.Errorf("%v is removed", plan.Obsolete)
	}
	if plan := fill(t, root, from("../one", "a", "a")); len(plan.Obsolete) != 1 {
		t.Errorf("%v is removed", plan.Obsolete)
	}
}

func TestOnlyAnotherSourcesFileIsContested(t *testing.T) {
	root := besideSources(t)
	fill(t, root, from("../one", "a", "first"))
	if plan := fill(t, root, from("../one", "a", "second")); plan.Contested != nil {
		t.Error("a source contests its own file")
	}
	if plan := fill(t, root, from("../two", "a", "third")); plan.Contested == nil {
		t.Error("the file of another is not contested")
	}
}

func TestASourceThatIsGoneLosesItsFilesOnlyIfItWasRenamed(t *testing.T) {
	root := besideSources(t)
	fill(t, root, from("../gone", "a", "a"), from("../gone", "b", "b"))
	if plan := fill(t, root, from("../one", "c", "c")); plan.Obsolete != nil {
		t.Errorf("%v is removed", plan.Obsolete)
	}
	if plan := fill(t, root, from("../two", "a", "new")); len(plan.Obsolete) != 1 || plan.Contested != nil {
		t.Errorf("%v is removed, and %v contested", plan.Obsolete, plan.Contested)
	}
}

func TestACopyThatWasThereAlreadyIsNeverRemoved(t *testing.T) {
	root := besideSources(t)
	tree{"logo": "same"}.writeTo(t, root)
	logo := from("../one", "logo", "same")
	logo.Copied = true
	fill(t, root, logo)
	if plan := fill(t, root, from("../one", "a", "a")); plan.Obsolete != nil {
		t.Errorf("%v is removed", plan.Obsolete)
	}
	if plan := fill(t, root, from("../one", "logo", "new")); plan.Kept == nil || plan.Contested != nil {
		t.Errorf("%v is kept, and %v contested", plan.Kept, plan.Contested)
	}
}

func TestLineEndsMakeOnlyACopyOutdated(t *testing.T) {
	for _, copied := range []bool{false, true} {
		root := besideSources(t)
		file := from("../one", "a", "a\nb\n")
		file.Copied = copied
		fill(t, root, file)
		tree{"a": "a\r\nb\r\n"}.writeTo(t, root)
		if plan := fill(t, root, file); (plan.Outdated != nil) != copied {
			t.Errorf("copied %v: %v is outdated", copied, plan.Outdated)
		}
	}
}

func TestRightsFollowThoseToReadTheSource(t *testing.T) {
	for source, want := range map[fs.FileMode]fs.FileMode{0: 0o664, 0o444: 0o664, 0o640: 0o660, 0o604: 0o604, 0o600: 0o600} {
		root := besideSources(t)
		file := from("../one", "a", "a")
		fill(t, root, file)
		must(t, os.Chmod(filepath.Join(root, "a"), 0o664))
		file.Mode = source
		fill(t, root, file)
		info, err := os.Stat(filepath.Join(root, "a"))
		must(t, err)
		if info.Mode() != want {
			t.Errorf("from %v: got %v", source, info.Mode())
		}
	}
}

func TestACopyOfOursStaysOursThroughAPassThatChangesNothing(t *testing.T) {
	root := besideSources(t)
	logo := from("../one", "logo", "same")
	logo.Copied = true
	fill(t, root, logo)
	fill(t, root, logo)
	if plan := fill(t, root, from("../one", "a", "a")); len(plan.Obsolete) != 1 {
		t.Errorf("%v is removed", plan.Obsolete)
	}
}
