package data

import (
	"go/token"
	"slices"
)

// A Mention is a name that can only be that of a variable or of a constant.
type Mention struct {
	Source
	Side Side
}

// A Side says where a Mention stands in `target := value` or `value =: target`.
// Among the arguments of a message, the value is the sender's and the target is the receiver's.
type Side uint8

// The sides.
const (
	InNoBinding Side = iota
	InTarget
	InValue
)

// Mentions returns those of an action, an expression or a list of arguments.
// It checks nothing, so that an editor can ask about a text with errors.
func (s Source) Mentions() (mentions []Mention) {
	for _, item := range s.List() {
		if target, value, isBinding := item.binding(); isBinding {
			mentions = append(mentions, target.mentionsOn(InTarget)...)
			mentions = append(mentions, value.mentionsOn(InValue)...)
			continue
		}
		own := item.mentionsOn(InNoBinding)
		if item.beginsWithKeyword() {
			own = own[1:]
		}
		mentions = append(mentions, own...)
	}
	return mentions
}

// beginsWithKeyword recognises `def n` and `assert n > 0`, whose first word would pass for a mention.
func (s Source) beginsWithKeyword() bool {
	rest, isKeyword := s.cutWord("def")
	if !isKeyword {
		rest, isKeyword = s.cutWord("assert")
	}
	if !isKeyword {
		return false
	}
	next := rest.lexemes()
	return len(next) > 0 && (next[0].token.IsLiteral() || next[0].token == token.NOT)
}

// mentionsOn leaves out functions, types, package time and its members, and the unit in a duration such as `5 ms`.
func (s Source) mentionsOn(side Side) (mentions []Mention) {
	lexemes := s.lexemes()
	hasToken := func(at int, tokens ...token.Token) bool {
		return 0 <= at && at < len(lexemes) && slices.Contains(tokens, lexemes[at].token)
	}
	for i, l := range lexemes {
		name := s.part(l.start, l.end)
		isOther := hasToken(i-1, token.PERIOD, token.INT, token.FLOAT) || hasToken(i+1, token.PERIOD, token.LPAREN)
		if l.token == token.IDENT && !isOther && !IsReserved(name.Text) {
			mentions = append(mentions, Mention{Source: name, Side: side})
		}
	}
	return mentions
}

// IsReserved reports whether a word has a meaning in expressions that no variable can take from it.
func IsReserved(word string) bool {
	return token.IsKeyword(word) || slices.Contains([]string{"_", "true", "false", "time"}, word)
}
