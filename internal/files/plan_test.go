package files

import (
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestOtherLineEndsAreNoEdit(t *testing.T) {
	root := t.TempDir()
	must(t, planOf(t, root, tree{"unix": "a\nb\n", "windows": "a\r\nb\r\n"}).Apply())
	ledger := strings.ReplaceAll(readTree(t, root)[LedgerName], "\n", "\r\n")
	tree{"unix": "a\r\nb\r\n", "windows": "a\nb\n", LedgerName: ledger}.writeTo(t, root)
	must(t, planOf(t, root, tree{"unix": "new", "windows": "new"}).Apply())
}

func TestAnEditedFileIsToldFromAForeignOne(t *testing.T) {
	root := t.TempDir()
	must(t, planOf(t, root, tree{"a": "ours"}).Apply())
	tree{"a": "edited", "b": "foreign"}.writeTo(t, root)
	refusals := planOf(t, root, tree{"a": "new", "b": "new"}).Refusals
	if len(refusals) != 2 {
		t.Fatalf("got %v", refusals)
	}
	for i, wantEdited := range []bool{true, false} {
		if refusal, ok := errors.AsType[*NotOursError](refusals[i]); !ok || refusal.Edited != wantEdited {
			t.Errorf("got %v", refusals[i])
		}
	}
}

func TestAFileThatALossOfPowerLeftEmptyIsReplaced(t *testing.T) {
	root := t.TempDir()
	must(t, planOf(t, root, tree{"a": "text"}).Apply())
	tree{"a": ""}.writeTo(t, root)
	must(t, planOf(t, root, tree{"a": "text"}).Apply())
}

func TestAnOutputDoesNotChangeItsOtherNames(t *testing.T) {
	root, backup := t.TempDir(), t.TempDir()
	must(t, planOf(t, root, tree{"a": "old"}).Apply())
	must(t, os.Link(filepath.Join(root, "a"), filepath.Join(backup, "a")))
	must(t, planOf(t, root, tree{"a": "new"}).Apply())
	if got := readTree(t, backup)["a"]; got != "old" {
		t.Errorf("the backup holds %q", got)
	}
}

func TestKeptCopiesDoNotReplaceEachOther(t *testing.T) {
	root := t.TempDir()
	for _, text := range []string{"presumed 1", "presumed 2", "presumed 2"} {
		must(t, os.RemoveAll(filepath.Join(root, LedgerName)))
		tree{"a": text}.writeTo(t, root)
		must(t, planOf(t, root, tree{"a": "new"}).Apply())
	}
	got := readTree(t, filepath.Join(root, KeptFolder))
	if !maps.Equal(got, tree{"a.orig": "presumed 1", "a.orig2": "presumed 2"}) {
		t.Errorf("got %v", got)
	}
}

func TestALedgerCannotNameAFileOutsideItsFolder(t *testing.T) {
	root := t.TempDir()
	line := fmt.Sprintf("\n\"src\" \"../victim\" %s\n", digest([]byte("text")))
	tree{"victim": "text", "out/" + LedgerName: ledgerHeading + line}.writeTo(t, root)
	must(t, planOf(t, filepath.Join(root, "out"), tree{"a": "new"}).Apply())
	if readTree(t, root)["victim"] != "text" {
		t.Error("it is gone")
	}
}

func TestCommandsSideBySideKeepEachOthersEntries(t *testing.T) {
	root := t.TempDir()
	one := planOf(t, root, tree{"a": "text"})
	other := planOf(t, root, tree{"b": "text"})
	must(t, one.Apply())
	must(t, other.Apply())
	must(t, planOf(t, root, tree{"a": "new", "b": "new"}).Apply())
}

func TestTwoOutputsCannotBeOneFile(t *testing.T) {
	root := t.TempDir()
	symlink(t, ".", filepath.Join(root, "here"))
	if err := planOf(t, root, tree{"a": "one", "here/a": "other"}).Apply(); err == nil {
		t.Error("one has replaced the other")
	}
}

func TestFoldersThatAreLeftEmptyAreRemoved(t *testing.T) {
	root := t.TempDir()
	must(t, planOf(t, root, tree{"a/b/c": "text"}).Apply())
	must(t, planOf(t, root, tree{"d": "text"}).Apply())
	if IsFolder(filepath.Join(root, "a")) {
		t.Error("a is still there")
	}
}
