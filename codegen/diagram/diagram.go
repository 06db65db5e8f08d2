// Package diagram draws charts as they are written, and graphs, machines and
// counterexamples as the compiler sees them.
//
// Sequence charts are laid out here, and need no other program as SVG, DOT or
// Mermaid. The layout of graphs, and PNG and PDF of anything, come from Graphviz's dot.
//
// [Written], [Graph], [Machine], [States], [Reactions] and [Witness] each make a [Picture], and
// [View.Draw] chooses among them. A picture has no format until [Picture.Render] gives it one.
// The picture of the view table is text, and has only the format [Markdown].
package diagram

import (
	"bytes"
	"context"
	"errors"
	"fmt"

	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/codegen/diagram/internal/graph"
	"github.com/z120c/z120c/codegen/diagram/internal/sequence"
	"github.com/z120c/z120c/internal/statetable"
	"github.com/z120c/z120c/lower/weave"
)

// A Format is a kind of file.
type Format string

// The formats.
const (
	DOT     Format = "dot"
	SVG     Format = "svg"
	PNG     Format = "png"
	PDF     Format = "pdf"
	Mermaid Format = "mermaid"
	// Markdown is the format of the view table, and of no other.
	Markdown Format = "markdown"
)

// Extension returns the usual ending of a file's name, with its dot.
func (f Format) Extension() string {
	switch f {
	case Mermaid:
		return ".mmd"
	case Markdown:
		return ".md"
	default:
		return "." + string(f)
	}
}

// A Picture is something to render.
type Picture struct {
	// Faults are those of the chart that is drawn. The errors among them are marked in the picture.
	Faults source.Diagnostics

	// A picture is a table, a graph, or a sequence chart with its options.
	table   *statetable.Table
	graph   *graph.Graph
	chart   *weave.Chart
	options sequence.Options
}

// Nodes returns the number of nodes that Graphviz would have to lay out.
func (p *Picture) Nodes() int {
	if p.graph == nil {
		return 0
	}
	return p.graph.Size()
}

// Render returns the picture as a file, with warnings of what the format cannot show.
func (p *Picture) Render(ctx context.Context, format Format) (file []byte, losses source.Diagnostics, err error) {
	if p.table != nil {
		if format != Markdown {
			return nil, nil, fmt.Errorf("a table cannot be written as %s: use markdown, or the view states", format)
		}
		return p.table.Markdown(), nil, nil
	}
	switch format {
	case Markdown:
		return nil, nil, errors.New("only a table can be written as markdown: use dot, svg, png, pdf or mermaid")
	case DOT:
		return p.dot(), nil, nil
	case Mermaid:
		file, losses = p.mermaid()
		return file, losses, nil
	case SVG:
		file, err = p.svg(ctx)
		return file, nil, err
	case PNG:
		return p.png(ctx)
	case PDF:
		file, _, err = graphviz(ctx, p.dot(), PDF)
		return withoutDate(file), nil, err
	}
	return nil, nil, fmt.Errorf("unknown format %q: use dot, svg, png, pdf or mermaid", format)
}

func (p *Picture) dot() []byte {
	if p.graph != nil {
		return p.graph.DOT()
	}
	return sequence.LayOut(p.chart, p.options).DOT()
}

func (p *Picture) svg(ctx context.Context) ([]byte, error) {
	if p.graph == nil {
		return sequence.LayOut(p.chart, p.options).SVG(), nil
	}
	file, _, err := graphviz(ctx, p.dot(), SVG)
	if err != nil {
		return nil, err
	}
	return standaloneSVG(file, p.title()), nil
}

func (p *Picture) png(ctx context.Context) (file []byte, losses source.Diagnostics, err error) {
	file, shrunk, err := graphviz(ctx, p.dot(), PNG)
	if shrunk {
		losses.Warnf(source.Span{}, source.Shrunk,
			"%s is too large for a PNG, so it is shrunk, and may be past reading", source.Quote(p.title())).
			Hintf("use SVG or PDF, or split the chart with references")
	}
	return file, losses, err
}

func (p *Picture) mermaid() (text []byte, losses source.Diagnostics) {
	edges := 0
	if p.graph != nil {
		text = p.graph.Mermaid()
		edges = len(p.graph.Edges) + bytes.Count(text, []byte(" ~~~ ")) // invisible links count too
	} else {
		text, losses = sequence.Mermaid(p.chart, p.options)
	}

	// Mermaid has these limits unless a site raises them.
	const mostCharacters, mostEdges = 50_000, 500
	if len(text) > mostCharacters || edges > mostEdges {
		losses.Warnf(source.Span{}, source.MermaidLoss,
			"Mermaid refuses more than %d characters or %d edges, and %s has more",
			mostCharacters, mostEdges, source.Quote(p.title())).
			Hintf("use --format svg, or raise maxTextSize and maxEdges in Mermaid's configuration")
	}
	return text, losses
}

func (p *Picture) title() string {
	if p.graph != nil {
		return p.graph.Title
	}
	return p.options.Title
}
