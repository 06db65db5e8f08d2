package lsp

import (
	"fmt"
	"io"
	"runtime"
	"strings"
	"testing"

	"go.lsp.dev/protocol"

	"github.com/z120c/z120c/cmd/z120c/internal/editor"
)

func expectEqual[T comparable](t *testing.T, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func needUnixPaths(t *testing.T) {
	t.Helper()
	if runtime.GOOS == "windows" {
		t.Skip("the paths are those of Unix")
	}
}

func TestPathOf(t *testing.T) {
	needUnixPaths(t)
	for u, want := range map[string]string{
		"file:///a/b%20c.mpr":       "/a/b c.mpr",
		"FILE://LocalHost/a/../b":   "/b",
		"file:/a?query#fragment":    "/a",
		"file:///100%.mpr":          "/100%.mpr",
		"file:///%FF":               "/\xFF",
		"file://elsewhere.invalid/": "file://elsewhere.invalid/",
		"untitled:1":                "untitled:1",
	} {
		expectEqual(t, u, pathOf(u), want)
	}
}

func TestAFileIsSpeltAsItsNearestKnownFolder(t *testing.T) {
	needUnixPaths(t)
	var s spellings
	s.learn("file://localhost/%61/%62.mpr")
	roots := s.learnFolders([]givenURI{{"file:/root"}, {"remote:/x"}})
	expectEqual(t, "roots", fmt.Sprint(roots), "[/root]")
	for path, want := range map[string]string{
		"/a/b.mpr":     "file://localhost/%61/%62.mpr",
		"/a/x/c d.mpr": "file://localhost/%61/x/c%20d.mpr",
		"/root/e.mpr":  "file:/root/e.mpr",
		"untitled:1":   "untitled:1",
	} {
		expectEqual(t, path, string(s.of(path)), want)
	}
}

func TestSettingsBecomeFlags(t *testing.T) {
	for settings, want := range map[string]string{
		``:                                       "",
		`[]`:                                     "",
		`null`:                                   "",
		`{"z120c": {"plain": true}, "other": 1}`: "--plain=true",
		`{"properties": ["a", "b"], "max-states": 5}`:  "--max-states=5 --property=a --property=b",
		`{"other": {"plain": true}, "encoding": null}`: "",
	} {
		flags, err := flagsOf([]byte(settings))
		expectEqual(t, settings, err, nil)
		expectEqual(t, settings, strings.Join(flags, " "), want)
	}
	if _, err := flagsOf([]byte(`"plain"`)); err == nil {
		t.Error("a string is taken for settings")
	}
}

func TestPositionsCountUTF16Units(t *testing.T) {
	snapshot := editor.NewSnapshot(&editor.Options{}).WithText("a", 1, editor.NewText("x\r\n𝔪é m", editor.AnyLineEnd))
	r := protocol.Range{Start: protocol.Position{Line: 1, Character: 2}, End: protocol.Position{Line: 1, Character: 4}}
	span := spanOf(snapshot.File("a"), r)
	expectEqual(t, "text", span.Text(), "é ")
	expectEqual(t, "range", rangeOf(snapshot, span), r)
	expectEqual(t, "new text", textEditOf(snapshot, editor.Edit{Span: span, Text: "\n"}).NewText, "\r\n")
}

func TestFramesAreFoundAmongRubbish(t *testing.T) {
	s := newStream(strings.NewReader("\r\nrubbishContent-Length: 2\r\nOther: 1\r\n\r\nabcontent-length:0\n\n"), io.Discard)
	for _, want := range []string{"ab", ""} {
		body, err := s.frame()
		expectEqual(t, "error", err, nil)
		expectEqual(t, "body", string(body), want)
	}
	_, err := s.frame()
	expectEqual(t, "the end", err, io.EOF)
}

func TestMarkdownIsEscaped(t *testing.T) {
	expectEqual(t, "text", asMarkdown("`a_b`\n<c>"), "\\`a\\_b\\`  \n\\<c\\>")
}
