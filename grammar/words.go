package grammar

import (
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// Words returns the text of r in one spelling: a lone string unquoted, single
// blanks between tokens, no notes, continued names joined, accents composed.
func (r Range) Words(whole string) string {
	text := r.In(whole)
	if isPlain(text) {
		return text
	}
	var b strings.Builder
	lexer := NewLexer(text, 0)
	var previous Token
	for token := lexer.Next(); token.Kind != EOF; token = lexer.Next() {
		word := token.In(text)
		switch {
		case token.Kind == Note:
			continue
		case token.Kind == String && len(word) == len(text):
			word = unquote(word)
		case token.Kind == Word:
			word = joinContinued(word)
		}
		isSpaced := b.Len() > 0 && token.Start > previous.End
		if isSpaced && previous.In(text) != "/" { // a path such as "system s/ block b" has no blank there
			b.WriteByte(' ')
		}
		b.WriteString(word)
		previous = token
	}
	return norm.NFC.String(b.String())
}

// Expression returns those of a statement's tokens that lie in r, as an expression of a data language:
// with one blank wherever the text has blanks or notes. Unlike Words, it takes no slash for part of a path.
func (r Range) Expression(whole string, tokens []Token) string {
	text := r.In(whole)
	if isPlain(text) && !strings.Contains(text, "//") {
		return text
	}
	var b strings.Builder
	b.Grow(int(r.End - r.Start))
	end := r.Start
	for _, token := range tokens {
		if token.Start < r.Start || token.End > r.End {
			continue
		}
		if token.Start > end {
			b.WriteByte(' ')
		}
		word := token.In(whole)
		if token.Kind == Word && strings.Contains(word, "\n") {
			word = joinContinued(word)
		}
		b.WriteString(word)
		end = token.End
	}
	return norm.NFC.String(b.String())
}

// Tokens returns those of r, without notes.
func (r Range) Tokens(whole string) (tokens []Token) {
	lexer := NewLexer(whole[:r.End], int(r.Start))
	for token := lexer.Next(); token.Kind != EOF; token = lexer.Next() {
		if token.Kind != Note {
			tokens = append(tokens, token)
		}
	}
	return tokens
}

// isPlain reports whether a text has one spelling already: it has no blank, quote, /* note or accent.
func isPlain(text string) bool {
	for i := range len(text) {
		c := text[i]
		if c <= ' ' || c >= utf8.RuneSelf || c == '\'' || c == '"' || c == '*' {
			return false
		}
	}
	return true
}

// joinContinued removes the underscore and the line break by which a name goes on in the next line.
func joinContinued(word string) string {
	parts := strings.Fields(word)
	for i := range len(parts) - 1 {
		parts[i] = strings.TrimSuffix(parts[i], "_")
	}
	return strings.Join(parts, "")
}

func unquote(quoted string) string {
	if quoted == "" {
		return ""
	}
	quote := quoted[:1]
	return strings.ReplaceAll(quoted[1:len(quoted)-1], quote+quote, quote)
}

// Unquoted returns what the string says.
func (q Quoted) Unquoted(text string) string { return unquote(q.In(text)) }

// Written returns a name as it must be written: in quotes, unless it is one word and no keyword.
func Written(name string) string {
	lexer := NewLexer(name, 0)
	first := lexer.Next()
	isOneWord := first.Kind == Word && first.In(name) == name && first.Words(name) == name
	if isOneWord && wordCode(name) == byte(Word) {
		return name
	}
	return "'" + strings.ReplaceAll(name, "'", "''") + "'"
}
