package parser

import (
	"cmp"
	"slices"
	"strings"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/grammar"
)

// This file converts the symbols that both kinds of chart have.

func (p *parser) condition(s statement) *ast.Condition {
	c := s.Condition
	condition := &ast.Condition{Span: s.span, Remarks: p.remarks(s, c.Tail)}
	switch {
	case c.Otherwise:
		condition.Kind, condition.Text = ast.Otherwise, "otherwise"
	case c.Probability.Present():
		condition.Kind, condition.Text = ast.Predicate, "for "+p.words(c.Probability.Range)
	case c.Predicate.Present():
		condition.Kind, condition.Text = ast.Predicate, "when "+c.Predicate.In(p.text)
	case c.Guard != nil:
		condition.Kind, condition.Names = ast.When, p.states(c.Guard)
		condition.Text = "when " + strings.Join(condition.Names, ", ")
		if strings.ContainsAny(condition.Text, "()=<>") { // a quoted predicate
			condition.Kind, condition.Names = ast.Predicate, nil
		}
	default:
		condition.Names = p.states(c.Setting)
		condition.Text = strings.Join(condition.Names, ", ")
	}
	return condition
}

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

func (p *parser) remarks(s statement, tail *grammar.Tail) ast.Remarks {
	remarks := ast.Remarks{Comment: p.quoted(s.Comment)}
	switch {
	case tail == nil:
	case tail.Timing != nil:
		remarks.Times = p.times(tail.Timing)
	case tail.Interval.Present():
		remarks.Times = []ast.Time{{Span: p.span(tail.Interval.Range), Text: p.interval(tail.Interval.Range), Value: p.interval(tail.Interval.Range)}}
	}
	return remarks
}

func (p *parser) times(t *grammar.Timing) []ast.Time {
	times := make([]ast.Time, len(t.Constraints))
	for i, c := range t.Constraints {
		edges := slices.DeleteFunc([]string{string(t.Keyword), string(c.Edge), string(c.Other)}, func(word string) bool {
			return word == "" || word == "time"
		})
		target, value := p.name(c.Target.Range), p.interval(c.Value.Range)
		words := append(slices.Clip(edges), target.Text, p.words(c.Boundary.Range), value)
		times[i] = ast.Time{Span: p.span(c.Value.Range), Text: strings.Join(strings.Fields(strings.Join(words, " ")), " "), Target: target, Edges: len(edges), Value: value}
		edges = append(edges, "", "")
		times[i].Edge, times[i].TargetEdge = edges[0], edges[1]
		if !strings.ContainsAny(value, ",+") && strings.Count(value, "[") != strings.Count(value, "]") {
			p.diagnostics.Warnf(times[i].Span, source.TimeConstraint, "this interval has one bound and an open end, so no time lies in it").
				Hintf("write one time as `[3]`, and a range as `[3,5)`")
		}
	}
	return times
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
		before, token, after := tokens[i-1], tokens[i], tokens[i+1]
		text := token.In(p.text)
		isSpaced := before.End < token.Start || token.End < after.Start
		switch {
		case token.Kind == grammar.String:
			return true
		case !isSpaced:
		case token.Kind == grammar.Punct && !strings.ContainsAny(text, ",()[]"):
			if before.Kind == grammar.Word || before.In(p.text) == ")" && text != "+" { // a plus joins intervals
				return true
			}
		case slices.Contains(wordOperators, strings.ToLower(text)):
			return true
		}
	}
	return false
}

var wordOperators = []string{"mod", "rem", "div", "and", "or", "xor", "not", "if", "abs"}

func (p *parser) bounds(operator grammar.Keyword, b *grammar.Bounds) ast.Bounds {
	if b == nil {
		return ast.Bounds{}
	}
	if operator != "loop" {
		p.errorf(p.span(b.Lower.Range), source.Syntax, "`%s` takes no bounds", operator).Hintf("only `loop` repeats")
	}
	bound := func(r grammar.Range) string {
		if p.isWord(r, "inf") {
			return "inf"
		}
		if text := r.In(p.text); strings.Contains(text, "/") && !strings.ContainsAny(text, `'"`) {
			return r.Expression(p.text, r.Tokens(p.text))
		}
		return p.words(r)
	}
	return ast.Bounds{Lower: bound(b.Lower.Range), Upper: bound(b.Upper.Range)}
}

