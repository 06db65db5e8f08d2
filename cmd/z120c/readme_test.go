package main

import (
	"strings"
	"testing"
)

func TestReadmeShowsWhatItsChartGives(t *testing.T) {
	chart := examples + "call/phone.mpr"
	keepCurrent(t, checkout+"/docs/gallery/phone.svg", succeed(t, "", "diagram", "--format", "svg", chart))

	generated := t.TempDir()
	succeed(t, "", "gen", "--plain", "--package", "phone", chart, "-o", generated)
	shown := fencesOf(t, "README.md")
	for i, whole := range []string{
		invoke("", "check", "--plain", chart).stderr,
		readFile(t, generated+"/protocol.z120.go"),
	} {
		squeeze := func(text string) string { return strings.Join(strings.Fields(text), " ") }
		if !strings.Contains(squeeze(whole), squeeze(shown[i].text)) {
			t.Errorf("the README shows\n%s\nwhich is not in\n%.2000s", shown[i].text, whole)
		}
	}
}
