package parser

import (
	"strings"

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

func (p *parser) words(r grammar.Range) string { return r.Words(p.text) }

func (p *parser) quoted(q grammar.Quoted) string { return q.Unquoted(p.text) }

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
