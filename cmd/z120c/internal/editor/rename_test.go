package editor

import (
	"strings"
	"testing"

	"github.com/z120c/z120c"
)

func TestRenameBesideABrokenFile(t *testing.T) {
	const main = "msc A; ‸node: instance; label e; out m to env; reference Missing; endinstance; endmsc;"
	onLabel := strings.NewReplacer(cursor, "", "label ", "label "+cursor).Replace(main)
	for _, c := range []struct {
		name, main, broken string
		isRefused          bool
	}{
		{"it may refer to the chart", main, "msc B; node: instance; referenc A;", true},
		{"it may define what is missing", main, "mcs Missing; node: instance;", true},
		{"it does not have the name", main, "msc B; nodes: instance; referenc A;", false},
		{"it has only the name", main, "msc B; node: instance; acton;", false},
		{"it has a chart A of its own", main, "msc A; node: instance; acton;", false},
		{"it only uses the same message", main, "msc B; node: instance; out m to env; acton;", false},
		{"a label is not seen from there", onLabel, "msc B; e referenc A;", false},
	} {
		s, at := load(archiveOf("a", c.main, "b", c.broken), z120c.Options{})
		_, err := s.Rename(at, "fresh")
		expectEqual(t, c.name, err != nil, c.isRefused)
	}
}

func TestRename(t *testing.T) {
	for _, c := range []struct{ text, name, want string }{
		{"msc ‸B; endmsc; msc A; reference C; endmsc;", "C", "msc C; endmsc; msc A; reference C; endmsc;"},
		{"msc A; initial connect y; ‸x: final; endmsc;", "y", "msc A; initial connect y; y: final; endmsc;"},
		{"msc ‸a; endmsc;", "A", "msc A; endmsc;"},
		{"msc ‸A; endmsc;", " 'two words' ", "msc 'two words'; endmsc;"},
		{"msc A; ‸empty: instance; endinstance; endmsc;", "a", "msc A; a: instance; endinstance; endmsc;"},
		{"msc ‸Empty; endmsc;", "A", "uses of this chart look like the keyword `empty`"},
		{"msc ‸A; endmsc; msc B; endmsc;", "B", "the chart `B` is already at"},
		{chartOf("a: out ‸m to env; out n to env;"), "n", "the message `n` is already at"},
	} {
		s, at := load(c.text, z120c.Options{})
		edits, err := s.Rename(at, c.name)
		got := apply(at.File.Span(0, len(at.File.Text)), edits)
		if err != nil {
			got = err.Error()
		}
		if !strings.HasPrefix(got, c.want) {
			t.Errorf("%s\n got %s\nwant %s", c.text, got, c.want)
		}
	}
}

func TestFormatLeavesOutTheLinesThatStay(t *testing.T) {
	s, at := load("\uFEFFmsc A;\n  a:   instance;\n  endinstance;\nendmsc;\n", z120c.Options{})
	edits := s.Format(s.FileOf(at))
	if len(edits) != 1 || edits[0].Span.Text() != "  a:   instance;\n" || edits[0].Text != "  a: instance;\n" {
		t.Fatalf("the edits are %v", edits)
	}
	formatted := s.trial(edits)
	expectEqual(t, "edits of a formatted file", len(formatted.Format(formatted.FileOf(at))), 0)
}

func TestRenameDoesNotRebindAReference(t *testing.T) {
	refersTo := func(name string) string { return "msc Main; p: instance; reference " + name + "; endinstance; endmsc;" }
	chart := func(name string) string { return "msc " + name + "; p: instance; endinstance; endmsc;" }
	for _, c := range []struct {
		name      string
		files     []string
		isRefused bool
	}{
		{"its use would lead to the other", []string{"a", refersTo("Hello"), "x/c", chart("‸Hello"), "b", chart("Other")}, true},
		{"the other's use would lead to it", []string{"a", refersTo("Other"), "x/b", chart("Other"), "c", chart("‸Hello")}, true},
		{"neither is used", []string{"b", chart("Other"), "c", chart("‸Hello")}, false},
		{"a use that led nowhere is mended", []string{"a", refersTo("‸Hello"), "b", chart("Other")}, false},
	} {
		s, at := load(archiveOf(c.files...), z120c.Options{})
		_, err := s.Rename(at, "Other")
		expectEqual(t, c.name, err != nil, c.isRefused)
	}
}

func TestASubstitutedMessageCanGetANameInQuotes(t *testing.T) {
	s, at := open(t, "msc A; a: instance; reference B subst msg ‸m by n; endinstance; endmsc;"+
		"msc B; a: instance; out m to env; endinstance; endmsc;")
	edits, err := s.Rename(at, "it's")
	if err != nil || len(edits) != 2 {
		t.Error(edits, err)
	}
}
