package data

import (
	"cmp"
	"go/scanner"
	"go/token"
	"slices"
	"strings"

	"github.com/z120c/z120c/ast/source"
)

// A Source is some text in Go's tokens.
type Source struct {
	Text string
	// Span has the Text, unless a substitution or doubled quotes have changed that. Its parts then all have this Span.
	Span source.Span
	// Guards are the others of its choice, if this is an otherwise. IsGuard says that it is either kind of guard.
	IsGuard bool
	Guards  []Source
}

// SourceAt returns the text of a span.
func SourceAt(span source.Span) Source { return Source{Text: span.Text(), Span: span} }

func (s Source) isAsWritten() bool { return len(s.Text) == int(s.Span.End-s.Span.Start) }

// part returns a range of the text.
func (s Source) part(start, end int) Source {
	part := Source{Text: s.Text[start:end], Span: s.Span}
	if s.isAsWritten() {
		part.Span.Start += int32(start)
		part.Span.End = s.Span.Start + int32(end)
	}
	return part
}

// A lexeme is a token of Go, with its range in a Source.
type lexeme struct {
	token      token.Token
	start, end int
	depth      int // of the brackets around it
}

// lexemes leaves out comments and the ends of lines. It reports no errors, since the parser comes to the same ones.
func (s Source) lexemes() (lexemes []lexeme) {
	file := token.NewFileSet().AddFile("", -1, len(s.Text))
	var scan scanner.Scanner
	scan.Init(file, []byte(s.Text), nil, 0)
	depth := 0
	for {
		position, kind, spelling := scan.Scan()
		switch kind {
		case token.EOF:
			return lexemes
		case token.RPAREN, token.RBRACK, token.RBRACE:
			depth--
		}
		if spelling == "" {
			spelling = kind.String()
		}
		if spelling != "\n" {
			start := file.Offset(position)
			lexemes = append(lexemes, lexeme{kind, start, min(start+len(spelling), len(s.Text)), depth})
		}
		if kind == token.LPAREN || kind == token.LBRACK || kind == token.LBRACE {
			depth++
		}
	}
}

// onOneLine returns the text with blanks for its comments and line breaks.
// A chart may break a line anywhere, and Go would end a statement there.
func (s Source) onOneLine() string {
	line := []byte(strings.Repeat(" ", len(s.Text)))
	for _, l := range s.lexemes() {
		copy(line[l.start:], s.Text[l.start:l.end])
	}
	return string(line)
}

// between returns the part from the first of some lexemes to the last. Without any, it is empty.
func (s Source) between(lexemes []lexeme) Source {
	if len(lexemes) == 0 {
		return Source{Span: s.Span}
	}
	return s.part(lexemes[0].start, lexemes[len(lexemes)-1].end)
}

// hasTokensOf reports whether two texts differ only in blanks and comments.
func (s Source) hasTokensOf(other Source) bool {
	return slices.EqualFunc(s.lexemes(), other.lexemes(), func(a, b lexeme) bool {
		return s.Text[a.start:a.end] == other.Text[b.start:b.end]
	})
}

// List cuts the text at the commas that are in no brackets. A blank text has no parts.
func (s Source) List() (parts []Source) {
	lexemes := s.lexemes()
	first := 0
	for i, l := range lexemes {
		if l.token == token.COMMA && l.depth == 0 {
			parts = append(parts, s.between(lexemes[first:i]))
			first = i + 1
		}
	}
	if lexemes == nil {
		return nil
	}
	return append(parts, s.between(lexemes[first:]))
}

// binding cuts `target := value` or `value =: target`. Without either sign, all is the value.
func (s Source) binding() (target, value Source, isBinding bool) {
	lexemes := s.lexemes()
	for i, l := range lexemes {
		isReversed := l.token == token.ASSIGN && i+1 < len(lexemes) && lexemes[i+1].token == token.COLON
		if l.depth == 0 && l.token == token.DEFINE {
			return s.between(lexemes[:i]), s.between(lexemes[i+1:]), true
		}
		if l.depth == 0 && isReversed {
			return s.between(lexemes[i+2:]), s.between(lexemes[:i]), true
		}
	}
	return Source{}, s, false
}

// cutWord returns what follows a first word, if the text begins with it. Z.120's keywords may be in any case.
func (s Source) cutWord(word string) (rest Source, found bool) {
	lexemes := s.lexemes()
	if len(lexemes) < 2 || !strings.EqualFold(s.between(lexemes[:1]).Text, word) {
		return Source{}, false
	}
	return s.between(lexemes[1:]), true
}

// Identifiers returns the names in the text, except for those after a dot.
func (s Source) Identifiers() (identifiers []Source) {
	lexemes := s.lexemes()
	for i, l := range lexemes {
		if l.token == token.IDENT && (i == 0 || lexemes[i-1].token != token.PERIOD) {
			identifiers = append(identifiers, s.part(l.start, l.end))
		}
	}
	return identifiers
}

// Substituted returns the text with actual parameters in place of the formal ones of its chart.
// Actual returns no text for any other name, and the declared type of a parameter if it has one.
// It stops replacing once the text is too long for an expression, for a chain of references can double it each time.
func (s Source) Substituted(actual func(formal string) (text, typeName string)) Source {
	var b strings.Builder
	done := 0
	lexemes := s.lexemes()
	for i, l := range lexemes {
		text, typeName := actual(s.Text[l.start:l.end])
		isSelected := i > 0 && lexemes[i-1].token == token.PERIOD
		if l.token != token.IDENT || text == "" || isSelected || b.Len() > longestSource {
			continue
		}
		b.WriteString(s.Text[done:l.start] + asOperand(text, typeName))
		done = l.end
	}
	s.Text = b.String() + s.Text[done:]
	return s
}

// asOperand converts an actual parameter to its declared type, if that is an integer's, so that it overflows as one.
// A name is left alone: it has its own type, and may be assigned to.
func asOperand(text, typeName string) string {
	if token.IsIdentifier(text) {
		return text
	}
	typeName = cmp.Or(chartTypes[strings.ToLower(typeName)], typeName)
	isInteger := typeName == durationType.Name || token.IsIdentifier(typeName)
	if !isInteger || typeName == boolType.Name || typeName == stringType.Name {
		typeName = ""
	}
	return typeName + "(" + text + ")"
}
