package files

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestWhatArgumentsStandFor(t *testing.T) {
	root := t.TempDir()
	tree{"a.mpr": "", "[b].mpr": "", ".c.mpr": "", "d/e.MSC": "", "d/f.txt": "", "d/.g/h.mpr": "", "i/j.txt": ""}.writeTo(t, root)
	t.Chdir(root)
	for argument, want := range map[string]string{
		"a.mpr":   "a.mpr",
		"missing": "missing",
		"[b].mpr": "[b].mpr",
		"*.mpr":   "[b].mpr a.mpr",
		".*.mpr":  ".c.mpr",
		"d":       "d/e.MSC",
		"d/*.txt": "d/f.txt",
		"*.none":  "no file matches *.none",
		"i":       "i holds no file that ends in .mpr, .msc, .z120",
	} {
		describe := func(paths []string, err error) string {
			if err != nil {
				return err.Error()
			}
			return filepath.ToSlash(strings.Join(paths, " "))
		}
		if got := describe(Expand([]string{argument}, Charts)); got != want {
			t.Errorf("%s: got %s", argument, got)
		}
		if got := describe(ExpandFS(os.DirFS(root), []string{argument}, Charts)); got != want {
			t.Errorf("%s in an fs.FS: got %s", argument, got)
		}
	}
}

func TestWalkFollowsLinksButNoCycle(t *testing.T) {
	root := t.TempDir()
	tree{"top/a": "", "beside/b": ""}.writeTo(t, root)
	t.Chdir(root)
	symlink(t, "../beside", "top/linked")
	symlink(t, "../top", "beside/back")
	symlink(t, "nowhere", "top/dangling")
	var visited []string
	must(t, Walk("top", isHidden, func(path string) { visited = append(visited, filepath.ToSlash(path)) }))
	if got := strings.Join(visited, " "); got != "top/a top/linked/b" {
		t.Errorf("got %s", got)
	}
}

func TestDistinctKeepsTheFirstNameOfEachFile(t *testing.T) {
	root := t.TempDir()
	tree{"a": "", "b": ""}.writeTo(t, root)
	t.Chdir(root)
	must(t, os.Link("a", "twin"))
	got := Distinct([]string{"twin", "-", "b", "missing", "a", "./b", "-", "absent"})
	if strings.Join(got, " ") != "twin - b missing absent" {
		t.Errorf("got %v", got)
	}
}

func TestReadAtMostStopsJustPastTheLimit(t *testing.T) {
	for limit, want := range map[int]string{2: "abc", 5: "abcde", 1 << 30: "abcde"} {
		if got, err := ReadAtMost(strings.NewReader("abcde"), limit); got != want || err != nil {
			t.Errorf("with %d: got %q and %v", limit, got, err)
		}
	}
}
