package parser

import (
	"cmp"
	"slices"
	"strings"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/grammar"
)

// bounds converts those of a frame or a unary operator. They are nil if none are written.
func (p *parser) bounds(operator grammar.Keyword, b *grammar.Bounds) ast.Bounds {
	if b == nil {
		return ast.Bounds{}
	}
	if operator != "loop" {
		p.errorf(p.span(b.Lower.Range), source.Syntax, "`%s` takes no bounds", operator).
			Hintf("only `loop` repeats")
	}
	return ast.Bounds{Lower: p.bound(b.Lower.Range), Upper: p.bound(b.Upper.Range)}
}

func (p *parser) bound(r grammar.Range) string {
	text := r.In(p.text)
	switch {
	case p.isWord(r, "inf"):
		return "inf"
	case strings.Contains(text, "/") && !hasQuotes(text): // a division, which keeps its blanks
		return r.Expression(p.text, r.Tokens(p.text))
	}
	return p.words(r)
}

// precedence lists the binary operators, the loosest first.
var precedence = [...]ast.Operator{ast.Alt, ast.Par, ast.Seq}

// expr converts a reference expression. The depth counts the unary operators that it stands inside.
func (p *parser) expr(e *grammar.Expr, depth int) *ast.Expr {
	return p.binary(e.First, e.Rest, 0, depth)
}

// binary splits a row of operands at the operator of one level of precedence, and each part at the next level.
// The row has no operator of an earlier level, so past the last level it is a single operand.
func (p *parser) binary(first *grammar.Operand, rest []*grammar.Operation, level, depth int) *ast.Expr {
	if len(rest) == 0 {
		return p.operand(first, depth)
	}
	result := &ast.Expr{Operator: precedence[level]}
	splits := func(o *grammar.Operation) bool { return ast.Operator(o.Operator) == result.Operator }
	for {
		at := slices.IndexFunc(rest, splits)
		if at < 0 {
			break
		}
		result.Operands = append(result.Operands, p.binary(first, rest[:at], level+1, depth))
		first = rest[at].Operand
		rest = rest[at+1:]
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

// operand converts a chart or a group, with the substitutions after it and the unary operators before it.
func (p *parser) operand(o *grammar.Operand, depth int) *ast.Expr {
	depth += len(o.Prefixes)
	result := p.primary(o, depth)
	if depth > p.limits.Depth {
		p.exceedDepth(result.Span, "operators")
		return result
	}
	for _, written := range o.Substitutions {
		substitution := p.substitution(written)
		result.Walk(func(e *ast.Expr) { e.Substitutions = append(e.Substitutions, substitution) })
	}
	for _, prefix := range slices.Backward(o.Prefixes) {
		result = &ast.Expr{
			Span:     result.Span,
			Operator: ast.Operator(prefix.Operator),
			Bounds:   p.bounds(prefix.Operator, prefix.Bounds),
			Operands: []*ast.Expr{result},
		}
	}
	return result
}

func (p *parser) substitution(s *grammar.Substitution) ast.Substitution {
	substitution := ast.Substitution{Kind: ast.NameKind(s.Kind), Old: p.name(s.Old.Range), New: p.name(s.New.Range)}
	if s.Kind == "cond" || s.Kind == "condition" {
		substitution.Kind = ast.ConditionName
		p.diagnostics.Warnf(substitution.Old.Span, source.Nonstandard,
			"a condition cannot be substituted, so %s keeps its name", source.Quote(substitution.Old.Text)).
			Hintf("write %s in the chart that is referred to", source.Quote(substitution.New.Text))
	}
	return substitution
}

// primary converts an operand without its operators: a group, the keyword empty, or a chart with its arguments.
// Some tools write a whole expression in quotes, as in reference 'A seq B', so that is tried before a name.
func (p *parser) primary(o *grammar.Operand, depth int) *ast.Expr {
	if o.Group != nil {
		return p.expr(o.Group, depth)
	}
	name := p.name(o.Name.Range)
	if p.isWord(o.Name.Range, "empty") {
		return &ast.Expr{Span: name.Span, Operator: ast.Empty, Chart: name}
	}
	if quoted := p.quotedExpr(o.Name.Range); quoted != nil {
		// If the quotes hold a mere name, it keeps the blanks that it was written with.
		e := p.expr(quoted, depth)
		isMereName := e.Operator == "" && e.Chart.Text == strings.Join(strings.Fields(name.Text), " ")
		if !isMereName {
			return e
		}
	}
	result := &ast.Expr{
		Span:      name.Span,
		Chart:     name,
		Inherited: o.Inherited,
		Arguments: actualParameters(p.inside(o.Arguments.Range)),
	}
	result.Span.End = cmp.Or(o.Arguments.End, name.Span.End)
	return result
}

// quotedExpr parses a reference expression that stands in quotes, or returns nil.
func (p *parser) quotedExpr(r grammar.Range) *grammar.Expr {
	if !isQuote(p.text[r.Start]) {
		return nil
	}
	var tokens []grammar.Token
	lexer := grammar.NewLexer(p.text[:r.End-1], int(r.Start)+1)
	for token := lexer.Next(); token.Kind != grammar.EOF; token = lexer.Next() {
		isWordOrSign := token.Kind == grammar.Word || token.Kind == grammar.Punct
		if !isWordOrSign || lexer.Depth() > p.limits.Depth {
			return nil
		}
		tokens = append(tokens, token)
	}
	return p.grammar.ParseExpr(tokens)
}
