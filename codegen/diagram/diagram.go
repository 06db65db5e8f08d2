// Package diagram draws charts as they are written, and graphs, machines and
// counterexamples as the compiler sees them.
//
// Sequence charts are laid out here, and need no other program as SVG, DOT or
// Mermaid. The layout of graphs, and PNG and PDF of anything, come from Graphviz's dot.
package diagram

import (
	"context"
	"fmt"

	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/codegen/diagram/internal/graph"
	"github.com/z120c/z120c/codegen/diagram/internal/sequence"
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
)

// Extension returns the usual ending of a file's name, with its dot.
func (f Format) Extension() string {
	if f == Mermaid {
		return ".mmd"
	}
	return "." + string(f)
}

// A Picture is something to render.
type Picture struct {
	// Faults are those of the chart that is drawn. The errors among them are marked in the picture.
	Faults source.Diagnostics

	graph   *graph.Graph
	chart   *weave.Chart
	options sequence.Options
}

// Nodes returns the number of nodes that Graphviz would have to lay out.
func (p *Picture) Nodes() int {
	if p.graph == nil {
		return 0
	}
	return len(p.graph.Nodes)
}

// Render returns the picture as a file, with warnings of what the format cannot show.
func (p *Picture) Render(ctx context.Context, format Format) (file []byte, losses source.Diagnostics, err error) {
	var shrunk bool
	switch {
	case format == DOT:
		file = p.dot()
	case format == Mermaid && p.graph != nil:
		file = p.graph.Mermaid()
	case format == Mermaid:
		file, losses = sequence.Mermaid(p.chart, p.options)
	case format == SVG && p.graph == nil:
		file = sequence.Lay(p.chart, p.options).SVG()
	case format == SVG:
		file, _, err = graphviz(ctx, p.dot(), format)
		file = entitle(file, p.graph.Title)
	case format == PNG:
		file, shrunk, err = graphviz(ctx, p.dot(), format)
	case format == PDF:
		file, _, err = graphviz(ctx, p.dot(), format)
		file = undate(file)
	default:
		err = fmt.Errorf("unknown format %q: use dot, svg, png, pdf or mermaid", format)
	}
	if format == Mermaid {
		losses = append(losses, p.pastMermaid(file)...)
	}
	if shrunk {
		losses.Warnf(source.Span{}, source.Shrunk, "%s is too large for a PNG, so it is shrunk, and may be past reading", p.title()).Hintf("use SVG or PDF, or split the chart with references")
	}
	return file, losses, err
}

func (p *Picture) dot() []byte {
	if p.graph != nil {
		return p.graph.DOT()
	}
	return sequence.Lay(p.chart, p.options).DOT()
}

// pastMermaid warns of the limits that Mermaid has unless a site raises them.
func (p *Picture) pastMermaid(text []byte) (losses source.Diagnostics) {
	const mostCharacters, mostEdges = 50_000, 500
	if len(text) > mostCharacters || p.graph != nil && len(p.graph.Edges) > mostEdges {
		losses.Warnf(source.Span{}, source.MermaidLoss, "Mermaid refuses more than %d characters or %d edges, and %s has more", mostCharacters, mostEdges, p.title()).
			Hintf("use --format svg, or raise maxTextSize and maxEdges in Mermaid's configuration")
	}
	return losses
}

func (p *Picture) title() string {
	if p.graph != nil {
		return source.Quote(p.graph.Title)
	}
	return source.Quote(p.options.Title)
}
