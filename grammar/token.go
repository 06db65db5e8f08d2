package grammar

// A Kind is a class of tokens. There is none for keywords, because none is reserved.
type Kind uint8

// The kinds of token.
const (
	EOF       Kind = iota
	Word           // a name, a number or a keyword
	String         // in single or double quotes
	Qualifier      // <<system s/block b>>
	Punct          // any other single character
	Note           // /* ... */ or // ...
	Unclosed       // the opening of a string or a note that never ends
	Delimited      // data in delimiters that the document declares, or an escaped character
)

// A Range is a part of the text, in bytes. The zero Range stands for something left out.
type Range struct {
	Start, End int32
}

// In returns the text that r covers.
func (r Range) In(text string) string { return text[r.Start:r.End] }

// Present reports whether r covers anything.
func (r Range) Present() bool { return r.End > r.Start }

// A Token is one lexeme.
type Token struct {
	Range
	Kind      Kind
	LineStart bool // no token but a note comes before it on its line
}

// isSign reports whether the token is a given punctuation mark.
func (t Token) isSign(text string, sign byte) bool { return t.Kind == Punct && text[t.Start] == sign }
