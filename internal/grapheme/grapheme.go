// Package grapheme divides text into grapheme clusters (Unicode Standard Annex 29). A cluster is what
// a reader takes for one character: a letter with its accents, a flag, or an emoji that is joined of several.
package grapheme

import (
	"unicode/utf8"

	"github.com/clipperhouse/uax29/v2/graphemes"
)

// First returns the cluster that a text begins with.
func First(text string) string {
	// ASCII joins nothing but what is not ASCII, except in \r\n.
	if len(text) > 1 && text[0] < utf8.RuneSelf && text[1] < utf8.RuneSelf && text[0] != '\r' {
		return text[:1]
	}
	clusters := graphemes.FromString(text)
	if !clusters.Next() {
		return ""
	}
	return clusters.Value()
}

// Prefix returns as many whole clusters from the start of a text as fit in so many bytes.
func Prefix(text string, size int) string {
	if len(text) <= size {
		return text
	}
	end := 0
	for {
		next := end + len(First(text[end:]))
		if next > size {
			return text[:end]
		}
		end = next
	}
}

// Shorten returns a text as it is if it fits in so many bytes, and otherwise its Prefix and an ellipsis.
func Shorten(text string, size int) string {
	if len(text) <= size {
		return text
	}
	return Prefix(text, size) + "…"
}
