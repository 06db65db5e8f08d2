package grammar

import "github.com/alecthomas/participle/v2/lexer"

// A shape is all that the grammar can see of a statement: a code for each token, and one for each line break.
//
// A code below lineBreak is the Kind of a token whose text does not matter. One from there to
// firstKeyword is an ASCII sign. The others are indexes into keywords, counted from firstKeyword.
type shape []byte

const (
	lineBreak    = '\n'
	firstKeyword = 128
)

// appendShape adds the codes of some tokens.
func appendShape(s shape, text string, tokens []Token) shape {
	for i, token := range tokens {
		if token.LineStart && i > 0 {
			s = append(s, lineBreak)
		}
		first := text[token.Start]
		switch {
		case token.Kind == Word:
			s = append(s, wordCode(token.In(text)))
		case token.Kind == Punct && ' ' < first && first < firstKeyword:
			s = append(s, first)
		default:
			s = append(s, byte(token.Kind))
		}
	}
	return s
}

// beforeGroups are the keywords after which a bracket can hold an expression or a list of labels.
var beforeGroups = []string{"reference", "alt", "par", "seq", "opt", "exc", "loop"}

// appendVisible adds the tokens that the grammar needs to see. It leaves out what stands in brackets after a name.
// That is data, which the grammar takes whole, and which would give nearly every statement a shape of its own.
func appendVisible(visible []Token, text string, tokens []Token) []Token {
	var (
		copied int // the tokens before this one have been added or left out
		opener int // the bracket that begins the data
		depth  int // of brackets, or 0 outside data
	)
	for i := 1; i < len(tokens); i++ {
		if tokens[i].Kind != Punct {
			continue
		}
		sign := text[tokens[i].Start]
		switch {
		case depth == 0:
			if sign == '(' && takesParameters(text, tokens[i-1]) {
				opener = i
				depth = 1
			}
		case sign == '(' || sign == '[':
			depth++
		case sign == ')' || sign == ']':
			depth--
			if depth == 0 {
				visible = append(visible, tokens[copied:opener+1]...)
				copied = i
			}
		}
	}
	return append(visible, tokens[copied:]...)
}

func takesParameters(text string, token Token) bool {
	return token.Kind == String || token.Kind == Word && !isOneOf(token.In(text), beforeGroups...)
}

// longestKeyword sizes a table. A longer keyword would make every test panic.
const longestKeyword = 15

// keywordCodes holds the codes of the keywords, by their first letter and their length.
// A letter modulo 32 is the same in either case. So most names are ruled out without a comparison.
var keywordCodes = func() (table [32][longestKeyword + 1]string) {
	for i, keyword := range keywords {
		table[keyword[0]%32][len(keyword)] += string([]byte{byte(firstKeyword + i)})
	}
	return table
}()

// wordCode returns the code of a keyword in any case, and Word for any other word.
func wordCode(word string) byte {
	if word == "" || len(word) > longestKeyword {
		return byte(Word)
	}
	for _, code := range []byte(keywordCodes[word[0]%32][len(word)]) {
		if equalsKeyword(word, keywords[code-firstKeyword]) {
			return code
		}
	}
	return byte(Word)
}

// equalsKeyword is strings.EqualFold for a keyword of the word's length, at a fraction of its cost.
func equalsKeyword(word, keyword string) bool {
	for i := range len(word) {
		if word[i] == keyword[i] {
			continue
		}
		if keyword[i] == '_' || word[i] != keyword[i]-'a'+'A' {
			return false
		}
	}
	return true
}

// tokens returns tokens for participle that have the shape. The offset of each is its index,
// and its column is 1 if it begins a line.
func (s shape) tokens() tokenList {
	tokens := make(tokenList, 0, len(s))
	column := 0
	for _, code := range s {
		if code == lineBreak {
			column = 1
			continue
		}
		kind, text := decode(code)
		position := lexer.Position{Offset: len(tokens), Column: column}
		tokens = append(tokens, lexer.Token{Type: typeOf(kind), Value: text, Pos: position})
		column = 0
	}
	return tokens
}

// decode returns a token that has a code.
func decode(code byte) (kind Kind, text string) {
	switch {
	case code >= firstKeyword:
		return Word, keywords[code-firstKeyword]
	case code > lineBreak:
		return Punct, string(rune(code))
	}
	return Kind(code), "?"
}
