package files

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"unicode"
)

// The first two releases sealed no picture, and listed only the files of a mirror. The folders that they wrote must
// go on working, so this file knows their output by its look. That is no proof: the user may have edited it.

// ByLook judges a picture, or a file of a site, that has neither a seal nor a line in a ledger.
func ByLook(path string, found []byte) Authorship {
	if filepath.Base(path) == "style.css" && isReleasedStyle(found) {
		return Proven
	}
	if hasReleasedLook(filepath.Ext(path), found) {
		return Presumed
	}
	return Foreign
}

func isReleasedStyle(found []byte) bool {
	const released = "532b58c581d1752b4da7ac1a43fd4ecbe069273491df904b86da74ae1e2a6d3f"
	sum := sha256.Sum256(withUnixLineEnds(found))
	return hex.EncodeToString(sum[:]) == released
}

func hasReleasedLook(extension string, found []byte) bool {
	begins := func(text string) bool { return bytes.HasPrefix(found, []byte(text)) }
	holds := func(text string) bool { return bytes.Contains(found, []byte(text)) }
	switch extension {
	case ".html":
		return holds(`<meta name="generator" content="z120c">`)
	case ".svg":
		return begins(`<svg xmlns="http://www.w3.org/2000/svg" role="img" `) || begins(`<svg role="img" `)
	case ".dot":
		return begins("digraph ") && holds(`fontname="Helvetica,Arial,sans-serif";`)
	case ".mmd":
		return begins("sequenceDiagram") && holds("  title ") || begins("flowchart TB") && holds("  n0000000")
	case ".png": // Graphviz makes these, and leaves no sign
		return begins("\x89PNG")
	case ".pdf":
		return begins("%PDF-")
	}
	return false
}

// ShowsOwnPicture reports whether a Markdown page has an image such as doc puts in place of a block:
// one beside the page, named after it, with the look of z120c's.
func ShowsOwnPicture(path string, page []byte) bool {
	// The name of a picture has other signs than the page's, and so only its letters and digits are compared.
	base := filepath.Base(path)
	stem := lettersOf(strings.TrimSuffix(base, filepath.Ext(base)))
	for _, rest := range strings.Split(string(page), "](")[1:] {
		address, _, _ := strings.Cut(rest, ")")
		name, err := url.PathUnescape(address)
		if err != nil || name != filepath.Base(name) || !strings.HasPrefix(lettersOf(name), stem) {
			continue
		}
		picturePath := filepath.Join(filepath.Dir(path), name)
		if info, err := os.Stat(picturePath); err != nil || !info.Mode().IsRegular() {
			continue
		}
		picture, err := os.ReadFile(picturePath)
		if err == nil && hasReleasedLook(".svg", picture) {
			return true
		}
	}
	return false
}

func lettersOf(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return r
		}
		return -1
	}, name)
}

// IsEarlierVersion reports whether most lines of a text are still in a newer one. Blank lines do not count.
func IsEarlierVersion(old, newer []byte) bool {
	remains := map[string]bool{}
	for line := range strings.Lines(string(newer)) {
		remains[strings.TrimSpace(line)] = true
	}
	kept, all := 0, 0
	for line := range strings.Lines(string(old)) {
		line = strings.TrimSpace(line)
		if line == "" {
			continue
		}
		all++
		if remains[line] {
			kept++
		}
	}
	return 2*kept > all
}
