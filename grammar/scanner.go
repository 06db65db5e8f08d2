package grammar

import "slices"

// A Scanner cuts text into statements.
type Scanner struct {
	// Tokens is the current statement. It ends in a semicolon, unless the text
	// ends first, the last token is Unclosed, or it is TooDeep or RunsOn.
	Tokens []Token
	// Notes are those before and inside the statement.
	Notes []Token
	// TooDeep says that the last token opened one bracket more than is allowed.
	TooDeep bool
	// RunsOn says that the statement is cut after MostWords, so that a text without semicolons is not one statement.
	RunsOn bool
	// Encloses says that the statement has a string, delimited data, or a semicolon in brackets.
	Encloses bool
	// Unread says that the statement is a malformed declaration of delimiters, which has no effect.
	Unread bool

	text       string
	lexer      Lexer
	maxDepth   int
	closesAt   int32 // where the open brackets are known to close
	looseWords int   // in the current statement, past its first MostWords tokens

	declared declarations
	outer    []declarations // those in force where each open document began
	// plainUntil is how far the text is known to have the right syntax without its declared delimiters.
	plainUntil int32
}

// MostWords is how many words of a statement may follow another with no sign or operator between them.
const MostWords = 10_000

// NewScanner returns a scanner that gives up on brackets nested deeper than maxDepth.
func NewScanner(text string, maxDepth int) *Scanner {
	s := new(Scanner)
	s.Reset(text, maxDepth)
	return s
}

// Reset makes s what NewScanner returns, but keeps its buffers.
func (s *Scanner) Reset(text string, maxDepth int) {
	*s = Scanner{
		Tokens:   s.Tokens[:0],
		Notes:    s.Notes[:0],
		text:     text,
		lexer:    NewLexer(text, 0),
		maxDepth: maxDepth,
	}
}

// Seek makes the next statement start at offset.
func (s *Scanner) Seek(offset int32) { s.lexer = NewLexer(s.text, int(offset)) }

// Scan reads the next statement, and reports whether there is one. After the
// last, Notes holds those at the end of the text.
func (s *Scanner) Scan() bool {
	if s.declared.data == nil {
		s.read(nil)
	} else {
		s.readDeclared()
	}
	if len(s.Tokens) == 0 {
		return false
	}
	if s.mayDeclare() {
		s.noteDeclaration()
	}
	return true
}

// cut cuts the next statement into tokens in one way. It reports whether it has taken a // for an operator.
func (s *Scanner) cut(data *dataSyntax, mayConcatenate bool) (hasOperator bool) {
	s.beginStatement(data)
	for {
		token := s.lexer.Next()
		switch token.Kind {
		case EOF:
			return hasOperator
		case String, Delimited:
			s.Encloses = true
		case Note:
			if !mayConcatenate || !s.mayBeConcatenation(token) {
				s.Notes = append(s.Notes, token)
				continue
			}
			token = s.lexer.rereadAsOperator(token)
			hasOperator = true
		}
		s.Tokens = append(s.Tokens, token)
		if s.lexer.data != nil {
			_, s.lexer.inAction = s.actionText()
		}
		if len(s.Tokens) > MostWords {
			s.countLooseWord()
		}
		s.TooDeep = s.lexer.depth > s.maxDepth

		isCutShort := token.Kind == Unclosed || s.TooDeep || s.RunsOn
		if isCutShort || token.isSign(s.text, ';') && s.endsStatement(token) {
			return hasOperator
		}
	}
}

func (s *Scanner) beginStatement(data *dataSyntax) {
	s.Tokens = s.Tokens[:0]
	s.Notes = s.Notes[:0]
	s.RunsOn = false
	s.Encloses = false
	s.Unread = false
	s.looseWords = 0
	s.lexer.depth = 0
	s.lexer.data = data
	s.lexer.inAction = false
}

// countLooseWord counts the latest token if nothing joins it to the one before. A long
// list or expression is a proper statement, and must not be taken for one that runs on.
func (s *Scanner) countLooseWord() {
	lastTwo := s.Tokens[len(s.Tokens)-2:]
	if s.lexer.depth == 0 && !slices.ContainsFunc(lastTwo, s.joins) {
		s.looseWords++
		s.RunsOn = s.looseWords > MostWords
	}
}

// joins accepts a sign, or an operator of reference expressions.
func (s *Scanner) joins(token Token) bool {
	return token.Kind == Punct || isOneOf(token.In(s.text), "alt", "seq", "par")
}

// endsStatement tells a semicolon between parameters from one that ends a statement.
// In brackets it ends the statement only if those never close, since a bracket has then been forgotten.
func (s *Scanner) endsStatement(semicolon Token) bool {
	if s.lexer.depth == 0 {
		return true
	}
	s.Encloses = true
	if semicolon.Start < s.closesAt {
		return false
	}
	// A bracket that closes later than this is reported as never closed, which is an error.
	const lookahead = 1000
	ahead := s.lexer
	for range lookahead {
		token := ahead.Next()
		if token.Kind == EOF || token.Kind == Unclosed {
			break
		}
		if ahead.depth == 0 {
			s.closesAt = token.Start
			return false
		}
	}
	return true
}
