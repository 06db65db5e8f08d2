package files

import (
	"path/filepath"
	"testing"
)

const releasedSVG = `<svg xmlns="http://www.w3.org/2000/svg" role="img" width="1">`

func TestWhichFilesLookLikeThoseOfARelease(t *testing.T) {
	for _, c := range []struct {
		name, text string
		want       Authorship
	}{
		{"a.svg", releasedSVG, Presumed},
		{"a.svg", `<svg role="img" width="1pt">`, Presumed},
		{"a.svg", `<svg xmlns="http://www.w3.org/2000/svg">`, Foreign},
		{"a.dot", `digraph "A" { fontname="Helvetica,Arial,sans-serif"; }`, Presumed},
		{"a.dot", `digraph "A" { }`, Foreign},
		{"a.mmd", "sequenceDiagram\n  title msc A\n", Presumed},
		{"a.mmd", "flowchart TB\n  n0000000[start]\n", Presumed},
		{"a.mmd", "sequenceDiagram\n  a->>b: m\n", Foreign},
		{"a.mmd", "flowchart TB\n  a --> b\n", Foreign},
		{"a.html", `<meta name="generator" content="z120c">`, Presumed},
		{"style.css", "body {}", Foreign},
		{"a.png", "\x89PNG", Presumed},
		{"a.pdf", "notes", Foreign},
	} {
		if got := ByLook(c.name, []byte(c.text)); got != c.want {
			t.Errorf("%s with %q: got %v", c.name, c.text, got)
		}
	}
}

func TestWhichPagesShowTheirOwnPicture(t *testing.T) {
	root := t.TempDir()
	tree{"my_page-A.svg": releasedSVG, "other-A.svg": releasedSVG, "my_page-B.svg": "<svg>"}.writeTo(t, root)
	for address, want := range map[string]bool{
		"my_page-A.svg":   true,
		"my%5Fpage-A.svg": true,
		"./my_page-A.svg": false,
		"other-A.svg":     false,
		"my_page-B.svg":   false,
		"my_page-C.svg":   false,
	} {
		if ShowsOwnPicture(filepath.Join(root, "my page.md"), []byte("![A]("+address+")")) != want {
			t.Errorf("%s: got %v", address, !want)
		}
	}
}

func TestAnEarlierVersionHasMostOfItsLinesLeft(t *testing.T) {
	for old, want := range map[string]bool{"a\n\n\nb\nx\n": true, "a\nx\n": false, "": false} {
		if IsEarlierVersion([]byte(old), []byte("a\r\nb\r\nc\r\n")) != want {
			t.Errorf("%q: got %v", old, !want)
		}
	}
}
