package parser

import (
	"strings"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/grammar"
)

// condition converts the symbol, in either kind of chart. It leaves the coverage to the caller.
func (p *parser) condition(s statement) *ast.Condition {
	c := s.Condition
	condition := &ast.Condition{Span: s.span, Remarks: p.remarks(s, c.Tail)}
	switch {
	case c.Otherwise:
		condition.Kind = ast.Otherwise
		condition.Text = "otherwise"
	case c.Probability.Present():
		condition.Kind = ast.Predicate
		condition.Text = "for " + p.words(c.Probability.Range)
	case c.Predicate.Present():
		condition.Kind = ast.Predicate
		condition.Text = "when " + c.Predicate.In(p.text)
		condition.Data = p.spanInside(c.Predicate.Range)
	case c.Guard != nil:
		condition.Kind = ast.When
		condition.Names = p.states(c.Guard)
		condition.Text = "when " + strings.Join(condition.Names, ", ")
		if strings.ContainsAny(condition.Text, "()=<>") { // a quoted predicate
			condition.Kind = ast.Predicate
			condition.Names = nil
		}
	default:
		condition.Names = p.states(c.Setting)
		condition.Text = strings.Join(condition.Names, ", ")
	}
	return condition
}

// states also splits a list that stands in quotes or in square brackets, as in 'Up, Down'.
func (p *parser) states(states []grammar.State) (names []string) {
	for _, state := range states {
		text := p.words(state.Range)
		if p.text[state.Start] == '[' {
			text = p.inside(state.Range)
		}
		names = append(names, ast.SplitList(text, ',')...)
	}
	return names
}
