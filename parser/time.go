package parser

import (
	"slices"
	"strings"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/grammar"
)

// remarks returns a statement's comment, and the time constraints of a tail, which may be nil.
func (p *parser) remarks(s statement, tail *grammar.Tail) ast.Remarks {
	remarks := ast.Remarks{Comment: p.quoted(s.Comment)}
	if tail == nil {
		return remarks
	}
	if tail.Timing != nil {
		remarks.Times = p.times(tail.Timing)
	} else if tail.Interval.Present() {
		value := p.interval(tail.Interval.Range)
		remarks.Times = []ast.Time{{Span: p.span(tail.Interval.Range), Text: value, Value: value}}
	}
	return remarks
}

func (p *parser) times(t *grammar.Timing) []ast.Time {
	times := make([]ast.Time, len(t.Constraints))
	for i, constraint := range t.Constraints {
		times[i] = p.time(t.Keyword, constraint)
	}
	return times
}

// time converts one constraint of a statement that begins with "time", "top" or "bottom".
func (p *parser) time(keyword grammar.Keyword, c *grammar.Constraint) ast.Time {
	time := ast.Time{
		Span:   p.span(c.Value.Range),
		Target: p.name(c.Target.Range),
		Value:  p.interval(c.Value.Range),
	}
	words := make([]string, 0, 8) // of the text that is drawn
	for _, word := range []grammar.Keyword{keyword, c.Edge, c.Other} {
		if word == "top" || word == "bottom" {
			words = append(words, string(word))
		}
	}
	time.Edges = len(words)
	if time.Edges > 0 {
		time.Edge = words[0]
	}
	if time.Edges > 1 {
		time.TargetEdge = words[1]
	}
	for _, part := range []string{time.Target.Text, p.words(c.Boundary.Range), time.Value} {
		words = slices.AppendSeq(words, strings.FieldsSeq(part))
	}
	time.Text = strings.Join(words, " ")

	hasOneBound := !strings.ContainsAny(time.Value, ",+")
	hasOpenEnd := strings.Count(time.Value, "[") != strings.Count(time.Value, "]")
	if hasOneBound && hasOpenEnd {
		p.diagnostics.Warnf(time.Span, source.TimeConstraint,
			"this interval has one bound and an open end, so no time lies in it").
			Hintf("write one time as `[3]`, and a range as `[3,5)`")
	}
	return time
}

// interval drops the blanks that writers put anywhere. An expression keeps them: "n mod 3" is not "nmod3".
func (p *parser) interval(r grammar.Range) string {
	if strings.ContainsAny(r.In(p.text), " \t\n") {
		if tokens := r.Tokens(p.text); p.holdsExpression(tokens) {
			return r.Expression(p.text, tokens)
		}
	}
	return strings.ReplaceAll(p.words(r), " ", "")
}

// holdsExpression reports whether an interval has a string, or an operator that blanks set off.
func (p *parser) holdsExpression(tokens []grammar.Token) bool {
	for i := 1; i < len(tokens)-1; i++ {
		before := tokens[i-1]
		token := tokens[i]
		isSpaced := before.End < token.Start || token.End < tokens[i+1].Start
		if token.Kind == grammar.String || isSpaced && p.isOperator(token, before) {
			return true
		}
	}
	return false
}

// isOperator accepts a word such as "mod", and a sign that follows an operand.
func (p *parser) isOperator(token, before grammar.Token) bool {
	text := token.In(p.text)
	if token.Kind != grammar.Punct {
		return slices.Contains(wordOperators, strings.ToLower(text))
	}
	if strings.ContainsAny(text, ",()[]") {
		return false
	}
	if before.In(p.text) == ")" {
		return text != "+" // which joins two intervals
	}
	return before.Kind == grammar.Word
}

var wordOperators = []string{"mod", "rem", "div", "and", "or", "xor", "not", "if", "abs"}
