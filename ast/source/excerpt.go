package source

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/width"

	"github.com/z120c/z120c/internal/grapheme"
)

// An excerpt is the part of a line that is shown with a diagnostic.
// Each of its three parts is made of whole grapheme clusters.
type excerpt struct {
	before, marked, after string
}

// excerptWindow is about the most bytes in each part of an excerpt.
const excerptWindow = 100

// longestCluster is the most bytes that are read to find the edge of a grapheme cluster.
// Nothing in any language comes near it, but a letter can be given a million accents.
const longestCluster = 1024

// newExcerpt cuts a line to a window around the bytes from start to end. It marks every cluster that those touch.
func newExcerpt(line string, start, end int) excerpt {
	end = min(end, start+excerptWindow, len(line))
	from := max(0, start-excerptWindow)
	to := min(end+excerptWindow, len(line))

	var before, marked, after strings.Builder
	if from > 0 {
		before.WriteString("…")
	}
	visible := line[:min(to+longestCluster, len(line))]
	for at := clusterEdgeBefore(line, from); at < to; {
		cluster := grapheme.First(visible[at:])
		next := at + len(cluster)
		switch {
		case at < from || next > to:
			// The edge of the window goes through it.
		case next <= start:
			before.WriteString(cluster)
		case at < end:
			marked.WriteString(cluster)
		default:
			after.WriteString(cluster)
		}
		at = next
	}
	if to < len(line) {
		after.WriteString("…")
	}
	return excerpt{showable(before.String()), showable(marked.String()), showable(after.String())}
}

// clusterEdgeBefore returns an offset from which a line can be divided into clusters, so that a long
// line need not be read from its start. An ASCII character is such a place, since it continues no cluster.
func clusterEdgeBefore(line string, offset int) int {
	earliest := max(0, offset-longestCluster)
	at := offset
	for at > earliest && line[at] >= utf8.RuneSelf {
		at--
	}
	return at
}

func showable(text string) string {
	return Printable(strings.ReplaceAll(strings.ToValidUTF8(text, ""), "\t", "    "))
}

// cells returns how many columns of a terminal a text takes.
func cells(text string) int {
	n := 0
	for text != "" {
		cluster := grapheme.First(text)
		n += clusterCells(cluster)
		text = text[len(cluster):]
	}
	return n
}

func clusterCells(cluster string) int {
	const emojiPresentation = '\uFE0F'
	first, _ := utf8.DecodeRuneInString(cluster)
	kind := width.LookupRune(first).Kind()
	isWide := kind == width.EastAsianWide || kind == width.EastAsianFullwidth
	if isWide || strings.ContainsRune(cluster, emojiPresentation) {
		return 2 // however many characters are joined in it
	}
	// The two letters of a flag, and the consonants and vowel signs of an Indic syllable, take a column each.
	n := 0
	for _, r := range cluster {
		if !unicode.In(r, unicode.Mn, unicode.Me, unicode.Cf) {
			n++
		}
	}
	return n
}
