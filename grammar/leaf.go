package grammar

import (
	"slices"

	"github.com/alecthomas/participle/v2"
	"github.com/alecthomas/participle/v2/lexer"
)

// The leaves of the grammar. They are written by hand because they end where
// brackets balance or a line does, which a struct tag cannot say.
type (
	// Name is one word, or a string that stands for one.
	Name struct{ Range }
	// Phrase is a name of one or more words on a line, as MSC-92 allows.
	Phrase struct{ Range }
	// Subject is the name of a message: several words only if an address follows.
	Subject struct{ Range }
	// EventName is the label that MSC-96 writes in front of an event.
	EventName struct{ Range }
	// State is the name of a condition: words, a string, or text in square brackets.
	State struct{ Range }
	// FileName is the name of a document, which tools take from the file.
	FileName struct{ Range }
	// InstanceOf is the kind of an instance: words, a path, a number in brackets.
	InstanceOf struct{ Range }
	// Quoted is a string, with its quotes.
	Quoted struct{ Range }
	// Bracketed is any text in round brackets, with the brackets.
	Bracketed struct{ Range }
	// Interval is any text in brackets that need not be of one kind, as in [1,5).
	Interval struct{ Range }
	// TimeValue is a series of intervals and measurements.
	TimeValue struct{ Range }
	// Bound is a bound of a loop.
	Bound struct{ Range }
	// Percent is a probability.
	Percent struct{ Range }
	// BareText is an action without quotes.
	BareText struct{ Range }
	// Rest is whatever else is in the statement.
	Rest struct{ Range }
)

// A Keyword is captured in lower case.
type Keyword string

// Capture implements participle.Capture.
func (k *Keyword) Capture(values []string) error {
	*k = Keyword(values[0])
	return nil
}

// Parse implements participle.Parseable.
func (n *Name) Parse(lex *lexer.PeekingLexer) error { return n.scan(lex, (*cursor).takeName) }

// Parse implements participle.Parseable.
func (p *Phrase) Parse(lex *lexer.PeekingLexer) error { return p.scan(lex, (*cursor).takePhrase) }

// Parse implements participle.Parseable.
func (s *Subject) Parse(lex *lexer.PeekingLexer) error {
	if err := s.scan(lex, takeAddressedPhrase); err == nil {
		return nil
	}
	return s.scan(lex, (*cursor).takeName)
}

// takeAddressedPhrase takes a phrase that is followed by a tag, by parameters or by an address.
func takeAddressedPhrase(c *cursor) bool {
	if !c.takePhrase() {
		return false
	}
	atAddress := c.at("to", "from") && c.ahead().kind() == Word
	return atAddress || c.at(",", "(")
}

// Parse implements participle.Parseable.
func (e *EventName) Parse(lex *lexer.PeekingLexer) error { return e.scan(lex, takeEventName) }

// takeEventName takes a word that an event follows on the same line. No keyword is reserved, so it takes the
// third token to decide: in "out in to b" the first word is no label, but in "out in m from a" it is.
func takeEventName(c *cursor) bool {
	if c.kind() != Word {
		return false
	}
	c.next()
	if c.lineStart() || !c.at(eventWords...) {
		return false
	}
	third := c.ahead()
	switch {
	case c.first == "gate" || c.first == "action":
		return false // as in "gate out m to a", and in an action without quotes
	case c.first == "label" || slices.Contains(eventWords, c.first):
		return third.kind() == Word && !third.at("to", "from", "via", "before", "after", "comment")
	case statementWords[c.first]:
		return false
	case third.kind() == Word:
		return !third.at("comment")
	}
	return third.kind() == String || third.at(",")
}

// Parse implements participle.Parseable.
func (s *State) Parse(lex *lexer.PeekingLexer) error {
	return s.scan(lex, func(c *cursor) bool {
		if c.at("[") {
			return c.takeBrackets()
		}
		if !c.takeName() {
			return false
		}
		for c.atWordOnLine() && !c.atEnd() && !c.at("shared") && !c.atArrows() {
			c.next()
		}
		return true
	})
}

