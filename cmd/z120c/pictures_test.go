package main

import (
	"encoding/xml"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// awkwardChart uses one text for every name, in a basic chart and a high-level one.
func awkwardChart(text string) string {
	return strings.ReplaceAll(`msc Top; initial connect @; @: reference @ connect @, e comment @; e: final; endmsc;
		msc @; @: instance; q: instance; text @; @: out @ to q comment @; q: in @ from @; out @ to @; @: in @ from q; out @ to @; in @ from @;
		all: condition @; alt begin @; @: action @; alt; q: starttimer @; alt end; all: endinstance; endmsc;`, "@", "'"+text+"'")
}

// textsOf returns the text elements of an SVG file, which must be well-formed and have a title.
func textsOf(t *testing.T, name, svg string) (texts []string) {
	t.Helper()
	var element string
	for decoder := xml.NewDecoder(strings.NewReader(svg)); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) && strings.Contains(svg, "<title>") {
			return texts
		} else if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		switch token := token.(type) {
		case xml.StartElement:
			element = token.Name.Local
		case xml.CharData:
			if element == "text" {
				texts = append(texts, strings.Join(strings.Fields(string(token)), " "))
			}
		default:
			element = ""
		}
	}
}

func readTree(t *testing.T, root string) map[string]string {
	t.Helper()
	tree := map[string]string{}
	_ = fs.WalkDir(os.DirFS(root), ".", func(path string, entry fs.DirEntry, _ error) error {
		if !entry.IsDir() {
			tree[path] = readFile(t, filepath.Join(root, path))
		}
		return nil
	})
	return tree
}

func TestSiteRepeatsNoID(t *testing.T) {
	need(t, "dot")
	t.Parallel()
	site := t.TempDir()
	succeed(t, "", "doc", examples+"glare/glare.mpr", "-o", site)
	for name, page := range readTree(t, site) {
		seen := map[string]bool{}
		for _, id := range regexp.MustCompile(` id="[^"]*"`).FindAllString(page, -1) {
			if seen[id] {
				t.Fatalf("%s has%s twice", name, id)
			}
			seen[id] = true
		}
	}
}
