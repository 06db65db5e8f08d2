package grammar

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// asciiLetters holds the characters of a name. Z.120 counts the national characters of ISO 646 among them.
var asciiLetters = func() (table [256]bool) {
	for _, c := range "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_.`\\{|}~^" {
		table[c] = true
	}
	return table
}()

// letterAt returns the size of the name character at the offset, or 0.
func letterAt(text string, at int) int {
	switch {
	case at >= len(text):
		return 0
	case asciiLetters[text[at]]:
		return 1
	case text[at] < utf8.RuneSelf:
		return 0
	}
	r, size := utf8.DecodeRuneInString(text[at:])
	// Persian, the scripts of India, Catalan and Japanese write these inside words.
	const joiners = "\u200C\u200D·・"
	if unicode.In(r, unicode.L, unicode.M, unicode.N) || strings.ContainsRune(joiners, r) {
		return size
	}
	return 0
}

func (l *Lexer) scanWord() {
	text := l.text
	start := l.at
	end := start
	for {
		for end < len(text) && asciiLetters[text[end]] {
			end++
		}
		joint := jointLength(text, start, end)
		if joint == 0 {
			break
		}
		end += joint
	}
	l.at = end

	if size := indexLength(text[end:]); size > 0 && l.mayHaveIndex(text[start:end]) {
		l.at += size
	}
}

// indexLength measures the word in square brackets that begins a text, or returns 0.
func indexLength(text string) int {
	if !strings.HasPrefix(text, "[") {
		return 0
	}
	end := len("[")
	for letterAt(text, end) > 0 {
		end += letterAt(text, end)
	}
	if end == len("[") || !strings.HasPrefix(text[end:], "]") {
		return 0
	}
	return end + len("]")
}

// beforeInstances are the tokens after which the name of an instance can stand. The first is the start of the text.
var beforeInstances = []string{
	"", ";", "to", "from", "lost", "found", "instance", "instancehead", "inst", "shared", "create", "by",
}

// mayHaveIndex reports whether the word that has just been read stands where an instance's name can, as in
// User[Orig]. After other words, the same brackets hold a time.
func (l *Lexer) mayHaveIndex(word string) bool {
	if l.depth > 0 || isOneOf(word, "time", "top", "bottom", "origin", "condition", "action", "when") {
		return false
	}
	previous := l.previous.In(l.text)
	if previous == "," {
		return !l.inTimedStatement()
	}
	return isOneOf(previous, beforeInstances...)
}

// inTimedStatement looks back for a keyword after which a list holds times, and not instances.
// If the keyword is further back than it looks, the time is taken for an index, and its absence is a syntax error.
func (l *Lexer) inTimedStatement() bool {
	before := l.text[max(0, l.at-longestLookahead):l.at]
	statement := before[strings.LastIndexByte(before, ';')+1:]
	for word := range strings.FieldsFuncSeq(statement, func(r rune) bool { return !unicode.IsLetter(r) }) {
		if isOneOf(word, "time", "top", "bottom", "set", "starttimer") {
			return true
		}
	}
	return false
}

// jointLength measures what continues a word after a run of ASCII letters, or returns 0 if the word ends there.
// That is a hyphen or a slash before a letter, a letter beyond ASCII, or the line break after an underscore.
func jointLength(text string, start, end int) int {
	switch {
	case end == len(text):
		return 0
	case text[end] == '-' || text[end] == '/':
		return min(1, letterAt(text, end+1))
	case text[end] >= utf8.RuneSelf && letterAt(text, end) > 0:
		return letterAt(text, end)
	case end-start < 2 || text[end-1] != '_':
		return 0
	}
	// An underscore at the end of a line continues the name.
	rest := text[end:]
	gap := len(rest) - len(strings.TrimLeftFunc(rest, unicode.IsSpace))
	if strings.Contains(rest[:gap], "\n") && letterAt(rest, gap) > 0 {
		return gap
	}
	return 0
}
