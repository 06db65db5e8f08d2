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
		if b.Len() > 0 && token.Start > previous.End && previous.In(text) != "/" {
			b.WriteByte(' ')
		}
		b.WriteString(word)
		previous = token
	}
	return norm.NFC.String(b.String())
}

func isPlain(text string) bool {
	for i := range len(text) {
		if c := text[i]; c <= ' ' || c >= utf8.RuneSelf || c == '\'' || c == '"' || c == '*' {
			return false
		}
	}
	return true
}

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
	if first := lexer.Next(); first.Kind == Word && first.In(name) == name && first.Words(name) == name && wordCode(name) == byte(Word) {
		return name
	}
	return "'" + strings.ReplaceAll(name, "'", "''") + "'"
}
