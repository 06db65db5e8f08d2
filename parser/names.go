package parser

import (
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/grammar"
)

func (p *parser) span(r grammar.Range) source.Span {
	return source.Span{File: p.file.Source, Start: r.Start, End: r.End}
}

func (p *parser) name(r grammar.Range) ast.Name {
	if !r.Present() {
		return ast.Name{}
	}
	return ast.Name{Text: p.words(r), Span: p.span(r)}
}

func (p *parser) names(list []grammar.Name) []ast.Name {
	names := make([]ast.Name, len(list))
	for i, n := range list {
		names[i] = p.name(n.Range)
	}
	return names
}

// words returns the text of r in one spelling: a lone string unquoted, single
// blanks between tokens, no notes, continued names joined, accents composed.
func (p *parser) words(r grammar.Range) string {
	text := r.In(p.text)
	if isPlain(text) {
		return text
	}
	var b strings.Builder
	lexer := grammar.NewLexer(text, 0)
	var previous grammar.Token
	for token := lexer.Next(); token.Kind != grammar.EOF; token = lexer.Next() {
		word := token.In(text)
		switch {
		case token.Kind == grammar.Note:
			continue
		case token.Kind == grammar.String && len(word) == len(text):
			word = unquote(word)
		case token.Kind == grammar.Word:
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

func (p *parser) quoted(q grammar.Quoted) string { return unquote(q.In(p.text)) }

// inside returns the text between the brackets of r, as written.
func (p *parser) inside(r grammar.Range) string {
	if !r.Present() {
		return ""
	}
	return strings.TrimSpace(p.text[r.Start+1 : r.End-1])
}

// isWord reports whether r is the keyword, and not a string that holds it.
func (p *parser) isWord(r grammar.Range, keyword string) bool {
	return strings.EqualFold(r.In(p.text), keyword)
}

// noteText returns what a note says.
func (p *parser) noteText(note grammar.Token) string {
	text := note.In(p.text)
	if text[1] == '*' {
		text = strings.TrimSuffix(text[2:], "*/")
	}
	return strings.TrimSpace(strings.TrimPrefix(text, "//"))
}
