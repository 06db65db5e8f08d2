package grammar

// A Scanner cuts text into statements.
type Scanner struct {
	// Tokens is the current statement. It ends in a semicolon, unless the text
	// ends first or the last token is Unclosed.
	Tokens []Token
	// Notes are those before and inside the statement.
	Notes []Token
	// TooDeep says that the last token opened one bracket more than is allowed.
	TooDeep bool

	text     string
	lexer    Lexer
	maxDepth int
	closesAt int32 // where the open brackets are known to close
}

// NewScanner returns a scanner that gives up on brackets nested deeper than maxDepth.
func NewScanner(text string, maxDepth int) *Scanner {
	return &Scanner{text: text, lexer: NewLexer(text, 0), maxDepth: maxDepth}
}

// Seek makes the next statement start at offset.
func (s *Scanner) Seek(offset int32) { s.lexer = NewLexer(s.text, int(offset)) }

// Scan reads the next statement, and reports whether there is one. After the
// last, Notes holds those at the end of the text.
func (s *Scanner) Scan() bool {
	s.Tokens, s.Notes, s.lexer.depth = s.Tokens[:0], s.Notes[:0], 0
	for {
		token := s.lexer.Next()
		switch token.Kind {
		case EOF:
			return len(s.Tokens) > 0
		case Note:
			s.Notes = append(s.Notes, token)
			continue
		}
		s.Tokens = append(s.Tokens, token)
		s.TooDeep = s.lexer.depth > s.maxDepth
		if token.Kind == Unclosed || s.TooDeep || token.Kind == Punct && s.text[token.Start] == ';' && !s.bracketsClose(token) {
			return true
		}
	}
}

// bracketsClose tells a semicolon between parameters from one after a forgotten bracket.
func (s *Scanner) bracketsClose(semicolon Token) bool {
	const lookahead = 1000
	if s.lexer.depth == 0 {
		return false
	}
	if semicolon.Start < s.closesAt {
		return true
	}
	ahead := s.lexer
	for range lookahead {
		if token := ahead.Next(); token.Kind == EOF || token.Kind == Unclosed {
			return false
		} else if ahead.depth == 0 {
			s.closesAt = token.Start
			return true
		}
	}
	return false
}