var precedence = [...]ast.Operator{ast.Alt, ast.Par, ast.Seq}

func (p *parser) expr(e *grammar.Expr, depth int) *ast.Expr {
	return p.binary(e.First, e.Rest, 0, depth)
}

// binary splits a row of operands at the operator of one level of precedence.
func (p *parser) binary(first *grammar.Operand, rest []*grammar.Operation, level, depth int) *ast.Expr {
	if len(rest) == 0 {
		return p.operand(first, depth)
	}
	result := &ast.Expr{Operator: precedence[level]}
	for {
		at := slices.IndexFunc(rest, func(o *grammar.Operation) bool { return ast.Operator(o.Operator) == result.Operator })
		if at < 0 {
			break
		}
		result.Operands = append(result.Operands, p.binary(first, rest[:at], level+1, depth))
		first, rest = rest[at].Operand, rest[at+1:]
	}
	last := p.binary(first, rest, level+1, depth)
	if len(result.Operands) == 0 {
		return last
	}
	result.Operands = append(result.Operands, last)
	result.Span = result.Operands[0].Span
	result.Span.End = last.Span.End
	return result
}

func (p *parser) operand(o *grammar.Operand, depth int) *ast.Expr {
	depth += len(o.Prefixes)
	result := p.primary(o, depth)
	if depth > p.limits.Depth {
		p.exceedDepth(result.Span, "operators")
		return result
	}
	for _, s := range o.Substitutions {
		substitution := ast.Substitution{Kind: ast.NameKind(s.Kind), Old: p.name(s.Old.Range), New: p.name(s.New.Range)}
		if s.Kind == "cond" || s.Kind == "condition" {
			substitution.Kind = ast.ConditionName
			p.diagnostics.Warnf(substitution.Old.Span, source.Nonstandard,
				"a condition cannot be substituted, so %s keeps its name", source.Quote(substitution.Old.Text)).
				Hintf("write %s in the chart that is referred to", source.Quote(substitution.New.Text))
		}
		result.Walk(func(e *ast.Expr) { e.Substitutions = append(e.Substitutions, substitution) })
	}
	for _, prefix := range slices.Backward(o.Prefixes) {
		result = &ast.Expr{Span: result.Span, Operator: ast.Operator(prefix.Operator), Bounds: p.bounds(prefix.Operator, prefix.Bounds), Operands: []*ast.Expr{result}}
	}
	return result
}

func (p *parser) primary(o *grammar.Operand, depth int) *ast.Expr {
	if o.Group != nil {
		return p.expr(o.Group, depth)
	}
	name := p.name(o.Name.Range)
	if p.isWord(o.Name.Range, "empty") {
		return &ast.Expr{Span: name.Span, Operator: ast.Empty, Chart: name}
	}
	if quoted := p.quotedExpr(o.Name.Range); quoted != nil {
		// A mere name keeps the blanks that it was written with.
		if e := p.expr(quoted, depth); e.Operator != "" || e.Chart.Text != strings.Join(strings.Fields(name.Text), " ") {
			return e
		}
	}
	result := &ast.Expr{Span: name.Span, Chart: name, Inherited: o.Inherited, Arguments: actualParameters(p.inside(o.Arguments.Range))}
	result.Span.End = cmp.Or(o.Arguments.End, name.Span.End)
	return result
}

// quotedExpr parses a reference expression that stands in quotes, or returns nil.
func (p *parser) quotedExpr(r grammar.Range) *grammar.Expr {
	if quote := p.text[r.Start]; quote != '\'' && quote != '"' {
		return nil
	}
	var tokens []grammar.Token
	lexer := grammar.NewLexer(p.text[:r.End-1], int(r.Start)+1)
	for token := lexer.Next(); token.Kind != grammar.EOF; token = lexer.Next() {
		if token.Kind != grammar.Word && token.Kind != grammar.Punct || lexer.Depth() > p.limits.Depth {
			return nil
		}
		tokens = append(tokens, token)
	}
	return p.grammar.ParseExpr(tokens)
}
