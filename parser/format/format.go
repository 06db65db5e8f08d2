// Package format lays out Z.120 text in one style: a statement to a line,
// indented by structure, with keywords in lower case and even spacing.
//
// It works on tokens, so every note stays where it was, and names, texts and
// parameters stay as they were written. It keeps the line breaks inside a
// statement, since one can end a name of several words.
package format

import (
	"slices"
	"strings"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/grammar"
	"github.com/z120c/z120c/parser"
)

// Source returns a file formatted, as UTF-8 with "\n" line ends. It returns nil if the file has a syntax error.
func Source(name string, data []byte, options parser.Options) ([]byte, source.Diagnostics) {
	formatted, diagnostics := layOut(name, data, options)
	if formatted != nil {
		warnOfGuess(name, data, options, &diagnostics)
	}
	return formatted, diagnostics
}

func layOut(name string, data []byte, options parser.Options) ([]byte, source.Diagnostics) {
	file, diagnostics := parser.Parse(name, data, options)
	if diagnostics.HasErrors() {
		return nil, diagnostics
	}
	for _, chart := range file.Charts {
		diagnostics = append(diagnostics, chart.Faults.AsWarnings()...)
	}
	text := file.Source.Text
	p := &printer{text: text, out: make([]byte, 0, len(text)+len(text)/4), layout: newLayout(file), names: definedNames(file)}
	scanner, statements := grammar.NewScanner(text, options.Limits.WithDefaults().Depth), grammar.NewParser(text)
	for scanner.Scan() {
		statement, _ := statements.Parse(scanner.Tokens)
		p.statement(statement, scanner.Tokens, scanner.Notes)
	}
	p.notesBefore(int32(len(text)), scanner.Notes, 0)
	return append(p.out, '\n'), diagnostics
}

// definedNames holds the names that could be mistaken for a keyword that stands where a name can.
func definedNames(file *ast.File) map[string]bool {
	names := map[string]bool{}
	for _, chart := range file.Charts {
		names[strings.ToLower(chart.Name.Text)] = true
		for _, instance := range chart.Instances {
			names[strings.ToLower(instance.Name.Text)] = true
		}
		if chart.Graph != nil {
			chart.Graph.Walk(func(node *ast.Node) { names[strings.ToLower(node.Label.Text)] = true })
		}
	}
	return names
}

type printer struct {
	text   string
	out    []byte
	copied int32 // where the latest piece ended in the text
	layout layout
	names  map[string]bool
	leaves []grammar.Leaf
}

func (p *printer) statement(s *grammar.Statement, tokens, notes []grammar.Token) {
	depth := p.layout.place(s)
	notes = p.notesBefore(tokens[0].Start, notes, depth)
	p.newLine(tokens[0].Start, depth)
	p.leaves = s.AppendLeaves(p.leaves[:0])
	var previous piece
	for i, next := range p.pieces(tokens, notes) {
		switch {
		case i == 0:
		case strings.Contains(p.text[p.copied:next.Start], "\n"):
			p.out = append(append(p.out, '\n'), strings.Repeat(indent, depth+2)...)
		case spaced(previous, next):
			p.out = append(p.out, ' ')
		}
		p.out, p.copied, previous = append(p.out, next.text...), next.End, next
	}
}

const indent = "  "

// newLine keeps one blank line where the text has any.
func (p *printer) newLine(at int32, depth int) {
	if len(p.out) > 0 {
		p.out = append(p.out, "\n\n"[:min(2, max(1, strings.Count(p.text[p.copied:at], "\n")))]...)
	}
	p.out = append(p.out, strings.Repeat(indent, depth)...)
}

// notesBefore prints the notes that come before an offset, and returns the rest.
func (p *printer) notesBefore(offset int32, notes []grammar.Token, depth int) []grammar.Token {
	for ; len(notes) > 0 && notes[0].Start < offset; notes = notes[1:] {
		if note := notes[0]; len(p.out) > 0 && !strings.Contains(p.text[p.copied:note.Start], "\n") {
			p.out = append(p.out, ' ')
		} else {
			p.newLine(note.Start, depth)
		}
		p.out, p.copied = append(p.out, strings.TrimRight(notes[0].In(p.text), " \t")...), notes[0].End
	}
	return notes
}

// A piece is a keyword, a punctuation mark, a note, or a leaf of the grammar.
type piece struct {
	grammar.Range
	text   string
	isLeaf bool
	isTag  bool // the instance name of a message or a timer, which Z.120 writes as m,1
}

func (p *printer) pieces(tokens, notes []grammar.Token) []piece {
	if len(notes) > 0 {
		tokens = slices.Concat(tokens, notes)
		slices.SortFunc(tokens, func(a, b grammar.Token) int { return int(a.Start - b.Start) })
	}
	pieces, leaves := make([]piece, 0, len(tokens)), p.leaves
	for _, token := range tokens {
		switch text := token.In(p.text); {
		case len(pieces) > 0 && token.Start < pieces[len(pieces)-1].End:
		case len(leaves) > 0 && leaves[0].Start == token.Start:
			pieces, leaves = append(pieces, piece{leaves[0].Range, p.spell(leaves[0]), true, leaves[0].Field == "Tag"}), leaves[1:]
		case token.Kind == grammar.Word:
			pieces = append(pieces, piece{Range: token.Range, text: strings.ToLower(text)})
		default:
			pieces = append(pieces, piece{Range: token.Range, text: strings.TrimRight(text, " \t")})
		}
	}
	return pieces
}

func (p *printer) spell(l grammar.Leaf) string {
	text, keywords := l.In(p.text), l.Keywords()
	if len(keywords) == 0 {
		return text
	}
	if lower := strings.ToLower(text); slices.Contains(keywords, lower) && !p.names[lower] {
		return lower
	}
	return text
}

func spaced(previous, next piece) bool {
	switch {
	case strings.HasPrefix(next.text, "/"):
		return true
	case next.isTag, !next.isLeaf && slices.Contains([]string{";", ",", ":", ")", ">"}, next.text):
		return false
	case !previous.isLeaf && slices.Contains([]string{"(", "<", "#"}, previous.text):
		return strings.HasPrefix(next.text, "<")
	}
	return !previous.isLeaf || !next.isLeaf || next.text[0] != '('
}
