package grammar

import (
	"slices"
	"strings"
)

// declarations are the clauses of a document's head that change how the text after them is cut into tokens.
type declarations struct {
	data *dataSyntax // nil without a parenthesis declaration
}

// goSyntax has the escapes and the raw strings of Go.
var goSyntax = &dataSyntax{escape: `\`, pairs: []delimiterPair{{opener: "`", closer: "`"}}}

// mayDeclare is a quick test, which most statements fail: no keyword that matters is shorter than "escape".
func (s *Scanner) mayDeclare() bool {
	first := s.Tokens[0]
	return first.End-first.Start >= int32(len("escape")) && first.Kind == Word && len(s.Tokens) > 1
}

// noteDeclaration lets the statement that has been scanned take effect. A declaration holds to the end of
// its document, and in the documents inside it that make none of their own.
func (s *Scanner) noteDeclaration() {
	code := wordCode(s.Tokens[0].In(s.text))
	signFollows := s.Tokens[1].Kind == Punct && !s.Tokens[1].isSign(s.text, ';')
	if code < firstKeyword || signFollows {
		return // a name, or a keyword that serves as one in a prefix
	}
	switch keywords[code-firstKeyword] {
	case "mscdocument":
		if !strings.EqualFold(s.Tokens[len(s.Tokens)-2].In(s.text), "referenced") {
			s.outer = append(s.outer, s.declared)
		}
	case "endmscdocument":
		if last := len(s.outer) - 1; last >= 0 {
			s.declared = s.outer[last]
			s.outer = s.outer[:last]
		}
	case "language":
		if strings.EqualFold(s.Tokens[1].In(s.text), "go") && s.declared.data == nil {
			s.declared.data = goSyntax
		}
	case "parenthesis":
		s.declared.data = nil
		s.declareDelimiters(s.Tokens[1:])
	case "nestable", "nonnestable", "equalpar", "escape":
		s.declareDelimiters(s.Tokens)
	}
}

// declareDelimiters is given a clause from its keyword on. The lexer makes one string of its body.
func (s *Scanner) declareDelimiters(clause []Token) {
	if len(clause) < 2 {
		return
	}
	data := new(dataSyntax)
	if earlier := s.declared.data; earlier != nil {
		data.escape = earlier.escape
		data.pairs = slices.Clone(earlier.pairs)
	}
	keyword := strings.ToLower(clause[0].In(s.text))
	s.Unread = !declaresDelimiters(keyword) || !data.declare(keyword, clause[1].In(s.text))
	if !s.Unread {
		s.declared.data = data
	}
}

// HasDeclarations reports whether any declaration is in force that changes how text is read.
func (s *Scanner) HasDeclarations() bool { return s.declared != declarations{} }

// actionText returns the tokens so far of an action without quotes, and whether the statement is one.
func (s *Scanner) actionText() (text []Token, ok bool) {
	tokens := s.Tokens
	if len(tokens) > 2 && tokens[1].In(s.text) == ":" {
		tokens = tokens[2:]
	}
	isKeyword := func(at int) bool { return at < len(tokens) && strings.EqualFold(tokens[at].In(s.text), "action") }
	switch {
	case isKeyword(0):
		text = tokens[1:]
	case isKeyword(1) && !BeginsStatement(tokens[0].In(s.text)): // after a label
		text = tokens[2:]
	default:
		return nil, false
	}
	if len(text) == 0 { // the next character decides
		rest := s.lexer
		rest.skipSpace()
		return nil, rest.at < len(s.text) && s.text[rest.at] != '\'' && s.text[rest.at] != '"'
	}
	assignsToQuoted := len(text) > 1 && text[1].In(s.text) == ":"
	return text, text[0].Kind != String || assignsToQuoted
}

// mayBeConcatenation reports whether a // could be SDL's operator. That stands in data, after an operand.
// It is tried only where a note would take a semicolon, and the statement does not go on properly without it.
func (s *Scanner) mayBeConcatenation(note Token) bool {
	if s.text[note.Start+1] != '/' || len(s.Tokens) == 0 || !s.endsOperand(s.Tokens[len(s.Tokens)-1]) {
		return false
	}
	action, isAction := s.actionText()
	inAction := isAction && len(action) > 0 && s.lexer.depth == 0
	// Round brackets that close on the line have been seen to by the lexer.
	line := lineAhead(s.text[note.Start:])
	inSquareBrackets := s.lexer.depth > 0 && strings.Contains(line, "]")
	if !inAction && !inSquareBrackets {
		return false
	}

	// See what the statement would be if this and the next // began notes.
	hidesSemicolon := strings.Contains(line, ";")
	ahead := NewLexer(s.text[:min(len(s.text), int(note.End)+longestLookahead)], int(note.End))
	next := ahead.Next()
	for ; next.Kind == Note; next = ahead.Next() {
		isLineNote := s.text[next.Start+1] == '/'
		hidesSemicolon = hidesSemicolon || isLineNote && strings.Contains(next.In(s.text), ";")
	}
	word := next.In(s.text)
	after := ahead.Next().In(s.text)
	isAssigned := strings.HasPrefix(s.text[ahead.at:], "=")
	isPrefix := after == "," || after == ":" && !isAssigned
	goesOnProperly := next.Kind == Punct || !isPrefix && isOneOf(word, continuingWords...)
	return hidesSemicolon && !goesOnProperly
}

// continuingWords can follow an operand in an action.
var continuingWords = []string{"comment", "before", "after", "and", "or", "xor", "mod", "rem", "then", "else", "fi"}

func (s *Scanner) endsOperand(token Token) bool {
	return token.Kind != Punct || s.text[token.Start] == ')' || s.text[token.Start] == ']'
}
