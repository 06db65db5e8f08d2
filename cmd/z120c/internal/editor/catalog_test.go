package editor

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/z120c/z120c"
	"github.com/z120c/z120c/ast/source"
)

// A workspace is a real folder, and the snapshot of an editor that has it as its root.
type workspace struct {
	*Snapshot
	t    *testing.T
	root string
}

// newWorkspace takes names and texts in turn.
func newWorkspace(t *testing.T, options z120c.Options, namesAndTexts ...string) *workspace {
	t.Helper()
	w := &workspace{NewSnapshot(&Options{Options: options, Severity: ownSeverity}), t, realPath(t.TempDir())}
	for pair := range slices.Chunk(namesAndTexts, 2) {
		if err := os.MkdirAll(filepath.Dir(w.path(pair[0])), 0o777); err != nil {
			t.Fatal(err)
		}
		save(t, w.path(pair[0]), pair[1], longAgo)
	}
	w.scan()
	return w
}

func (w *workspace) path(name string) string { return filepath.Join(w.root, name) }

func (w *workspace) scan() { w.Snapshot = w.WithDisk(w.Scan([]string{w.root})) }

func (w *workspace) open(name, text string) {
	path := w.path(name)
	w.Snapshot = w.WithDisk(w.ScanBeside(path)).WithText(path, 1, NewText(text, AnyLineEnd))
}

func (w *workspace) link(link func(target, name string) error, target, name string) {
	if err := link(w.path(target), w.path(name)); err != nil {
		w.t.Skip("this file system has no such links:", err)
	}
	w.scan()
}

func (w *workspace) expectFiles(want string) {
	w.t.Helper()
	expectEqual(w.t, "files", fmt.Sprint(baseNames(slices.Collect(w.Files()))), want)
}

const emptyChart = "msc A; endmsc;"

func TestScanPassesOverWhatIsHiddenOrNoChart(t *testing.T) {
	w := newWorkspace(t, z120c.Options{},
		"a.mpr", "", "x/y/b.mpr", "", ".git/c.mpr", "", "node_modules/d.mpr", "", "e.txt", "", ".f.mpr", "")
	w.link(os.Symlink, "x", "again")
	w.expectFiles("[a b]")
}

func TestScanBesideReadsOnlyOneFolder(t *testing.T) {
	w := newWorkspace(t, z120c.Options{}, "a.mpr", "", "gone.mpr", "", "x/b.mpr", "")
	save(t, w.path("c.mpr"), "", longAgo)
	save(t, w.path("x/d.mpr"), "", longAgo)
	if err := os.Remove(w.path("gone.mpr")); err != nil {
		t.Fatal(err)
	}
	w.open("a.mpr", "")
	w.expectFiles("[a c b]")
}

func TestOnlyAThoroughScanSeesAChangeThatKeepsTheStamp(t *testing.T) {
	w := newWorkspace(t, z120c.Options{}, "a.mpr", emptyChart)
	roots := []string{w.root}
	expectEqual(t, "without a change", w.WithDisk(w.ScanThoroughly(roots)), w.Snapshot)
	save(t, w.path("a.mpr"), "msc B; endmsc;", longAgo)
	expectEqual(t, "a plain scan", w.WithDisk(w.Scan(roots)), w.Snapshot)
	expectEqual(t, "a thorough scan", w.WithDisk(w.ScanThoroughly(roots)).File(w.path("a.mpr")).content, "msc B; endmsc;")
}

func TestDisksDifferInAnyOnePart(t *testing.T) {
	for name, change := range map[string]func(*Disk){
		"roots":     func(d *Disk) { d.roots = []string{"a"} },
		"files":     func(d *Disk) { d.files["a"] = nil },
		"locations": func(d *Disk) { d.locations["a"] = location{} },
		"stamps":    func(d *Disk) { d.stamps["a"] = stamp{} },
		"unread":    func(d *Disk) { d.unread["a"] = "" },
	} {
		changed := newDisk(nil)
		change(changed)
		expectEqual(t, name, changed.equal(newDisk(nil)), false)
	}
}

func TestAFileThatIsTooLargeIsUnreadUntilItIsOpen(t *testing.T) {
	limits := source.Limits{InputBytes: len(emptyChart)}
	w := newWorkspace(t, z120c.Options{Limits: limits}, "a.mpr", emptyChart, "b.mpr", emptyChart+" ")
	want := "[" + w.path("b.mpr") + " (it has more than 14 bytes, the limit of max-input)]"
	expectEqual(t, "closed", fmt.Sprint(w.Unread()), want)
	w.open("b.mpr", "")
	expectEqual(t, "open", len(w.Unread()), 0)
}

func TestAFileWithSeveralNamesIsListedOnce(t *testing.T) {
	w := newWorkspace(t, z120c.Options{}, "m.mpr", emptyChart)
	w.link(os.Symlink, "m.mpr", "a.mpr")
	w.link(os.Link, "m.mpr", "z.mpr")
	w.expectFiles("[m]")
	w.open("a.mpr", emptyChart)
	w.expectFiles("[a]")
	expectEqual(t, "by another name", w.File(w.path("z.mpr")), w.File(w.path("a.mpr")))
}

