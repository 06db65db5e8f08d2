package parser

import (
	"slices"
	"strings"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/grammar"
)

// warnOfRunOn finds a whole statement inside the free text of another, where a missing semicolon has left it.
// In "condition Ready out m to b;" the grammar sees only a state of five words.
func (p *parser) warnOfRunOn(tokens []grammar.Token, parsed *grammar.Statement) {
	isLoneKeyword := len(tokens)-2*len(parsed.Prefix) <= 2
	if isLoneKeyword {
		return
	}
	var buffer [2]grammar.Range // enough for most statements, so that they allocate nothing
	freeTexts := parsed.AppendFreeText(buffer[:0])
	if len(freeTexts) == 0 {
		return
	}

	for _, at := range p.possibleStarts(tokens) {
		start := tokens[at].Start
		holdsStart := func(r grammar.Range) bool { return r.Start <= start && start < r.End }
		holder := slices.IndexFunc(freeTexts, holdsStart)
		if holder < 0 {
			continue
		}
		second := p.grammar.ParseUnterminated(tokens[at : len(tokens)-1])
		if second == nil || !p.isMeantAsStatement(second, freeTexts[holder]) {
			continue
		}
		if first := p.grammar.ParseUnterminated(tokens[:at]); first == nil {
			continue
		}
		text := p.text[start:tokens[len(tokens)-2].End]
		p.diagnostics.Warnf(p.spanAt(tokens[at-1].End), source.RunOn,
			"%s is read as part of the statement before it", source.Quote(text)).
			Hintf("if it is a statement, put `;` before it; if it is part of a name, put that name in quotes")
		return
	}
}

// possibleStarts returns the indexes of the tokens at which another statement could begin.
func (p *parser) possibleStarts(tokens []grammar.Token) (starts []int) {
	depth := 0
	for at := 1; at < len(tokens)-1; at++ {
		if tokens[at].Kind == grammar.Punct {
			switch p.text[tokens[at].Start] {
			case '(', '[':
				depth++
			case ')', ']':
				depth--
			}
		}
		if depth > 0 || tokens[at].Kind != grammar.Word {
			continue
		}
		if grammar.BeginsStatement(tokens[at].In(p.text)) || p.continuesPrefix(tokens[at+1]) {
			starts = append(starts, at)
		}
	}
	// Each try parses the statement again, so only those at either end are made. That is enough however
	// long the free text is, because the statement that it has swallowed is its end.
	const triesAtEachEnd = 32
	if len(starts) > 2*triesAtEachEnd {
		starts = slices.Delete(starts, triesAtEachEnd, len(starts)-triesAtEachEnd)
	}
	return starts
}

// continuesPrefix accepts the sign after a name in "a, b:", and not that of an assignment.
func (p *parser) continuesPrefix(token grammar.Token) bool {
	return strings.ContainsAny(token.In(p.text), ":,") && !strings.HasPrefix(p.text[token.Start:], ":=")
}

// isMeantAsStatement tells a statement from words that merely could be one, as in "Call in progress" or
// "Link set up". It is given the statement, and the whole of the free text that it stands in.
func (p *parser) isMeantAsStatement(s *grammar.Statement, freeText grammar.Range) bool {
	isDanglingConnect := s.Link != nil && s.Link.Dangles
	isSeparator := s.Frame != nil && !s.Frame.Begin && !s.Frame.End
	isQuotedAction := s.Event != nil && s.Event.Action != nil && s.Event.Action.Quoted.Present()
	isSharedCondition := s.Condition != nil && s.Condition.Shared != nil
	switch {
	case s.Declaration != nil, isDanglingConnect:
		return false
	case isSeparator:
		return hasSeveralOperands(ast.Operator(s.Frame.Operator))
	case s.Event != nil && s.Event.Message != nil:
		m := s.Event.Message
		return m.Direction != "" || m.Tag.Present() || m.Arguments.Present()
	case isQuotedAction, isSharedCondition, s.Prefix != nil:
		return true
	}
	return !p.isRepeatedName(freeText)
}

// isRepeatedName reports whether a text of several words is written again nearby.
// A name is written again on each instance that shares it, and an accident is not.
func (p *parser) isRepeatedName(r grammar.Range) bool {
	// If the repetition is out of reach, the name gets a warning, which quotes put an end to.
	const reach = 1 << 16
	around := p.text[max(0, int(r.Start)-reach):min(len(p.text), int(r.End)+reach)]
	name := r.In(p.text)
	return strings.Contains(name, " ") && strings.Count(around, name) > 1
}
