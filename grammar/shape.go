package grammar

import (
	"reflect"
	"sync"

	"github.com/alecthomas/participle/v2/lexer"
)

// A shape is all that the grammar can see of a statement: a byte for each keyword, sign or other token, and
// one for each line break. A file has few, so the grammar parses each once, and its result is used again.
type shape []byte

// The bytes of a shape. Below lineBreak they are kinds of token, and from there to firstKeyword signs.
const (
	lineBreak    = '\n'
	firstKeyword = 128
)

func (s shape) of(text string, tokens []Token) shape {
	s = s[:0]
	for i, token := range tokens {
		if token.LineStart && i > 0 {
			s = append(s, lineBreak)
		}
		switch first := text[token.Start]; {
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

// appendVisible leaves out what stands in brackets after a name. That is data, which the grammar takes whole.
func appendVisible(visible []Token, text string, tokens []Token) []Token {
	copied, opened, depth := 0, 0, 0
	for i := 1; i < len(tokens); i++ {
		if tokens[i].Kind != Punct {
			continue
		}
		switch sign, before := text[tokens[i].Start], tokens[i-1]; {
		case depth > 0 && (sign == '(' || sign == '['):
			depth++
		case depth > 0 && (sign == ')' || sign == ']'):
			if depth--; depth == 0 {
				visible, copied = append(visible, tokens[copied:opened+1]...), i
			}
		case sign == '(' && (before.Kind == String || before.Kind == Word && !isOneOf(before.In(text), beforeGroups...)):
			opened, depth = i, 1
		}
	}
	return append(visible, tokens[copied:]...)
}

// longestKeyword sizes a table. A longer keyword would make every test panic.
const longestKeyword = 15

// codes holds those of the keywords, by their first letter and their length.
var codes = func() (table [32][longestKeyword + 1]string) {
	for i, keyword := range keywords {
		table[keyword[0]%32][len(keyword)] += string([]byte{byte(firstKeyword + i)})
	}
	return table
}()

func wordCode(word string) byte {
	if len(word) <= longestKeyword {
		for _, code := range []byte(codes[word[0]%32][len(word)]) {
			if spells(word, keywords[code-firstKeyword]) {
				return code
			}
		}
	}
	return byte(Word)
}

// spells is strings.EqualFold for a keyword of the word's length, at a fraction of its cost.
func spells(word, keyword string) bool {
	for i := range len(word) {
		if word[i] != keyword[i] && (word[i] != keyword[i]-'a'+'A' || keyword[i] == '_') {
			return false
		}
	}
	return true
}

// spell returns tokens that have the shape. Their offsets are their indexes, and only those that begin a line have a column.
func (s shape) spell() tokenList {
	tokens, column := make(tokenList, 0, len(s)), 0
	for _, code := range s {
		kind, value := Kind(code), "?"
		switch {
		case code == lineBreak:
			column = 1
			continue
		case code >= firstKeyword:
			kind, value = Word, keywords[code-firstKeyword]
		case code > lineBreak:
			kind, value = Punct, string(rune(code))
		}
		tokens, column = append(tokens, lexer.Token{Type: typeOf(kind), Value: value, Pos: lexer.Position{Offset: len(tokens), Column: column}}), 0
	}
	return tokens
}

// A template is the statement of a shape, with the tokens that each of its leaves spans.
type template struct {
	statement *Statement
	failedAt  int
	leaves    []leaf
}

type leaf struct {
	text   *Range
	tokens Range
}

func newTemplate(s shape) *template {
	t := new(template)
	if t.statement, t.failedAt = parse(productions, s.spell()); t.statement != nil {
		t.findLeaves(reflect.ValueOf(t.statement))
	}
	return t
}

func (t *template) findLeaves(v reflect.Value) {
	switch kind := v.Kind(); {
	case kind == reflect.Pointer && !v.IsNil():
		t.findLeaves(v.Elem())
	case kind == reflect.Slice:
		for i := range v.Len() {
			t.findLeaves(v.Index(i))
		}
	case v.Type() == reflect.TypeFor[Range]():
		if r, _ := reflect.TypeAssert[*Range](v.Addr()); r.Present() {
			t.leaves = append(t.leaves, leaf{r, *r})
		}
	case kind == reflect.Struct:
		for i := range v.NumField() {
			t.findLeaves(v.Field(i))
		}
	}
}

// fill points the leaves at the text of some tokens.
func (t *template) fill(tokens []Token) *Statement {
	for _, l := range t.leaves {
		*l.text = Range{tokens[l.tokens.Start].Start, tokens[l.tokens.End-1].End}
	}
	return t.statement
}

// Clone returns a copy that later statements of the same shape leave alone.
func (s *Statement) Clone() *Statement {
	detach(reflect.ValueOf(&s).Elem())
	return s
}

// detach replaces all that v points to by copies.
func detach(v reflect.Value) {
	switch kind := v.Kind(); {
	case kind == reflect.Pointer && !v.IsNil():
		twin := reflect.New(v.Type().Elem())
		twin.Elem().Set(v.Elem())
		v.Set(twin)
		detach(twin.Elem())
	case kind == reflect.Slice && !v.IsNil():
		v.Set(reflect.AppendSlice(reflect.Zero(v.Type()), v))
		for i := range v.Len() {
			detach(v.Index(i))
		}
	case kind == reflect.Struct:
		for i := range v.NumField() {
			detach(v.Field(i))
		}
	}
}

// A memory holds the templates of recent shapes. It passes from one parser to the next, for files are often small and many.
type memory struct {
	templates map[string]*template
	size      int
	visible   []Token
	shape     shape
}

var memories = sync.Pool{New: func() any { return &memory{templates: map[string]*template{}} }}

func (m *memory) templateOf(s shape) *template {
	// This bounds only the memory: a shape that is not kept is parsed again.
	const mostTokens = 1 << 16
	t := m.templates[string(s)]
	if t != nil {
		return t
	}
	if m.size += len(s); m.size > mostTokens {
		m.size = 0
		clear(m.templates)
	}
	if t = newTemplate(s); len(s) < mostTokens {
		m.templates[string(s)] = t
	}
	return t
}