func TestAFileThatIsOpenTwiceHasTwoTexts(t *testing.T) {
	for compose, want := range map[bool]string{false: "[b][a c]", true: "[b c][a c]"} {
		w := newWorkspace(t, z120c.Options{Compose: compose}, "a.mpr", emptyChart, "c.mpr", refers("C", "A"))
		w.link(os.Symlink, "a.mpr", "b.mpr")
		w.open("a.mpr", emptyChart)
		w.open("b.mpr", emptyChart)
		units, _ := w.Units()
		expectEqual(t, fmt.Sprint("units with compose ", compose), describeUnits(units), want)
		a, b := w.File(w.path("a.mpr")), w.File(w.path("b.mpr"))
		expectEqual(t, "the other text of a", w.catalog().otherText(a), b)
		expectEqual(t, "the other text of b", w.catalog().otherText(b), a)
		if _, err := w.Rename(a.Span(4, 4), "X"); err == nil || !strings.Contains(err.Error(), "open twice") {
			t.Errorf("the rename gives %v", err)
		}
	}
}

func TestClosedUnitsBesideAnOpenFileAreOnlyLowered(t *testing.T) {
	w := newWorkspace(t, z120c.Options{},
		"b.mpr", refers("B", "Far seq Nothing"), "c.mpr", "mscdocument d;", "x/far.mpr", "msc Far; endmsc;", "x/d.mpr", "msc;")
	w.open("a.mpr", emptyChart)
	open, beside := w.Units()
	expectEqual(t, "open", describeUnits(open), "[a]")
	expectEqual(t, "beside", describeUnits(beside), "[b far]")
	beside[0].Lower()
	expectEqual(t, "faults", fmt.Sprint(faultsOf(w.Snapshot)), "[b.mpr undefined-chart]")
	expectEqual(t, "partial", w.Findings()[w.File(w.path("b.mpr"))].Partial, false)
}

func TestClosedFilesAreReadAsAnEditorWould(t *testing.T) {
	for _, c := range []struct {
		data        string
		rule        LineEnds
		content     string
		isAmbiguous bool
	}{
		{"a\r\nb", LineFeedOnly, "a\nb", false},
		{"a\r\r\nb", AnyLineEnd, "a\n\nb", false},
		{"a\r\r\nb", LineFeedOnly, "a\nb", false},
		{"a\rb", AnyLineEnd, "a\nb", false},
		{"a\rb", LineFeedOnly, "a\nb", true},
		{"\xFF\xFEa\x00b\x00", AnyLineEnd, "ab", false},
		{"\xFE\xFF\x00a\x00b", AnyLineEnd, "ab", false},
		{"a\x00b\x00c\x00d\x00", AnyLineEnd, "abcd", true},
		{"a\xE9b", AnyLineEnd, "aéb", true},
		{"a\x1b$b", AnyLineEnd, "a\x1b$b", true},
	} {
		f := diskFile("a.mpr", []byte(c.data), &Options{LineEnds: c.rule})
		expectEqual(t, fmt.Sprintf("the text of %q", c.data), f.content, c.content)
		expectEqual(t, fmt.Sprintf("the ambiguity of %q", c.data), f.saved.ambiguity != "", c.isAmbiguous)
	}
}

func TestAnEditToAClosedFileIsAllowedAwayFromItsEndMark(t *testing.T) {
	for _, text := range []string{emptyChart, emptyChart + "\x1a"} {
		s, path := scanned(t, text, AnyLineEnd)
		expectEqual(t, text, s.CheckClosed([]Edit{{s.File(path).Span(4, 5), "B"}}), nil)
	}
}

func TestNewTextGetsTheFilesLineEnds(t *testing.T) {
	for text, want := range map[string]string{"a": "\n", "a\nb": "\n", "a\r\nb": "\r\n", "a\rb": "\r", "a\rb\n": "\n"} {
		expectEqual(t, text, NewText(text, AnyLineEnd).WithLineEnds("\n"), want)
	}
	edited := NewText("abc", AnyLineEnd).Replace(1, 2, "\r\n")
	expectEqual(t, "the edited text", edited.WithLineEnds(edited.content), "a\r\nc")
	expectEqual(t, "a lone CR", NewText("a\rb", LineFeedOnly).content, "a\rb")
}

func TestAClosedFileIsNamedAsItsRootIs(t *testing.T) {
	w := newWorkspace(t, z120c.Options{}, "a/x.mpr", emptyChart, "root/y.mpr", "")
	w.link(os.Link, "a/x.mpr", "root/z.mpr")
	w.open("a/open.mpr", "")
	w.Snapshot = w.WithDisk(w.Scan([]string{w.path("root")}))
	w.expectFiles("[open y z]")
}

func TestAFileInAFolderThatIsNotYetMadeHasItsPlace(t *testing.T) {
	w := newWorkspace(t, z120c.Options{}, "real/a.mpr", "")
	w.link(os.Symlink, "real", "link")
	expectEqual(t, "path", realPath(w.path("link/new/b.mpr")), w.path("real/new/b.mpr"))
}
