package parser

import (
	"slices"
	"strings"

	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/grammar"
)

// warnOfRunOn finds a whole statement inside the free text of another, where a missing semicolon has left it.
func (p *parser) warnOfRunOn(tokens []grammar.Token, parsed *grammar.Statement) {
	if len(tokens)-2*len(parsed.Prefix) <= 2 {
		return
	}
	free := parsed.FreeText()
	if free == nil {
		return
	}
	for _, at := range p.possibleStarts(tokens) {
		start := tokens[at].Start
		in := slices.IndexFunc(free, func(r grammar.Range) bool { return r.Start <= start && start < r.End })
		if in < 0 {
			continue
		}
		swallowed := p.grammar.ParseUnterminated(tokens[at : len(tokens)-1])
		if swallowed != nil && p.isLikely(swallowed, free[in]) && p.grammar.ParseUnterminated(tokens[:at]) != nil {
			after, statement := int(tokens[at-1].End), p.span(grammar.Range{Start: start, End: tokens[len(tokens)-2].End})
			p.diagnostics.Warnf(p.file.Source.Span(after, after), source.RunOn, "%s is read as part of the statement before it", source.Quote(statement.Text())).
				Hintf("if it is a statement, put `;` before it; if it is part of a name, put that name in quotes")
			return
		}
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

func (p *parser) continuesPrefix(token grammar.Token) bool {
	return strings.ContainsAny(token.In(p.text), ":,") && !strings.HasPrefix(p.text[token.Start:], ":=")
}

// isLikely tells a statement from words that merely could be one, as in "Call in progress" or "Link set up".
func (p *parser) isLikely(s *grammar.Statement, text grammar.Range) bool {
	e := s.Event
	switch {
	case s.Declaration != nil, s.Link != nil && s.Link.Dangles:
		return false
	case s.Frame != nil && !s.Frame.Begin && !s.Frame.End:
		return s.Frame.Operator == "alt" || s.Frame.Operator == "par" || s.Frame.Operator == "seq"
	case e != nil && e.Message != nil:
		return e.Message.Direction != "" || e.Message.Tag.Present() || e.Message.Arguments.Present()
	case e != nil && e.Action != nil && e.Action.Quoted.Present(), s.Prefix != nil, s.Condition != nil && s.Condition.Shared != nil:
		return true
	}
	// A name is written again on each instance that shares it, and an accident is not.
	// If its twin is out of reach, the name gets a warning that quotes put an end to.
	const reach = 1 << 16
	around := p.text[max(0, int(text.Start)-reach):min(len(p.text), int(text.End)+reach)]
	return !strings.Contains(text.In(p.text), " ") || strings.Count(around, text.In(p.text)) == 1
}
