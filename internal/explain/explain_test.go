package explain

import (
	"os"
	"strings"
	"testing"

	"github.com/z120c/z120c/ast/source"
)

func TestEachCodeHasAWholeExplanation(t *testing.T) {
	for _, code := range source.Codes() {
		e, _ := Of(code)
		for part, text := range map[string]string{
			"summary": e.Summary, "severity": e.Severity, "group": e.Group,
			"meaning": e.Faulty.Text, "commands": e.Faulty.Commands, "way out": e.Mended.Text,
		} {
			if text == "" {
				t.Errorf("%s has no %s", code, part)
			}
		}
		page, _, _ := strings.Cut(e.Manual, "#")
		if _, err := os.Stat("../../docs/" + page); err != nil {
			t.Errorf("%s: %v", code, err)
		}
	}
	if files, _ := texts.ReadDir("codes"); len(files) != len(source.Codes()) {
		t.Errorf("there are %d files for %d codes", len(files), len(source.Codes()))
	}
}

func TestTheURLOfEachCodeHasItsHeading(t *testing.T) {
	page := Page()
	for _, code := range source.Codes() {
		_, anchor, _ := strings.Cut(URL(code), "/docs/diagnostics.md#")
		if count := strings.Count(page, "\n### "+anchor+"\n"); count != 1 {
			t.Errorf("%s has %d headings", URL(code), count)
		}
	}
}

func TestAFenceIsLongerThanThoseInside(t *testing.T) {
	if got := fenced("text", "```z120\n```\n"); got != "````text\n```z120\n```\n````\n" {
		t.Errorf("got %q", got)
	}
}

func TestTheTextLinksToTheManualOnlyIfThatSaysMore(t *testing.T) {
	for code, want := range map[source.Code]bool{source.LimitPassed: true, source.Recursion: false} {
		e, _ := Of(code)
		for _, text := range []string{e.Text(), e.Markdown()} {
			if strings.Contains(text, docsURL+e.Manual) != want {
				t.Errorf("a link is wanted: %v, in\n%s", want, text)
			}
		}
	}
}

func TestAnEmptyLineIsNotIndented(t *testing.T) {
	if got := indent("a\n\nb\n"); got != "    a\n\n    b\n" {
		t.Errorf("got %q", got)
	}
}
