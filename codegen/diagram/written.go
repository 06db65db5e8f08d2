package diagram

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/z120c/z120c/analysis/report"
	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/codegen/diagram/internal/graph"
	"github.com/z120c/z120c/codegen/diagram/internal/sequence"
	"github.com/z120c/z120c/lower"
	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/weave"
)

// Options are the settings of Written. The zero value is ready to use.
type Options struct {
	// Link, if set, returns the address of a chart, to which references to it then lead.
	Link func(*ast.Chart) string
}

// Written draws a chart as it is written, or a document as its tree. Faults do not stop it.
func Written(spec *lower.Spec, definition ast.Definition, options Options) *Picture {
	w := &written{Options: options, spec: spec, Picture: new(Picture)}
	switch d := definition.(type) {
	case *ast.Document:
		w.graph = &graph.Graph{Title: "mscdocument " + d.Name.Text}
		w.drawPart(d)
	case *ast.Chart:
		if w.from = d; d.Graph == nil {
			w.drawBasic(d)
		} else {
			w.graph = &graph.Graph{Title: titleOf(d)}
			w.annotate(w.drawHighLevel(d.Graph, nil), append([]string{d.Comment}, d.Texts...)...)
		}
	}
	return w.Picture
}

type written struct {
	Options Options
	*Picture
	spec *lower.Spec
	from *ast.Chart
}

func titleOf(chart *ast.Chart) string {
	var parameters []string
	for _, p := range chart.Parameters {
		parameters = append(parameters, p.Text)
	}
	if parameters == nil {
		return "msc " + chart.Name.Text
	}
	return "msc " + chart.Name.Text + "(" + strings.Join(parameters, ", ") + ")"
}

// follow returns the address of the first chart that an expression refers to.
func (w *written) follow(expr *ast.Expr) (link string) {
	expr.Walk(func(e *ast.Expr) {
		if chart := w.spec.Referent(w.from, e, new(source.Diagnostics)); chart != nil && w.Options.Link != nil {
			link = cmp.Or(link, w.Options.Link(chart))
		}
	})
	return link
}

func (w *written) drawBasic(chart *ast.Chart) {
	w.chart = w.spec.Weave(chart)
	w.Faults = slices.Clone(w.chart.Diagnostics)
	refers := false
	ast.Walk(chart.Body, func(item ast.Item) {
		if reference, ok := item.(*ast.Reference); ok {
			refers = true
			reference.Expr.Walk(func(e *ast.Expr) { w.spec.Referent(chart, e, &w.Faults) })
		}
	})
	if !refers && !w.Faults.HasErrors() && !isPlain(w.chart) {
		w.Faults = append(w.Faults, w.laterFaults(chart)...)
	}
	w.options = sequence.Options{Title: titleOf(chart), Link: w.follow}
	w.options.Marks, w.options.Faults = sequence.Mark(w.chart, w.Faults)
}

// isPlain reports whether a chart is only events, written in an order in which they can happen.
func isPlain(chart *weave.Chart) bool {
	sent := make([]bool, chart.Links)
	return !slices.ContainsFunc(chart.Block.Items, func(item *weave.Item) bool {
		sent[item.Link] = sent[item.Link] || item.Sends()
		return item.Symbol != nil || item.Order != nil || item.Link != 0 && !sent[item.Link]
	})
}

// laterFaults are those that only lowering finds. They are not sought in a chart
// with references, where they may be those of other charts.
func (w *written) laterFaults(chart *ast.Chart) source.Diagnostics {
	g, faults := w.spec.Lower(chart)
	if g != nil && slices.ContainsFunc(g.Charts(), func(c *msg.Chart) bool { return c.Cycle() != nil }) {
		faults = report.Check(g, report.Options{}).Diagnostics
	}
	return slices.DeleteFunc(faults, func(d *source.Diagnostic) bool { return d.Code != source.NotMSG && d.Code != source.CyclicChart })
}

