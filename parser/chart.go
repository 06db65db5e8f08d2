package parser

import (
	"strings"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/grammar"
)

// A chartBuilder assembles one msc. No keyword says whether it is basic or
// high-level, so the statements that fit both wait until one decides.
type chartBuilder struct {
	*ast.Chart
	p         *parser
	listed    []ast.Instance // by inst statements
	undecided []statement
	basic     *basicBuilder
	high      *graphBuilder
}

func (p *parser) openChart(s statement) {
	chart := &ast.Chart{
		Name:       p.name(s.Chart.Name.Range),
		Document:   p.document,
		Refinement: s.Chart.Refinement,
		Parameters: formalParameters(p.inside(s.Chart.Parameters.Range)),
		Comment:    p.quoted(s.Comment),
	}
	p.file.Charts = append(p.file.Charts, chart)
	p.define(chart)
	p.chart, p.astray = &chartBuilder{Chart: chart, p: p}, false
}

// abandonChart ends a chart that has no endmsc.
func (p *parser) abandonChart() {
	c := p.chart
	if c == nil {
		return
	}
	if !c.Damaged {
		p.errorf(c.Name.Span, source.MissingEnd, "chart %s is never ended", source.Quote(c.Name.Text)).
			Hintf("write `endmsc;` after its last statement")
	}
	c.close()
}

func (c *chartBuilder) statement(s statement) {
	switch {
	case s.End != nil && (s.End.Keyword == "endmsc" || s.End.Keyword == "endsubmsc"):
		c.close()
	case s.Interface != nil:
		c.list(s)
	case s.Text != nil:
		c.Texts = append(c.Texts, c.p.quoted(s.Text.Text))
		if c.basic != nil {
			c.basic.takePrefix(s)
		}
	case c.basic != nil:
		c.basic.statement(s)
	case c.high != nil:
		c.high.statement(s)
	case onlyBasic(s):
		c.decide(false)
		c.statement(s)
	case onlyHighLevel(s):
		c.decide(true)
		c.statement(s)
	default:
		c.undecided = append(c.undecided, statement{s.Clone(), s.span})
	}
}

func onlyBasic(s statement) bool {
	return s.Event != nil || s.Instance != nil || s.Label != nil || s.End != nil && s.End.Keyword == "endinstance"
}

func onlyHighLevel(s statement) bool {
	tail := tailOf(s)
	return s.Link != nil || s.Node != nil || s.End != nil && s.End.Keyword != "endinstance" || tail != nil && tail.Arrows != nil
}

func tailOf(s statement) *grammar.Tail {
	switch {
	case s.Reference != nil:
		return s.Reference.Tail
	case s.Condition != nil:
		return s.Condition.Tail
	case s.Frame != nil:
		return s.Frame.Tail
	case s.Node != nil:
		return s.Node.Tail
	}
	return nil
}

func (c *chartBuilder) decide(highLevel bool) {
	if highLevel {
		c.high = newGraphBuilder(c)
	} else {
		c.basic = newBasicBuilder(c)
	}
	for _, s := range c.undecided {
		c.statement(s)
	}
}

func (c *chartBuilder) list(s statement) {
	for _, entry := range s.Interface.Entries {
		instance := ast.Instance{Name: c.p.name(entry.Name.Range), Kind: c.p.words(entry.Kind.Range), Comment: c.p.quoted(s.Comment)}
		instance.Decomposed = c.p.refinement(entry.Decomposed, instance.Name)
		if c.listed == nil {
			c.listed = make([]ast.Instance, 0, typicalInstances)
		}
		c.listed = append(c.listed, instance)
	}
}

// typicalInstances is only a first capacity.
const typicalInstances = 8

func (p *parser) refinement(d *grammar.Decomposed, instance ast.Name) string {
	switch {
	case d == nil:
		return ""
	case d.As.Present():
		return p.words(d.As.Range)
	}
	return instance.Text
}

func (c *chartBuilder) close() {
	if c.basic == nil && c.high == nil {
		c.decide(false)
	}
	if c.basic != nil {
		c.basic.finish()
	} else {
		c.high.finish()
	}
	c.p.chart = nil
}

// misplaced reports a fault of structure, unless an earlier error may have caused it.
func (c *chartBuilder) misplaced(span source.Span, code source.Code, format string, args ...any) *source.Diagnostic {
	if c.Damaged {
		return new(source.Diagnostic)
	}
	return c.p.errorf(span, code, format, args...)
}

// faultf records an error that is none of syntax, and leaves the chart whole.
func (c *chartBuilder) faultf(span source.Span, code source.Code, format string, args ...any) *source.Diagnostic {
	if len(c.Faults) >= c.p.limits.Errors {
		return new(source.Diagnostic) // the chart cannot be compiled as it is
	}
	return c.Faults.Errorf(span, code, format, args...)
}

// firstFaultf is faultf for a fault that an earlier one may have caused.
func (c *chartBuilder) firstFaultf(span source.Span, code source.Code, format string, args ...any) *source.Diagnostic {
	if c.Damaged || c.Faults != nil {
		return new(source.Diagnostic)
	}
	return c.faultf(span, code, format, args...)
}

// warnf is silent after an error in the chart, which may have caused it.
func (c *chartBuilder) warnf(span source.Span, code source.Code, format string, args ...any) *source.Diagnostic {
	if c.Damaged || c.Faults != nil {
		return new(source.Diagnostic)
	}
	return c.p.diagnostics.Warnf(span, code, format, args...)
}

// formalParameters reads "variables n: int, k: int; inst a: P; msg x; timer t".
func formalParameters(text string) []ast.Parameter {
	return parametersOf(text, func(item string) string { return ast.SplitList(item+":", ':')[0] })
}

// actualParameters reads "3, k; inst b; msg y; timer u".
func actualParameters(text string) []ast.Parameter {
	return parametersOf(text, func(item string) string { return item })
}

// parametersOf takes a group without a keyword for data, which stays as it is written.
func parametersOf(text string, nameIn func(item string) string) (parameters []ast.Parameter) {
	for _, group := range ast.SplitList(text, ';') {
		kind := ast.DataName
		if words := strings.Fields(group); len(words) > 1 {
			switch keyword := ast.NameKind(strings.ToLower(words[0])); keyword {
			case ast.DataName, ast.InstanceName, ast.MessageName, ast.TimerName:
				kind, group = keyword, group[len(words[0]):]
			}
		}
		for _, item := range ast.SplitList(group, ',') {
			if item = nameIn(item); kind != ast.DataName {
				item = grammar.Range{End: int32(len(item))}.Words(item)
			}
			parameters = append(parameters, ast.Parameter{Kind: kind, Text: item})
		}
	}
	return parameters
}
