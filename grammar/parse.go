package grammar

import "slices"

// A Parser parses the statements of one text.
type Parser struct {
	text  string
	cache *templateCache // nil until it is needed, and after Release
	// inList says that the last statement began a list of declarations, whose items end in semicolons,
	// as in "variables a: int; b: bool;". The items after the first have no keyword.
	inList bool
}

// NewParser returns a parser for tokens of text.
func NewParser(text string) *Parser { return &Parser{text: text} }

// Release lets later parsers use this one's templates. It ends the life of the latest statement.
func (p *Parser) Release() {
	if p.cache != nil {
		templateCaches.Put(p.cache)
		p.cache = nil
	}
}

func (p *Parser) acquireCache() *templateCache {
	if p.cache == nil {
		p.cache = templateCaches.Get().(*templateCache)
	}
	return p.cache
}

// Parse parses the tokens of one statement, with its semicolon and without notes. If they are
// no statement, it returns nil and the index of the first token that does not fit.
// The next call may overwrite the statement.
func (p *Parser) Parse(tokens []Token) (statement *Statement, failedAt int) {
	c := p.acquireCache()
	c.visible = appendVisible(c.visible[:0], p.text, tokens)
	c.shape = appendShape(c.shape[:0], p.text, c.visible)
	t := c.templateOf(c.shape)
	if t.statement != nil {
		statement = t.fill(c.visible)
		p.inList = beginsList(statement, tokens[0].In(p.text))
		return statement, 0
	}

	if p.inList && p.isListItem(tokens) {
		last := tokens[max(0, len(tokens)-2)]
		item := Rest{Range{tokens[0].Start, last.End}}
		return &Statement{Declaration: &Declaration{Rest: item}}, 0
	}
	p.inList = false
	if t.failedAt >= len(c.visible) {
		return nil, len(tokens)
	}
	return nil, slices.Index(tokens, c.visible[t.failedAt])
}

// beginsList reports whether items without a keyword may follow a statement.
func beginsList(s *Statement, keyword string) bool {
	switch {
	case s.Interface != nil:
		entries := s.Interface.Entries
		return entries[len(entries)-1].Variables.Present()
	case s.Declaration != nil:
		return declaresDelimiters(keyword) || isOneOf(keyword, "parenthesis", "variables", "wildcards")
	}
	return false
}

// isListItem accepts "a, b: type;", and the lone semicolon that ends a list.
func (p *Parser) isListItem(tokens []Token) bool {
	last := len(tokens) - 1
	if !tokens[last].isSign(p.text, ';') {
		return false
	}
	if last == 0 {
		return true
	}
	colon := 1
	for colon < last && tokens[colon].isSign(p.text, ',') {
		colon += 2
	}
	hasType := colon+1 < last
	return hasType && tokens[colon].isSign(p.text, ':')
}

// ParseUnterminated parses a statement that lacks its semicolon, or returns nil.
// It leaves the statement that Parse has returned as it is, and no later call overwrites its own.
func (p *Parser) ParseUnterminated(tokens []Token) *Statement {
	return p.parseApart(appendShape(nil, p.text, tokens), tokens)
}

// ParseExpr parses the tokens of a reference expression, or returns nil. Like ParseUnterminated, it returns a copy.
func (p *Parser) ParseExpr(tokens []Token) *Expr {
	if len(tokens) == 0 {
		return nil
	}
	// The expression is parsed as a reference statement. No leaf spans the keyword, so any token can stand for it.
	s := appendShape(shape{wordCode("reference")}, p.text, tokens)
	statement := p.parseApart(s, append([]Token{{}}, tokens...))
	if statement == nil || statement.Reference == nil {
		return nil
	}
	reference := statement.Reference
	if reference.Tail != nil || reference.Shared != nil {
		return nil
	}
	return reference.Expr
}

// parseApart ends a shape with a semicolon, and returns a copy of its statement. The line break after that
// changes no meaning. It makes the shape differ from any that Parse uses, whose template must not be filled here.
func (p *Parser) parseApart(s shape, tokens []Token) *Statement {
	t := p.acquireCache().templateOf(append(s, ';', lineBreak))
	return t.fill(tokens).Clone()
}