// annotate hangs a note on a node.
func (w *written) annotate(node *graph.Node, lines ...string) *graph.Node {
	if lines = slices.DeleteFunc(lines, func(line string) bool { return strings.TrimSpace(line) == "" }); len(lines) == 0 {
		return nil
	}
	note := w.graph.Add(graph.Note, node.In, lines...)
	w.graph.Join(node, note, "")
	return note
}

// drawHighLevel returns the start symbol.
func (w *written) drawHighLevel(g *ast.Graph, in *graph.Group) *graph.Node {
	var faults source.Diagnostics
	next := lower.ResolveLabels(g, &faults)
	start := w.graph.Add(graph.Start, in, "start")
	entries, exits := make([]*graph.Node, len(g.Nodes)), make([]*graph.Node, len(g.Nodes), len(next))
	for i, node := range g.Nodes {
		entries[i], exits[i] = w.drawNode(node, in)
	}
	for from, exit := range append(exits, start) {
		for _, to := range next[from] {
			w.graph.Join(exit, entries[to], "")
		}
	}
	w.blame(start, faults)
	return start
}

func (w *written) blame(node *graph.Node, faults source.Diagnostics) {
	for _, d := range faults {
		if w.Faults = append(w.Faults, d); d.Severity == source.Error {
			node.Fault, w.annotate(node, "! "+strings.ReplaceAll(d.Message, "`", "")).Fault = true, true
		}
	}
}

func (w *written) drawNode(node *ast.Node, in *graph.Group) (entry, exit *graph.Node) {
	switch {
	case node.Operands != nil:
		entry, exit = w.drawFrame(node, in)
	case node.Final:
		entry = w.graph.Add(graph.End, in, "end")
	case node.Condition != nil:
		entry = w.graph.Add(graph.Condition, in, node.Condition.Text)
	case node.Expr != nil:
		entry = w.graph.Add(graph.Reference, in, node.Expr.String())
		entry.Link = w.follow(node.Expr)
		var faults source.Diagnostics
		node.Expr.Walk(func(e *ast.Expr) { w.spec.Referent(w.from, e, &faults) })
		w.blame(entry, faults)
	default:
		entry = w.graph.Add(graph.Junction, in, node.Label.Text)
	}
	remarks := []string{node.Comment}
	for _, time := range node.Times {
		remarks = append(remarks, "time "+time.Text)
	}
	w.annotate(entry, remarks...)
	return entry, cmp.Or(exit, entry)
}

// drawFrame joins the operands' own starts and ends to a point above them and one below.
func (w *written) drawFrame(node *ast.Node, in *graph.Group) (entry, exit *graph.Node) {
	frame := w.graph.Group(strings.TrimSpace(string(node.Operator)+" "+node.Bounds.String()), in)
	entry, exit = w.graph.Add(graph.Junction, frame, node.Label.Text), w.graph.Add(graph.Junction, frame, node.Label.Text)
	for _, operand := range node.Operands {
		group, first := w.graph.Group("", frame), len(w.graph.Nodes)
		group.Dashed = true
		w.graph.Join(entry, w.drawHighLevel(operand, group), "")
		for _, inner := range w.graph.Nodes[first:] {
			if inner.Form == graph.End && inner.In == group {
				w.graph.Join(inner, exit, "")
			}
		}
	}
	return entry, exit
}

func (w *written) drawPart(part ast.Definition) *graph.Node {
	document, isDocument := part.(*ast.Document)
	if !isDocument {
		node := w.graph.Add(graph.Reference, nil, part.DefinedName().Text)
		if chart, ok := part.(*ast.Chart); ok && w.Options.Link != nil {
			node.Link = w.Options.Link(chart)
		}
		return node
	}
	node := w.graph.Add(graph.Box, nil, document.Name.Text, string(document.Operator))
	for i, inner := range document.Parts {
		position := ""
		if document.Operator == ast.DocumentAnd && len(document.Parts) > 1 {
			position = " " + strconv.Itoa(i+1)
		}
		w.graph.Join(node, w.drawPart(inner), position)
	}
	return node
}
