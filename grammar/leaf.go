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
func (n *Name) Parse(lex *lexer.PeekingLexer) error { return n.scan(lex, (*cursor).name) }

// Parse implements participle.Parseable.
func (p *Phrase) Parse(lex *lexer.PeekingLexer) error { return p.scan(lex, (*cursor).phrase) }

// Parse implements participle.Parseable.
func (s *Subject) Parse(lex *lexer.PeekingLexer) error {
	addressed := s.scan(lex, func(c *cursor) bool {
		return c.phrase() && (c.at(",", "(") || c.at("to", "from") && c.ahead().kind() == Word)
	})
	if addressed == nil {
		return nil
	}
	return s.scan(lex, (*cursor).name)
}

// Parse implements participle.Parseable.
func (e *EventName) Parse(lex *lexer.PeekingLexer) error {
	return e.scan(lex, func(c *cursor) bool {
		keyword := c.at(eventWords...) || c.at("gate", "label", "action")
		if c.kind() != Word || !c.name() || c.lineStart() || !c.at(eventWords...) {
			return false
		}
		// In "out in to b" the first word is no label, but in "out in m from a" it is.
		next := c.ahead()
		if keyword {
			return c.first != "gate" && c.first != "action" &&
				next.kind() == Word && !next.at("to", "from", "via", "before", "after", "comment")
		}
		named := next.kind() == String || next.at(",") || next.kind() == Word && !next.at("comment")
		return named && !statementWords[c.first]
	})
}

// Parse implements participle.Parseable.
func (s *State) Parse(lex *lexer.PeekingLexer) error {
	return s.scan(lex, func(c *cursor) bool {
		if c.at("[") {
			return c.brackets()
		}
		if !c.name() {
			return false
		}
		for c.kind() == Word && !c.lineStart() && !c.atEnd() && !c.at("shared") && !c.atArrows() {
			c.next()
		}
		return true
	})
}

// Parse implements participle.Parseable.
func (f *FileName) Parse(lex *lexer.PeekingLexer) error {
	return f.scan(lex, func(c *cursor) bool {
		if !c.name() {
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
			if !c.brackets() {
				c.next()
			}
		}
		return c.moved()
	})
}

// Parse implements participle.Parseable.
func (q *Quoted) Parse(lex *lexer.PeekingLexer) error {
	return q.scan(lex, func(c *cursor) bool { return c.kind() == String && c.name() })
}

// Parse implements participle.Parseable.
func (b *Bracketed) Parse(lex *lexer.PeekingLexer) error {
	return b.scan(lex, func(c *cursor) bool { return c.at("(") && c.brackets() && c.last == ")" })
}

// Parse implements participle.Parseable.
func (i *Interval) Parse(lex *lexer.PeekingLexer) error { return i.scan(lex, (*cursor).brackets) }

// Parse implements participle.Parseable.
func (t *TimeValue) Parse(lex *lexer.PeekingLexer) error {
	return t.scan(lex, func(c *cursor) bool {
		for c.at("@", "&", "(", "[") || c.moved() && c.at("+") {
			if c.at("@", "&", "+") {
				c.next()
				if c.name() {
					continue
				}
			}
			if !c.brackets() {
				return false
			}
		}
		return c.moved()
	})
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
	return p.scan(lex, func(c *cursor) bool { return c.name() && c.at("%") && c.next() })
}

// Parse implements participle.Parseable.
func (t *BareText) Parse(lex *lexer.PeekingLexer) error {
	return t.scan(lex, func(c *cursor) bool {
		isQuoted := c.kind() == String && !c.ahead().at(":", "=") // or else it is a variable in quotes
		return !isQuoted && c.rest("before", "after")
	})
}

// Parse implements participle.Parseable. It is strict, so that a misspelt keyword or a missing
// semicolon is still reported as such.
func (b *BareAddress) Parse(lex *lexer.PeekingLexer) error {
	return b.Name.scan(lex, func(c *cursor) bool {
		if c.kind() != Word || c.lineStart() || endsPhrase(c.first) {
			return false
		}
		c.next()
		return c.at(";", "comment", "via", "before", "after", "external")
	})
}

// Parse implements participle.Parseable.
func (r *Rest) Parse(lex *lexer.PeekingLexer) error {
	return r.scan(lex, func(c *cursor) bool { return c.rest() })
}

// scan makes r the indexes of the tokens that read passes over, or leaves them if it fails.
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

var eventWords = []string{
	"out", "in", "call", "receive", "replyout", "replyin", "action", "create",
	"set", "reset", "starttimer", "stoptimer", "timeout",
}

// A cursor reads tokens for a leaf.
type cursor struct {
	lex         lexer.PeekingLexer
	first, last string // the leaf's first token, and the latest one read
	end         int
}

func (c *cursor) kind() Kind      { return kindOf(c.lex.Peek()) }
func (c *cursor) lineStart() bool { return c.lex.Peek().Pos.Column == 1 }
func (c *cursor) moved() bool     { return c.last != "" }

func (c *cursor) at(texts ...string) bool {
	return slices.Contains(texts, c.lex.Peek().Value)
}

func (c *cursor) next() bool {
	token := c.lex.Next()
	c.last, c.end = token.Value, token.Pos.Offset+1
	return true
}

func (c *cursor) ahead() *cursor {
	ahead := *c
	ahead.next()
	return &ahead
}

func (c *cursor) atEnd() bool {
	return c.kind() == EOF || c.at(";") || c.at("comment") && c.ahead().kind() == String
}

func (c *cursor) atArrows() bool {
	return c.at("connect") && c.ahead().kind() == Word || c.at("seq") && c.ahead().at("(")
}

// atNextStatement keeps free text from swallowing the line after a forgotten semicolon.
func (c *cursor) atNextStatement() bool {
	if !c.lineStart() || c.last == "/" || c.last == "," || c.kind() != Word {
		return false
	}
	return statementWords[c.lex.Peek().Value] || c.at(eventWords...) ||
		c.ahead().at(":") && !c.ahead().ahead().at("=")
}

func (c *cursor) name() bool {
	return (c.kind() == Word || c.kind() == String) && !c.atEnd() && c.next()
}

func (c *cursor) phrase() bool {
	quoted := c.kind() == String
	if !c.name() {
		return false
	}
	for !quoted && c.kind() == Word && !c.lineStart() && !endsPhrase(c.lex.Peek().Value) {
		c.next()
	}
	return true
}

func (c *cursor) brackets() bool {
	if !c.at("(", "[") {
		return false
	}
	for depth := 0; c.kind() != EOF; {
		c.next()
		switch c.last {
		case "(", "[":
			depth++
		case ")", "]":
			if depth--; depth == 0 {
				return true
			}
		}
	}
	return false
}

func (c *cursor) rest(stops ...string) bool {
	for !c.atEnd() && (!c.moved() || !c.atNextStatement() && (!c.at(stops...) || c.ahead().kind() != Word)) {
		if !c.brackets() {
			c.next()
		}
	}
	return c.moved()
}
