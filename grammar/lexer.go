package grammar

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// A Lexer cuts text into tokens. Copy it to look ahead.
type Lexer struct {
	text      string
	at        int
	depth     int   // open brackets
	previous  Token // the latest that is no note
	earlier   Token // the one before that
	lineStart bool  // the next token is the first of its line
	lineEnd   int   // of the line of the latest // note, so that a long line is searched once

	// Only a Scanner sets these, since it takes whole statements to know them.
	data        *dataSyntax // nil without a parenthesis declaration
	inAction    bool        // in the text of an action without quotes
	nestedUntil int         // the end of the declared nestable pair that is being read token by token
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
		l.at = end
		return l.emit(kind, start)
	}
	spaced := l.skipSpace()
	start := l.at
	kind := l.scan(spaced)
	if kind == Note {
		// A note is no context for the tokens after it.
		return Token{Range: Range{int32(start), int32(l.at)}, Kind: Note, LineStart: l.lineStart}
	}
	return l.emit(kind, start)
}

// emit returns the token that ends where the lexer stands, and keeps it as the context of the next.
func (l *Lexer) emit(kind Kind, start int) Token {
	token := Token{Range: Range{int32(start), int32(l.at)}, Kind: kind, LineStart: l.lineStart}
	l.earlier = l.previous
	l.previous = token
	l.lineStart = false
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

// rereadAsOperator takes back the note that Next has just returned, all but its two slashes.
func (l *Lexer) rereadAsOperator(note Token) Token {
	l.at = int(note.Start) + len("//")
	return l.emit(Punct, int(note.Start))
}

func (l *Lexer) skipSpace() (skipped bool) {
	start := l.at
	for l.at < len(l.text) {
		size := spaceLength(l.text[l.at:])
		if size == 0 {
			break
		}
		if l.text[l.at] == '\n' {
			l.lineStart = true
		}
		l.at += size
	}
	return l.at > start
}

// spaceLength returns the size of the blank that begins a text, or 0.
func spaceLength(text string) int {
	switch text[0] {
	case ' ', '\t', '\n', '\v', '\f', '\r':
		return 1
	}
	if text[0] < utf8.RuneSelf {
		return 0
	}
	r, size := utf8.DecodeRuneInString(text)
	if unicode.IsSpace(r) || r == byteOrderMark || r == zeroWidthSpace {
		return size
	}
	return 0
}

// These are invisible, and come into a text when files are joined or copied from a web page.
const (
	byteOrderMark  = '\uFEFF'
	zeroWidthSpace = '\u200B'
)

// scan moves past one token. Spaced says that a blank comes before it.
func (l *Lexer) scan(spaced bool) Kind {
	if l.at == len(l.text) {
		return EOF
	}
	inData := l.depth > 0 || l.inAction
	if l.data != nil && inData {
		if kind, ok := l.scanData(); ok {
			return kind
		}
	}
	if letterAt(l.text, l.at) > 0 {
		l.scanWord()
		return Word
	}

	rest := l.text[l.at:]
	if c := rest[0]; c == ';' || c == ':' || c == ',' { // these never begin a body of delimiters
		l.at++
		return Punct
	}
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
		if l.beginsLineNote(rest, spaced) {
			return l.scanLineNote()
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

// beginsLineNote decides what two slashes are. In brackets they may be part of a URL, or SDL's concatenation.
// There they begin a note only after a blank, and if the note would hide no closing bracket.
func (l *Lexer) beginsLineNote(rest string, spaced bool) bool {
	if !strings.HasPrefix(rest, "//") {
		return false
	}
	return l.depth == 0 || spaced && !strings.Contains(lineAhead(rest), ")")
}

func (l *Lexer) scanLineNote() Kind {
	if l.lineEnd <= l.at {
		l.lineEnd = l.at + lineLength(l.text[l.at:])
	}
	l.at = l.lineEnd
	return Note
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

// scanString reads up to the next quote of the same kind that is not doubled.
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
		return 0 // the statement goes on as it should after a string
	}
	return strings.Index(line, "';") + 1
}

// delimitersLength measures the body of a declaration such as nestable '(')', in which nothing need balance.
func (l *Lexer) delimitersLength(rest string) int {
	if !declaresDelimiters(l.previous.In(l.text)) || strings.HasPrefix(rest, "/*") || strings.HasPrefix(rest, "//") {
		return 0
	}
	if !isOneOf(l.earlier.In(l.text), "", ";", "parenthesis") {
		return 0 // the keyword is a name here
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

// qualifierLength measures the <<qualifier>> that begins a text, or returns 0.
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
