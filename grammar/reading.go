package grammar

import (
	"slices"
	"strings"
)

// Some statements can be cut into tokens in two ways. In the plain reading, // begins a note and only quotes and
// brackets enclose text. In the other, // is SDL's concatenation, or declared delimiters enclose text too.
//
// The names of actions, and so fingerprints and generated methods, depend on the choice. They must stay as they
// are for every text that is right in the plain reading. So that reading wins unless it is at fault.

// readDeclared reads the next statement of a document that declares delimiters.
func (s *Scanner) readDeclared() {
	start := s.lexer
	if int32(start.at) < s.plainUntil {
		s.read(nil)
		if !s.enclosesSemicolon() && s.parses() {
			return
		}
		s.lexer = start // a quote may have been escaped
		s.closesAt = 0
	}

	s.read(s.declared.data)
	if !slices.ContainsFunc(s.Tokens, mayBeDeclared) {
		return
	}
	plain := s.fork(start)
	plain.read(nil)
	if len(plain.Tokens) == 0 {
		return
	}

	end := s.end()
	if s.Tokens[len(s.Tokens)-1].Kind == Unclosed {
		end = int32(min(len(s.text), int(end)+LongestDelimited))
	}
	plainSwallowsStatements := plain.end() > end && s.fork(start).parsesUpTo(plain.end(), s.declared.data)
	if plainSwallowsStatements || !s.fork(start).parsesUpTo(end, nil) {
		return
	}
	*s = *plain
	s.plainUntil = max(s.plainUntil, end)
}

func mayBeDeclared(token Token) bool { return token.Kind == Delimited || token.Kind == Unclosed }

// read reads the next statement with some delimiters, or none, and decides what its // are.
func (s *Scanner) read(data *dataSyntax) {
	start := s.lexer
	hasOperator := s.cut(data, true)
	if !hasOperator {
		return
	}

	// In a long row of lines such as "action s := s // t;", each plain reading would run to the last of them.
	start.text = start.text[:min(len(start.text), int(s.end())+longestLookahead)]
	plain := s.fork(start)
	plain.cut(data, false)

	if !plain.parses() || s.endsBeforeStatement(plain.Tokens) {
		return
	}
	plain.lexer.text = s.text
	*s = *plain
}

// endsBeforeStatement reports whether the plain reading of the current statement runs on over the next one.
// Words such as "then call helper" could be an event, but are more likely the rest of an action.
func (s *Scanner) endsBeforeStatement(plain []Token) bool {
	at := slices.IndexFunc(plain, func(token Token) bool { return token.Start >= s.end() })
	if at < 0 || !s.parses() {
		return false
	}
	parser := NewParser(s.text)
	defer parser.Release()
	next, _ := parser.Parse(plain[at:])
	switch {
	case next == nil:
		return false
	case len(next.Prefix) > 0:
		return true
	case next.Event != nil && next.Event.Message != nil:
		m := next.Event.Message
		return m.Direction != "" || m.Tag.Present() || m.Arguments.Present()
	}
	return next.Event != nil
}

// parses reports whether the current statement has the right syntax.
func (s *Scanner) parses() bool {
	if len(s.Tokens) == 0 {
		return false
	}
	parser := NewParser(s.text)
	defer parser.Release()
	statement, _ := parser.Parse(s.Tokens)
	return statement != nil
}

// parsesUpTo reads on to an offset, and reports whether every statement on the way has the right syntax.
func (s *Scanner) parsesUpTo(end int32, data *dataSyntax) bool {
	parser := NewParser(s.text)
	defer parser.Release()
	followsAction := false
	for int32(s.lexer.at) < end {
		s.read(data)
		if len(s.Tokens) == 0 {
			break
		}
		statement, _ := parser.Parse(s.Tokens)
		switch {
		case statement == nil:
			return false
		case statement.Event != nil && statement.Event.Action != nil:
			followsAction = true
		case statement.Chart != nil:
			followsAction = false
		case followsAction && statement.End != nil && statement.End.Keyword == "end":
			return false // as in "action begin x := 1; end;", since only a high-level chart has this statement
		}
	}
	return true
}

// fork returns a scanner with buffers of its own, which tries another reading from where a lexer stands.
func (s *Scanner) fork(from Lexer) *Scanner {
	fork := *s
	fork.Tokens = nil
	fork.Notes = nil
	fork.lexer = from
	fork.closesAt = 0
	return &fork
}

// end returns the offset after the current statement.
func (s *Scanner) end() int32 { return s.Tokens[len(s.Tokens)-1].End }

func (s *Scanner) enclosesSemicolon() bool {
	return s.Encloses && strings.Contains(s.text[s.Tokens[0].Start:s.end()-1], ";")
}
