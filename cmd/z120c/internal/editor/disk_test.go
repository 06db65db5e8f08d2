package editor

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

func save(t *testing.T, path, text string, modified time.Time) {
	t.Helper()
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	if err := os.Chtimes(path, modified, modified); err != nil {
		t.Fatal(err)
	}
}

var longAgo = time.Date(2020, 1, 1, 0, 0, 0, 0, time.UTC)

// scanned returns a snapshot of a new folder with one closed file.
func scanned(t *testing.T, text string, rule LineEnds) (s *Snapshot, path string) {
	t.Helper()
	path = filepath.Join(t.TempDir(), "a.mpr")
	save(t, path, text, longAgo)
	return rescanned(NewSnapshot(&Options{LineEnds: rule}), path), path
}

func rescanned(s *Snapshot, path string) *Snapshot {
	return s.WithDisk(s.Scan([]string{filepath.Dir(path)}))
}

func TestScanSeesAChangeThatKeepsTheSize(t *testing.T) {
	s, path := scanned(t, "msc A; endmsc;", AnyLineEnd)
	if rescanned(s, path) != s {
		t.Error("a scan finds a change where there is none")
	}
	save(t, path, "msc B; endmsc;", longAgo.Add(time.Hour))
	if got := rescanned(s, path).File(path).content; got != "msc B; endmsc;" {
		t.Errorf("the text is %q", got)
	}
}

func TestScanSeesAnotherFileOfTheSameSizeAndTime(t *testing.T) {
	s, path := scanned(t, "msc A; endmsc;", AnyLineEnd)
	save(t, path+".new", "msc B; endmsc;", longAgo)
	if err := os.Rename(path+".new", path); err != nil {
		t.Fatal(err)
	}
	if got := rescanned(s, path).File(path).content; got != "msc B; endmsc;" {
		t.Errorf("the text is %q", got)
	}
}

func TestEditsToAClosedFileAreRefusedWhereTheyCouldMiss(t *testing.T) {
	for name, row := range map[string]struct {
		text, laterText string
		rule            LineEnds
		want            string
	}{
		"changed since the scan":            {"msc  A; endmsc;", "msc A;  endmsc;", AnyLineEnd, "changed on disk"},
		"at a DOS end mark":                 {"msc  A; endmsc;\x1a", "", AnyLineEnd, "DOS end mark"},
		"a CR that the editor may not take": {"msc  A;\rendmsc;", "", LineFeedOnly, "carriage return"},
	} {
		s, path := scanned(t, row.text, row.rule)
		if row.laterText != "" {
			save(t, path, row.laterText, longAgo)
		}
		if err := s.CheckClosed(s.Format(s.File(path))); err == nil || !strings.Contains(err.Error(), row.want) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}
