package source

import (
	"fmt"
	"strings"
	"unicode"
)

// Quote sets a user's text off in a message: on one line, printable and short.
func Quote(text string) string {
	const longest = 60
	if len(text) <= longest {
		return "`" + Printable(text) + "`"
	}
	runes := []rune(Printable(text[:min(len(text), 4*(longest+1))]))
	if len(runes) > longest {
		runes = append(runes[:longest], '…')
	}
	return "`" + string(runes) + "`"
}

// Printable replaces whatever would end a line or steer a terminal, rune for rune.
func Printable(text string) string {
	if isASCIIText(text) {
		return text
	}
	return strings.Map(func(r rune) rune {
		switch {
		case ' ' <= r && r <= '~':
		case unicode.IsSpace(r):
			return ' '
		case unicode.IsControl(r), unicode.Is(unicode.Bidi_Control, r), r == '\uFEFF', r == '\uFFFE', r == '\uFFFF':
			return unicode.ReplacementChar
		}
		return r
	}, text)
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
	const longest, mostCandidates = 64, 20_000
	typed := []rune(strings.ToLower(name))
	if len(typed) > longest {
		return "", false
	}
	best, bestDistance := "", (len(typed)+4)/3
	for _, candidate := range candidates[:min(len(candidates), mostCandidates)] {
		if candidate == name || len(candidate) > 4*longest {
			continue
		}
		if d := editDistance(typed, []rune(strings.ToLower(candidate))); d < bestDistance {
			best, bestDistance = candidate, d
		}
	}
	return best, best != ""
}

// editDistance counts insertions, deletions, replacements and swaps of neighbours.
func editDistance(a, b []rune) int {
	older, old, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range a {
		older, old, row = old, row, older
		row[0] = i + 1
		for j := range b {
			row[j+1] = min(row[j], old[j+1], old[j]) + 1
			if a[i] == b[j] {
				row[j+1] = old[j]
			} else if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], older[j-1]+1)
			}
		}
	}
	return row[len(b)]
}