// Parse implements participle.Parseable.
func (f *FileName) Parse(lex *lexer.PeekingLexer) error {
	return f.scan(lex, func(c *cursor) bool {
		if !c.takeName() {
			return false
		}
		for !c.atEnd() && !c.lineStart() && !c.at("inherits", "related", "referenced", "msc") {
			c.next()
		}
		return true
	})
}

// Parse implements participle.Parseable.
func (k *InstanceOf) Parse(lex *lexer.PeekingLexer) error {
	return k.scan(lex, func(c *cursor) bool {
		for !c.atEnd() && !c.at(",", ":", ")", "decomposed", "variables") && !c.atNextStatement() {
			if !c.takeItem() {
				return false
			}
		}
		return c.moved()
	})
}

// Parse implements participle.Parseable.
func (q *Quoted) Parse(lex *lexer.PeekingLexer) error {
	return q.scan(lex, func(c *cursor) bool { return c.kind() == String && c.takeName() })
}

// Parse implements participle.Parseable.
func (b *Bracketed) Parse(lex *lexer.PeekingLexer) error {
	return b.scan(lex, func(c *cursor) bool { return c.at("(") && c.takeBrackets() && c.last == ")" })
}

// Parse implements participle.Parseable.
func (i *Interval) Parse(lex *lexer.PeekingLexer) error { return i.scan(lex, (*cursor).takeBrackets) }

// Parse implements participle.Parseable.
func (t *TimeValue) Parse(lex *lexer.PeekingLexer) error { return t.scan(lex, takeTimeValue) }

// takeTimeValue takes parts such as [1,5), @[3], @start and &gap. A plus may join them.
func takeTimeValue(c *cursor) bool {
	for {
		hasSign := c.at("@", "&") || c.at("+") && c.moved()
		if !hasSign && !c.at("(", "[") {
			return c.moved()
		}
		if hasSign {
			c.next()
		}
		if !c.takeName() && !c.takeBrackets() {
			return false
		}
	}
}

// Parse implements participle.Parseable.
func (b *Bound) Parse(lex *lexer.PeekingLexer) error {
	return b.scan(lex, func(c *cursor) bool {
		for !c.atEnd() && !c.at(",", ">", "begin") {
			c.next()
		}
		return c.moved()
	})
}

// Parse implements participle.Parseable.
func (p *Percent) Parse(lex *lexer.PeekingLexer) error {
	return p.scan(lex, func(c *cursor) bool {
		if !c.takeName() || !c.at("%") {
			return false
		}
		c.next()
		return true
	})
}

// Parse implements participle.Parseable.
func (t *BareText) Parse(lex *lexer.PeekingLexer) error {
	return t.scan(lex, func(c *cursor) bool {
		isQuoted := c.kind() == String && !c.ahead().at(":", "=") // or else it is a variable in quotes
		return !isQuoted && c.takeFreeText("before", "after")
	})
}

// Parse implements participle.Parseable. It is strict, so that a misspelt keyword or a missing
// semicolon is still reported as such.
func (b *BareAddress) Parse(lex *lexer.PeekingLexer) error {
	return b.Name.scan(lex, func(c *cursor) bool {
		if !c.atWordOnLine() || endsPhrase(c.first) {
			return false
		}
		c.next()
		return c.at(";", "comment", "via", "before", "after", "external")
	})
}

// Parse implements participle.Parseable.
func (r *Rest) Parse(lex *lexer.PeekingLexer) error {
	return r.scan(lex, func(c *cursor) bool { return c.takeFreeText() })
}

// scan sets r to the indexes of the tokens that read takes. If read fails, the lexer stays where it was.
func (r *Range) scan(lex *lexer.PeekingLexer, read func(*cursor) bool) error {
	start := lex.Peek()
	c := cursor{lex: *lex, first: start.Value}
	if !read(&c) {
		return participle.NextMatch
	}
	*r = Range{int32(start.Pos.Offset), int32(c.end)}
	*lex = c.lex
	return nil
}
