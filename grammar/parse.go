package grammar

import (
	"maps"
	"slices"
)

// A Parser parses the statements of one text.
type Parser struct {
	text   string
	memory *memory
	// listing says that the last statement began a list of declarations, whose items end in semicolons.
	listing bool
}

// NewParser returns a parser for tokens of text.
func NewParser(text string) *Parser { return &Parser{text: text} }

// Release lets later parsers use what this one has learnt. It ends the life of the latest statement.
func (p *Parser) Release() {
	if p.memory != nil {
		memories.Put(p.memory)
		p.memory = nil
	}
}

// Parse parses the tokens of one statement, with its semicolon and without
// notes. If they are none, it returns nil and the index of the first token that
// does not fit. The next call may overwrite the statement.
func (p *Parser) Parse(tokens []Token) (statement *Statement, failedAt int) {
	if p.memory == nil {
		p.memory = memories.Get().(*memory)
	}
	m := p.memory
	m.visible = appendVisible(m.visible[:0], p.text, tokens)
	m.shape = m.shape.of(p.text, m.visible)
	t := p.templateOf(m.shape)
	if statement = t.fill(m.visible); statement == nil {
		failedAt = len(tokens)
		if t.failedAt < len(m.visible) {
			failedAt = slices.Index(tokens, m.visible[t.failedAt])
		}
	}
	if statement == nil && p.listing && p.isListItem(tokens) {
		return &Statement{Declaration: &Declaration{Rest: Rest{Range{tokens[0].Start, tokens[max(0, len(tokens)-2)].End}}}}, 0
	}
	p.listing = statement != nil && beginsList(statement, tokens[0].In(p.text))
	return statement, failedAt
}

func (p *Parser) templateOf(s shape) *template {
	if p.memory == nil {
		p.memory = memories.Get().(*memory)
	}
	return p.memory.templateOf(s)
}

// parseAside ends a shape with a semicolon, and returns a statement of its own.
// The line break after that changes no meaning, and keeps its template apart from that of the statement in hand.
func (p *Parser) parseAside(s shape, tokens []Token) *Statement {
	return p.templateOf(append(s, ';', lineBreak)).fill(tokens).Clone()
}

func beginsList(s *Statement, keyword string) bool {
	if s.Interface != nil {
		return s.Interface.Entries[len(s.Interface.Entries)-1].Variables.Present()
	}
	return s.Declaration != nil && (declaresDelimiters(keyword) || isOneOf(keyword, "parenthesis", "variables", "wildcards"))
}

// isListItem accepts "a, b: type;", and the lone semicolon that ends a list.
func (p *Parser) isListItem(tokens []Token) bool {
	at := 1
	for at < len(tokens) && tokens[at].In(p.text) == "," {
		at += 2
	}
	return tokens[len(tokens)-1].In(p.text) == ";" && (len(tokens) == 1 || at+2 < len(tokens) && tokens[at].In(p.text) == ":")
}

// ParseUnterminated parses a statement that lacks its semicolon, or returns nil.
func (p *Parser) ParseUnterminated(tokens []Token) *Statement {
	return p.parseAside(shape(nil).of(p.text, tokens), tokens)
}

// ParseExpr parses the tokens of a reference expression, or returns nil.
func (p *Parser) ParseExpr(tokens []Token) *Expr {
	if len(tokens) == 0 {
		return nil
	}
	whole := slices.Concat(shape{wordCode("reference")}, shape(nil).of(p.text, tokens))
	statement := p.parseAside(whole, append([]Token{{}}, tokens...))
	if statement == nil || statement.Reference == nil || statement.Reference.Tail != nil || statement.Reference.Shared != nil {
		return nil
	}
	return statement.Reference.Expr
}

// These stand for classes of tokens among the results of Expected.
const (
	WantedName   = "a name"
	WantedString = "a text in quotes"
)

// Expected returns what could follow the tokens: keywords, punctuation,
// WantedName and WantedString. It asks the grammar by trying each, so the
// answer cannot drift from it.
func (p *Parser) Expected(tokens []Token) []string {
	// Each try parses the tokens again. After more, the error is the same but lists nothing that could follow.
	const longest = 200
	if len(tokens) > longest {
		return nil
	}
	prefix := shape(nil).of(p.text, tokens)
	accepts := func(more ...byte) bool {
		statement, failedAt := parse(productions, append(slices.Clip(prefix), more...).spell())
		return statement != nil || failedAt > len(tokens)
	}
	var expected []string
	// A leaf takes brackets whole or not at all.
	for _, signs := range []shape{{';'}, {':'}, {','}, {'(', byte(Word), ')'}, {')'}, {'[', ']'}, {'>'}} {
		if accepts(signs...) {
			expected = append(expected, string(signs[:1]))
		}
	}
	if accepts(byte(Word)) {
		return append(expected, WantedName) // which any keyword is, too
	}
	if accepts(byte(String)) {
		expected = append(expected, WantedString)
	}
	words := slices.AppendSeq(StatementKeywords(), maps.Keys(innerWords))
	slices.Sort(words)
	for _, keyword := range words {
		if accepts(wordCode(keyword)) {
			expected = append(expected, keyword)
		}
	}
	return expected
}
