package editor

import (
	"iter"
	"slices"
	"sort"
	"strings"

	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/grammar"
)

// A parsedStatement is one statement as the grammar sees it. Its memory is reused for the next one.
type parsedStatement struct {
	*grammar.Statement // nil if the tokens make no statement
	file               *source.File
	tokens             []grammar.Token // without the notes
	notes              []grammar.Token // those before the statement and inside it
	// leaves are the parts whose text the user chooses, such as names and numbers, each with its place in the
	// grammar. A word in no leaf is a keyword of the production.
	leaves []grammar.Leaf
}

// parseStatements yields every statement of a file, and last one without tokens, with the notes that end the text.
// With the limits that the file was parsed with, it finds all that the parser found.
func parseStatements(file *source.File, limits source.Limits) iter.Seq[*parsedStatement] {
	return func(yield func(*parsedStatement) bool) {
		scanner := grammar.NewScanner(file.Text, limits.WithDefaults().Depth)
		parser := grammar.NewParser(file.Text)
		defer parser.Release()
		p := &parsedStatement{file: file}
		for scanner.Scan() {
			p.tokens = scanner.Tokens
			p.notes = scanner.Notes
			p.Statement, _ = parser.Parse(p.tokens)
			if p.Statement == nil {
				p.parseFirstLine(scanner, parser)
			}
			p.leaves = p.leaves[:0]
			if p.Statement != nil {
				p.leaves = p.AppendLeaves(p.leaves)
			}
			if !yield(p) {
				return
			}
		}
		yield(&parsedStatement{file: file, notes: scanner.Notes})
	}
}

// parseFirstLine takes only the first line of tokens that make no statement, and gives the rest back to the scanner.
// A line that is being typed has no semicolon yet, and would otherwise spoil the statement on the next line.
func (p *parsedStatement) parseFirstLine(scanner *grammar.Scanner, parser *grammar.Parser) {
	// Without a limit, a text without semicolons is scanned once for each line. The names that are lost by it
	// are in a statement with a syntax error, and no rename is made while there is one.
	const mostTokens = 200
	if len(p.tokens) > mostTokens {
		return
	}
	startsLine := func(t grammar.Token) bool { return t.LineStart }
	if lastOfLine := slices.IndexFunc(p.tokens[1:], startsLine); lastOfLine >= 0 {
		p.tokens = p.tokens[:lastOfLine+1]
		end := last(p.tokens).End
		p.notes = slices.DeleteFunc(p.notes, func(note grammar.Token) bool { return note.Start >= end })
		scanner.Seek(end)
	}
	p.Statement = parser.ParseUnterminated(p.tokens)
}

func (p *parsedStatement) span(of grammar.Range) source.Span {
	return source.Span{File: p.file, Start: of.Start, End: of.End}
}

// tokenAt returns the index of the first token that starts at an offset or after it.
func (p *parsedStatement) tokenAt(offset int32) int {
	return sort.Search(len(p.tokens), func(i int) bool { return p.tokens[i].Start >= offset })
}

// wordBefore returns, in lower case, the token so many places before the one at an offset, or "".
func (p *parsedStatement) wordBefore(offset int32, places int) string {
	at := p.tokenAt(offset) - places
	if at < 0 {
		return ""
	}
	return strings.ToLower(p.tokens[at].In(p.file.Text))
}

// wordsOf returns the name that is written in a span, without its quotes.
func wordsOf(span source.Span) string {
	return grammar.Range{Start: span.Start, End: span.End}.Words(span.File.Text)
}
