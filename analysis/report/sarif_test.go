package report

import (
	"encoding/json"
	"path/filepath"
	"strings"
	"testing"

	"github.com/z120c/z120c/ast/source"
)

func sarifResultOf(t *testing.T, d *source.Diagnostic) sarifResult {
	t.Helper()
	data, err := SARIF(source.Diagnostics{d})
	if err != nil {
		t.Fatal(err)
	}
	var log struct{ Runs []sarifRun }
	if err := json.Unmarshal(data, &log); err != nil {
		t.Fatal(err)
	}
	return log.Runs[0].Results[0]
}

func TestSARIFMessagesHaveNoPlaceholdersOrLinks(t *testing.T) {
	for text, want := range map[string]string{
		"m({0})":  "m({{0}})",
		"}{{":     "}}{{{{",
		"a[1](2)": `a\[1\](2)`,
		`\[a]`:    `\\\[a\]`,
	} {
		related := []source.Related{{Message: text}}
		result := sarifResultOf(t, &source.Diagnostic{Message: text, Hint: text, Related: related})
		if result.Message.Text != want+"\nhint: "+want || result.Related[0].Message.Text != want {
			t.Errorf("%s gives %q and %q, want %s", text, result.Message.Text, result.Related[0].Message.Text, want)
		}
	}
}

func TestSARIFLinesCountFromOneWithoutAPlace(t *testing.T) {
	result := sarifResultOf(t, &source.Diagnostic{Message: "a", Related: []source.Related{{Message: "b"}}})
	for _, location := range append(result.Locations, result.Related...) {
		if location.Physical.Region.StartLine != 1 || location.Physical.Artifact.URI == "" {
			t.Errorf("%+v", location)
		}
	}
}

func sarifURI(t *testing.T, path string) string {
	t.Helper()
	span := (&source.File{Name: path}).Span(0, 0)
	return sarifResultOf(t, &source.Diagnostic{Span: span}).Locations[0].Physical.Artifact.URI
}

func TestSARIFRelativeURIs(t *testing.T) {
	for path, want := range map[string]string{
		"a b/#1?.mpr": "a%20b/%231%3F.mpr",
		"a:b.mpr":     "./a:b.mpr",
		"[é]%.mpr":    "%5B%C3%A9%5D%25.mpr",
		"../a.mpr":    "../a.mpr",
	} {
		if got := sarifURI(t, path); got != want {
			t.Errorf("%s gives %s, want %s", path, got, want)
		}
	}
}

func TestSARIFFileURIHasNoDotSegments(t *testing.T) {
	got := sarifURI(t, t.TempDir()+filepath.FromSlash("/a/../b.mpr"))
	if !strings.HasPrefix(got, "file:///") || !strings.HasSuffix(got, "/b.mpr") || strings.Contains(got, "/../") {
		t.Error(got)
	}
}

func TestFileURIsOfWindows(t *testing.T) {
	for path, want := range map[string]string{
		"C:/a b/c.mpr":       "file:///C:/a%20b/c.mpr",
		"//host/share/c.mpr": "file://host/share/c.mpr",
	} {
		if got := fileURI(path); got != want {
			t.Errorf("%s gives %s, want %s", path, got, want)
		}
	}
}
