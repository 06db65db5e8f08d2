package main

import (
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
)

func TestFmtKeepsTheBytesOfAGuessedEncoding(t *testing.T) {
	t.Parallel()
	for name, text := range map[string]string{
		"Windows-1251":            "\xcf\xf0\xe8\xe2\xe5\xf2",
		"UTF-8 with a stray byte": "größer café \xe9",
		"Shift JIS":               "\x83\x65\x83\x58\x83\x67",
	} {
		path := writeFile(t, filepath.Join(t.TempDir(), "a.mpr"), "msc A;a:instance;action '"+text+"';endinstance;endmsc;")
		succeed(t, "", "fmt", "-w", path)
		if got := readFile(t, path); !strings.Contains(got, "  action '"+text+"';\n") {
			t.Errorf("%s: got %q", name, got)
		}
		if listed := succeed(t, "", "fmt", "-l", path); listed != "" {
			t.Errorf("%s: it would change again", name)
		}
	}
}

func TestFmtConvertsANamedEncoding(t *testing.T) {
	t.Parallel()
	path := writeFile(t, filepath.Join(t.TempDir(), "a.mpr"), "msc A;a:instance;action '\xc4\xe0';endinstance;endmsc;")
	succeed(t, "", "fmt", "-w", "--encoding", "windows-1251", path)
	if got := readFile(t, path); !strings.Contains(got, "'Да'") {
		t.Errorf("got %q", got)
	}
}

func TestFmtStopsWhereTheLayoutDependsOnTheGuess(t *testing.T) {
	t.Parallel()
	// In code page 866 the name ends in a letter. In Windows-1252 that is a space, which the layout would drop.
	const text = "msc \xe0\xa0;a:instance;endinstance;endmsc;"
	path := writeFile(t, filepath.Join(t.TempDir(), "a.mpr"), text)
	o := invoke("", "fmt", "-w", path)
	if o.status != exitFault || !strings.Contains(o.stderr, "--encoding") || readFile(t, path) != text {
		t.Errorf("status %d, %s, and the file holds %q", o.status, o.stderr, readFile(t, path))
	}
}

func TestFmtWarnsWhenItPrintsAGuess(t *testing.T) {
	t.Parallel()
	o := invoke("msc A;a:instance;action 'caf\xe9';endinstance;endmsc;", "fmt", "-")
	if !strings.Contains(o.stdout, "café") || !strings.Contains(o.stderr, "taken for Windows-1252") {
		t.Errorf("got %q and %q", o.stdout, o.stderr)
	}
}

// A file with a second name is rewritten in place. If it were ever empty, an interruption could leave it so.
func TestFmtNeverEmptiesALinkedFile(t *testing.T) {
	t.Parallel()
	text := "msc A;a:instance;" + strings.Repeat("action 'x';", 1000) + "endinstance;endmsc;"
	for range 20 {
		path := writeFile(t, filepath.Join(t.TempDir(), "a.mpr"), text)
		if err := os.Link(path, path+".twin"); err != nil {
			t.Skip(err)
		}
		var finished atomic.Bool
		sawEmpty := make(chan bool)
		go func() {
			empty := false
			for !finished.Load() {
				info, err := os.Stat(path)
				empty = empty || err == nil && info.Size() == 0
			}
			sawEmpty <- empty
		}()
		o := invoke("", "fmt", "-w", path)
		finished.Store(true)
		if <-sawEmpty {
			t.Fatal("the file was empty for a moment")
		}
		if twin := readFile(t, path+".twin"); twin == text || twin != readFile(t, path) {
			t.Fatalf("the second name does not have the new text: %s", o.stderr)
		}
	}
}
