package source

import (
	"fmt"
	"strings"
	"unicode"

	"github.com/z120c/z120c/internal/grapheme"
)

// Quote sets a user's text off in a message: on one line, printable and short.
// It cuts a long text between two characters as a reader sees them, never between a letter and its accent.
func Quote(text string) string {
	const longest = 60 // grapheme clusters
	if len(text) <= longest {
		return "`" + Printable(text) + "`"
	}
	head := text[:min(len(text), 2*longestCluster)]
	end := 0
	for range longest {
		next := end + len(grapheme.First(head[end:]))
		if next > longestCluster {
			break
		}
		end = next
	}
	if end < len(text) {
		return "`" + Printable(text[:end]) + "…`"
	}
	return "`" + Printable(text) + "`"
}

// Printable replaces whatever would end a line or steer a terminal, rune for rune.
func Printable(text string) string {
	if isASCIIText(text) {
		return text
	}
	return strings.Map(printableRune, text)
}

func printableRune(r rune) rune {
	isInvisibleMark := r == '\uFEFF' || r == '\uFFFE' || r == '\uFFFF' // a byte-order mark, and two that XML forbids
	switch {
	case unicode.IsSpace(r):
		return ' '
	case unicode.IsControl(r), unicode.Is(unicode.Bidi_Control, r), isInvisibleMark:
		return unicode.ReplacementChar
	}
	return r
}

func isASCIIText(text string) bool {
	for i := range len(text) {
		if text[i] < ' ' || text[i] > '~' {
			return false
		}
	}
	return true
}

// Enumerate joins words as a sentence does: "a, b and c". It cuts a long list short.
func Enumerate(words []string, conjunction string) string {
	const most = 10
	if len(words) > most {
		words = append(words[:most-1:most-1], fmt.Sprintf("%d more", len(words)-most+1))
	}
	if len(words) < 2 {
		return strings.Join(words, "")
	}
	last := len(words) - 1
	return strings.Join(words[:last], ", ") + " " + conjunction + " " + words[last]
}

// Nearest returns the candidate that name is most likely a misspelling of.
func Nearest(name string, candidates []string) (string, bool) {
	// These bound the time. Past them, only a hint is lost.
	const (
		longest        = 64
		mostCandidates = 20_000
	)
	typed := []rune(strings.ToLower(name))
	if len(typed) > longest {
		return "", false
	}
	best := ""
	bestDistance := (len(typed) + 4) / 3 // one more than is accepted, which is about one edit in three letters
	for _, candidate := range candidates[:min(len(candidates), mostCandidates)] {
		if candidate == name || len(candidate) > 4*longest {
			continue
		}
		if d := editDistance(typed, []rune(strings.ToLower(candidate))); d < bestDistance {
			best = candidate
			bestDistance = d
		}
	}
	return best, best != ""
}

// editDistance counts insertions, deletions, replacements and swaps of neighbours: the optimal string alignment.
// Row i of its table holds the distances from a[:i] to each prefix of b. Only the last three rows are kept.
func editDistance(a, b []rune) int {
	beforePrevious := make([]int, len(b)+1)
	previous := make([]int, len(b)+1)
	row := make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range a {
		beforePrevious, previous, row = previous, row, beforePrevious
		row[0] = i + 1
		for j := range b {
			if a[i] == b[j] {
				row[j+1] = previous[j]
				continue
			}
			row[j+1] = min(row[j], previous[j+1], previous[j]) + 1
			isSwap := i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j]
			if isSwap {
				row[j+1] = min(row[j+1], beforePrevious[j-1]+1)
			}
		}
	}
	return row[len(b)]
}
