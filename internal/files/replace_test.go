package files

import (
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestReplaceRefusesAFileThatChangedSinceItWasRead(t *testing.T) {
	root := t.TempDir()
	tree{"a": "saved meanwhile"}.writeTo(t, root)
	err := Replace([]File{{Path: filepath.Join(root, "a"), Data: []byte("new"), Before: []byte("as read")}}, nil)
	if err == nil || readTree(t, root)["a"] != "saved meanwhile" {
		t.Errorf("got %v, and %v", err, readTree(t, root))
	}
}

func TestReplaceKnowsAnInputByItsIdentity(t *testing.T) {
	root := t.TempDir()
	tree{"input": "text"}.writeTo(t, root)
	must(t, os.Link(filepath.Join(root, "input"), filepath.Join(root, "twin")))
	err := Replace(tree{"twin": "new"}.files(root), []string{filepath.Join(root, "input")})
	if err == nil || !strings.Contains(err.Error(), "is an input") {
		t.Errorf("got %v", err)
	}
}

func TestReplaceWritesThroughLinks(t *testing.T) {
	root := t.TempDir()
	tree{"deep/down/here": "old"}.writeTo(t, root)
	symlink(t, "deep/down", filepath.Join(root, "short"))
	symlink(t, "short/../beside", filepath.Join(root, "dangling")) // the .. is taken after the link
	must(t, Replace(tree{"short/here": "new", "dangling": "made"}.files(root), nil))
	if got := readTree(t, root); !maps.Equal(got, tree{"deep/down/here": "new", "deep/beside": "made"}) {
		t.Errorf("got %v", got)
	}
}

func TestACycleOfLinksIsAnError(t *testing.T) {
	root := t.TempDir()
	symlink(t, "b/c", filepath.Join(root, "a"))
	symlink(t, "a", filepath.Join(root, "b"))
	if _, err := new(resolver).resolve(filepath.Join(root, "a")); err == nil {
		t.Error("it was resolved")
	}
}

func TestReplaceLeavesACurrentFileAlone(t *testing.T) {
	root := t.TempDir()
	texts := tree{"a": "text"}
	texts.writeTo(t, root)
	d := &faultyDisk{}
	must(t, replaceOn(d, texts.files(root), nil))
	if d.log != nil {
		t.Errorf("the operations were %v", d.log)
	}
}

func symlink(t *testing.T, target, path string) {
	t.Helper()
	if err := os.Symlink(target, path); err != nil {
		t.Skip(err)
	}
}
