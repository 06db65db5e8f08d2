package grammar

import (
	"io"
	"math"

	"github.com/alecthomas/participle/v2/lexer"
)

// Participle numbers the types of token downwards from EOF.

func typeOf(kind Kind) lexer.TokenType { return lexer.EOF - lexer.TokenType(kind) }
func kindOf(token *lexer.Token) Kind   { return Kind(lexer.EOF - token.Type) }

// tokenList is a participle lexer over tokens that are already cut.
type tokenList []lexer.Token

func (l *tokenList) Next() (lexer.Token, error) {
	const pastAll = math.MaxInt32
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
		"EOF":       lexer.EOF,
		"Word":      typeOf(Word),
		"String":    typeOf(String),
		"Qualifier": typeOf(Qualifier),
		"Punct":     typeOf(Punct),
	}
}

// Lex completes participle's interface. A Parser does not call it, since it brings its own tokens.
func (definition) Lex(_ string, r io.Reader) (lexer.Lexer, error) {
	data, err := io.ReadAll(r)
	if err != nil {
		return nil, err
	}
	text := string(data)
	tokens := Range{End: int32(len(text))}.Tokens(text)
	list := appendShape(nil, text, tokens).tokens()
	return &list, nil
}
