package grammar

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// A Kind is a class of tokens. There is none for keywords, because none is reserved.
type Kind uint8

// The kinds of token.
const (
	EOF       Kind = iota
	Word           // a name, a number or a keyword
	String         // in single or double quotes
	Qualifier      // <<system s/block b>>
	Punct          // any other single character
	Note           // /* ... */ or // ...
	Unclosed       // the opening of a string or a note that never ends
	Delimited      // data in delimiters that the document declares, or an escaped character
)

// A Range is a stretch of the text, in bytes. The zero Range stands for something left out.
type Range struct {
	Start, End int32
}

// In returns the text that r covers.
func (r Range) In(text string) string { return text[r.Start:r.End] }

// Present reports whether r covers anything.
func (r Range) Present() bool { return r.End > r.Start }

// A Token is one lexeme.
type Token struct {
	Range
	Kind      Kind
	LineStart bool // no token but a note comes before it on its line
}

// A Lexer cuts text into tokens. Copy it to look ahead.
type Lexer struct {
	text              string
	at                int
	depth             int // open brackets
	earlier, previous Token
	lineStart         bool
	lineEnd           int // of the line of the latest // note, so that a long line is searched once

	// Only a Scanner sets these, since it takes whole statements to know them.
	data        *dataSyntax
	inAction    bool
	nestedUntil int // the end of the declared nestable pair that is being read token by token
}

// NewLexer returns a lexer that starts at offset.
func NewLexer(text string, offset int) Lexer {
	return Lexer{text: text, at: offset, lineStart: true}
}

// Depth returns the number of open brackets. Round and square ones count
// alike, because a time interval may begin with one and end with the other.
func (l *Lexer) Depth() int { return l.depth }

// Next returns the next token.
func (l *Lexer) Next() Token {
	if start, end, kind := l.peekSimple(); end > start {
		token := Token{Range: Range{int32(start), int32(end)}, Kind: kind, LineStart: l.lineStart}
		l.at = end
		l.earlier = l.previous
		l.previous = token
		l.lineStart = false
		return token
	}
	spaced := l.skipSpace()
	start := l.at
	token := Token{Kind: l.scan(spaced), LineStart: l.lineStart}
	token.Range = Range{int32(start), int32(l.at)}
	if token.Kind != Note {
		l.earlier, l.previous, l.lineStart = l.previous, token, false
	}
	return token
}

// peekSimple is a short cut for most tokens: a separator, or an ASCII word that a blank or a separator ends.
// It returns an empty range for any other.
func (l *Lexer) peekSimple() (start, end int, kind Kind) {
	text := l.text
	start = l.at
	for ; start < len(text) && (text[start] == ' ' || text[start] == '\n'); start++ {
		if text[start] == '\n' {
			l.lineStart = true
		}
	}
	end = start
	for end < len(text) && asciiLetters[text[end]] {
		end++
	}
	if end == len(text) || l.data != nil {
		return start, start, EOF
	}
	switch text[end] {
	case ';', ':', ',':
		if end == start {
			return start, start + 1, Punct
		}
		return start, end, Word
	case ' ':
		if text[end-1] != '_' { // which may continue the word on the next line
			return start, end, Word
		}
	}
	return start, start, EOF
}

// rereadAsOperator takes back the note that Next has returned, all but its two slashes.
func (l *Lexer) rereadAsOperator(note Token) Token {
	operator := Token{Range: Range{note.Start, note.Start + int32(len("//"))}, Kind: Punct, LineStart: note.LineStart}
	l.at = int(operator.End)
	l.earlier = l.previous
	l.previous = operator
	l.lineStart = false
	return operator
}

func (l *Lexer) skipSpace() (skipped bool) {
	text, at := l.text, l.at
	for size := 1; at < len(text) && size > 0; at += size {
		switch c := text[at]; {
		case c == ' ', '\t' <= c && c <= '\r':
			size, l.lineStart = 1, l.lineStart || c == '\n'
		case c < utf8.RuneSelf:
			size = 0
		default:
			size = wideSpace(text[at:])
		}
	}
	skipped, l.at = at > l.at, at
	return skipped
}

// wideSpace returns the size of the blank that begins the text, or 0.
func wideSpace(text string) int {
	if r, size := utf8.DecodeRuneInString(text); unicode.IsSpace(r) || r == '\uFEFF' || r == '\u200B' {
		return size
	}
	return 0
}

func (l *Lexer) scan(spaced bool) Kind {
	if l.at == len(l.text) {
		return EOF
	}
	if l.data != nil && (l.depth > 0 || l.inAction) {
		if kind, ok := l.scanData(); ok {
			return kind
		}
	}
	if c := l.text[l.at]; c == ';' || c == ':' || c == ',' { // the commonest signs, which never begin a body of delimiters
		l.at++
		return Punct
	} else if asciiLetters[c] || letterAt(l.text, l.at) > 0 {
		start := l.at
		if l.scanWord(); l.at < len(l.text) && l.text[l.at] == '[' {
			l.at += l.indexLength(l.text[start:l.at])
		}
		return Word
	}
	rest := l.text[l.at:]
	if size := l.delimitersLength(rest); size > 0 {
		l.at += size
		return String
	}
	switch rest[0] {
	case '\'', '"':
		return l.scanString()
	case '/':
		if strings.HasPrefix(rest, "/*") {
			return l.scanNote()
		}
		// Inside parameters, // may be part of a URL, or SDL's concatenation.
		if strings.HasPrefix(rest, "//") && (l.depth == 0 || spaced && !strings.Contains(lineAhead(rest), ")")) {
			if l.lineEnd <= l.at {
				l.lineEnd = l.at + lineLength(rest)
			}
			l.at = l.lineEnd
			return Note
		}
	case '<':
		if size := qualifierLength(rest); size > 0 && l.depth == 0 {
			l.at += size
			return Qualifier
		}
	case '(', '[':
		l.depth++
	case ')', ']':
		l.depth = max(0, l.depth-1)
	}
	_, size := utf8.DecodeRuneInString(rest)
	l.at += size
	return Punct
}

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
	if unicode.In(r, unicode.L, unicode.M, unicode.N) || r == '\u200C' || r == '\u200D' || r == '·' || r == '・' {
		return size
	}
	return 0
}

