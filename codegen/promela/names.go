package promela

import (
	"fmt"
	"strings"
	"unicode"
)

// Spin reads a name or a string into a buffer of a few hundred bytes. These limits are in characters.
const (
	longestWord   = 60
	longestPhrase = 100
	// A phrase is followed by some values, with their names.
	mostShown        = 4
	longestShownName = 20
)

// names holds the identifiers that are in use, each with the last number that was put after it.
type names map[string]int

// add returns a new identifier that is made of users' words. The prefix keeps it apart from the words of Promela,
// of C and of Spin's verifier. An identifier that is in use gets a number.
func (n names) add(prefix string, words ...string) string {
	base := prefix
	for _, word := range words {
		base += "_" + keepOnly(word, isASCIIAlphanumeric, longestWord)
	}
	id := base
	for n[id] > 0 {
		n[base]++
		id = fmt.Sprint(base, "_", n[base])
	}
	n[id] = 1
	return id
}

func isASCIIAlphanumeric(r rune) bool {
	return r <= unicode.MaxASCII && (unicode.IsLetter(r) || unicode.IsDigit(r))
}

// readable returns users' text in a form that means nothing in a comment, in a string or to printf.
func readable(phrase string) string {
	isHarmless := func(r rune) bool {
		return unicode.IsLetter(r) || unicode.IsDigit(r) || strings.ContainsRune(" .,:-+=()<>!&|^", r)
	}
	// A star or a slash is harmless between two blanks.
	operators := map[string]string{"*": "*", "/": "/", "%": "mod"}
	words := strings.Split(keepOnly(phrase, func(rune) bool { return true }, longestPhrase), " ")
	for i, word := range words {
		words[i] = keepOnly(word, isHarmless, longestPhrase)
		if operators[word] != "" && 0 < i && i < len(words)-1 {
			words[i] = operators[word]
		}
	}
	return strings.Join(words, " ")
}

// keepOnly returns the first characters of a text, with an underscore for each that is not allowed.
func keepOnly(s string, isAllowed func(rune) bool, most int) string {
	runes := []rune(s)
	runes = runes[:min(len(runes), most)]
	for i, r := range runes {
		if !isAllowed(r) {
			runes[i] = '_'
		}
	}
	return string(runes)
}
