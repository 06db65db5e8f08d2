package parser

import (
	"slices"
	"strings"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/grammar"
)

func (p *parser) span(r grammar.Range) source.Span {
	return source.Span{File: p.file.Source, Start: r.Start, End: r.End}
}

// spanAt returns the empty span at an offset, where something is missing.
func (p *parser) spanAt(offset int32) source.Span {
	return p.span(grammar.Range{Start: offset, End: offset})
}

// name returns the zero Name for a leaf that is left out.
func (p *parser) name(r grammar.Range) ast.Name {
	if !r.Present() {
		return ast.Name{}
	}
	return ast.Name{Text: p.words(r), Span: p.span(r)}
}

func (p *parser) appendNames(names []ast.Name, written []grammar.Name) []ast.Name {
	names = slices.Grow(names, len(written))
	for _, name := range written {
		names = append(names, p.name(name.Range))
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
	return int(r.End-r.Start) == len(keyword) && strings.EqualFold(r.In(p.text), keyword)
}

// isSharedByAll recognises "shared all".
func (p *parser) isSharedByAll(shared *grammar.Shared) bool {
	return len(shared.Names) == 1 && p.isWord(shared.Names[0].Range, "all")
}

func isQuote(c byte) bool { return c == '\'' || c == '"' }

func hasQuotes(text string) bool { return strings.ContainsAny(text, `'"`) }

// noteText returns what a note says.
func (p *parser) noteText(note grammar.Token) string {
	text := note.In(p.text)
	if inside, isBlockNote := strings.CutPrefix(text, "/*"); isBlockNote {
		text = strings.TrimSuffix(inside, "*/")
	}
	return strings.TrimSpace(strings.TrimPrefix(text, "//"))
}