func (l *Lexer) scanWord() {
	text, at := l.text, l.at
	for size := 1; size > 0; at += size {
		for at < len(text) && asciiLetters[text[at]] {
			at++
		}
		size = wordGoesOn(text, l.at, at)
	}
	l.at = at
}

// indexLength measures the index in an instance's name, as in User[Orig]. After other words, the same is a time.
func (l *Lexer) indexLength(word string) int {
	size := 1
	for n := 1; n > 0; size += n {
		n = letterAt(l.text, l.at+size)
	}
	if size == 1 || !strings.HasPrefix(l.text[l.at+size:], "]") || l.depth > 0 || isOneOf(word, "time", "top", "bottom", "origin", "condition", "action", "when") {
		return 0
	}
	previous := l.previous.In(l.text)
	if previous == "," {
		// If the keyword is further back, the time is taken for an index, and its absence is a syntax error.
		before := l.text[max(0, l.at-longestLookahead):l.at]
		for _, word := range strings.FieldsFunc(before[strings.LastIndexByte(before, ';')+1:], func(r rune) bool { return !unicode.IsLetter(r) }) {
			if isOneOf(word, "time", "top", "bottom", "set", "starttimer") {
				return 0
			}
		}
	} else if !isOneOf(previous, "", ";", "to", "from", "lost", "found", "instance", "instancehead", "inst", "shared", "create", "by") {
		return 0
	}
	return size + 1
}

// wordGoesOn returns how many bytes lie between the end of a word's ASCII letters and more of it, or 0.
func wordGoesOn(text string, start, end int) int {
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

func (l *Lexer) scanNote() Kind {
	l.at += len("/*")
	end := strings.Index(l.text[l.at:], "*/")
	if end < 0 {
		return Unclosed
	}
	l.at += end + len("*/")
	return Note
}

func (l *Lexer) scanString() Kind {
	quote := l.text[l.at]
	end := l.at + 1
	for {
		next := strings.IndexByte(l.text[end:], quote)
		if next < 0 {
			l.at++
			return Unclosed
		}
		end += next + 1
		if end == len(l.text) || l.text[end] != quote {
			break
		}
		end++
	}
	l.at = end + l.restOfBareText(l.text[l.at:end], l.text[end:])
	return String
}

// restOfBareText returns how much further a text statement's string goes when
// its writer did not double the apostrophes, as UCMNav does not.
func (l *Lexer) restOfBareText(quoted, rest string) int {
	inTextStatement := l.depth == 0 && strings.EqualFold(l.previous.In(l.text), "text")
	if !inTextStatement || quoted[0] != '\'' || strings.Contains(quoted, ";") {
		return 0
	}
	line := lineAhead(rest)
	next := strings.ToLower(strings.TrimSpace(line))
	if strings.HasPrefix(next, ";") || strings.HasPrefix(next, "/") || strings.HasPrefix(next, "comment") {
		return 0
	}
	return strings.Index(line, "';") + 1
}

// delimitersLength measures the body of a declaration such as nestable '(')', in which nothing need balance.
func (l *Lexer) delimitersLength(rest string) int {
	if !declaresDelimiters(l.previous.In(l.text)) || strings.HasPrefix(rest, "/*") || strings.HasPrefix(rest, "//") {
		return 0
	}
	if earlier := l.earlier.In(l.text); earlier != "" && earlier != ";" && !strings.EqualFold(earlier, "parenthesis") {
		return 0
	}
	body, _, _ := strings.Cut(rest, ";")
	return len(strings.TrimRightFunc(body, unicode.IsSpace))
}

// longestLookahead keeps lexing linear. It limits only the search for a reason to depart from the usual
// reading, in which // begins a note and an apostrophe ends a text. If that reason lies further off, the
// usual reading loses a bracket, a quote or a semicolon, and the parser reports that.
const longestLookahead = 4096

// lineAhead returns the rest of a line, up to longestLookahead.
func lineAhead(text string) string {
	return text[:lineLength(text[:min(len(text), longestLookahead)])]
}

func lineLength(text string) int {
	if end := strings.IndexByte(text, '\n'); end >= 0 {
		return end
	}
	return len(text)
}

func qualifierLength(text string) int {
	// A longer one is cut into words and signs. Qualifiers stand only in free text, which takes those as well.
	const longest = 1024
	if !strings.HasPrefix(text, "<<") {
		return 0
	}
	text, _, _ = strings.Cut(text[:min(len(text), longest)], ";")
	if end := strings.Index(text, ">>"); end >= 0 {
		return end + len(">>")
	}
	return 0
}
