package lower

import (
	"slices"
	"strings"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
)

// An expansion adds something to the graph after a piece that has no successor
// yet. It returns the piece at which that ends, which has none either.
type expansion func(from *piece) *piece

func (l *lowering) expandEntry() {
	top := &context{exit: new(exit)}
	switch entry := l.entry.(type) {
	case *ast.Document:
		l.graph.Comment = entry.Comment
		l.leave(top, l.document(entry, top, l.start)).then(l.end)
	case *ast.Chart:
		l.graph.Comment = remarksOf(entry)
		l.forecast(entry)
		if l.spec.options.Compose && entry.Graph == nil {
			l.compose(entry, top, l.start).then(l.end)
		} else {
			l.chart(entry, top.enter(entry, nil), l.start).then(l.end)
		}
	}
	l.graph.Instances = l.instances.Names
}

func remarksOf(chart *ast.Chart) string {
	if len(chart.Texts) == 0 {
		return chart.Comment
	}
	return strings.TrimSpace(chart.Comment + "\n" + strings.Join(chart.Texts, "\n"))
}

// chart expands either kind of chart, in a context of its own.
func (l *lowering) chart(chart *ast.Chart, c *context, from *piece) *piece {
	if !l.push(chart, chart.Name.Span) {
		return from
	}
	defer l.pop()
	if chart.Graph != nil {
		return l.leave(c, l.highLevel(chart.Graph, c, from))
	}
	return l.leave(c, l.basic(chart, c, from))
}

// leave joins the normal end of a chart with its exceptions.
func (l *lowering) leave(c *context, end *piece) *piece {
	if c.exit.piece == nil {
		return end
	}
	return end.then(c.exit.piece)
}

// push notes that a definition is being expanded, unless it cannot be.
func (l *lowering) push(definition ast.Definition, at source.Span) bool {
	if len(l.active) >= l.limits.Depth {
		l.site = at
		l.exceed("levels of nested references", l.limits.Depth, "max-depth")
	}
	if l.exhausted || l.recursive(definition, at) {
		return false
	}
	l.active = append(l.active, definition)
	return true
}

func (l *lowering) pop() { l.active = l.active[:len(l.active)-1] }

func (l *lowering) recursive(definition ast.Definition, at source.Span) bool {
	first := slices.Index(l.active, definition)
	if first < 0 {
		return false
	}
	var names []string
	for _, d := range append(slices.Clone(l.active[first:]), definition) {
		names = append(names, d.DefinedName().Text)
	}
	l.diagnostics.Errorf(at, source.Recursion, "%s refers to itself: %s", source.Quote(names[0]), strings.Join(names, " -> ")).
		Relatef(definition.DefinedName().Span, "it is defined here").
		Hintf("a graph is finite; write repetition as a `loop`, or as a cycle in a high-level chart")
	l.exhausted = true // every other way into the cycle would say the same
	return true
}

func (l *lowering) expr(e *ast.Expr, c *context, from *piece) *piece {
	if e.Operator == "" || e.Operator == ast.Empty {
		return l.reference(e, c, from)
	}
	operands := make([]expansion, len(e.Operands))
	for i, operand := range e.Operands {
		operands[i] = func(from *piece) *piece { return l.expr(operand, c, from) }
	}
	return l.operate(operation{e.Operator, e.Bounds, ast.Name{Span: e.Span}, operands}, c, from)
}

func (l *lowering) reference(e *ast.Expr, c *context, from *piece) *piece {
	name := e.Chart
	name.Text = c.renaming.apply(ast.ChartName, name.Text)
	if l.exhausted || l.spec.isEmpty(name.Text) && (e.Operator == ast.Empty || name.Text != e.Chart.Text) {
		return from
	}
	if l.reports[report{e.Span, source.UndefinedChart}] {
		return from
	}
	chart := l.spec.lookUp(c.chart, name, e.Inherited, &l.diagnostics)
	if chart == nil {
		l.reported(e.Span, source.UndefinedChart)
		return from
	}
	if l.recursive(chart, e.Span) {
		return from
	}
	if from.caption == "" {
		from.caption = chart.Name.Text
	}
	return l.chart(chart, c.enter(chart, l.rename(c.renaming, chart, e)), from)
}

// document expands a TASTE or ObjectGEODE document. Its exceptions end the document around it.
func (l *lowering) document(written *ast.Document, c *context, from *piece) *piece {
	document := l.spec.definition(written)
	if document == nil {
		l.diagnostics.Errorf(written.Name.Span, source.UndefinedChart, "no document is named %s", source.Quote(written.Name.Text)).
			Hintf("add the file that defines it to the command line")
		return from
	}
	if !l.push(document, written.Name.Span) {
		return from
	}
	defer l.pop()
	inner := &context{exit: new(exit)}
	parts := make([]expansion, len(document.Parts))
	for i, part := range document.Parts {
		parts[i] = func(from *piece) *piece { return l.part(part, inner, from) }
	}
	op := operation{operator: l.documentOperator(document), label: document.Name, operands: parts}
	if op.operator == ast.Loop || op.operator == ast.Exc {
		body := operation{operator: ast.Seq, operands: parts}
		op.bounds = ast.Bounds{Lower: "0", Upper: "inf"}
		op.operands = []expansion{func(from *piece) *piece { return l.operate(body, c, from) }}
	}
	return l.leave(inner, l.operate(op, c, from))
}

func (l *lowering) part(part ast.Definition, c *context, from *piece) *piece {
	if from.caption == "" {
		from.caption = part.DefinedName().Text
	}
	switch part := part.(type) {
	case *ast.Document:
		return l.document(part, c, from)
	case *ast.Chart:
		return l.chart(part, c.enter(part, nil), from)
	}
	return from
}

func (l *lowering) documentOperator(d *ast.Document) ast.Operator {
	switch name := source.Quote(d.Name.Text); {
	case len(d.Parts) == 0, d.Operator == ast.DocumentAnd:
	case d.Operator == ast.DocumentOr:
		return ast.Alt
	case d.Operator == ast.DocumentParallel:
		return ast.Par
	case d.Operator == ast.DocumentRepeat:
		return ast.Loop
	case d.Operator == ast.DocumentException:
		l.diagnostics.Warnf(d.Name.Span, source.DocumentOperator, "EXCEPTION has no known exact meaning; %s is taken to be optional at this point, and to end the document around it", name).
			Hintf("if it can cut in elsewhere too, write an OR at each such place")
		return ast.Exc
	case len(d.Parts) > 1:
		l.diagnostics.Warnf(d.Name.Span, source.DocumentOperator, "document %s has %d parts but no operator that joins them; they are taken in sequence", name, len(d.Parts)).
			Hintf("mark it `/* MSC AND */` or `/* MSC OR */`")
	}
	return ast.Seq
}
