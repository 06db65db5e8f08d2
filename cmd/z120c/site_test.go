package main

import (
	"html"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/z120c/z120c/lower/msg/msgtest"
)

// browse returns a page as Chromium has built it, with all that Chromium logs.
func browse(t *testing.T, path string) string {
	t.Helper()
	return browseURL(t, (&url.URL{Scheme: "file", Path: filepath.ToSlash(path)}).String())
}

func browseURL(t *testing.T, address string) string {
	t.Helper()
	arguments := strings.Fields(`--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking
		--disable-component-update --disable-sync --enable-logging=stderr --dump-dom`)
	if os.Geteuid() == 0 {
		arguments = append(arguments, "--no-sandbox") // Chromium does not start as root without it
	}
	return tool(t, ".", "chromium", append(arguments, "--user-data-dir="+t.TempDir(), address)...)
}

var linkPattern = regexp.MustCompile(`<\w+ [^>]*(?:href|src)="([^"]*)"`)

func TestSiteInABrowser(t *testing.T) {
	msgtest.Long(t)
	need(t, "dot")
	need(t, "chromium")
	t.Parallel()
	site := t.TempDir()
	if control := writeFile(t, filepath.Join(t.TempDir(), "a.html"), "<script>x()</script>"); !strings.Contains(browse(t, control), ":CONSOLE") {
		t.Fatal("Chromium does not show its console")
	}
	succeed(t, awkwardChart("</text><script>x()</script>#?%"), "doc", "-", examples+"glare/glare.mpr", checkout+"/testdata/z120/notation.mpr", "-o", site)
	pages := map[string]string{"index.html": browse(t, filepath.Join(site, "index.html")), "style.css": ""}
	for queue := []string{"index.html"}; len(queue) > 0; queue = queue[1:] {
		if page := pages[queue[0]]; strings.Contains(page, ":CONSOLE") || strings.Contains(page, "<script") || !strings.Contains(page, "<h1>") {
			t.Errorf("%s:\n%s", queue[0], page)
		}
		for _, match := range linkPattern.FindAllStringSubmatch(pages[queue[0]], -1) {
			link, err := url.Parse(html.UnescapeString(match[1]))
			if err != nil || link.Host != "" {
				t.Fatalf("%s leads to %s", queue[0], match[1])
			}
			if link.Path == "" && link.Fragment != "" {
				link.Path = queue[0] // a link within the page
			}
			if _, seen := pages[link.Path]; !seen && link.Scheme != "data" {
				readFile(t, filepath.Join(site, link.Path))
				pages[link.Path], queue = browse(t, filepath.Join(site, link.Path)), append(queue, link.Path)
			}
			if link.Fragment != "" && !strings.Contains(pages[link.Path], `id="`+link.Fragment+`"`) {
				t.Errorf("%s leads to %s, which is not there", queue[0], link)
			}
		}
	}
	published := readTree(t, site)
	delete(published, ".z120c") // the ledger
	if len(pages) != len(published) {
		t.Errorf("links lead to %d files of %d", len(pages), len(published))
	}
	for page, link := range map[string]string{"chart-Structure.html": `<a href="chart-Recover.html" text`, "chart-Trunk.html": `xlink:href="chart-Idle.html"`} {
		if !strings.Contains(pages[page], link) {
			t.Errorf("the picture in %s lacks %s", page, link)
		}
	}
}
