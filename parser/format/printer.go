package format

import (
	"cmp"
	"slices"
	"strings"

	"github.com/z120c/z120c/grammar"
)

const indent = "  "

// A printer writes the statements of a text in order.
type printer struct {
	text    string
	out     []byte
	printed int32 // the offset in the text at which the latest piece ended
	layout  layout
	names   map[string]bool // from definedNames
	leaves  []grammar.Leaf  // a buffer
}

// A piece is a keyword, a punctuation mark, a note, or a leaf of the grammar. Blanks are put only between pieces.
type piece struct {
	grammar.Range
	text   string // as it is printed
	isLeaf bool
	isTag  bool // the instance name of a message or a timer, which Z.120 writes as m,1
}

func (p *printer) printStatement(s *grammar.Statement, tokens, notes []grammar.Token) {
	depth := p.layout.place(s)
	innerNotes := p.printNotesBefore(tokens[0].Start, notes, depth)
	p.startLine(tokens[0].Start, depth)

	pieces := p.pieces(s, withNotes(tokens, innerNotes))
	for i, next := range pieces {
		if i > 0 {
			p.separate(pieces[i-1], next, depth)
		}
		p.out = append(p.out, next.text...)
		p.printed = next.End
	}
}

// separate writes what goes between two pieces of a statement.
func (p *printer) separate(previous, next piece, depth int) {
	switch {
	case p.lineBreaksBefore(next.Start) > 0:
		p.out = append(p.out, '\n')
		p.indentTo(depth + 2) // deeper than any statement that could follow
	case needsBlank(previous, next):
		p.out = append(p.out, ' ')
	}
}

// lineBreaksBefore counts those in the text between the latest piece and an offset.
func (p *printer) lineBreaksBefore(offset int32) int {
	return strings.Count(p.text[p.printed:offset], "\n")
}

// startLine begins the line for what stands at an offset. It keeps one blank line where the text has any.
func (p *printer) startLine(offset int32, depth int) {
	if len(p.out) > 0 {
		p.out = append(p.out, '\n')
		if p.lineBreaksBefore(offset) > 1 {
			p.out = append(p.out, '\n')
		}
	}
	p.indentTo(depth)
}

func (p *printer) indentTo(depth int) {
	for range depth {
		p.out = append(p.out, indent...)
	}
}

// printNotesBefore prints the notes that come before an offset, and returns the rest.
// A note that shares its line with what is before it stays there.
func (p *printer) printNotesBefore(offset int32, notes []grammar.Token, depth int) []grammar.Token {
	for i, note := range notes {
		if note.Start >= offset {
			return notes[i:]
		}
		if len(p.out) > 0 && p.lineBreaksBefore(note.Start) == 0 {
			p.out = append(p.out, ' ')
		} else {
			p.startLine(note.Start, depth)
		}
		p.out = append(p.out, strings.TrimRight(note.In(p.text), " \t")...)
		p.printed = note.End
	}
	return nil
}

// withNotes puts notes back among the tokens.
func withNotes(tokens, notes []grammar.Token) []grammar.Token {
	if len(notes) == 0 {
		return tokens
	}
	all := slices.Concat(tokens, notes)
	slices.SortFunc(all, func(a, b grammar.Token) int { return cmp.Compare(a.Start, b.Start) })
	return all
}

// pieces makes one piece of each leaf, and one of each token that is in no leaf.
func (p *printer) pieces(s *grammar.Statement, tokens []grammar.Token) []piece {
	p.leaves = s.AppendLeaves(p.leaves[:0])
	leaves := p.leaves
	pieces := make([]piece, 0, len(tokens))
	var endOfLeaf int32
	for _, token := range tokens {
		if token.Start < endOfLeaf {
			continue
		}
		text := token.In(p.text)
		switch {
		case len(leaves) > 0 && leaves[0].Start == token.Start:
			leaf := leaves[0]
			leaves = leaves[1:]
			endOfLeaf = leaf.End
			pieces = append(pieces, piece{
				Range:  leaf.Range,
				text:   p.spell(leaf),
				isLeaf: true,
				isTag:  leaf.Field == "Tag",
			})
		case token.Kind == grammar.Word: // a word outside the leaves is a keyword
			pieces = append(pieces, piece{Range: token.Range, text: strings.ToLower(text)})
		default:
			pieces = append(pieces, piece{Range: token.Range, text: strings.TrimRight(text, " \t")})
		}
	}
	return pieces
}

// spell keeps a leaf as it is written, unless it is a keyword that stands in the place of a name, such as ENV.
func (p *printer) spell(leaf grammar.Leaf) string {
	text := leaf.In(p.text)
	keywords := leaf.Keywords()
	if len(keywords) == 0 {
		return text
	}
	lower := strings.ToLower(text)
	if slices.Contains(keywords, lower) && !p.names[lower] {
		return lower
	}
	return text
}

func (p piece) isSign(signs ...string) bool {
	return !p.isLeaf && slices.Contains(signs, p.text)
}

func needsBlank(previous, next piece) bool {
	switch {
	case strings.HasPrefix(next.text, "/"): // a note, or a slash that would join the word before it
		return true
	case next.isTag, next.isSign(";", ",", ":", ")", ">"):
		return false
	case previous.isSign("(", "<", "#"):
		return strings.HasPrefix(next.text, "<") // since << would begin a qualifier
	}
	isParameters := previous.isLeaf && next.isLeaf && next.text[0] == '('
	return !isParameters
}
