package grammar

import (
	"slices"

	"github.com/alecthomas/participle/v2/lexer"
)

// A cursor reads the tokens of a shape for a leaf. Keywords are in lower case there, and other words are all alike.
//
// The methods whose names begin with take move past something, and report whether it was there.
// After a failure the cursor may stand anywhere, and is thrown away.
type cursor struct {
	lex   lexer.PeekingLexer
	first string // the leaf's first token
	last  string // the latest token taken, or nothing
	end   int    // the index after that token
}

func (c *cursor) kind() Kind      { return kindOf(c.lex.Peek()) }
func (c *cursor) lineStart() bool { return c.lex.Peek().Pos.Column == 1 }
func (c *cursor) moved() bool     { return c.last != "" }

func (c *cursor) at(texts ...string) bool {
	return slices.Contains(texts, c.lex.Peek().Value)
}

func (c *cursor) next() {
	token := c.lex.Next()
	c.last = token.Value
	c.end = token.Pos.Offset + 1
}

// ahead returns a copy that stands one token further on.
func (c *cursor) ahead() *cursor {
	ahead := *c
	ahead.next()
	return &ahead
}

// atEnd reports whether only a comment and the semicolon are left of the statement.
func (c *cursor) atEnd() bool {
	atComment := c.at("comment") && c.ahead().kind() == String
	return atComment || c.at(";") || c.kind() == EOF
}

// atWordOnLine reports whether a word follows that could be a later word of a name.
func (c *cursor) atWordOnLine() bool { return c.kind() == Word && !c.lineStart() }

// atArrows recognises the successors of a node: "connect L" or "seq (L)".
func (c *cursor) atArrows() bool {
	return c.at("connect") && c.ahead().kind() == Word || c.at("seq") && c.ahead().at("(")
}

// atNextStatement keeps free text from swallowing the line after a forgotten semicolon.
func (c *cursor) atNextStatement() bool {
	lineGoesOn := c.last == "/" || c.last == ","
	if c.kind() != Word || !c.lineStart() || lineGoesOn {
		return false
	}
	if statementWords[c.lex.Peek().Value] || c.at(eventWords...) {
		return true
	}
	second := c.ahead()
	return second.at(":") && !second.ahead().at("=") // a prefix, and not an assignment
}

// takeName takes one word or string.
func (c *cursor) takeName() bool {
	isName := c.kind() == Word || c.kind() == String
	if !isName || c.atEnd() {
		return false
	}
	c.next()
	return true
}

// takePhrase takes a string, or words up to a keyword or the end of the line.
func (c *cursor) takePhrase() bool {
	if c.kind() != Word {
		return c.takeName()
	}
	if !c.takeName() {
		return false
	}
	for c.atWordOnLine() && !endsPhrase(c.lex.Peek().Value) {
		c.next()
	}
	return true
}

// takeBrackets takes an opening bracket, and all up to the one that closes it. The two may differ in kind.
func (c *cursor) takeBrackets() bool {
	if !c.at("(", "[") {
		return false
	}
	depth := 0
	for c.kind() != EOF {
		c.next()
		switch c.last {
		case "(", "[":
			depth++
		case ")", "]":
			depth--
		}
		if depth == 0 {
			return true
		}
	}
	return false
}

// takeItem takes one token, or a pair of brackets with what is in them. It fails at a bracket that is never closed.
func (c *cursor) takeItem() bool {
	if c.at("(", "[") {
		return c.takeBrackets()
	}
	c.next()
	return true
}

// takeFreeText takes at least one token, and goes on to the end of the statement.
// It stops early at what looks like the next statement, or at one of the keywords if a word follows that.
func (c *cursor) takeFreeText(keywords ...string) bool {
	if c.atEnd() || !c.takeItem() {
		return false
	}
	for !c.atEnd() && !c.atNextStatement() {
		if c.at(keywords...) && c.ahead().kind() == Word {
			break
		}
		if !c.takeItem() {
			return false
		}
	}
	return true
}
