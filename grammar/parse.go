package grammar

import (
	"errors"
	"io"
	"maps"
	"slices"
	"sort"
	"sync"

	"github.com/alecthomas/participle/v2"
	"github.com/alecthomas/participle/v2/lexer"
)

// root makes the statement optional, for only then does participle report its deepest error.
type root struct {
	Statement *Statement `parser:"( @@"`
	Nameless  *nameless  `parser:"| @@ )?"`
}

// nameless is ObjectGEODE's instance without a name, whose keyword looks like a prefix.
type nameless struct {
	Kind    InstanceOf `parser:"'instance' ':' @@"`
	Comment Quoted     `parser:"( 'comment' @@ )? ';'"`
}

// compiled is built on first use: that takes milliseconds, and many files have only common statements.
var compiled = sync.OnceValue(func() *participle.Parser[root] {
	return participle.MustBuild[root](
		participle.Lexer(definition{}),
		participle.CaseInsensitive("Word"),
		participle.UseLookahead(participle.MaxLookahead),
	)
})

// A Parser parses the statements of one text.
type Parser struct {
	text   string
	common common
	// listing says that the last statement began a list of declarations, whose items end in semicolons.
	listing bool
}

// NewParser returns a parser for tokens of text.
func NewParser(text string) *Parser { return &Parser{text: text} }

// Parse parses the tokens of one statement, with its semicolon and without
// notes. If they are none, it returns nil and the index of the first token that
// does not fit. The next call may overwrite the statement.
func (p *Parser) Parse(tokens []Token) (statement *Statement, failedAt int) {
	if statement := p.common.parse(p.text, tokens); statement != nil {
		p.listing = false
		return statement, 0
	}
	statement, failedAt = parseFully(convert(p.text, tokens))
	if statement == nil && p.listing && p.isListItem(tokens) {
		return &Statement{Declaration: &Declaration{Rest: Rest{Range{tokens[0].Start, tokens[max(0, len(tokens)-2)].End}}}}, 0
	}
	p.listing = statement != nil && beginsList(statement, tokens[0].In(p.text))
	return statement, failedAt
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
	statement, _ := parseFully(extend(convert(p.text, tokens), Punct, ";"))
	return statement
}

// ParseExpr parses the tokens of a reference expression, or returns nil.
func (p *Parser) ParseExpr(tokens []Token) *Expr {
	if len(tokens) == 0 {
		return nil
	}
	keyword := extend(nil, Word, "reference")
	statement, _ := parseFully(extend(append(keyword, convert(p.text, tokens)...), Punct, ";"))
	if statement == nil || statement.Reference == nil || statement.Reference.Tail != nil || statement.Reference.Shared != nil {
		return nil
	}
	return statement.Reference.Expr
}

func parseFully(tokens []lexer.Token) (statement *Statement, failedAt int) {
	list := tokenList(tokens)
	peeker, err := lexer.Upgrade(&list)
	if err != nil {
		return nil, 0
	}
	result, err := compiled().ParseFromLexer(peeker)
	if err == nil {
		if n := result.Nameless; n != nil {
			return &Statement{Instance: &Instance{Keyword: "instance", Colon: true, Kind: n.Kind}, Comment: n.Comment}, 0
		}
		return result.Statement, 0
	}
	var located participle.Error
	if !errors.As(err, &located) {
		return nil, 0
	}
	return nil, sort.Search(len(tokens), func(i int) bool { return tokens[i].Pos.Offset >= located.Position().Offset })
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
	const longest = 200
	if len(tokens) > longest {
		return nil
	}
	prefix := convert(p.text, tokens)
	var expected []string
	for _, punct := range []string{";", ":", ",", "(", ")", "[", ">"} {
		if accepts(prefix, Punct, punct) {
			expected = append(expected, punct)
		}
	}
	if accepts(prefix, Word, "x") {
		return append(expected, WantedName) // which any keyword is, too
	}
	if accepts(prefix, String, "'x'") {
		expected = append(expected, WantedString)
	}
	keywords := slices.AppendSeq(StatementKeywords(), maps.Keys(innerWords))
	slices.Sort(keywords)
	for _, keyword := range keywords {
		if accepts(prefix, Word, keyword) {
			expected = append(expected, keyword)
		}
	}
	return expected
}

// accepts reports whether the grammar gets past one more token.
func accepts(prefix []lexer.Token, kind Kind, text string) bool {
	tokens := extend(slices.Clip(prefix), kind, text)
	switch text { // A leaf takes brackets whole or not at all.
	case "(":
		tokens = extend(extend(tokens, Word, "x"), Punct, ")")
	case "[":
		tokens = extend(tokens, Punct, "]")
	}
	statement, failedAt := parseFully(tokens)
	return statement != nil || failedAt > len(prefix)
}

func extend(tokens []lexer.Token, kind Kind, text string) []lexer.Token {
	offset := 0
	if n := len(tokens); n > 0 {
		offset = tokens[n-1].Pos.Offset + len(tokens[n-1].Value)
	}
	return append(tokens, lexer.Token{Type: typeOf(kind), Value: text, Pos: lexer.Position{Offset: offset}})
}

func typeOf(kind Kind) lexer.TokenType { return lexer.EOF - lexer.TokenType(kind) }
func kindOf(token *lexer.Token) Kind   { return Kind(lexer.EOF - token.Type) }

// convert gives a column only to the tokens that begin a line: the leaves ask for no more.
func convert(text string, tokens []Token) []lexer.Token {
	converted := make([]lexer.Token, len(tokens))
	for i, token := range tokens {
		converted[i] = lexer.Token{Type: typeOf(token.Kind), Value: token.In(text), Pos: lexer.Position{Offset: int(token.Start)}}
		if token.LineStart {
			converted[i].Pos.Column = 1
		}
	}
	return converted
}

// tokenList is a participle lexer over tokens that are already cut.
type tokenList []lexer.Token

func (l *tokenList) Next() (lexer.Token, error) {
	const pastAll = 1<<31 - 1
	if len(*l) == 0 {
		return lexer.EOFToken(lexer.Position{Offset: pastAll}), nil
	}
	token := (*l)[0]
	*l = (*l)[1:]
	return token, nil
}

// definition tells participle the kinds of token.
type definition struct{}

func (definition) Symbols() map[string]lexer.TokenType {
	return map[string]lexer.TokenType{
		"EOF": lexer.EOF, "Word": typeOf(Word), "String": typeOf(String), "Qualifier": typeOf(Qualifier), "Punct": typeOf(Punct),
	}
}

func (definition) Lex(_ string, r io.Reader) (lexer.Lexer, error) {
	data, err := io.ReadAll(r)
	if err != nil {
		return nil, err
	}
	text := string(data)
	var tokens []Token
	lex := NewLexer(text, 0)
	for token := lex.Next(); token.Kind != EOF; token = lex.Next() {
		if token.Kind != Note {
			tokens = append(tokens, token)
		}
	}
	list := tokenList(convert(text, tokens))
	return &list, nil
}
