package parser

import (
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
	undecided []statement    // clones, in the order of the text

	// At most one of these is set.
	basic     *basicBuilder
	highLevel *graphBuilder
}

func (p *parser) openChart(s statement) {
	chart := &ast.Chart{
		Name:       p.name(s.Chart.Name.Range),
		Document:   p.document,
		Refinement: s.Chart.Refinement,
		Parameters: formalParameters(p.inside(s.Chart.Parameters.Range)),
		DataTypes:  dataTypes(p.inside(s.Chart.Parameters.Range)),
		Comment:    p.quoted(s.Comment),
	}
	p.file.Charts = append(p.file.Charts, chart)
	p.addToDocument(chart)
	p.ignoresStrays = false

	p.chart = &p.workspace.chart
	*p.chart = chartBuilder{Chart: chart, p: p, listed: p.chart.listed[:0]}
}

// closeUnendedChart ends the open chart, if there is one, at a place that is not its endmsc.
func (p *parser) closeUnendedChart() {
	c := p.chart
	if c == nil {
		return
	}
	c.nestingErrorf(c.Name.Span, source.MissingEnd, "chart %s is never ended", source.Quote(c.Name.Text)).
		Hintf("write `endmsc;` after its last statement")
	c.close()
}

// addStatement takes the statements that mean the same in both kinds of chart, and passes the others on.
func (c *chartBuilder) addStatement(s statement) {
	switch {
	case s.ends("endmsc"), s.ends("endsubmsc"):
		c.close()
	case s.Interface != nil:
		c.listInstances(s)
	case s.Text != nil:
		c.Texts = append(c.Texts, c.p.quoted(s.Text.Text))
		if c.basic != nil {
			c.basic.takePrefix(s)
		}
	case c.basic != nil:
		c.basic.addStatement(s)
	case c.highLevel != nil:
		c.highLevel.addStatement(s)
	case s.fitsOnlyBasic():
		c.becomeBasic()
		c.addStatement(s)
	case s.fitsOnlyHighLevel():
		c.becomeHighLevel()
		c.addStatement(s)
	default:
		c.undecided = append(c.undecided, statement{s.Clone(), s.span})
	}
}

func (s statement) fitsOnlyBasic() bool {
	return s.Event != nil || s.Instance != nil || s.Label != nil || s.ends("endinstance")
}

func (s statement) fitsOnlyHighLevel() bool {
	tail := s.tail()
	hasSuccessors := tail != nil && tail.Arrows != nil
	return hasSuccessors || s.Link != nil || s.Node != nil || s.ends("final") || s.ends("end")
}

// tail returns the time and the successors that follow a symbol, or nil.
func (s statement) tail() *grammar.Tail {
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

func (c *chartBuilder) becomeBasic() {
	c.basic = newBasicBuilder(c)
	c.addUndecided()
}

func (c *chartBuilder) becomeHighLevel() {
	c.highLevel = newGraphBuilder(c)
	c.addUndecided()
}

func (c *chartBuilder) addUndecided() {
	for _, s := range c.undecided {
		c.addStatement(s)
	}
}

// listInstances keeps the entries of an inst statement. They are merged with the heads when the chart ends,
// so that instances are numbered in the order of their lifelines.
func (c *chartBuilder) listInstances(s statement) {
	for _, entry := range s.Interface.Entries {
		name := c.p.name(entry.Name.Range)
		c.listed = append(c.listed, ast.Instance{
			Name:       name,
			Kind:       c.p.words(entry.Kind.Range),
			Decomposed: c.p.refinement(entry.Decomposed, name),
			Comment:    c.p.quoted(s.Comment),
		})
	}
}

// refinement returns the name of the chart that shows the inside of an instance, or nothing.
func (p *parser) refinement(d *grammar.Decomposed, instance ast.Name) string {
	switch {
	case d == nil:
		return ""
	case d.As.Present():
		return p.words(d.As.Range)
	}
	return instance.Text
}

// close ends the chart. One that no statement has decided, such as an empty one, is basic.
func (c *chartBuilder) close() {
	if c.basic == nil && c.highLevel == nil {
		c.becomeBasic()
	}
	if c.basic != nil {
		c.basic.finish()
	} else {
		c.highLevel.finish()
	}
	c.p.chart = nil
}

func (c *chartBuilder) reportNoOpenFrame(s statement) {
	c.nestingErrorf(s.span, source.Misplaced, "no frame is open here").
		Hintf("open one with `%s begin;`", s.Frame.Operator)
}

// continuesFrame checks a separator or an end against the operator of the open frame.
func (c *chartBuilder) continuesFrame(s statement, open ast.Operator, openedAt source.Span) bool {
	operator := ast.Operator(s.Frame.Operator)
	switch {
	case operator != open:
		c.nestingErrorf(s.span, source.Misplaced, "expected `%s end`, found %s", open, source.Quote(s.span.Text())).
			Relatef(openedAt, "the open frame is this one").
			Hintf("frames end in the reverse of the order in which they begin")
	case !s.Frame.End && !hasSeveralOperands(operator):
		c.nestingErrorf(s.span, source.Misplaced, "`%s` has only one operand", operator).
			Hintf("end the frame with `%s end;`", operator)
	default:
		return true
	}
	return false
}

func hasSeveralOperands(operator ast.Operator) bool {
	return operator == ast.Alt || operator == ast.Par || operator == ast.Seq
}

func (c *chartBuilder) reportUnendedFrame(span source.Span, operator ast.Operator) {
	c.nestingErrorf(span, source.MissingEnd, "this frame is never ended").
		Hintf("write `%s end;` after its last operand", operator)
}

// nestingErrorf reports a statement that is out of place. In a damaged chart it is silent,
// because a statement that was skipped there may be the cause.
func (c *chartBuilder) nestingErrorf(at source.Span, code source.Code, format string, args ...any) *source.Diagnostic {
	if c.Damaged {
		return unreported()
	}
	return c.p.errorf(at, code, format, args...)
}

// faultf records an error that is none of syntax, and leaves the chart whole.
func (c *chartBuilder) faultf(at source.Span, code source.Code, format string, args ...any) *source.Diagnostic {
	if len(c.Faults) >= c.p.limits.Errors {
		return unreported() // the earlier faults keep the chart from being compiled
	}
	return c.Faults.Errorf(at, code, format, args...)
}

// firstFaultf is faultf for a fault that an earlier error may have caused.
func (c *chartBuilder) firstFaultf(at source.Span, code source.Code, format string, args ...any) *source.Diagnostic {
	if c.hasErrors() {
		return unreported()
	}
	return c.faultf(at, code, format, args...)
}

// warnf is silent after an error in the chart, which may have caused what it warns of.
func (c *chartBuilder) warnf(at source.Span, code source.Code, format string, args ...any) *source.Diagnostic {
	if c.hasErrors() {
		return unreported()
	}
	return c.p.diagnostics.Warnf(at, code, format, args...)
}

func (c *chartBuilder) hasErrors() bool { return c.Damaged || c.Faults != nil }
