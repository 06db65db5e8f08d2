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
		w.from = d
		if d.Graph == nil {
			w.drawBasic(d)
		} else {
			w.graph = &graph.Graph{Title: titleOf(d)}
			start := w.drawHighLevel(d.Graph, nil)
			w.annotate(start, append([]string{d.Comment}, d.Texts...)...)
		}
	}
	return w.Picture
}

// A written fills in the picture of one definition.
type written struct {
	Options Options
	*Picture
	spec *lower.Spec
	from *ast.Chart // the chart that is drawn, from which references are resolved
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

// linkOf returns the address of the first chart that an expression refers to.
func (w *written) linkOf(expr *ast.Expr) (link string) {
	if w.Options.Link == nil {
		return ""
	}
	expr.Walk(func(e *ast.Expr) {
		if chart := w.spec.Referent(w.from, e, new(source.Diagnostics)); chart != nil {
			link = cmp.Or(link, w.Options.Link(chart))
		}
	})
	return link
}

// resolve adds a fault for each name in an expression that refers to no chart.
func (w *written) resolve(expr *ast.Expr, faults *source.Diagnostics) {
	expr.Walk(func(e *ast.Expr) { w.spec.Referent(w.from, e, faults) })
}

func (w *written) drawBasic(chart *ast.Chart) {
	w.chart = w.spec.Weave(chart)
	w.Faults = slices.Clone(w.chart.Diagnostics)
	hasReference := false
	ast.Walk(chart.Body, func(item ast.Item) {
		if reference, ok := item.(*ast.Reference); ok {
			hasReference = true
			w.resolve(reference.Expr, &w.Faults)
		}
	})
	if !hasReference && !w.Faults.HasErrors() && !isPlainlyAcyclic(w.chart) {
		w.Faults = append(w.Faults, w.laterFaults(chart)...)
	}
	w.options = sequence.Options{Title: titleOf(chart), Link: w.linkOf}
	w.options.Marks, w.options.Faults = sequence.Mark(w.chart, w.Faults)
}

// isPlainlyAcyclic reports whether a chart is only events, written in an order in which they
// can happen. Lowering would find no fault in it, which saves that work for the longest charts.
func isPlainlyAcyclic(chart *weave.Chart) bool {
	sent := make([]bool, chart.Links)
	for _, item := range chart.Block.Items {
		if item.Symbol != nil || item.Order != nil {
			return false
		}
		if item.Sends() {
			sent[item.Link] = true
		}
		if item.Link != 0 && !sent[item.Link] {
			return false
		}
	}
	return true
}

// laterFaults are those that only lowering finds. They are not sought in a chart
// with references, where they may be those of other charts.
func (w *written) laterFaults(chart *ast.Chart) source.Diagnostics {
	g, faults := w.spec.LowerPlain(chart) // activities are no fault of a picture
	if g != nil && slices.ContainsFunc(g.Charts(), func(c *msg.Chart) bool { return c.Cycle() != nil }) {
		faults = report.Check(g, report.Options{}).Diagnostics
	}
	isOther := func(d *source.Diagnostic) bool { return d.Code != source.NotMSG && d.Code != source.CyclicChart }
	return slices.DeleteFunc(faults, isOther)
}

// annotate hangs a note on a node, and returns it. It returns nil if all the lines are blank.
func (w *written) annotate(node *graph.Node, lines ...string) *graph.Node {
	lines = slices.DeleteFunc(lines, func(line string) bool { return strings.TrimSpace(line) == "" })
	if len(lines) == 0 {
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
	entries := make([]*graph.Node, len(g.Nodes))
	exits := make([]*graph.Node, len(g.Nodes)+1)
	for i, node := range g.Nodes {
		entries[i], exits[i] = w.drawNode(node, in)
	}
	exits[len(g.Nodes)] = start // next has the successors of the start last
	for from, exit := range exits {
		for _, to := range next[from] {
			w.graph.Join(exit, entries[to], "")
		}
	}
	w.addFaults(start, faults)
	return start
}

// addFaults adds faults to those of the picture, and marks the errors among them at a node.
func (w *written) addFaults(node *graph.Node, faults source.Diagnostics) {
	w.Faults = append(w.Faults, faults...)
	for _, d := range faults {
		if d.Severity == source.Error {
			note := w.annotate(node, "! "+withoutQuotes(d.Message))
			note.Fault = true
			node.Fault = true
		}
	}
}

// drawNode returns the symbols at which a node's edges arrive and leave. They differ only for a frame.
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
		entry.Link = w.linkOf(node.Expr)
		var faults source.Diagnostics
		w.resolve(node.Expr, &faults)
		w.addFaults(entry, faults)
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
	entry = w.graph.Add(graph.Junction, frame, node.Label.Text)
	exit = w.graph.Add(graph.Junction, frame, node.Label.Text)
	for _, operand := range node.Operands {
		group := w.graph.Group("", frame)
		group.Dashed = true
		first := len(w.graph.Nodes)
		start := w.drawHighLevel(operand, group)
		w.graph.Join(entry, start, "")
		for _, inner := range w.graph.Nodes[first:] {
			if inner.Form == graph.End && inner.In == group {
				w.graph.Join(inner, exit, "")
			}
		}
	}
	return entry, exit
}

// drawPart draws a document's tree, and returns its root. Parts that follow each other are numbered.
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
